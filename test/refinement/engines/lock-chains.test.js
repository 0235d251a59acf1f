import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { translateRace } from "../../../abstractions/locks/translate.js";
import { Budget, finish } from "../../../cpds/budget.js";
import { signallersOf } from "../../../cpds/locks/program.js";
import { conflictsOf } from "../../../cpds/locks/queries.js";
import { replayRace } from "../../../cpds/locks/replay.js";
import { verify } from "../../../refinement/verify.js";
import { parseEml } from "../../../src/frontends/eml/parse.js";
import { generatedProgram, randomChainProblems } from "../../support/chains.js";
import { scaled } from "../../support/scale.js";

const verdictOf = async (problem, options = {}) => (await verify(problem, options, new Budget())).verdict;

async function raceViaPushdown({ model, query }) {
  const { problem, lift } = finish(translateRace(model, query, new Budget()));
  const verdict = await verdictOf(problem);
  if (verdict.kind === "violated") replayRace(model, lift(verdict.run));
  return verdict;
}

const racesIn = (model) =>
  conflictsOf(model).map((query) => ({ kind: "locks", model, property: "data-race", query }));

/** For each race, its verdict by lock histories alone. */
async function races(model) {
  const kinds = [];
  for (const problem of racesIn(model))
    kinds.push((await verdictOf(problem, { engine: "lock-history" })).kind);
  return kinds.join();
}

const twoProcesses = (first, second, functions = "") =>
  `lock: a, b, c; readlock: r of c; var: x; ${functions} process P { main { ${first} } } process Q { main { ${second} } }`;

test("races, violations and deadlocks are those of explicit interleaving", async () => {
  const seen = new Map();
  let index = 0;
  for (const { problem, violated, about } of randomChainProblems(1, scaled(75), 600)) {
    const verdicts = [await verdictOf(problem)];
    if (index++ % 40 === 0 && problem.property !== "deadlock")
      verdicts.push(
        await (problem.property === "atomicity"
          ? verdictOf(problem, { engine: "cpds" })
          : raceViaPushdown(problem)),
      );
    for (const { kind } of violated === null ? [] : verdicts) {
      expect(kind, about).not.toBe(violated ? "holds" : "violated");
      const key = kind === "unknown" ? kind : `${problem.property} ${kind}`;
      seen.set(key, (seen.get(key) ?? 0) + 1);
    }
  }
  expect(seen.get("unknown") ?? 0).toBeLessThan(index / 200);
  for (const property of ["atomicity", "data-race", "deadlock"])
    for (const kind of ["holds", "violated"])
      expect(seen.get(`${property} ${kind}`), `${property} ${kind}`).toBeGreaterThanOrEqual(scaled(5));
});

test("hand-over-hand locking has no race or deadlock, unless it leaves a gap", async () => {
  const read = (name) =>
    parseEml(readFileSync(new URL(`../../../models/${name}.eml`, import.meta.url), "utf8")).program;
  const model = read("hand-over-hand");
  expect(await races(model)).toBe("holds,holds,holds");
  expect(
    (await verdictOf({ kind: "locks", model, property: "deadlock", query: signallersOf(model) })).kind,
  ).toBe("holds");
  expect(await races(read("hand-over-hand-gap"))).toBe("violated");
});

const WAIT = "release { unlock a; if (*) { release(); } lock a; }";
const DESCEND = "take { lock a; } drop { unlock a; } f { take(); if (*) { f(); } drop(); }";
const GUARDED = "synchronized (a) { write x; }";

test.each([
  [
    "another process slips through while a chain has let go of a lock",
    "lock a; start Q; lock b; unlock b; lock c; unlock a; lock a; unlock c; write x;",
    "lock b; lock a; unlock a; lock c; unlock b; write x;",
    "",
    "violated",
  ],
  [
    "a chain never lets go of both locks",
    "lock a; start Q; lock b; unlock a; lock a; unlock b; write x;",
    "lock a; lock b; unlock b; unlock a; write x;",
    "",
    "holds",
  ],
  ["recursion returns the count that it got", "take(); f(); write x; drop();", GUARDED, DESCEND, "holds"],
  [
    "a wait takes its lock back",
    `synchronized (a) { synchronized (a) { release(); } write x; }`,
    GUARDED,
    WAIT,
    "holds",
  ],
  [
    "a wait lets others in, however often its lock was taken",
    "lock a; lock a; lock a; start Q; release(); write x;",
    "lock a; unlock a; write x;",
    WAIT,
    "violated",
  ],
  [
    "a process stops at an unlock of what it does not hold",
    "if (*) { lock a; } unlock a; unlock b; write x;",
    "write x;",
    "",
    "holds",
  ],
  [
    "a process that ends keeps its lock",
    "lock a; start Q;",
    "join P; lock a; write x;",
    "process R { main { write x; } }",
    "holds",
  ],
  [
    "a write lock is downgraded in a callee",
    "lock c; lock r; f(); write x;",
    "lock r; write x;",
    "f { unlock c; }",
    "violated",
  ],
  [
    "a read lock is not upgraded in a callee",
    "lock c; lock r; f(); write x;",
    "write x;",
    "f { unlock c; lock c; }",
    "holds",
  ],
  [
    "a saturated count does not end in a race",
    "lock a; lock a; lock a; while (*) { lock a; } unlock a; unlock a; write x;",
    GUARDED,
    "",
    "holds",
  ],
])("%s", async (_, first, second, functions, expected) => {
  const model = generatedProgram(twoProcesses(first, second, functions));
  expect([await races(model), (await raceViaPushdown(racesIn(model)[0])).kind]).toEqual([expected, expected]);
});

test("twenty locks that leak are not tried in every combination", async () => {
  const locks = Array.from({ length: 20 }, (_, index) => `l${index}`);
  const functions = locks.map(
    (lock) => `use${lock} { while (*) { if (*) { lock ${lock}; } else { unlock ${lock}; } } }`,
  );
  const uses = `while (*) { ${locks.map((lock) => `use${lock}();`).join(" ")} }`;
  const text = twoProcesses(
    `${uses} ${GUARDED}`,
    `${uses} ${GUARDED} write x;`,
    `lock: ${locks}; ${functions.join(" ")}`,
  );
  expect(await races(generatedProgram(text))).toBe("holds,violated");
});

test("long chains are counted link by link, for a generated program by the refinement loop", async () => {
  const program = (rounds) =>
    twoProcesses(
      `lock a; start Q; ${"lock b; unlock a; lock a; unlock b; ".repeat(16)} write x;`,
      `${"lock a; unlock a; lock b; unlock b; ".repeat(rounds)} write x;`,
    );
  expect([await races(parseEml(program(16)).program), await races(parseEml(program(17)).program)]).toEqual([
    "violated",
    "holds",
  ]);
  const model = generatedProgram(program(17));
  expect(await races(model)).toBe("unknown");
  expect(await verdictOf(racesIn(model)[0])).toMatchObject({ kind: "holds", method: "regular" });
});
