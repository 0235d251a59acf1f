// What variables, messages and the targets on them mean, through the library.
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { findCases } from "../../../conformance/cases.js";
import { Input } from "../../../src/api/input.js";
import { listUnfiredRules } from "../../../src/api/rule-coverage.js";
import { sourceOf } from "../../../src/api/sources.js";
import { certify, check, load, parseModel, replay, verify } from "../../../src/index.js";
import { root } from "../../support/cli.js";

test.each(findCases(join(root, "test/fixtures/models")))("$command $file $flags is $verdict", async (row) => {
  const after = (flag) => row.flags.filter((_, at) => row.flags[at - 1] === flag);
  const source = await load(join(row.folder, row.file), {
    defines: Object.fromEntries(after("-D").map((one) => one.split("="))),
  });
  const property = row.command === "check" ? "reachability" : "deadlock";
  const [result] = await verify(source, property, {
    query: after("--query")[0],
    proof: property === "reachability",
  });
  expect(result.verdict).toBe(row.verdict);
  expect(JSON.stringify([result.warnings, result.waits])).toContain(row.names ?? "");
  if (result.witness)
    expect(await replay(source, result)).toMatchObject({ ok: true, witness: result.witness });
  else expect(await certify(source, result.name, result.proof)).toEqual({ status: "holds" });
});

const verdictsOf = async (text) =>
  (await check(parseModel(text))).map(({ verdict }) => verdict === "reachable");
const once = (name, tail, more = "") => `process ${name} { init <a>; <a> -> <b> ${tail}; ${more} }`;

// The verdicts are those of the query and of out_of_range.
test.each([
  ["assignments see earlier ones", once("P", "do x = 1, y = x + 1"), "when y == 2", [true, false]],
  [
    "a sent value is from before the step",
    once("P", "on c!x + 1 do x = 3") + once("Q", "on c?y"),
    "when y == 1",
    [true, false],
  ],
  [
    "a received value is stored before any assignment",
    once("P", "on c!2 do x = y") + once("Q", "on c?y"),
    "when x == 2",
    [true, false],
  ],
  [
    "participants go in the order of the file",
    once("Q", "on c? do x = 1") + once("P", "on c! do x = 2"),
    "when x == 1",
    [false, false],
  ],
  [
    "unless receivers go first",
    `receivers first; ${once("P", "on c! do x = 2")}${once("Q", "on c? do x = 1")}`,
    "when x == 1",
    [false, false],
  ],
  ["a step out of range is not taken", once("P", "do x = 1, y = 4"), "when x == 1", [false, true]],
  [
    "nor is it without its partner",
    once("P", "on c! do y = 4") + once("Q", "on c? when x"),
    "P: <b>",
    [false, false],
  ],
  ["a guard protects a division", once("P", "when x != 0 do y = 1 / x"), "P: <b>", [false, false]],
  ["such a step leaves its process stuck", once("P", "do y = -1"), "deadlock", [true, true]],
  [
    "an index is read before the step",
    once("P", "do x = 1", "<b> -> <c[x]> do x = 2;"),
    "P: <c[1]>",
    [true, false],
  ],
  ["a guard protects an index", once("P", "on c[1 / x] when x"), "P: <b>", [false, false]],
  [
    "a guard does not fail for another name",
    once("P", "on c[1]!!") + once("Q", "on c[x]?? when 1 / y"),
    "P: <b>",
    [true, false],
  ],
  ["an index fails beside another", once("P", "", "<b> -> <c[x] c[1 / x]>;"), "P: <b>", [true, true]],
  [
    "a broadcast needs nobody",
    once("P", "on c!!") + once("Q", "on c?? when x"),
    "P: <b>; Q: <a>",
    [true, false],
  ],
  [
    "and no listener can miss it",
    once("P", "on c!!2") + once("Q", "on c??y"),
    "P: <b>; when y != 2",
    [false, false],
  ],
  [
    "quantifiers are written out",
    once("P", "when all(j in 1..3: x < j) do y = sum(j in 0..2: j)"),
    "when y == 3",
    [true, false],
  ],
])("%s", async (_name, processes, target, verdicts) => {
  expect(await verdictsOf(`var x: 0..3; var y: 0..3; ${processes} query q { ${target}; }`)).toEqual(verdicts);
});

test("the new keywords are still names", async () => {
  const text = `const when = 1; const true = 0; const do = 2;
    process at { init <final>; <final> -> <var[true]> on least!when; <var[0]> -> <> on most!do; }
    process deadlock { var got: 0..2; init <all>; <all> -> <all> on least?got; <all> -> <rem> on most? when got == when; }
    query when { at: <>; deadlock: <rem>; }`;
  expect(await verdictsOf(text)).toEqual([true, false]);
});

test("twenty bytes are slots, not rules", async () => {
  const model = parseModel(`var a[0..19]: 0..255 = 0; var i: 0..20 = 0;
    process P { init <s>; <s> -> <s> when i < 20 do a[i] = 10 * i + 1, i = i + 1; } query q { when a[19] == 191; }`);
  expect(String(model).match(/->/g)).toHaveLength(1);
  const [{ witness, states }] = await check(model);
  expect([states, witness.steps.at(-1).changes]).toEqual([
    21,
    [
      { name: "a[19]", process: null, value: 191 },
      { name: "i", process: null, value: 20 },
    ],
  ]);
});

test("a deadlock says who waits for what, and who could offer it", async () => {
  const [{ witness }] = await check(
    parseModel(`var open: bool;
    process A { init <a>; <a> -> <> on job!; <a> -> <> when open; }
    process B[i in 1..2] { init <b>; <b> -> <c> on tick; <c> -> <> on job? do open = true; }
    process C { init <c>; <c> -> <d> when open; <d> -> <> on tick; final <c>; }
    query q { deadlock; }`),
  );
  expect(witness.waits.map(({ process, waitsFor }) => `${process}: ${waitsFor}`)).toEqual([
    "A: job!, which only B[1] or B[2] could receive; or open, which only B[1] or B[2] could make true",
    "B[1]: tick, which C must join",
    "B[2]: tick, which C must join",
  ]);
});

test("a proof says that it leaves out steps, and out_of_range says why", async () => {
  const [proof, range] = await check(
    parseModel(
      `var x: 0..1;\n${once("P", "do x = 2")} query q { P: <b>; } query out_of_range { expect reachable; }`,
    ),
  );
  expect(proof.warnings).toMatchObject([{ code: "out-of-range", line: 2 }]);
  expect(range).toMatchObject({
    expected: "reachable",
    witness: { failure: { process: "P", line: 2, message: "x would be 2, outside 0..1" } },
  });
});

test("a step out of range that only an abstraction takes draws no warning", async () => {
  const text = `var n: 0..5 = 5; var r: 0..8;
    process Fibonacci { init <f end>; <f> -> <> when n < 2 do r = n; <f> -> <f mid[n]> when n >= 2 do n = n - 1;
      for k in 2..5 { <mid[k]> -> <f add[r]> do n = k - 2; } for v in 0..8 { <add[v]> -> <> do r = r + v; } }
    query q { Fibonacci: <end>; when r != 5; }`;
  const results = await check(parseModel(text));
  expect(results.map(({ verdict, warnings }) => [verdict, warnings])).toEqual(
    Array(2).fill(["unreachable", undefined]),
  );
});

describe("a stored witness", async () => {
  const text = (
    guard,
  ) => `var x: 0..3; process P { init <a>; for v in 1..3 { <a> -> <b> on c!! when ${guard} do x = v; } }
    ${once("Q", "on c??")} query q { when x == 2; }`;
  const [result] = await check(parseModel(text("true")), { query: "q" });
  const [step] = result.witness.steps;
  const withStep = (changed) => ({ ...result, witness: { steps: [{ ...step, ...changed }] } });

  test("finds its rule by the changes if it does not name one", async () => {
    const moves = step.moves.map(({ rule: _, ...move }) => move);
    expect(await replay(parseModel(text("true")), withStep({ moves }))).toMatchObject({ ok: true });
  });

  test.each([
    ["x", {}, "guard of P"],
    ["true", { changes: [{ name: "x", value: 0 }] }, "and not x = 0"],
    ["true", { moves: step.moves.slice(0, 1) }, "Q listens for c"],
  ])("is refused with the guard %s and %j", async (guard, changed, why) => {
    expect(await replay(parseModel(text(guard)), withStep(changed))).toMatchObject({
      ok: false,
      step: 0,
      message: expect.stringContaining(why),
    });
  });
});

test("coverage lists the rules that no run fires, also past a deep recursion", async () => {
  const text = `var depth: 0..1 wrapping;
    process P { init <f end>; <f> -> <f back> do depth = depth + 1; <f> -> <>; <back> -> <> do depth = depth - 1;
      <end> -> <odd> when depth == 1;
      <end> -> <even> when depth == 0; }`;
  const input = await Input.open(
    sourceOf("m.cpds", [{ file: "m.cpds", bytes: Buffer.from(text) }], "reachability", {}),
  );
  expect(await listUnfiredRules(input, {})).toEqual({
    file: "m.cpds",
    rules: 5,
    unfired: [{ line: 3, process: "P", rule: "<end> -> <odd> when depth == 1" }],
    undecided: [],
  });
});
