// Everything here is a promise to users: it keeps working in every later release.
export { type Diagnostic, InputError } from "../cpds/diagnostics.js";
export type { ModelDescription } from "../cpds/pushdown/format/description.js";
export type { Witness } from "../cpds/pushdown/witness.js";
export type { Semiring } from "../cpds/saturation/semiring.js";
export type { Certification } from "../refinement/certificates/checker/certify.js";
export type { Proof } from "../refinement/certificates/proof.js";
export type { ProgressEvent } from "../refinement/events.js";
export { certify } from "./api/certify.js";
export { type CheckOptions, check, type QueryResult } from "./api/check.js";
export {
  type AtomicityOptions,
  type AtomicityResult,
  atomicity,
  type Program,
  parseProgram,
  type RaceOptions,
  type RaceResult,
  races,
} from "./api/locks.js";
export { buildModel, type Model, type ParseOptions, parseModel } from "./api/model.js";
export { checkShared, type SharedCheckOptions, type SharedResult } from "./api/shared.js";
export { type PushdownProblem, type PushdownSolution, solve } from "./api/solve.js";
