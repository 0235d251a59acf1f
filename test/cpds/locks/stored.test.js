import fc from "fast-check";
import { expect, test } from "vitest";
import { Budget } from "../../../cpds/budget.js";
import { atomicityQueries } from "../../../cpds/locks/patterns.js";
import { conflictsOf } from "../../../cpds/locks/queries.js";
import { replayStored } from "../../../cpds/locks/stored.js";
import { parseEml } from "../../../src/frontends/eml/parse.js";
import { FOREVER, LOST_UPDATE } from "../../support/lost-updates.js";
import { emlOf, lockPrograms } from "../../support/random-eml.js";
import { scaled } from "../../support/scale.js";
import { decideAtomicity, decideRace } from "../../support/verify.js";

const replay = (text, claim, steps) => replayStored(parseEml(text).program, claim, steps, new Budget());

test("the witnesses of random programs replay, also below a new comment, but not without their last step", async () => {
  const seen = { violations: 0, races: 0, joins: 0 };
  for (const sampled of fc.sample(lockPrograms, { seed: 5, numRuns: scaled(80) })) {
    const { text } = emlOf(sampled);
    const { program } = parseEml(text);
    const found = [];
    for (const query of atomicityQueries(program))
      found.push([{ query, otherUnit: "same" }, await decideAtomicity(program, query, {}, new Budget())]);
    for (const race of conflictsOf(program).slice(0, 4))
      found.push(["race", await decideRace(program, race, new Budget())]);
    for (const [claim, { witness }] of found.filter(([, outcome]) => outcome.witness)) {
      const { steps } = witness;
      expect(await replay(text, claim, steps), text).toMatchObject({ ok: true, steps });
      expect((await replay(`// moved\n${text}`, claim, steps)).ok, text).toBe(true);
      expect((await replay(text, claim, steps.slice(0, -1))).ok, text).toBe(false);
      seen[claim === "race" ? "races" : "violations"]++;
      if (steps.some(({ op }) => op === "join")) seen.joins++;
    }
  }
  expect(seen.violations).toBeGreaterThan(scaled(50));
  expect(seen.races).toBeGreaterThan(scaled(50));
  expect(seen.joins).toBeGreaterThan(0);
});

const program = (third) => `lock: a; var: x; ${FOREVER}
  process A { main { unit { synchronized (a) { read x; } start C; join C; write x; } } }
  process B { main { synchronized (a) { write x; } } }
  process C { main { ${third} } }`;
const CLAIM = { query: LOST_UPDATE, otherUnit: "same" };
const RUN =
  "A unitbegin, A lock a, A read x !, A unlock a, B lock a, B write x !, A start C, A join C, A write x !";
const stepsOf = (run) =>
  run.split(", ").map((step) => {
    const [process, op, arg = null, mark] = step.split(" ");
    return { process, op, arg, marked: mark === "!" };
  });

test("steps without lines get those of the text", async () => {
  const { steps } = await replay(program("if (*) { forever(); }"), CLAIM, stepsOf(RUN));
  expect(steps.map(({ line }) => line)).toEqual([2, 2, 2, 2, 3, 3, 2, 2, 2]);
});

test.each([
  ["a lock taken twice", "", RUN.replace("A unlock a, B lock a", "B lock a, A unlock a"), "not available"],
  ["a missing step", "", RUN.replace("B lock a, ", ""), "no path of B"],
  ["an unknown process", "", RUN.replaceAll("B ", "__proto__ "), "no process"],
  ["an unknown operation", "", RUN.replace("unitbegin", "skip"), "no path of A"],
  ["a lost mark", "", RUN.replace("read x !", "read x"), "wrong number"],
  ["a join of a process that cannot end", "forever();", RUN, "no path of C"],
  ["a join of a process with steps left out", "read x;", RUN, "no path of C"],
  [
    "a join before the last step of its process",
    "read x;",
    RUN.replace("join C", "join C, C read x"),
    "not ended",
  ],
  ["a step before its start", "read x;", `C read x, ${RUN}`, "before its process is started"],
])("%s does not replay", async (_, third, run, message) => {
  expect(await replay(program(third), CLAIM, stepsOf(run))).toEqual({
    ok: false,
    message: expect.stringContaining(message),
  });
});

test("a run does not replay under another claim", async () => {
  for (const claim of ["race", { ...CLAIM, query: { ...LOST_UPDATE, pattern: 2 } }])
    expect((await replay(program(""), claim, stepsOf(RUN))).ok).toBe(false);
});
