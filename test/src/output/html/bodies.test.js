// Results that are too large or too rare to get from a quick run.
import { parseHTML } from "linkedom";
import { expect, test } from "vitest";
import { checkBody } from "../../../../src/output/html/check.js";
import { comparisonBody } from "../../../../src/output/html/comparison.js";
import { pageText } from "../../../../src/output/html/page.js";
import { MARKUP, textsOf } from "../../../support/reports.js";

const RUN = { command: "check", inputs: [], errors: [], warnings: [], interrupted: false };
const QUERY = {
  file: "m",
  name: "q",
  line: 1,
  expected: null,
  defines: {},
  seconds: 1,
  rounds: [],
  verdict: "unreachable",
};
const documentOf = async (body) => parseHTML(pageText(RUN, await body)).document;
const many = (length, make) => Array.from({ length }, (_, index) => make(index));

function compared(policy, value, more) {
  const run = { policy, abstraction: "prefix", samples: [1], spread: { min: 1, max: 1 }, peakMemory: null };
  return { ...QUERY, states: 1, ...run, sweep: { name: MARKUP, value }, defines: { N: value }, ...more };
}

test("thousands of rounds of 40 processes give a small plot and table", async () => {
  const boundsAt = (round) => Object.fromEntries(many(40, (process) => [`P${process}`, round + process]));
  const rounds = many(3000, (round) => ({ method: "prefix", bounds: boundsAt(round), candidate: ["a"] }));
  const document = await documentOf(checkBody([{ ...QUERY, rounds }], []));
  expect(textsOf(document, "figcaption")).toEqual(["prefix: 3000 rounds, the 8 highest bounds"]);
  expect(textsOf(document, ".legend li")[0]).toBe("P39");
  expect(textsOf(document, "td:first-child").slice(49, 51)).toEqual(["50", "2951"]);
  expect(document.toString().length).toBeLessThan(300_000);
});

test("each method has its own plot, whatever it bounds", async () => {
  const rounds = many(4, (round) =>
    round % 2
      ? { method: "switches", bounds: { "context switches": round }, candidate: null }
      : { method: "prefix", bounds: { P: round + 1, Exact: null }, candidate: [] },
  );
  const document = await documentOf(checkBody([{ ...QUERY, rounds }], []));
  expect(textsOf(document, ".legend")).toEqual(["P", "context switches"]);
});

test("a witness that the page has no room for keeps its ends", async () => {
  const step = { action: null, moves: [{ process: "P", state: null, pop: "a", push: ["a"], line: 1 }] };
  const witness = { initial: [{ process: "P", state: null, stack: ["a"] }], steps: many(70_000, () => step) };
  const document = await documentOf(checkBody([{ ...QUERY, verdict: "reachable", witness }], []));
  expect(textsOf(document, "li .gutter").slice(99, 101)).toEqual(["100", "69901"]);
  expect(document.body.textContent).toContain("no room for steps 101–69900");
});

test("a run that gave up stays in the table and out of the plots", async () => {
  const gaveUp = compared("multi-step", 2, { verdict: "unknown", reason: "out of time" });
  const runs = [
    compared("individual", 1),
    compared("multi-step", 1, { seconds: 0 }),
    compared("individual", 2),
    gaveUp,
  ];
  const document = await documentOf(comparisonBody(runs));
  const points = (plot) =>
    [...plot.querySelectorAll('[aria-label="dot"]')].map((dots) => dots.children.length);
  expect([...document.querySelectorAll(".plot")].map(points)).toEqual([
    [2, 1],
    [2, 1],
  ]);
  expect(textsOf(document, "h1")[0]).toContain("1 of 4 runs gave up");
  expect(textsOf(document, "td .badge")).toContain("? unknown");
  expect(textsOf(document, ".plot text")).toContain(MARKUP);
  expect(document.querySelectorAll("img")).toHaveLength(0);
});

test("a time axis has ticks only around its points", async () => {
  const runs = [compared("global", 1, { seconds: 0.095 }), compared("global", 2, { seconds: 0.6 })];
  const plot = (await documentOf(comparisonBody(runs))).querySelector(".plot");
  expect(textsOf(plot, '[aria-label="y-axis tick label"] text').join()).toBe("50,100,200,500,1000");
});

test("contradictory verdicts are a fault, and solve nothing", async () => {
  const runs = [compared("individual", 1), compared("multi-step", 1, { verdict: "reachable" })];
  const document = await documentOf(comparisonBody(runs));
  expect(textsOf(document, "h1")[0]).toContain("Verdicts contradict each other");
  expect(document.querySelectorAll(".plot, .good")).toHaveLength(0);
});
