import { expect, test } from "vitest";
import { Budget, finish } from "../../../cpds/budget.js";
import { signallersOf } from "../../../cpds/locks/program.js";
import { replayDeadlock } from "../../../cpds/locks/replay.js";
import { deadlocks } from "../../../refinement/engines/lock-history/index.js";
import { parseEml } from "../../../src/frontends/eml/parse.js";
import { scaled } from "../../support/scale.js";
import { hasDeadlock, textOf, waitingPrograms } from "../../support/waiting-eml.js";

/** The waits of a deadlock; none if the program is safe. */
function waitsIn({ program: model }) {
  const { run } = finish(deadlocks({ model, query: signallersOf(model) }, {}, { budget: new Budget() }));
  return run ? replayDeadlock(model, run) : [];
}

test("deadlocks are those of explicit interleaving", () => {
  const seen = { safe: 0, lock: 0, join: 0, await: 0, alone: 0, long: 0, ended: 0 };
  for (const program of waitingPrograms(13, scaled(700))) {
    const text = textOf(program);
    const expected = hasDeadlock(program, 2000);
    if (expected === undefined) continue;
    let parsed;
    try {
      parsed = parseEml(text);
    } catch (error) {
      expect(error.message).toMatch(/no process can hold/);
      continue;
    }
    const waits = waitsIn(parsed);
    expect(waits.length > 0, text).toBe(expected);
    for (const op of new Set(waits.map(({ edge }) => edge.op))) seen[op]++;
    if (!expected) seen.safe++;
    if (waits.length === 1) seen.alone++;
    if (waits.length > 2) seen.long++;
    if (waits.some(({ blockers }) => blockers.some(({ hasEnded }) => hasEnded))) seen.ended++;
  }
  expect(Math.min(...Object.values(seen)), JSON.stringify(seen)).toBeGreaterThan(scaled(5));
});

/** Ten processes that can each take any two neighbours in a ring of locks. */
function ring(size, { guard = () => false, first = () => "" } = {}) {
  const range = (length) => Array.from({ length }, (_, index) => index);
  const links = range(size).map((index) => {
    const link = `synchronized (l${index}) { synchronized (l${(index + 1) % size}) {} }`;
    return `if (*) { ${guard(index) ? `synchronized (gate) { ${link} }` : link} }`;
  });
  const processes = range(10).map((index) => `process P${index} { main { ${first(index)} f(); } }`);
  return parseEml(
    `lock: gate, ${range(50).map((index) => `l${index}`)}; f { ${links.join(" ")} } ${processes.join(" ")}`,
  );
}

const startsInAnyOrder = `while (*) { ${[1, 2, 3, 4, 5, 6, 7, 8, 9].map((index) => `if (*) { start P${index}; }`).join(" ")} }`;

test.each([
  ["has a cycle through all", 10, {}, 10],
  ["is safe if it has more locks than there are processes", 50, {}, 0],
  ["is safe if two links share an outer lock", 10, { guard: (index) => index % 5 === 0 }, 0],
  [
    "is safe if each process joins the one before",
    3,
    { first: (index) => (index ? `join P${index - 1};` : "") },
    0,
  ],
  ["has a cycle if a loop starts the processes", 9, { first: (index) => (index ? "" : startsInAnyOrder) }, 9],
])("a ring of locks %s", (_, size, options, length) => {
  expect(waitsIn(ring(size, options))).toHaveLength(length);
});
