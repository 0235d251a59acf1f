// Who waits for what in a deadlock of a lock program, in the user's names and places.
import type { Edge, LockMove, LockProgram } from "../../../cpds/locks/program.js";
import { argumentName, replayDeadlock } from "../../../cpds/locks/replay.js";
import type { Blocker, LockWait } from "../results/result.js";

type Position = Pick<LockWait, "procedure" | "line" | "text" | "file">;

export function waitsOf(
  program: LockProgram,
  run: readonly LockMove[],
  positionOf: (edge: Edge) => Position,
): LockWait[] {
  const nameOf = (process: number) => program.processes[process].name;
  return replayDeadlock(program, run).map(({ process, edge, blockers }) => {
    const wait = {
      process: nameOf(process),
      ...positionOf(edge),
      op: edge.op as LockWait["op"],
      arg: argumentName(program, edge) as string,
      blockedBy: blockers.map(({ process, since, hasEnded }) => ({
        process: nameOf(process),
        ended: hasEnded,
        ...(since && { holds: { lock: program.locks[since.arg], ...positionOf(since) } }),
      })),
    };
    return { ...wait, waitsFor: phraseOf(wait) };
  });
}

function phraseOf({ process, file, op, arg, blockedBy }: Omit<LockWait, "waitsFor">): string {
  if (op === "join") return arg === process ? "its own end" : `the end of ${arg}`;
  const nameOf = (blocker: Blocker) => (blocker.process === process ? "it" : blocker.process);
  if (op === "await") {
    const running = blockedBy.filter(({ ended }) => !ended);
    return `the event ${arg}, which only ${running.map(nameOf).join(" or ")} could signal`;
  }
  const holdings = blockedBy.map((blocker) => {
    const { lock, line, file: where } = blocker.holds as NonNullable<Blocker["holds"]>;
    const side = lock === arg ? "" : ` as ${lock}`;
    const place = where === file ? `line ${line}` : `${where}:${line}`;
    return blocker.ended
      ? `${nameOf(blocker)} took${side} at ${place} and ended without releasing`
      : `${nameOf(blocker)} has held${side} since ${place}`;
  });
  return `the lock ${arg}, which ${holdings.join(" and ")}`;
}
