import { stripVTControlCharacters } from "node:util";
import { renderToString } from "ink";
import stringWidth from "string-width";
import { expect, test, vi } from "vitest";
import { fold, QueryProgress } from "../../../../src/output/terminal/live/progress.js";
import { openScreen } from "../../../../src/output/terminal/live/screen.js";
import { drawLive } from "../../../../src/output/terminal/live/view.js";

function frame(events, { columns = 79, rows = 23, label = "q" } = {}) {
  const batch = { total: 1, startedAt: 0, verdicts: new Map(), running: [] };
  batch.running.push(events.reduce(fold, { ...new QueryProgress(label), startedAt: 0 }));
  return stripVTControlCharacters(
    renderToString(drawLive(batch, { columns, rows, stopKey: "q", now: 2 }), { columns }),
  );
}

const status = (phases) => ({
  type: "status",
  seconds: 1,
  states: 12_345,
  nodes: 7,
  bytes: 2 ** 25,
  phases: Object.entries(phases).map(([attempt, phase]) => ({ attempt, phase })),
});
const built = (method, process, bound) => ({ type: "abstraction", method, process, bound, states: 9 });
const refinement = (method, names, candidate, guessed) => [
  ...names.map((name) => built(method, name, 1)),
  { type: "round", round: { method, bounds: Object.fromEntries(names.map((name) => [name, 1])), candidate } },
  { type: "spurious", attempt: method, blamed: [names[0]], guessed },
  built(method, names[0], 2),
];
const numbered = (length, name) => Array.from({ length }, (_, index) => name(index));

test("a long candidate is shown around the end of its exact part", () => {
  const word = numbered(100_000, (index) => `a${index}`);
  const shown = frame(refinement("prefix", ["P", "Q"], word, { from: 70_000, to: 100_000 }));
  expect(shown).toMatch(/… .*a69999 ┃ a70000 .*…/);
  expect(shown).toMatch(/P +2 +9 ↑ refined\n +Q +1 +9\n/);
  expect(frame(refinement("suffix", ["P"], word, { from: 0, to: 99_998 }))).toMatch(
    /a99997 ┃ a99998 a99999$/,
  );
});

test("the method shown in full changes only when it stops", () => {
  const both = ["regular", "prefix"].flatMap((method) =>
    refinement(method, ["P"], [`${method}_word`], { from: 0, to: 1 }),
  );
  expect(frame([...both, status({ regular: "intersecting" })])).toMatch(/▸ regular +2[\s\S]*regular_word/);
  expect(frame([...both, status({ regular: "stopped" })])).toMatch(/▸ prefix[\s\S]*prefix_word/);
});

test("bounds that are not those of processes stand in the headline", () => {
  const round = { method: "context-bounded", bounds: { "context switches": 3 }, candidate: null };
  const shown = frame([{ type: "round", round }, status({})]);
  expect(shown).toContain("context-bounded · round 1 · context switches 3");
  expect(shown).not.toMatch(/process|candidate/);
});

test.each([
  [50, 12],
  [79, 23],
  [200, 100],
])("alike processes are one row at %i by %i, and those that differ stay visible", (columns, rows) => {
  const names = ["Stop", ...numbered(60, (index) => `Add[${index + 1}]`), "thread 1", "thread 2"];
  const events = [...refinement("prefix", names, ["a"], { from: 1, to: 1 }), built("prefix", "Add[7]", 5)];
  const table = frame(events, { columns, rows })
    .split("\n")
    .filter((line) => / 9\b/.test(line));
  expect(table.map((line) => line.trim().replace(/ +/g, " "))).toEqual([
    "Stop 2 9 ↑ refined",
    "Add ×59 1 9",
    "Add[7] 5 9 ↑ refined",
    "thread ×2 1 9",
  ]);
});

test("where rows run out, the refined process stays, and the count is of processes", () => {
  const names = [..."ABCDEFG", ...numbered(10, (index) => `Add[${index}]`), "Last"];
  const events = [...names.map((name) => built("prefix", name, 1)), ...refinement("prefix", ["Last"], ["a"])];
  expect(frame(events, { columns: 40, rows: 7 })).toMatch(/Last +2 +9 ↑ refined\n +A .*\n +and 16 more/);
});

test("names that are cut still differ", () => {
  const names = ["StoppingFlag", "StoppingEvent", ...numbered(38, (index) => `p${index}x`)];
  expect(frame(refinement("prefix", names, ["a"], { from: 1, to: 1 }))).toMatch(/Stop…Flag[\s\S]*Stop…vent/);
});

test("names stay text, and every frame fits its terminal", () => {
  const hostile = ["\x1b[2J", "進程".repeat(30), "a\nb", "__proto__", "=1+1"];
  const names = [...hostile, ...numbered(300, (index) => `p${index}x`)];
  const events = ["regular", "prefix"].flatMap((method) =>
    refinement(method, names, hostile, { from: 1, to: 4 }),
  );
  events.push(status({ regular: "intersecting" }));
  expect(frame(events)).toMatch(/\\u001b\[2J[\s\S]*a\\u000ab[\s\S]*__proto__[\s\S]*and \d+ more/);
  for (const columns of [1, 9, 30, 79, 200]) {
    for (const rows of [1, 2, 5, 12, 23]) {
      const lines = frame(events, { columns, rows, label: hostile.join("") }).split("\n");
      expect(lines.length).toBeLessThanOrEqual(rows);
      if (columns > 1)
        expect(Math.max(...lines.map((line) => stringWidth(line)))).toBeLessThanOrEqual(columns);
    }
  }
});

test("short work draws and loads nothing", () => {
  vi.useFakeTimers();
  const [write, load] = [vi.fn(), vi.fn()];
  const screen = openScreen({ output: { terminal: { write } } }, load);
  vi.advanceTimersByTime(400);
  screen.close();
  expect(vi.getTimerCount()).toBe(0);
  vi.useRealTimers();
  expect([write.mock.calls, load.mock.calls]).toEqual([[], []]);
});
