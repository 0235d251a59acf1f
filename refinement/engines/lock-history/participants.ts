// Who can matter to a question about two processes. Any other process can only be in the way, so it stays at its start.
import { type Edge, type LockProgram, pointsOf } from "../../../cpds/locks/program.js";
import { END, signalEvent } from "./histories.js";

export interface Participants {
  /** The two processes first, then those that they may have to wait for. */
  readonly processes: readonly number[];
  /** For each of them, its starts, allocs, joins and end that matter. */
  readonly events: readonly ReadonlySet<number>[];
  /** The locks that they take and that wait for an alloc. */
  readonly unallocated: readonly number[];
}

export class Dependencies {
  /** For each process, the edges that it may take. */
  readonly edges: readonly (readonly Edge[])[];

  constructor(private readonly program: LockProgram) {
    this.edges = program.processes.map((_, process) =>
      [...pointsOf(program, process)].flatMap((point) => program.points[point].edges),
    );
  }

  argumentsOf(process: number, op: Edge["op"]): number[] {
    return [...new Set(this.edges[process].filter((edge) => edge.op === op).map(({ arg }) => arg))];
  }

  whoMay(op: Edge["op"], arg: number): number[] {
    return [...this.edges.keys()].filter((process) =>
      this.edges[process].some((edge) => edge.op === op && edge.arg === arg),
    );
  }

  participantsOf(first: number, second: number): Participants {
    const { started, allocated } = this.program;
    const processes = new Set([first, second]);
    const [unallocated, joined] = [new Set<number>(), new Set<number>()];
    for (const process of processes) {
      const locks = this.argumentsOf(process, "lock").filter(
        (lock) => allocated.has(lock) && !unallocated.has(lock),
      );
      const joins = this.argumentsOf(process, "join");
      for (const lock of locks) unallocated.add(lock);
      for (const other of joins) joined.add(other);
      const starters = started.has(process) ? this.whoMay("start", process) : [];
      for (const other of [...starters, ...joins, ...locks.flatMap((lock) => this.whoMay("alloc", lock))])
        processes.add(other);
    }
    const eventsOf = (process: number) =>
      new Set([
        ...this.argumentsOf(process, "start")
          .filter((other) => processes.has(other))
          .map((other) => signalEvent("start", other)),
        ...this.argumentsOf(process, "alloc")
          .filter((lock) => unallocated.has(lock))
          .map((lock) => signalEvent("alloc", lock)),
        ...this.argumentsOf(process, "join").map((other) => signalEvent("join", other)),
        ...(joined.has(process) ? [END] : []),
      ]);
    return { processes: [...processes], events: [...processes].map(eventsOf), unallocated: [...unallocated] };
  }
}
