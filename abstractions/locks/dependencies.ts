// Which processes of a lock program may have to wait for which others.
import { getOrAdd } from "../../cpds/collections.js";
import {
  type Edge,
  edgesOf,
  type LockProgram,
  type Operation,
  writeSideOf,
} from "../../cpds/locks/program.js";

export class Dependencies {
  /** For each process, the edges that it may take. */
  readonly edges: readonly (readonly Edge[])[];
  private readonly arguments: readonly ReadonlyMap<Operation, ReadonlySet<number>>[];
  private readonly known = new Map<number, readonly number[]>();

  constructor(private readonly program: LockProgram) {
    this.edges = program.processes.map((_, process) => edgesOf(program, process));
    this.arguments = this.edges.map((edges) => {
      const byOperation = new Map<Operation, Set<number>>();
      for (const { op, arg } of edges) getOrAdd(byOperation, op, () => new Set()).add(arg);
      return byOperation;
    });
  }

  /** The processes that may start it, those that it joins, and those that may signal or allocate what it waits for. */
  of(process: number): readonly number[] {
    return getOrAdd(this.known, process, () => [
      ...this.whoMay("start", process),
      ...this.argumentsOf(process, "join"),
      ...this.argumentsOf(process, "await").flatMap((event) => this.whoMay("signal", event)),
      ...this.awaitedLocks(process).flatMap((lock) => this.whoMay("alloc", lock)),
    ]);
  }

  /** The locks that the process takes and that must be allocated first. */
  awaitedLocks(process: number): number[] {
    const taken = this.argumentsOf(process, "lock").map((lock) => writeSideOf(this.program, lock));
    return taken.filter((lock) => this.program.allocated.has(lock));
  }

  argumentsOf(process: number, op: Operation): number[] {
    return [...(this.arguments[process].get(op) ?? [])];
  }

  whoMay(op: Operation, arg: number): number[] {
    return [...this.edges.keys()].filter((process) => this.arguments[process].get(op)?.has(arg));
  }
}
