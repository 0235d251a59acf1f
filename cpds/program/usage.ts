// Which threads and procedures use which variables, and where a value still matters.
import type { Edge, IntegerProgram } from "./program.js";
import { variablesIn } from "./terms.js";

export function readsOf({ guard, assignments, effect }: Edge): number[] {
  const read = variablesIn(guard, ...assignments.map(({ value }) => value));
  return effect.kind === "call" ? [...read, ...effect.saves] : [...read];
}

export function writesOf({ inputs, assignments }: Edge): number[] {
  return [...inputs, ...assignments.map(({ variable }) => variable)];
}

export const usesOf = (edge: Edge): number[] => [...readsOf(edge), ...writesOf(edge)];

export const edgesOf = (program: IntegerProgram): Edge[] => program.locations.flatMap(({ edges }) => edges);

export const SHARED = -1;

/** For each variable that some edge uses: the only thread that does, or SHARED. */
export function ownersOf(program: IntegerProgram): Map<number, number> {
  const owners = new Map<number, number>();
  for (const edge of edgesOf(program)) {
    const { thread } = program.procedures[program.locations[edge.from].procedure];
    for (const variable of usesOf(edge))
      owners.set(variable, (owners.get(variable) ?? thread) === thread ? thread : SHARED);
  }
  return owners;
}

/** The variables that several threads use. */
export function sharedVariables(program: IntegerProgram): Set<number> {
  return new Set(
    [...ownersOf(program)].filter(([, owner]) => owner === SHARED).map(([variable]) => variable),
  );
}

/** The edge commutes with every edge of the other threads. */
export function isInvisible(edge: Edge, shared: ReadonlySet<number>): boolean {
  return edge.effect.kind !== "atomic" && !usesOf(edge).some((variable) => shared.has(variable));
}

/** A set of variables, one bit for each. */
export type Bits = bigint;

export function bitsOf(variables: Iterable<number>): Bits {
  let bits = 0n;
  for (const variable of variables) bits |= 1n << BigInt(variable);
  return bits;
}

export const hasBit = (bits: Bits, variable: number): boolean => (bits & (1n << BigInt(variable))) !== 0n;

/** For each procedure, the edges that call it. */
export function callsOf(program: IntegerProgram): Edge[][] {
  const calls = program.procedures.map((): Edge[] => []);
  for (const edge of edgesOf(program))
    if (edge.effect.kind === "call") calls[edge.effect.procedure].push(edge);
  return calls;
}

/** For each procedure, what `pick` finds in its edges and in those of all that it calls. */
export function gatherByProcedure(program: IntegerProgram, pick: (edge: Edge) => number[]): Bits[] {
  const { locations, procedures } = program;
  const found = procedures.map(() => 0n);
  for (const edge of edgesOf(program)) found[locations[edge.from].procedure] |= bitsOf(pick(edge));
  const calls = callsOf(program);
  const pending = new Set(procedures.keys());
  for (const callee of pending) {
    pending.delete(callee);
    for (const { from } of calls[callee]) {
      const caller = locations[from].procedure;
      if (found[callee] & ~found[caller]) pending.add(caller);
      found[caller] |= found[callee];
    }
  }
  return found;
}
