import type { Diagnostic } from "../../cpds/diagnostics.js";

/** What every output file says of a run of cpds, beside its results. */
export interface RunSummary {
  /** Empty if the run stopped before it had results. */
  readonly command: string;
  readonly inputs: readonly string[];
  readonly errors: readonly Diagnostic[];
  readonly warnings: readonly Diagnostic[];
  readonly shard?: { readonly index: number; readonly count: number };
  readonly interrupted: boolean;
}
