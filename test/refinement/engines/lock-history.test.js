import fc from "fast-check";
import { expect, test } from "vitest";
import { Budget, finish } from "../../../cpds/budget.js";
import { atomicityQueries } from "../../../cpds/locks/patterns.js";
import { conflictsOf } from "../../../cpds/locks/queries.js";
import { replayRace, replayViolation } from "../../../cpds/locks/replay.js";
import { LockAnalysis } from "../../../refinement/engines/lock-history/analysis.js";
import { parseEml } from "../../../src/frontends/eml/parse.js";
import { hasViolation, interleavings, racesOf } from "../../support/explicit-eml.js";
import { FOREVER, LOST_UPDATE, LOST_UPDATES } from "../../support/lost-updates.js";
import { emlOf, lockPrograms, VARIABLES } from "../../support/random-eml.js";
import { scaled } from "../../support/scale.js";

function analyse(text) {
  const { program } = parseEml(text);
  const analysis = new LockAnalysis(program);
  const violates = (query, otherUnit = "same") => {
    const run = finish(analysis.violation(query, otherUnit, new Budget()));
    return run !== null && replayViolation(program, query, otherUnit, run).length > 0;
  };
  const races = () => {
    return conflictsOf(program).flatMap(([one, other]) => {
      const run = finish(analysis.race(one, other, new Budget()));
      return run && replayRace(program, run)
        ? [`${one.process} ${one.edge.line} ${other.process} ${other.edge.line}`]
        : [];
    });
  };
  return { program, violates, races };
}

test("violations and races are those of explicit interleaving", () => {
  const seen = { violations: 0, races: 0, withSignals: 0 };
  for (const [index, sampled] of fc.sample(lockPrograms, { seed: 12, numRuns: scaled(300) }).entries()) {
    const { text, placed } = emlOf(sampled);
    const truth = interleavings(placed, 2500);
    if (!truth) continue;
    const { program, violates, races } = analyse(text);
    const otherUnit = index % 2 ? "same" : "any";
    for (const query of atomicityQueries(program)) {
      const expected = hasViolation(
        truth,
        query.process,
        query.pattern,
        query.variables.map((variable) => VARIABLES[variable]),
        otherUnit,
      );
      const found = violates(query, otherUnit);
      if (found !== expected && (expected || truth.complete))
        expect.fail(`${JSON.stringify(query)} ${otherUnit} should be ${expected}\n${text}`);
      if (found) seen.violations++;
    }
    const expectedRaces = [...racesOf(truth)].sort();
    expect(races().sort(), text).toEqual(
      truth.complete ? expectedRaces : expect.arrayContaining(expectedRaces),
    );
    seen.races += expectedRaces.length;
    if (program.started.size > 0 && expectedRaces.length > 0) seen.withSignals++;
  }
  expect(seen.violations).toBeGreaterThan(scaled(250));
  expect(seen.races).toBeGreaterThan(scaled(300));
  expect(seen.withSignals).toBeGreaterThan(scaled(20));
});

const lostUpdate = (text) => analyse(text).violates(LOST_UPDATE);

test.each(LOST_UPDATES)("$title", ({ safe, violating }) => {
  expect([safe, violating].map(lostUpdate)).toEqual([false, true]);
});

test("2^40 rounds of two locks are decided without being listed", () => {
  const levels = Array.from({ length: 40 }, (_, level) => `f${level + 1} { f${level}(); f${level}(); }`).join(
    "\n",
  );
  const program = `lock: a, late; var: x; ${FOREVER} f0 { synchronized (a) {} synchronized (late) {} } ${levels}
    process A { main { f40(); unit { read x; write x; } } }
    process B { main { write x; } }
    process C { main { synchronized (a) { alloc late; forever(); } } }`;
  expect(lostUpdate(program)).toBe(false);
});

test("locks past the thirtieth are told apart", () => {
  const locks = Array.from({ length: 70 }, (_, index) => `l${index}`).join(", ");
  const program = (lock) => `lock: ${locks}; var: x;
    process A { main { synchronized (l65) { unit { read x; write x; } } } }
    process B { main { synchronized (${lock}) { write x; } } }`;
  expect(["l65", "l1", "l33", "l66"].map((lock) => lostUpdate(program(lock)))).toEqual([
    false,
    true,
    true,
    true,
  ]);
});
