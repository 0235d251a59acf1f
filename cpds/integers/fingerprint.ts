// A 64-bit hash of an execution's state, kept up to date move by move, by which a search knows where it has been.
import { getOrAdd, reachableFrom } from "../collections.js";
import { variablesIn } from "../program/terms.js";
import type { Execution, RecordedMove } from "./execution.js";
import type { Edge, IntegerProgram } from "./program.js";
import { edgesOf, writesOf } from "./usage.js";

export function mix(...parts: readonly (bigint | number)[]): bigint {
  let hash = 1n;
  for (const part of parts) {
    hash = BigInt.asUintN(64, (hash ^ BigInt(part)) * 0x9e3779b97f4a7c15n + 1n);
    hash = BigInt.asUintN(64, (hash ^ (hash >> 29n)) * 0xbf58476d1ce4e5b9n);
    hash ^= hash >> 32n;
  }
  return hash;
}

/** For each location, the temporaries that may be read from there on before they are written. */
function liveTemporaries(program: IntegerProgram, isTemporary: (variable: number) => boolean) {
  const into = program.locations.map((): Edge[] => []);
  const readers = new Map<number, number[]>();
  for (const edge of edgesOf(program)) {
    if (edge.effect.kind !== "return") into[edge.to].push(edge);
    for (const variable of variablesIn(edge.guard, ...edge.assignments.map(({ value }) => value)))
      if (isTemporary(variable) && !edge.inputs.includes(variable))
        getOrAdd(readers, variable, () => []).push(edge.from);
  }
  const live = program.locations.map((): number[] => []);
  for (const [variable, locations] of readers) {
    const earlier = (location: number) =>
      into[location].flatMap((edge) => (writesOf(edge).includes(variable) ? [] : edge.from));
    for (const location of reachableFrom(locations, earlier)) live[location].push(variable);
  }
  return live;
}

/** Spent temporaries are left out, so that runs which differ only in a value that was tested and dropped meet. */
export class Fingerprint {
  value = 0n;
  private readonly live: readonly (readonly number[])[];
  /** For each thread: its share of the value, and a hash of its stack at each depth. */
  private readonly threads: { readonly share: bigint; readonly stack?: Stack }[];

  constructor(
    private readonly program: IntegerProgram,
    private readonly execution: Execution,
  ) {
    this.live = liveTemporaries(program, (variable) => this.isTemporary(variable));
    this.threads = program.threads.map(() => ({ share: 0n }));
  }

  /** Of one thread's position, stack and temporaries. */
  of(thread: number | undefined): bigint {
    return thread === undefined ? 0n : this.threads[thread].share;
  }

  /** Follows the move that was just taken, and gives the function that takes it back. */
  follow({ thread, edge: { effect, to }, writes, restores }: RecordedMove): () => void {
    const [value, own] = [this.value, this.threads[thread]];
    const changed = new Map([...writes, ...restores].map((access) => [access.variable, access]));
    for (const { variable, before, after } of changed.values())
      if (!this.isTemporary(variable)) this.value ^= mix(variable, before) ^ mix(variable, after);
    const { values } = this.execution;
    let stack = effect.kind === "return" ? own.stack?.below : own.stack;
    if (effect.kind === "call") {
      const saved = [...effect.saves.filter((variable) => !this.isTemporary(variable)), ...this.live[to]];
      const kept = saved.map((variable) => changed.get(variable)?.before ?? values[variable]);
      stack = { hash: mix(stack?.hash ?? 0n, to, ...kept), below: stack };
    }
    const location = this.execution.locationOf(thread);
    const temporaries = this.live[location].map((variable) => values[variable]);
    const share = mix(stack?.hash ?? 0n, -1 - location, ...temporaries);
    this.threads[thread] = { share, stack };
    this.value ^= own.share ^ share;
    return () => {
      [this.value, this.threads[thread]] = [value, own];
    };
  }

  private isTemporary(variable: number): boolean {
    const { shown, procedure } = this.program.variables[variable];
    return shown === "hidden" && procedure !== null;
  }
}

interface Stack {
  readonly hash: bigint;
  readonly below?: Stack;
}
