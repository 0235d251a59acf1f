import { expect, test } from "vitest";
import { convert, load, replay, verify } from "../../../src/index.js";
import { modelOf, sourceOf } from "../../support/lock-models.js";

const DOUBT = { limit: "model", message: "a semaphore is not modelled", advice: [] };

/** The call in line 3 is doubtful. */
const textOf = (before, after) => `var: x, y; gate { skip; }
process P { main { unit { ${before}
  gate();
  ${after} read x; write x; } } }
process Q { main { write x; } }`;
const doubtful = (text) => sourceOf([modelOf(text, { doubts: new Map([[3, DOUBT]]) })]);
const ALWAYS = textOf("", "");
const SOMETIMES = textOf("if (*) {", "} else { read y; read y; read y; read y; }");
const ASKED = [
  ["data-race", {}],
  ["atomicity", { processes: ["P"], patterns: [1] }],
  ["atomicity", { processes: ["P"], patterns: [1], engine: "cpds" }],
];

test.each(ASKED)("%s %j: only runs through a doubt leave a query unknown", async (property, options) => {
  const [unsure] = await verify(doubtful(ALWAYS), property, options);
  expect(unsure).toMatchObject({ verdict: "unknown", reason: DOUBT.message });
  const [sure] = await verify(doubtful(SOMETIMES), property, options);
  expect(sure.witness.steps.filter(({ arg }) => arg === "y")).toHaveLength(4);
  expect(await replay(doubtful(SOMETIMES), sure)).toMatchObject({ ok: true });
});

test("a doubt spoils no proof, and no run that ends before it", async () => {
  const results = await verify(doubtful(textOf("write x;", "")), "data-race");
  expect(results.map(({ verdict }) => verdict)).toEqual(["violation", "unknown", "unknown"]);
  expect(await verify(doubtful(ALWAYS), "atomicity", { processes: ["P"], patterns: [2] })).toMatchObject([
    { verdict: "safe" },
    { verdict: "safe" },
  ]);
});

test("a witness that must pass a doubt does not replay", async () => {
  const [race] = await verify(sourceOf([modelOf(ALWAYS)]), "data-race");
  expect(await replay(doubtful(ALWAYS), race)).toMatchObject({
    ok: false,
    message: expect.stringContaining("not modelled"),
  });
});

test("an export says that it has doubts", async () => {
  const query = { query: "P:1:x" };
  expect((await convert(doubtful(ALWAYS), "eml")).text).toContain("may not be real");
  expect((await convert(doubtful(ALWAYS), "cpds", query)).text).toContain("may not be real");
  expect((await convert(sourceOf([modelOf(ALWAYS)]), "cpds", query)).text).not.toContain("may not be real");
});

test("a Java program is run by its main or by clients, but not by both", async () => {
  const files = [{ file: "A.java", text: "class A {}" }];
  await expect(load(files, { main: "A", library: true })).rejects.toThrow("main and library contradict");
  await expect(load(files, { main: "A", class: ["A"] })).rejects.toThrow("main and class contradict");
  await expect(load(files, { class: "A" })).rejects.toThrow("class must list");
  await expect(load([{ file: "m.eml", text: ALWAYS }], { library: true })).rejects.toThrow("does not apply");
});
