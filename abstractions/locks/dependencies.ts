// Which processes of a lock program may have to wait for which others.
import { getOrAdd } from "../../cpds/collections.js";
import { type Edge, edgesOf, type LockProgram, type Operation } from "../../cpds/locks/program.js";

export class Dependencies {
  /** For each process, the edges that it may take. */
  readonly edges: readonly (readonly Edge[])[];
  private readonly known = new Map<number, readonly number[]>();

  constructor(private readonly program: LockProgram) {
    this.edges = program.processes.map((_, process) => edgesOf(program, process));
  }

  /** The processes that may start it, those that it joins, and those that may allocate a lock that it takes. */
  of(process: number): readonly number[] {
    return getOrAdd(this.known, process, () => [
      ...this.whoMay("start", process),
      ...this.argumentsOf(process, "join"),
      ...this.awaitedLocks(process).flatMap((lock) => this.whoMay("alloc", lock)),
    ]);
  }

  /** The locks that the process takes and that must be allocated first. */
  awaitedLocks(process: number): number[] {
    return this.argumentsOf(process, "lock").filter((lock) => this.program.allocated.has(lock));
  }

  argumentsOf(process: number, op: Operation): number[] {
    return [...new Set(this.edges[process].filter((edge) => edge.op === op).map(({ arg }) => arg))];
  }

  whoMay(op: Operation, arg: number): number[] {
    return [...this.edges.keys()].filter((process) =>
      this.edges[process].some((edge) => edge.op === op && edge.arg === arg),
    );
  }
}
