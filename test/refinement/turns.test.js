import { expect, test } from "vitest";
import { Budget, finish, WORK_PER_SLICE } from "../../cpds/budget.js";
import { shareTurns } from "../../refinement/turns.js";

/** For each task in the order of their ends: its index, and how many slices all had done by then. */
function endsOf(lengths, onSlice = () => {}) {
  const [budget, hurried, ends] = [new Budget(), new Set(), []];
  const slices = () => budget.work / WORK_PER_SLICE;
  function* task(length) {
    for (let slice = 0; slice < length; slice++) {
      budget.spend(WORK_PER_SLICE);
      onSlice(slices(), hurried);
      yield;
    }
  }
  finish(shareTurns(lengths.map(task), budget, hurried, (_, index) => ends.push([index, slices()])));
  return ends;
}

test("a short task does not wait for the end of a long one", () => {
  const [[first, slices]] = endsOf([10_000, 10]);
  expect(first).toBe(1);
  expect(slices).toBeLessThan(40);
});

test("equal tasks end one after another, and not all at the last moment", () => {
  const ends = endsOf(Array(30).fill(100));
  expect(ends.filter(([, slices]) => slices < 2000).length).toBeGreaterThan(5);
  expect(ends.at(-1)).toEqual([29, 3000]);
});

test("a hurried task goes before a thousand others", () => {
  const ends = endsOf(Array(1000).fill(2), (slices, hurried) => slices === 3 && hurried.add(900));
  expect(ends[0]).toEqual([900, 5]);
});

test("once the budget is cancelled, only a hurried task gets another slice", () => {
  const stop = new AbortController();
  const [budget, hurried, ends] = [new Budget({ signal: stop.signal }), new Set(), []];
  function* task(index) {
    try {
      yield;
      if (index > 0) return "done";
      hurried.add(2);
      stop.abort();
      for (;;) yield;
    } catch (error) {
      return error.limit;
    }
  }
  finish(shareTurns([0, 1, 2].map(task), budget, hurried, (value, index) => ends.push([index, value])));
  expect(Object.fromEntries(ends)).toEqual({ 0: "cancelled", 1: "cancelled", 2: "done" });
});
