import { getOrAdd } from "../../../cpds/collections.js";
import type { LockMove, LockProgram } from "../../../cpds/locks/program.js";
import type { Engine } from "../../context.js";
import type { Verdict } from "../../verdict.js";
import { LockAnalysis } from "./analysis.js";

const METHOD = "lock-history";

/** The queries of a program share its analysis, so they must be asked one at a time. */
const analyses = new WeakMap<LockProgram, LockAnalysis>();
const analysisOf = (program: LockProgram) => getOrAdd(analyses, program, () => new LockAnalysis(program));

const verdictOf = (run: LockMove[] | null): Verdict<"locks"> =>
  run ? { kind: "violated", method: METHOD, run } : { kind: "holds", method: METHOD };

export const atomicity: Engine<"locks", "atomicity"> = function* ({ model, query }, _, { budget }) {
  return verdictOf(yield* analysisOf(model).violation(query, query.otherUnit, budget));
};

export const races: Engine<"locks", "data-race"> = function* ({ model, query }, _, { budget }) {
  return verdictOf(query.length === 0 ? null : yield* analysisOf(model).race(...query, budget));
};
