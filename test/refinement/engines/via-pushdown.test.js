import { readFileSync } from "node:fs";
import fc from "fast-check";
import { expect, test } from "vitest";
import { translate } from "../../../abstractions/locks/translate.js";
import { Budget, finish } from "../../../cpds/budget.js";
import { atomicityQueries } from "../../../cpds/locks/patterns.js";
import { parseModel } from "../../../cpds/pushdown/format/parse.js";
import { printModel } from "../../../cpds/pushdown/format/print.js";
import { POLICIES } from "../../../refinement/options.js";
import { parseEml } from "../../../src/frontends/eml/parse.js";
import { hasViolation, interleavings } from "../../support/explicit-eml.js";
import { LOST_UPDATE, LOST_UPDATES } from "../../support/lost-updates.js";
import { emlOf, lockPrograms, VARIABLES } from "../../support/random-eml.js";
import { scaled } from "../../support/scale.js";
import { atomicityProblem, decide, decideAtomicity } from "../../support/verify.js";

const modelOfQuery = (program, query, otherUnit, reduced) =>
  finish(translate(atomicityProblem(program, query, otherUnit), new Budget(), reduced)).problem.model;

const read = (path) => readFileSync(new URL(`../../../${path}`, import.meta.url), "utf8");
const KNOWN = read("test/fixtures/violations.tsv").trim().split("\n").slice(1);
const FILES = ["lock-history", "recursive-walk", "stack-fixed", "stack", "start-order", "two-units"].map(
  (name) => `${name}.eml`,
);
const MODES = ["same", "any"];
const budget = () => new Budget();

test.each(["lock-history", "cpds"])("%s finds the known violations and proves the rest", async (engine) => {
  const found = [];
  for (const file of FILES) {
    const { program } = parseEml(read(`models/${file}`));
    for (const otherUnit of MODES) {
      for (const query of atomicityQueries(program)) {
        const { verdict } = await decideAtomicity(program, query, { engine, otherUnit }, budget());
        expect(verdict).not.toBe("unknown");
        const variables = query.variables.map((variable) => program.variables[variable]).join();
        const { name } = program.processes[query.process];
        if (verdict === "violation") found.push([file, otherUnit, name, query.pattern, variables].join("\t"));
      }
    }
  }
  expect(found.sort()).toEqual(KNOWN.toSorted());
});

/** Random queries with the verdict of explicit interleaving, which is null where it cut a call and found nothing. */
function* randomCases(seed, numRuns) {
  for (const [index, sampled] of fc.sample(lockPrograms, { seed, numRuns }).entries()) {
    const { text, placed } = emlOf(sampled);
    const truth = interleavings(placed, 1500);
    if (!truth) continue;
    const { program } = parseEml(text);
    const otherUnit = MODES[index % 2];
    for (const query of atomicityQueries(program)) {
      const variables = query.variables.map((variable) => VARIABLES[variable]);
      const violates = hasViolation(truth, query.process, query.pattern, variables, otherUnit);
      const expected = violates ? "violation" : truth.complete ? "safe" : null;
      yield { program, query, otherUnit, expected, about: `${JSON.stringify(query)} ${otherUnit}\n${text}` };
    }
  }
}

/** The translation settles the others without a search. */
const needsSearch = ({ program, query, otherUnit }) =>
  modelOfQuery(program, query, otherUnit).queries[0].targets.length > 1;

test.each(POLICIES)(
  "the cpds engine agrees with explicit interleaving under the policy %s",
  async (policy) => {
    const isAuto = policy === "auto";
    const seen = { violation: 0, safe: 0 };
    for (const each of randomCases(POLICIES.indexOf(policy), isAuto ? scaled(80, 32) : scaled(20, 10))) {
      const { program, query, otherUnit, expected, about } = each;
      const options = { engine: "cpds", otherUnit, policy, maxBound: isAuto ? undefined : 16 };
      const { verdict, limit } = await decideAtomicity(program, query, options, budget());
      // One bound for all processes may be too low for a proof. Every other case must be decided.
      if (policy === "global" && limit === "bound" && expected !== "violation") continue;
      expect(expected ? [expected] : Object.keys(seen), about).toContain(verdict);
      if (verdict !== "safe" || needsSearch(each)) seen[verdict]++;
    }
    expect(seen.violation).toBeGreaterThan(scaled(isAuto ? 50 : 10));
    expect(seen.safe).toBeGreaterThanOrEqual(scaled({ auto: 21, global: 1 }[policy] ?? 6));
  },
);

const VERDICTS = { reachable: "violation", unreachable: "safe" };
const verdictOf = async (model) => VERDICTS[(await decide(model, model.queries[0], {}, budget())).verdict];

test("the printed model gives the same verdict without a stray action, and so does the unreduced one", async () => {
  let violations = 0;
  for (const { program, query, otherUnit, expected, about } of randomCases(7, scaled(20))) {
    if (!expected) continue;
    const { model, warnings } = parseModel(printModel(modelOfQuery(program, query, otherUnit)));
    // The translation has rules for every state, so it rightly has dead ones.
    expect(
      warnings.filter(({ code }) => code !== "dead-rule" && code !== "dead-target"),
      about,
    ).toEqual([]);
    expect(await verdictOf(model), about).toBe(expected);
    expect(await verdictOf(modelOfQuery(program, query, otherUnit, false)), about).toBe(expected);
    if (expected === "violation") violations++;
  }
  expect(violations).toBeGreaterThan(scaled(5));
});

test("only the program's own processes have a stack", () => {
  const { program } = parseEml(read("models/recursive-walk.eml"));
  const { processes } = modelOfQuery(program, { process: 0, pattern: 2, variables: [1] }, "same");
  const finite = processes.filter(({ rules }) => rules.every(({ push }) => push.length === 1));
  expect(finite.map(({ name }) => name)).toEqual(["lock tree", "the monitor"]);
});

const lostUpdate = (text, options, onProgress) =>
  decideAtomicity(parseEml(text).program, LOST_UPDATE, { engine: "cpds", ...options }, budget(), onProgress);

test.each(LOST_UPDATES)("$title", async ({ safe, violating }) => {
  for (const policy of POLICIES) {
    expect((await lostUpdate(safe, { policy })).verdict).toBe("safe");
    expect((await lostUpdate(violating, { policy })).verdict).toBe("violation");
  }
});

test("a published policy proves looping processes that keep a common lock", async () => {
  expect((await lostUpdate(read("models/stack-fixed.eml"), { policy: "global" })).verdict).toBe("safe");
});

test("the cpds engine obeys the search options and reports its rounds", async () => {
  const events = [];
  const { verdict, reason } = await lostUpdate(
    read("models/stack.eml"),
    { policy: "global", maxBound: 3 },
    (event) => events.push(event),
  );
  expect([verdict, reason]).toEqual(["unknown", expect.stringContaining("bound 3")]);
  expect(events.find(({ type }) => type === "round").round.method).toBe("prefix");
});
