// Everything here is a promise to users: it keeps working in every later release.
export { type Diagnostic, InputError } from "../cpds/diagnostics.js";
export type { ModelDescription } from "../cpds/format/description.js";
export type { Semiring } from "../cpds/saturation/semiring.js";
export type { Witness } from "../cpds/witness.js";
export type { Certification } from "../refinement/certificates/checker/certify.js";
export type { Proof } from "../refinement/certificates/proof.js";
export type { ProgressEvent } from "../refinement/events.js";
export { certify } from "./library/certify.js";
export { type CheckOptions, check, type QueryResult } from "./library/check.js";
export {
  type AtomicityOptions,
  type AtomicityResult,
  atomicity,
  type Program,
  parseProgram,
  type RaceOptions,
  type RaceResult,
  races,
} from "./library/locks.js";
export { buildModel, type Model, type ParseOptions, parseModel } from "./library/model.js";
export { checkShared, type SharedCheckOptions, type SharedResult } from "./library/shared.js";
export { type PushdownProblem, type PushdownSolution, solve } from "./library/solve.js";
