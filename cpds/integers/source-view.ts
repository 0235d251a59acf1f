// A program over machine integers in the user's terms: names of threads, values as they are written, lines.
import { getOrAdd, reachableFrom } from "../collections.js";
import type { Term } from "../program/terms.js";
import type { Binding, ThreadPosition, Value } from "../thread-witness.js";
import type { Edge, IntegerProgram } from "./program.js";
import { edgesOf, isInvisible, sharedVariables } from "./usage.js";

export type Locate = (at: number) => Omit<ThreadPosition, "process" | "procedure">;

/** A read-write lock counts its readers, and has this value while it is held for writing. */
export const WRITE_LOCKED = 255;

/** The variables whose bits can end up in the term's value. A condition passes on none. */
function copiedInto(term: Term): number[] {
  const parts = reachableFrom([term], ({ width, operands }) => (width === 1 ? [] : operands));
  return [...parts].flatMap((part) => (part.kind === "variable" ? part.variable : []));
}

export class SourceView {
  /** Unique, unlike those of the program. */
  readonly threadNames: readonly string[];
  readonly shared: ReadonlySet<number>;
  private readonly visible = new Map<Edge, boolean>();
  private handles?: ReadonlySet<number>;

  constructor(
    readonly program: IntegerProgram,
    readonly locate: Locate,
  ) {
    this.shared = sharedVariables(program);
    const all = program.threads.map(({ name }) => name);
    this.threadNames = all.map((name, thread) => (all.indexOf(name) === thread ? name : `${name}#${thread}`));
  }

  isNamed(variable: number): boolean {
    return this.program.variables[variable].shown !== "hidden";
  }

  /** A named number or pointer, and not a handle or a lock. */
  isData(variable: number): boolean {
    return this.isNamed(variable) && (this.program.variables[variable].holds ?? "signed") === "signed";
  }

  /** Whether another thread can notice the edge, or affect it. */
  isVisible(edge: Edge): boolean {
    return getOrAdd(this.visible, edge, () => !isInvisible(edge, this.shared));
  }

  isParameter({ effect }: Edge, variable: number): boolean {
    return effect.kind === "call" && this.program.variables[variable].procedure === effect.procedure;
  }

  procedureAt(location: number): string {
    return this.program.procedures[this.program.locations[location].procedure].name;
  }

  /** The thread of that handle, or -1. */
  threadOf(handle: bigint): number {
    return this.program.threads.findIndex((thread) => thread.handle === handle);
  }

  /** Whether the variable is a thread's handle, or an integer that one is copied to. */
  mayHoldHandle(variable: number): boolean {
    if (!this.handles) {
      const copies = new Map<number, number[]>();
      for (const { variable: to, value } of edgesOf(this.program).flatMap(({ assignments }) => assignments))
        for (const from of copiedInto(value)) getOrAdd(copies, from, () => []).push(to);
      const declared = this.program.variables.flatMap(({ holds }, each) => (holds === "thread" ? each : []));
      this.handles = reachableFrom(declared, (from) => copies.get(from) ?? []);
    }
    return this.handles.has(variable);
  }

  /** A number that JSON would round is given as text. */
  valueOf(variable: number, bits: bigint): Value {
    const { width, shown, holds } = this.program.variables[variable];
    const target = shown === "pointer" ? this.program.addresses.get(bits) : undefined;
    if (shown === "pointer" && bits === 0n) return "NULL";
    if (target !== undefined) return target.startsWith("&") ? target : `&${target}`;
    const value = shown === "signed" || holds === "signed" ? BigInt.asIntN(width, bits) : bits;
    return Number.isSafeInteger(Number(value)) ? Number(value) : String(value);
  }

  binding(variable: number, bits: bigint): Binding {
    const meaning = this.meaningOf(variable, bits);
    return {
      name: this.program.variables[variable].name,
      value: this.valueOf(variable, bits),
      ...(meaning && { meaning }),
    };
  }

  private meaningOf(variable: number, bits: bigint): string | undefined {
    const { holds } = this.program.variables[variable];
    if (holds === "thread") return this.threadNames[this.threadOf(bits)];
    if (holds !== "mutex" && holds !== "rwlock") return undefined;
    if (bits === 0n) return "unlocked";
    return holds === "mutex" || bits === BigInt(WRITE_LOCKED) ? "locked" : `read-locked(${bits})`;
  }
}
