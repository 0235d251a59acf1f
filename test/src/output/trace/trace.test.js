import fc from "fast-check";
import { expect, test } from "vitest";
import { topOf } from "../../../../src/output/trace/stack.js";
import { statesAt, valuesAt } from "../../../../src/output/trace/trace.js";
import { traceOf } from "../../../../src/output/trace/witness.js";
import { threadWitness } from "../../../support/witnesses.js";

const NAMES = ["P", "Q", "__proto__"];

test("every process's state at every step is that of copied stacks", () => {
  const move = fc.record({
    index: fc.nat(NAMES.length - 1),
    state: fc.constantFrom("s", "t"),
    push: fc.array(fc.constantFrom("a", "b", "c"), { maxLength: 3 }),
  });
  let deep = 0;
  const agrees = (moves) => {
    const history = [NAMES.map((process) => ({ process, state: "s", stack: ["a", "z"] }))];
    const steps = [];
    for (const { index, state, push } of moves) {
      const { process, stack } = history.at(-1)[index];
      if (stack.length === 0) continue;
      steps.push({ action: null, moves: [{ process, state, pop: stack[0], push, line: 1 }] });
      history.push(history.at(-1).with(index, { process, state, stack: [...push, ...stack.slice(1)] }));
    }
    const trace = traceOf("q", "m.cpds", { initial: history[0], steps });
    history.forEach((expected, taken) => {
      const found = statesAt(trace, taken).map(({ state, stack }, index) => ({
        process: trace.processes[index].name,
        state,
        stack: topOf(stack, Number.POSITIVE_INFINITY),
      }));
      expect(found).toEqual(expected);
    });
    if (history.at(-1).some(({ stack }) => stack.length > 4)) deep++;
  };
  fc.assert(fc.property(fc.array(move, { maxLength: 30, size: "max" }), agrees), { seed: 1 });
  expect(deep).toBeGreaterThan(30);
});

test("a lock program's processes have their function, open units and locks", () => {
  const ops = ["unitbegin", "lock", "lock", "unlock", "unlock", "unitend"];
  const steps = ops.map((op, index) => {
    const arg = op.startsWith("unit") ? null : "l";
    return { process: "T", op, arg, function: "f", line: index + 1, marked: false };
  });
  const trace = traceOf("t", "p.eml", { steps, source: [] });
  const at = (taken) => {
    const [{ state, stack, locks }] = statesAt(trace, taken);
    return [state, topOf(stack, 9), locks];
  };
  expect(at(0)).toEqual([null, [], []]);
  expect(at(4)).toEqual(["f", ["f:1"], ["l"]]);
  expect(at(6)).toEqual(["f", [], []]);
});

test("a value is known by its owner and its name", () => {
  const x = (process, value) => ({ process, name: "x", value });
  const trace = { values: [x(null, "0"), x(0, "0")], steps: [{ values: [x(0, "1")] }, {}] };
  expect(valuesAt(trace, 0)).toEqual([x(null, "0"), x(0, "0")]);
  expect(valuesAt(trace, 2)).toEqual([x(null, "0"), x(0, "1")]);
});

test("a C step has its header and column, hides an unused argument, and is visible if it reads", () => {
  const changes = [{ name: "unused", value: "NULL", shared: false, unused: true }];
  const move = { process: "main", procedure: "f", file: "h.h", line: 4, column: 9, text: "", changes };
  const steps = [move, { ...move, reads: [{ name: "g", value: 1 }] }].map((one) => ({
    action: "step",
    moves: [one],
  }));
  expect(traceOf("t", "a.c", { ...threadWitness(0), steps }).steps).toMatchObject([
    { internal: true, values: [], moves: [{ file: "h.h", line: 4, column: 9, text: "" }] },
    { internal: false, values: [], moves: [{ text: "reads g=1" }] },
  ]);
});
