// The one way from a stored witness, of any of the three shapes, to a trace.
import type { AnyWitness } from "../../api/results/result.js";
import { lockTrace } from "./locks.js";
import { pushdownTrace } from "./pushdown.js";
import { threadTrace } from "./threads.js";
import type { Trace } from "./trace.js";

/** Unless it is `full`, the texts of its moves cut long lists of values short. */
export function traceOf(title: string, file: string, witness: AnyWitness, full = false): Trace {
  if ("stackOf" in witness) return threadTrace(title, file, witness, full);
  return "initial" in witness ? pushdownTrace(title, file, witness, full) : lockTrace(title, file, witness);
}
