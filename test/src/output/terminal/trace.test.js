import { parseHTML } from "linkedom";
import measure from "string-width";
import { expect, test } from "vitest";
import { html } from "../../../../src/output/html/html.js";
import { SequenceCharts } from "../../../../src/output/html/sequence-chart.js";
import { sarifText } from "../../../../src/output/sarif/log.js";
import { stepsHeading } from "../../../../src/output/terminal/explorer/bars.js";
import { press, startOf } from "../../../../src/output/terminal/explorer/navigation.js";
import { lookOf, paletteFor } from "../../../../src/output/terminal/look.js";
import { drawWitness } from "../../../../src/output/terminal/trace/draw.js";
import { traceOf } from "../../../../src/output/trace/witness.js";
import { textsOf } from "../../../support/reports.js";
import { LONG_LINE, threadWitness, wordsIn } from "../../../support/witnesses.js";

const draw = (witness, detail = "compact", columns = undefined) =>
  drawWitness({ file: "f", witness }, lookOf(detail, paletteFor({}, false), { columns }));
const many = (length, make) => Array.from({ length }, (_, index) => make(index));

const pushdownWitness = (length) => ({
  initial: [{ process: "P", state: null, stack: ["a"] }],
  steps: many(length, (index) => ({
    action: index % 3 === 2 ? "go" : null,
    moves: [{ process: "P", state: null, pop: "a", push: ["a"], line: 1 }],
  })),
});
const lockWitness = (length) => ({
  source: [],
  steps: many(length, (index) => ({
    process: "P",
    op: "read",
    arg: "x",
    function: "f",
    line: 1,
    marked: index === 15,
  })),
});

test.each([
  ["pushdown", pushdownWitness(30)],
  ["thread", threadWitness(30)],
  ["lock", lockWitness(30)],
])("every view numbers a %s witness of 30 steps from 1 to 30", async (_, witness) => {
  const numbers = many(30, (index) => index + 1);
  const text = await draw(witness, "full");
  expect(text.flatMap((line) => /^ {2}([ \d]{3}\d) /.exec(line)?.[1] ?? []).map(Number)).toEqual(numbers);
  if (!witness.source) expect(text.join("\n")).toContain("After 30 steps");

  const trace = traceOf("t", "f", witness);
  const atEnd = press([trace], startOf([trace]), "end", 1);
  expect(stepsHeading({ trace, ...atEnd.cursors[0] }, atEnd)).toMatch(/^step 30 of 30\b/);

  const { document } = parseHTML(html`<main>${new SequenceCharts().draw(trace)}</main>`.text);
  expect(textsOf(document, "li .gutter").filter(Boolean).map(Number)).toEqual(numbers);
  expect(textsOf(document, "p")[0]).toMatch(/^30 steps/);

  const log = sarifText(
    { errors: [], warnings: [] },
    [{ rule: "reachable", text: "", file: "f", queries: [], trace }],
    [],
  );
  const orders = [...log.matchAll(/"executionOrder":(\d+)/g)].map(([, order]) => Number(order));
  expect(orders.sort((a, b) => a - b)).toEqual(numbers);
});

test("folded and elided steps add up to the run", async () => {
  const pushdown = (await draw(pushdownWitness(300))).join("\n");
  expect(pushdown).toMatch(/ 30 +go .*\n +… 240 more steps.*\n +271–272 +\(2 internal\)/);
  const locks = (await draw(lockWitness(30))).slice(2).map((line) => /\d+( steps)?/.exec(line)[0]);
  expect(locks).toEqual(["1", "13 steps", "15", "16", "17", "12 steps", "30"]);
});

test.each([undefined, 40, 60, 100, 200])(
  "a run of threads fits %s columns, with every word whole",
  async (columns) => {
    for (const thread of ["main", "a_thread_with_quite_a_long_name"]) {
      const witness = threadWitness(3, thread);
      const whole = new Set(wordsIn(`${(await draw(witness, "full", 1000)).join(" ")} in more`));
      for (const detail of ["compact", "full"]) {
        const lines = await draw(witness, detail, columns);
        expect(lines.filter((line) => measure(line) > (columns ?? 80))).toEqual([]);
        const words = wordsIn(lines.join(" "));
        expect(words.filter((word) => !whole.has(word))).toEqual([]);
        if (detail === "full") expect(words).toEqual(expect.arrayContaining(wordsIn(LONG_LINE)));
      }
    }
  },
);
