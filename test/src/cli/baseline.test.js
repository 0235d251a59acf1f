import { expect, test } from "vitest";
import { Baseline } from "../../../src/cli/baseline/compare.js";
import { parseBaseline } from "../../../src/cli/baseline/read.js";
import { verify } from "../../../src/index.js";
import { findingsOf, isKnown } from "../../../src/output/findings.js";
import { titleOf } from "../../../src/output/wording.js";
import { LIBRARY, libraryText, modelOf, objectModel, sourceOf } from "../../support/lock-models.js";

const PROPERTIES = { races: "data-race", atomicity: "atomicity", deadlocks: "deadlock" };
const library = (methods, options) => [objectModel(libraryText(...methods), options)];
const MOVED = { object: "C:40", file: "elsewhere/src/C.java", shift: 39 };
const bytesOf = (document) => Buffer.from(JSON.stringify(document));

async function compare(command, before, after) {
  const [queries, today] = await Promise.all(
    [before, after].map((models) => verify(sourceOf(models, LIBRARY), PROPERTIES[command])),
  );
  const saved = parseBaseline("b.json", bytesOf({ schema: 1, queries }), command);
  const baseline = new Baseline(
    saved,
    after.map(({ file }) => file),
  );
  const results = today.map((result) => baseline.judge(result));
  const findings = findingsOf(results);
  return {
    new: findings.filter((one) => !isKnown(one)).map(titleOf),
    known: findings.filter(isKnown).length,
    fixed: baseline.fixedIn(results).map(titleOf),
    unknown: results.filter(({ verdict }) => verdict === "unknown").map((result) => result.baseline),
  };
}

const [GET, ADD] = ["get { read x; }", "add { synchronized(l) { write x; } }"];
const [INC, DEC] = ["inc", "dec"].map((name) => `${name} { unit { read x; write x; } }`);

test.each([
  ["races", [GET, ADD, "put { write y; }"], 2],
  ["atomicity", [INC, DEC], 2],
])("%s: nothing is new when methods change places in another folder", async (command, methods, known) => {
  expect(await compare(command, library(methods), library(methods.toReversed(), MOVED))).toMatchObject({
    new: [],
    known,
    fixed: [],
  });
});

test.each([
  ["races", [GET, ADD], [GET, "peek { read x; }", ADD], "Data race on x between C.peek and C.add"],
  ["races", [GET, ADD], [GET, "add { write x; }"], "Data race on x in C.add"],
  ["races", [GET, ADD], ["get { read x; write y; }", ADD], "Data race on y in C.get"],
  ["races", ['"f:2" { read x; }', ADD], ['"f:3" { read x; }', '"f:4" { skip; read x; }', ADD], "C.f:4"],
  ["atomicity", [INC], [INC, DEC], "Lost update: C.dec"],
])("%s: from %j to %j, this is new: %s", async (command, before, after, title) => {
  // A lambda's name has its line, but its text does not.
  const named = (methods) =>
    library(methods).map((model) => ({
      ...model,
      origin: (line) => ({ ...model.origin(line), text: model.origin(line).text.replace(/"f:\d"/, "") }),
    }));
  expect(await compare(command, named(before), named(after))).toMatchObject({
    new: [expect.stringContaining(title)],
    fixed: [],
  });
});

test("a new method that takes the lock is not to blame for a known access without it", async () => {
  const [sub, put] = ["sub { synchronized(l) { write x; } }", "put { write x; }"];
  expect(await compare("races", library([GET, ADD]), library([GET, ADD, sub]))).toMatchObject({
    new: [],
    known: 1,
  });
  const guarded = "get { synchronized(l) { read x; } }";
  expect((await compare("races", library([guarded, ADD, put]), library([GET, ADD, put]))).new).toEqual([
    "Data race on x between C.get and C.add",
  ]);
});

test("a finding is fixed only if none of its queries is left, or unknown", async () => {
  const guarded = "dec { unit { synchronized(l) { write x; } } }";
  expect(await compare("atomicity", library([INC, DEC]), library([INC, guarded]))).toMatchObject({
    new: [],
    known: 1,
    fixed: [expect.stringContaining("C.dec is")],
  });
  const precision = { over: { limit: "model", message: "unsure", advice: [] } };
  const [sure, unsure] = [library([GET, ADD]), library([GET, ADD], { precision })];
  expect(await compare("races", sure, unsure)).toEqual({ new: [], known: 0, fixed: [], unknown: ["known"] });
  const more = library([GET, "peek { read x; }", ADD], { precision, ...MOVED });
  expect((await compare("races", unsure, more)).unknown).toEqual(["known", "new"]);
  expect((await compare("races", unsure, sure)).new).toHaveLength(1);
});

test("a file of EML is told from a namesake by its folder", async () => {
  const at = (...files) =>
    files.map((file) =>
      modelOf("var: x; process P { main { write x; } } process Q { main { read x; } }", { file }),
    );
  const after = at("new/b/m.eml", "new/a/m.eml", "new/a/n.eml");
  expect(await compare("races", at("old/a/m.eml", "old/a/gone.eml"), after)).toMatchObject({
    known: 1,
    new: { length: 2 },
    fixed: [],
  });
});

test("a deadlock is known by what its processes wait for", async () => {
  const cycle = (one, other, gap = "") => [
    modelOf(`lock: a, b, c; var: x;${gap}
      process P { main { synchronized(${one}) { synchronized(${other}) { skip; } } } }
      process Q { main { synchronized(${other}) { synchronized(${one}) { skip; } } } }`),
  ];
  expect(await compare("deadlocks", cycle("a", "b"), cycle("b", "a", "\n\n"))).toMatchObject({
    new: [],
    known: 1,
  });
  expect(await compare("deadlocks", cycle("a", "b"), cycle("a", "c"))).toMatchObject({
    new: { length: 1 },
    fixed: { length: 1 },
  });
});

const RACE = { file: "m.eml", name: "x", location: "x", accesses: [], verdict: "safe" };
test.each([
  [{ queries: [] }, "at schema"],
  [{ schema: 1, replays: [] }, "at queries"],
  [{ schema: 1, queries: [null] }, "at queries[0]"],
  [{ schema: 1, queries: [RACE, { ...RACE, verdict: "violation" }] }, "at queries[1].witness"],
  [{ schema: 1, queries: [{ ...RACE, verdict: "fine" }] }, "at queries[0].verdict"],
  [{ schema: 1, command: "deadlocks", queries: [] }, "a result of deadlocks, not of races"],
  [{ schema: 1, queries: [{ pattern: 1, verdict: "safe" }] }, "a result of atomicity, not of races"],
  [{ schema: 1, queries: [{ verdict: "reachable" }] }, "a result of another command"],
  [{ schema: 1, queries: [RACE], interrupted: true }, "interrupted"],
  [{ schema: 1, queries: [RACE], shard: {} }, "only a shard"],
  [{ schema: 1, queries: [], errors: [{}] }, "had errors"],
])("%j is no baseline", (document, message) => {
  expect(() => parseBaseline("b.json", bytesOf(document), "races")).toThrow(message);
});
