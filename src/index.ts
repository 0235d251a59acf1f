// Everything here is a promise to users: it keeps working in every later release.
export { type Diagnostic, InputError } from "../cpds/diagnostics.js";
export type { ModelDescription } from "../cpds/pushdown/format/description.js";
export { indexModel, type ModelIndex } from "../cpds/pushdown/format/name-index.js";
export type { Witness } from "../cpds/pushdown/witness.js";
export type { Semiring } from "../cpds/saturation/semiring.js";
export type { Certification } from "../refinement/certificates/checker/certify.js";
export type { Proof } from "../refinement/certificates/proof.js";
export type { ProgressEvent } from "../refinement/events.js";
export {
  type Checkable,
  certify,
  convert,
  type LoadOptions,
  load,
  replay,
  type VerifyOptions,
  verify,
} from "./api/library.js";
export {
  type AtomicityOptions,
  type AtomicityResult,
  atomicity,
  buildModel,
  type CheckOptions,
  check,
  checkShared,
  type Model,
  type ParseOptions,
  type Program,
  parseModel,
  parseProgram,
  type QueryResult,
  type RaceOptions,
  type RaceResult,
  races,
  type SharedCheckOptions,
  type SharedResult,
} from "./api/shorthands.js";
export { type PushdownProblem, type PushdownSolution, solve } from "./api/solve.js";
export type { Coverage } from "./frontends/front-end.js";
