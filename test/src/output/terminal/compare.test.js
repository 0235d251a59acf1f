import stringWidth from "string-width";
import { expect, test } from "vitest";
import { csvText } from "../../../../src/output/comparison/csv.js";
import { markdownText } from "../../../../src/output/comparison/markdown.js";
import { drawComparison } from "../../../../src/output/terminal/compare/tables.js";
import { paletteFor } from "../../../../src/output/terminal/palette.js";
import { checkModel, loadModel } from "../../../support/checking.js";

const plain = paletteFor(process.stdout, false);
const round = (bounds, method = "prefix") => ({ method, bounds, candidate: [] });
const run = (fields) => ({
  file: "m.cpds",
  name: "q",
  line: 1,
  expected: null,
  defines: {},
  sweep: null,
  policy: "global",
  abstraction: "prefix",
  verdict: "unreachable",
  method: "prefix",
  seconds: 0.5,
  samples: [0.4, 0.5, 0.7],
  spread: { min: 0.4, max: 0.7 },
  rounds: [round({ P: 1 })],
  states: 10,
  peakNodes: 5,
  peakMemory: 50,
  ...fields,
});
const drawn = async (runs, width = 110) => (await drawComparison(runs, plain, width)).join("\n");

test("the best is marked among the runs with a verdict", async () => {
  const text = await drawn([
    run({ states: 20 }),
    run({ policy: "multi-step", states: 12 }),
    run({ policy: "individual", states: 3, verdict: "unknown", reason: "out of time" }),
  ]);
  expect(text).toMatch(/ 20 .*\n.* 12\*.*\n.* 3 [^*]*\n/);
  expect(text).toContain("0.400–0.700");
  expect(text).toContain("individual: out of time");
});

test("a bound is marked where its own method raised it", async () => {
  const rounds = [round({ P: 1, Q: 1 }), round({ P: 4, Q: 4 }, "regular"), round({ P: 2, Q: 1 })];
  expect(await drawn([run({ rounds })])).toMatch(
    /1: 1 {2}1 {2}prefix\n +2: 4 {2}4 {2}regular\n +3: 2↑ 1 {2}prefix/,
  );
});

test("many rounds and processes are folded to fit 80 columns", async () => {
  const names = [...Array.from({ length: 40 }, (_, i) => `Add[${i}]`), ..."ABCDEFGHIJKL"];
  const rounds = Array.from({ length: 500 }, (_, k) =>
    round(Object.fromEntries(names.map((name, i) => [name, i === 0 ? k + 1 : 1]))),
  );
  const text = await drawn([run({ rounds }), run({ rounds, policy: "individual-multi-step" })], 80);
  expect(text).toContain("40 × Add, A, B, C, D, E, F, 6 others");
  expect(text).toContain("… 490 rounds");
  expect(text).toContain("500: 1–500↑");
  expect(text.split("\n").filter((line) => stringWidth(line) > 80)).toEqual([]);
});

test.each(["=1+1", "+1", "-1", "@x", " =1"])("%j is no formula in CSV", (name) => {
  const rounds = [round({ [name]: 3 })];
  const cells = csvText([run({ file: name, name, rounds, sweep: { name: "N", value: -2 } })])
    .split("\n")[1]
    .split(",");
  expect(cells.filter((cell) => cell.startsWith("'"))).toEqual([`'${name}`, `'${name}`, `'${name}=3`]);
  expect(cells).toContain("-2");
});

test("markup and escape codes stay text", async () => {
  const name = '<b>|*名*,"\x1b[2J\n';
  const runs = [run({ name, rounds: [round({ [name]: 1 })] })];
  expect(csvText(runs)).toContain(String.raw`,"<b>|*名*,""\u001b[2J\u000a",`);
  expect(markdownText(runs)).toContain(String.raw`bounds of \<b\>\|\*名\*,"\\u001b\[2J\\u000a by round`);
  expect(await drawn(runs)).not.toContain("\x1b");
});

test("the variants of a method that take turns each have their own sequence of bounds", async () => {
  const { rounds } = await checkModel(loadModel("bluetooth-v3", { N: 3 }), { symmetry: false });
  expect(rounds.map(({ attempt }) => attempt)).toContain("regular, excluding");
  const excluding = (bounds) => ({ ...round(bounds, "regular"), attempt: "regular, excluding" });
  const turns = [round({ P: 4 }, "regular"), excluding({ P: 1 }), excluding({ P: 2 })];
  const text = await drawn([run({ abstraction: "regular", rounds: turns })]);
  expect(text).toMatch(/1: 4 +regular\n +2: 1 +regular, excluding\n +3: 2↑ regular, excluding/);
});
