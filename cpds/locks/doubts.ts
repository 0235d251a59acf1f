// A lock program may have lines that stand for something which its front end could not model.
import { getOrAdd } from "../collections.js";
import type { Reason } from "../reason.js";
import type { Edge, LockMove, LockProgram } from "./program.js";

/** By line: why a run that takes an edge there may be no run of what the program stands for. */
export type Doubts = ReadonlyMap<number, Reason>;

/** The first doubt that the run meets. */
export function doubtOn(run: readonly LockMove[], doubts: Doubts): Reason | undefined {
  const move = run.find(({ edge }) => doubts.has(edge.line));
  return move && doubts.get(move.edge.line);
}

const certainParts = new WeakMap<LockProgram, WeakMap<Doubts, LockProgram>>();

/**
 * The program without its doubtful edges. The others keep their identity, so its queries and runs are the original's
 * too. The same arguments give the same object, so that engines can keep their analysis of it.
 */
export function certainPart(program: LockProgram, doubts: Doubts | undefined): LockProgram {
  if (!doubts?.size) return program;
  const isCertain = ({ line }: Edge) => !doubts.has(line);
  const byDoubts = getOrAdd(certainParts, program, () => new WeakMap());
  return getOrAdd(byDoubts, doubts, () => ({
    ...program,
    points: program.points.map((point) => ({ ...point, edges: point.edges.filter(isCertain) })),
  }));
}
