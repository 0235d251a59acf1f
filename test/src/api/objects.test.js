// The queries and witnesses of models that a front end made of an object.
import { describe, expect, test } from "vitest";
import { replay, verify } from "../../../src/index.js";
import { findingsOf } from "../../../src/output/findings.js";
import { otherPlacesOf, titleOf } from "../../../src/output/wording.js";
import { LIBRARY, libraryText, modelOf, objectModel, sourceOf } from "../../support/lock-models.js";

const library = (...methods) => sourceOf([objectModel(libraryText(...methods))], LIBRARY);
const summary = (results) => results.map(({ name, verdict }) => `${name} ${verdict}`);
const titles = async (source, property) => findingsOf(await verify(source, property)).map(titleOf);

describe("queries", () => {
  test("one race query covers the copies of an access, of which any may race", async () => {
    const text = (second) => `lock: l; var: x;
      process P { main { synchronized(l) { write x; } ${second} } }
      process Q { main { synchronized(l) { read x; } } }`;
    const asked = async (second) => summary(await verify(sourceOf([objectModel(text(second))]), "data-race"));
    expect(await asked("write x;")).toEqual(["C:1/x:P.write@2:Q.read@3 violation"]);
    expect(await asked("synchronized(l) { write x; }")).toEqual(["C:1/x:P.write@2:Q.read@3 safe"]);
    expect(await verify(sourceOf([modelOf(text("write x;"))]), "data-race")).toHaveLength(2);
  });

  test("a library has no query that only exchanges its clients, or whose process lacks the accesses", async () => {
    const source = library("get { unit { read x; read y; } }", "set { unit { write x; } }");
    expect(summary(await verify(source, "data-race"))).toEqual([
      "C:1/x:client#1.read@2:client#2.write@3 violation",
      "C:1/x:client#1.write@3:client#2.write@3 violation",
    ]);
    const torn = await verify(source, "atomicity");
    expect(new Set(torn.map(({ process }) => process))).toEqual(new Set(["client#1"]));
    expect(torn.filter(({ locations }) => `${locations}` === "y").map(({ pattern }) => pattern)).toEqual([2]);
  });

  test("each access of a much-used variable gets one query, and unseen code one in all", async () => {
    const reads = Array.from(
      { length: 30 },
      (_, n) => `get${n} { ${n === 7 ? "read x;" : "synchronized(l) { read x; }"} }`,
    );
    const text = `${libraryText(...reads, "set { synchronized(l) { write x; } }")}
      process U { main { set(); get0(); } }`;
    const source = sourceOf([objectModel(text, { unseen: new Set(["U"]) })], LIBRARY);
    const results = await verify(source, "data-race");
    expect(results).toHaveLength(32);
    const lines = ({ accesses }) => accesses.map(({ line }) => line).sort((a, b) => a - b);
    const races = results.filter(({ verdict }) => verdict === "violation");
    expect(races.map(lines)).toEqual(Array(3).fill([9, 32]));
    for (const race of races)
      expect(await replay(source, JSON.parse(JSON.stringify(race)))).toMatchObject({ ok: true });
  });

  test("clients that differ keep their queries", async () => {
    const text = `var: x;
      process "client#1" { main { write x; } }
      process "client#2" { main { unit { read x; write x; } } }`;
    const results = await verify(sourceOf([objectModel(text)], LIBRARY), "atomicity", { patterns: [1] });
    expect(summary(results)).toEqual(["C:1/client#2:1:x violation"]);
  });

  test("a variable that unseen code may access keeps an unknown query", async () => {
    const precision = { under: { limit: "model", message: "unseen code", advice: [] } };
    const source = sourceOf([objectModel(libraryText("get { read x; }"), { precision })], LIBRARY);
    expect(summary(await verify(source, "atomicity"))).toEqual([
      "C:1/client#1:2:x unknown",
      "C:1/client#1:1:y unknown",
    ]);
  });
});

describe("findings", () => {
  test("the races on a field are one finding, with the best example and the other places", async () => {
    const source = library(
      "toString { read x; }",
      "peek { read x; }",
      "add { synchronized(l) { write x; } }",
      "setName { write y; }",
    );
    const findings = findingsOf(await verify(source, "data-race"));
    expect(findings.map(titleOf)).toEqual([
      "Data race on x between C.peek and C.add",
      "Data race on y in C.setName",
    ]);
    expect(otherPlacesOf(findings[0])).toEqual(["src/C.java:2: read in C.toString"]);
  });

  test("each torn unit is one finding: a lost update first, and toString last", async () => {
    const source = library(
      "toString { unit { read x; read x; } }",
      "twice { unit { read x; read x; } }",
      "safe { unit { read y; write x; } }",
      "inc { unit { read x; write x; } }",
      "dec { unit { read x; write x; } }",
      "viaInc { unit { inc(); } }",
    );
    expect((await titles(source, "atomicity")).map((title) => title.split(" is ")[0])).toEqual([
      "Lost update: C.inc",
      "Lost update: C.dec",
      "Unrepeatable read: C.twice",
      "Unrepeatable read: C.toString",
    ]);
  });

  test("a unit is found behind another that must run first, and may be what interrupts", async () => {
    const text = `var: x, y;
      first { unit { write x; write y; } }
      second { unit { write x; if (*) { second(); } write y; } }
      process P { main { first(); second(); } }
      process Q { main { first(); } }`;
    const [result] = await verify(sourceOf([objectModel(text)]), "atomicity", { query: "C:1/P:6:x,y" });
    expect(result).toMatchObject({ allUnits: true, otherWitnesses: [expect.anything()] });
    expect(findingsOf([result]).map(({ parties }) => parties.map((party) => party.function))).toEqual([
      ["C.first", "C.first"],
      ["C.second", "C.first"],
    ]);
  });
});

describe("a witness of an earlier release", () => {
  const textOf = ({
    extra = "",
    put = "synchronized(l) { write x; }",
    tail = "",
  }) => `lock: l, m; var: x, y; event: e;
    get { synchronized(l) { read x; } }
    put { ${put} }
    add { unit { ${extra} get(); put(); } }
    other { unit { read x; write x; } }
    process main { main { signal e; start P; start Q; } }
    process P { main { add(); ${tail} } }
    process Q { main { add(); ${tail} } }`;
  const then = (put) => sourceOf([objectModel(textOf({ put, extra: "synchronized(m) { read y; }" }))]);
  const today = (fields, options) =>
    sourceOf([objectModel(textOf({ extra: "await e;", ...fields }), options)]);
  const earlier = ({ witness: { revision: _, ...witness }, ...result }) => ({ ...result, witness });
  const torn = async () => (await verify(then(), "atomicity", { query: "C:1/P:1:x" }))[0];
  const marks = ({ steps }) =>
    steps.filter(({ marked }) => marked).map((step) => [step.process, step.op, step.function]);

  test("gives today's run with its marked accesses, also after lines have moved", async () => {
    const [race] = (await verify(then("write x;"), "data-race")).filter(({ witness }) => witness);
    for (const [result, put] of [[await torn()], [race, "write x;"]]) {
      const replayed = await replay(today({ put, tail: "other();" }, { shift: 10 }), earlier(result));
      expect(replayed).toMatchObject({ ok: true, migrated: true });
      expect(marks(replayed.witness)).toEqual(marks(result.witness));
      expect(await replay(today({ put }), result)).toMatchObject({ ok: false });
    }
  });

  test("finds its model among those of its object", async () => {
    const models = [objectModel("var: z; process P { main { write z; } }"), objectModel(textOf({}))];
    expect(await replay(sourceOf(models), earlier(await torn()))).toMatchObject({ ok: true });
  });

  test("follows the elements of an array to their own model and name", async () => {
    const text = textOf({}).replace(/\bx\b/g, '"C.cells[]"');
    const replayed = await replay(
      sourceOf([objectModel(text, { object: "array:3" })]),
      earlier(await torn()),
    );
    expect(replayed).toMatchObject({ ok: true, migrated: true });
    expect(await replay(sourceOf([objectModel(text)]), earlier(await torn()))).toMatchObject({ ok: false });
  });

  test("fails once its bug is fixed, though another violates its query", async () => {
    const text = textOf({ tail: "other();" }).replace("get(); put();", "synchronized(l) { get(); put(); }");
    expect(await replay(sourceOf([objectModel(text)]), earlier(await torn()))).toMatchObject({ ok: false });
  });

  const at = (steps, op, arg) => steps.findIndex((step) => step.op === op && step.arg === arg);
  const change = (op, arg, fields) => (steps) =>
    steps.with(at(steps, op, arg), { ...steps[at(steps, op, arg)], ...fields });
  const drop = (op, arg) => (steps) => steps.toSpliced(at(steps, op, arg), 1);
  test.each(
    Object.entries({
      "lacks a start": drop("start", "P"),
      "lacks a lock": drop("lock", "m"),
      "lacks an unlock": drop("unlock", "l"),
      "lacks the start of its unit": drop("unitbegin", null),
      "lacks its last access": (steps) => steps.slice(0, -1),
      "is reversed": (steps) => steps.toReversed(),
      "has a stranger": change("read", "y", { process: "R" }),
      "has an unknown operation": change("read", "y", { op: "toString" }),
      "marks another step": change("read", "y", { marked: true }),
      "marks another method's access": change("read", "x", { function: "C.other" }),
    }),
  )("fails if it %s", async (_, tamper) => {
    const { witness, ...result } = earlier(await torn());
    expect(await replay(today({}), { ...result, witness: { steps: tamper(witness.steps) } })).toMatchObject({
      ok: false,
    });
  });
});
