import type { AbstractionName, PolicyName } from "../../../refinement/options.js";
import type { BatchFlags, CommonFlags } from "../flags.js";
import type { Sweep } from "./sweep.js";

export interface ExportFlags extends CommonFlags {
  /** A file, or else standard output. */
  readonly csv?: string | true;
  readonly markdown?: string | true;
  readonly report?: string;
  readonly sarif?: string;
}

export interface CompareFlags extends ExportFlags, Omit<BatchFlags, "junit"> {
  readonly policy: readonly PolicyName[];
  readonly abstraction?: readonly AbstractionName[];
  readonly sweep?: Sweep;
  readonly repeat: number;
  readonly maxBound?: number;
  readonly symmetry: boolean;
}
