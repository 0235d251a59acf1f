// Lock programs whose locks need not nest: reading them as a front end would generate them, and random queries.
import fc from "fast-check";
import { buildLockProgram } from "../../cpds/locks/build.js";
import { atomicityQueries } from "../../cpds/locks/patterns.js";
import { signallersOf } from "../../cpds/locks/program.js";
import { conflictsOf } from "../../cpds/locks/queries.js";
import { parseSource } from "../../cpds/syntax-errors.js";
import { parseFile } from "../../src/frontends/eml/grammar.generated.js";
import { normalSource } from "../../src/frontends/line-ends.js";
import { hasDeadlock, hasViolation, interleavings, racesOf } from "./explicit-eml.js";
import { chainPrograms, emlOf, VARIABLES } from "./random-eml.js";

export function generatedProgram(text) {
  const source = normalSource(text, "generated.eml");
  return buildLockProgram(parseSource(source, parseFile, []), source, { generated: true }).program;
}

/** The problems of random programs. `violated` is the answer of explicit interleaving, or null if it cut a run and found nothing. */
export function* randomChainProblems(seed, numRuns, maxStates) {
  for (const [index, sampled] of fc.sample(chainPrograms, { seed, numRuns }).entries()) {
    const { text, placed } = emlOf(sampled);
    const truth = interleavings(placed, maxStates);
    if (!truth) continue;
    const model = generatedProgram(text);
    const entry = (property, query, name, found) => ({
      problem: { kind: "locks", model, property, query },
      violated: found || (truth.complete ? false : null),
      about: `${property} ${name}\n${text}`,
    });
    const otherUnit = index % 2 ? "same" : "any";
    for (const query of atomicityQueries(model).filter((_, at) => (at + index) % 3 === 0)) {
      const variables = query.variables.map((variable) => VARIABLES[variable]);
      const found = hasViolation(truth, query.process, query.pattern, variables, otherUnit);
      yield entry("atomicity", { ...query, otherUnit }, `${JSON.stringify(query)} ${otherUnit}`, found);
    }
    yield entry("deadlock", signallersOf(model), "", hasDeadlock(truth));
    const races = racesOf(truth);
    for (const query of conflictsOf(model)) {
      const name = query.map(({ process, edge }) => `${process} ${edge.line}`).join(" ");
      yield entry("data-race", query, name, races.has(name));
    }
  }
}
