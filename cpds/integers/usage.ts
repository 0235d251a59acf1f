// Which threads and procedures use which variables.
import { Dataflow, type Join } from "../dataflow.js";
import { variablesIn } from "../program/terms.js";
import type { Edge, IntegerProgram } from "./program.js";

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

/** A set of variables, one bit for each. mnemonist's BitSet has no union or intersection of whole sets. */
export type Bits = bigint;

export function bitsOf(variables: Iterable<number>): Bits {
  let bits = 0n;
  for (const variable of variables) bits |= 1n << BigInt(variable);
  return bits;
}

export const hasBit = (bits: Bits, variable: number): boolean => (bits & (1n << BigInt(variable))) !== 0n;

export const uniteBits: Join<Bits> = (known = 0n, more) => (more & ~known ? known | more : undefined);

/** A procedure's exit as a node of a dataflow problem. It is negative, since the locations are the other nodes. */
export const exitOf = (procedure: number): number => ~procedure;

/** For each procedure, what `pick` finds in its edges and in those of all that it calls. */
export function gatherByProcedure(program: IntegerProgram, pick: (edge: Edge) => number[]): Bits[] {
  const { locations, procedures } = program;
  const flow = new Dataflow<[caller: number, callee: number], Bits>(uniteBits);
  const foundIn = (procedure: number) => flow.values.get(procedure) ?? 0n;
  const edges = edgesOf(program);
  for (const { from, effect } of edges)
    if (effect.kind === "call") flow.watch(effect.procedure, [locations[from].procedure, effect.procedure]);
  for (const edge of edges) flow.add(locations[edge.from].procedure, bitsOf(pick(edge)));
  flow.solve([], ([caller, callee]) => flow.add(caller, foundIn(callee)));
  return procedures.map((_, procedure) => foundIn(procedure));
}
