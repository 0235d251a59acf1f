import type { AnyWitness, QueryResult } from "../../../api/results/result.js";
import { traceOf } from "../../trace/witness.js";
import { INDENT, indented, type Look } from "../look.js";
import { drawLockTrace } from "./locks.js";
import { drawPushdownTrace } from "./pushdown.js";
import { drawThreadTrace } from "./threads.js";

/** The run as an indented table after an empty line; nothing without a witness or under --trace none. */
export async function drawWitness(
  result: { file: string; witness?: AnyWitness } & Partial<Pick<QueryResult, "targetProcesses">>,
  look: Look,
): Promise<string[]> {
  if (!result.witness || look.trace === "none") return [];
  const trace = traceOf("", result.file, result.witness, look.trace === "full");
  const width = (trace.kind === "locks" ? look.lockWidth : look.width) - INDENT.length;
  const draw = { pushdown: drawPushdownTrace, threads: drawThreadTrace, locks: drawLockTrace }[trace.kind];
  return ["", ...indented(await draw(trace, { ...look, width }, result.targetProcesses ?? []))];
}
