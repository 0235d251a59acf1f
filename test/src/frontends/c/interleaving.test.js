import fc from "fast-check";
import { expect, test } from "vitest";
import { checksOf } from "../../../../cpds/program/sites.js";
import { verdictsOnChecks } from "../../../support/program-verdicts.js";
import { programOf } from "../../../support/programs.js";
import { scaled } from "../../../support/scale.js";

// This oracle knows nothing of the front end, the library or the interpreter.
// A statement is C text and a list of indivisible moves on the state, each of which may refuse by giving false.
const variable = fc.constantFrom("x", "y");
const small = fc.integer({ min: 0, max: 2 });
const read = (from, into) => (state, me) => Object.assign(state, { [into + me]: state[from] });
const write = (to, value) => (state, me) =>
  Object.assign(state, { [to]: value(state[`r${me}`], state[`s${me}`]) & 3 });

const simple = fc.oneof(
  fc.tuple(variable, variable, small).map(([to, from, k]) => ({
    text: `${to} = (${from} + ${k}) & 3;`,
    moves: [read(from, "r"), write(to, (r) => r + k)],
  })),
  fc.tuple(variable, variable, variable).map(([to, a, b]) => ({
    text: `put(&${to}, ${a} + ${b});`,
    moves: [read(a, "r"), read(b, "s"), write(to, (r, s) => r + s)],
  })),
  fc.tuple(variable, small, variable).map(([tested, k, to]) => ({
    text: `if (${tested} == ${k}) ${to} = 3;`,
    moves: [read(tested, "r"), (state, me) => state[`r${me}`] !== k || write(to, () => 3)(state, me)],
  })),
  fc.tuple(variable, small).map(([tested, k]) => ({
    text: `while (${tested} == ${k + 1});`,
    moves: [(state) => state[tested] !== k + 1],
  })),
);

const group = fc
  .tuple(fc.constantFrom("plain", "locked", "atomic"), fc.array(simple, { minLength: 1, maxLength: 2 }))
  .map(([kind, parts]) => {
    const [text, moves] = [parts.map((part) => part.text).join(" "), parts.flatMap((part) => part.moves)];
    if (kind === "plain") return { text, moves };
    if (kind === "atomic")
      return {
        text: `__VERIFIER_atomic_begin(); ${text} __VERIFIER_atomic_end();`,
        moves: [(state, me) => moves.every((move) => move(state, me))],
      };
    return {
      text: `pthread_mutex_lock(&m); ${text} pthread_mutex_unlock(&m);`,
      moves: [(state) => state.m++ === 0, ...moves, (state) => state.m--],
    };
  });

function endings(threads) {
  const found = new Set();
  const states = new Set([JSON.stringify({ x: 0, y: 1, m: 0, at: threads.map(() => 0) })]);
  for (const text of states) {
    const { x, y, at } = JSON.parse(text);
    if (threads.every((moves, me) => at[me] === moves.length)) found.add(x * 4 + y);
    threads.forEach((moves, me) => {
      const next = JSON.parse(text);
      if (moves[next.at[me]++]?.(next, me)) states.add(JSON.stringify(next));
    });
  }
  return found;
}

test("threads end in the states that explicit interleaving gives, and in no others", async () => {
  let racy = 0;
  const programs = fc.array(fc.array(group, { minLength: 1, maxLength: 2 }), { minLength: 2, maxLength: 3 });
  const agrees = async (threads) => {
    const found = endings(threads.map((groups) => groups.flatMap(({ moves }) => moves)));
    const each = (write) => threads.map(write).join("\n");
    const text = `#include <assert.h>
      #include <pthread.h>
      int x, y = 1; pthread_mutex_t m = PTHREAD_MUTEX_INITIALIZER;
      void put(int *to, int value) { *to = value & 3; }
      ${each((groups, i) => `void *t${i}(void *unused) { ${groups.map((part) => part.text).join(" ")} return 0; }`)}
      int main(void) {
        pthread_t t[3];
        ${each((_, i) => `pthread_create(&t[${i}], 0, t${i}, 0);`)}
        ${each((_, i) => `pthread_join(t[${i}], 0);`)}
        switch (x * 4 + y) { ${[...found].map((ending) => `case ${ending}: assert(0);`).join(" ")} default: assert(0); }
      }`;
    const program = await programOf(text);
    const verdicts = await verdictsOnChecks(program, checksOf(program, ["assertions"]));
    expect(verdicts).toEqual([...[...found].map(() => "violated"), "holds"]);
    if (found.size > 1) racy++;
  };
  await fc.assert(fc.asyncProperty(programs, agrees), { seed: 8, numRuns: scaled(25) });
  expect(racy).toBeGreaterThan(scaled(8));
});
