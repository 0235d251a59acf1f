import { stripVTControlCharacters } from "node:util";
import { renderToString } from "ink";
import { parseHTML } from "linkedom";
import stringWidth from "string-width";
import { expect, test } from "vitest";
import { csvText } from "../../../../src/output/comparison/csv.js";
import { markdownText } from "../../../../src/output/comparison/markdown.js";
import { overallWinnerOf, winnerOf } from "../../../../src/output/comparison/winner.js";
import { comparisonBody } from "../../../../src/output/html/comparison.js";
import { pageText } from "../../../../src/output/html/page.js";
import { drawColumns } from "../../../../src/output/terminal/compare/columns.js";
import { drawComparison, drawSummary } from "../../../../src/output/terminal/compare/tables.js";
import { paletteFor } from "../../../../src/output/terminal/look.js";
import { checkModel, loadModel } from "../../../support/checking.js";
import { textsOf } from "../../../support/reports.js";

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
  expect(text).toContain("of Add[0], Add ×39 and 12 more");
  expect(text).toMatch(/policy +verdict .* states\n[\s\S]*policy +nodes .* spread\n/);
  expect(text).toContain("… 490 rounds");
  expect(text).toContain("500: 500↑ 1");
  expect(text.split("\n").filter((line) => stringWidth(line) > 80)).toEqual([]);
});

async function page(runs) {
  const summary = { command: "compare", inputs: [], errors: [], warnings: [], interrupted: false };
  return parseHTML(pageText(summary, await comparisonBody(runs))).document;
}
const boundsOf = (names, bound) => Object.fromEntries(names.map((name, index) => [name, bound(index)]));
const ADDERS = Array.from({ length: 60 }, (_, index) => `Add[${index + 1}]`);

test("in every form, alike processes have one count, and the one that differs its own name", async () => {
  const rounds = [1, 9].map((raised) =>
    round({ Stop: 1, ...boundsOf(ADDERS, (i) => (i === 6 ? raised : 1)) }),
  );
  const runs = [run({ rounds })];
  expect(await drawn(runs, 200)).toMatch(/of Stop, Add ×59, Add\[7\]\n[\s\S]*2: 1 +1 +9↑/);
  expect(markdownText(runs)).toContain(String.raw`bounds of Stop, Add ×59, Add\[7\] by round`);
  expect(textsOf(await page(runs), '[aria-label="Rounds of prefix"] th').slice(1, -1)).toEqual([
    "Stop, Add ×59",
    "Add[7]",
  ]);
  const comparisons = [[{ result: runs[0], repeat: 4, isRunning: false, isComplete: false }]];
  const live = drawColumns(comparisons, 0, { columns: 200, rows: 50, stopKey: "q", now: 1 });
  expect(stripVTControlCharacters(renderToString(live, { columns: 200 }))).toMatch(/bounds +1 1×59 9\n/);
});

test("processes that all differ are folded to ranges", async () => {
  const rounds = [round(boundsOf([...ADDERS, ..."ABCDEFGHIJKL"], (index) => index + 1))];
  expect(await drawn([run({ rounds })])).toMatch(
    /of Add ×60, A, B, C, D, E, F, G and 5 more\n[\s\S]*1: 1–60 +61 .* 67–72/,
  );
});

test("what only a later method bounds has its column too", async () => {
  const rounds = [round({ P: 1 }), round({ predicates: 3 }, "predicates")];
  expect(await drawn([run({ rounds })])).toMatch(/of P, predicates\n[\s\S]*2: – +3 +predicates/);
});

const timed = (policy, seconds, more) =>
  run({ policy, seconds, samples: [seconds], spread: { min: seconds, max: seconds }, ...more });
const GAVE_UP = { verdict: "unknown", reason: "out of time" };

test.each([
  ["a clear lead", [1, { states: 99 }], [1.21], "global won: it took 1.00 s, against 1.21 s for individual"],
  [
    "a lead within 20%",
    [1, { states: 99 }],
    [1.19],
    "individual won: the times are too close to call, and it explored 10",
  ],
  ["a lead within 20 ms", [0.001], [0.02], "global and individual tied"],
  ["repeats that overlap", [1, { spread: { min: 1, max: 2 } }], [2], "global and individual tied"],
  ["a method that counts no states", [1, { states: 0 }], [1], "global and individual tied"],
  ["a quick unknown", [0.1, GAVE_UP], [9], "individual won: it alone gave a verdict"],
  ["no verdict", [1, GAVE_UP], [2, GAVE_UP], "No policy won: none gave a verdict"],
  ["a contradiction", [1], [9, { verdict: "reachable" }], "No policy won: the verdicts contradict"],
])("the winner after %s", (_, one, other, words) => {
  expect(winnerOf([timed("global", ...one), timed("individual", ...other)]).sentence).toContain(words);
});

/** For each query, the seconds of global and of individual. A null gave up. */
const sweep = (...queries) =>
  queries.flatMap((times, N) =>
    times.map((seconds, at) =>
      timed(["global", "individual"][at], seconds ?? 1, { defines: { N }, ...(seconds === null && GAVE_UP) }),
    ),
  );

test.each([
  [
    [
      [1, 2],
      [1, 2],
      [null, 2],
    ],
    "individual won: it decided 3 of 3 queries, and won or tied 1.",
  ],
  [
    [
      [1, 2],
      [1, 1],
      [1, 1],
    ],
    "global won: it decided 3 of 3 queries, and won or tied 3.",
  ],
  [[[1, 2], [2, 1], [1]], "global and individual tied: each decided 2 of 2 queries, and won or tied 1."],
  [
    [
      [null, null],
      [null, null],
    ],
    "No policy won: each decided 0 of 2 queries.",
  ],
  [[[1], [2]], undefined],
])("the overall winner of %j", (queries, sentence) => {
  expect(overallWinnerOf(sweep(...queries))?.sentence).toBe(sentence);
});

test("the page leads with the winner, shows -D and states, and says what the other forms say", async () => {
  const runs = sweep([2, 1], [1, 1]).map((one) => ({ ...one, states: 12_345 }));
  const sentence = "individual won: it decided 2 of 2 queries, and won or tied 2.";
  const document = await page(runs);
  expect(textsOf(document, "h1")[0]).toMatch(/^. individual won/);
  expect(textsOf(document, "main p")[0]).toBe(sentence);
  expect(textsOf(document, '[aria-label="Winner by query"] td:nth-child(2)')).toEqual(["N=0", "N=1"]);
  expect(textsOf(document, '[aria-label="Winner by query"] td:nth-child(3)')).toEqual([
    "individual",
    "global = individual",
  ]);
  expect(textsOf(document, '[aria-label="Runs of q"] td')).toContain("12,345");
  expect(markdownText(runs)).toContain(sentence);
  expect(await drawSummary(runs, plain, 110)).toContain(sentence);
  expect(await drawn(runs.slice(2))).toContain("global and individual tied");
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
