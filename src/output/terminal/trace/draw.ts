import { type AnyWitness, traceOf } from "../../trace/witness.js";
import { INDENT, indented, type Look } from "../look.js";
import { drawLockTrace } from "./locks.js";
import { drawPushdownTrace } from "./pushdown.js";
import { drawThreadTrace } from "./threads.js";

export interface Witnessed {
  readonly file: string;
  readonly witness?: AnyWitness;
  /** The processes that the query names. */
  readonly targetProcesses?: readonly string[];
}

/** The run as an indented table after an empty line; nothing without a witness or under --trace none. */
export async function drawWitness(
  { file, witness, targetProcesses = [] }: Witnessed,
  look: Look,
): Promise<string[]> {
  if (!witness || look.trace === "none") return [];
  const full = look.trace === "full";
  const trace = traceOf("", file, witness, full);
  const width = (trace.kind === "locks" ? look.lockWidth : look.width) - INDENT.length;
  const draw = { pushdown: drawPushdownTrace, threads: drawThreadTrace, locks: drawLockTrace }[trace.kind];
  return ["", ...indented(await draw(trace, { full, width, palette: look.palette }, targetProcesses))];
}
