// The fourteen problematic access patterns (Kidd 2009, table 2.3, after Vaziri, Tip and Dolby).
import type { LockProgram } from "./program.js";

export interface PatternAccess {
  readonly op: "read" | "write";
  /** By the other process. */
  readonly primed: boolean;
  /** An index into the query's variables. */
  readonly location: number;
}

/** Pattern n is entry n - 1. */
export const PATTERN_NOTATION = [
  "R W' W",
  "R W' R",
  "W R' W",
  "W W' R",
  "W W' W",
  "W1 W'1 W'2 W2",
  "W1 W'2 W'1 W2",
  "W1 W'2 W2 W'1",
  "W1 R'1 R'2 W2",
  "W1 R'2 R'1 W2",
  "R1 W'1 W'2 R2",
  "R1 W'2 W'1 R2",
  "R1 W'2 R2 W'1",
  "W1 R'2 W2 R'1",
] as const;

const PATTERNS = PATTERN_NOTATION.map((notation) =>
  notation.split(" ").map(
    (access): PatternAccess => ({
      op: access.startsWith("R") ? "read" : "write",
      primed: access.includes("'"),
      location: access.endsWith("2") ? 1 : 0,
    }),
  ),
);

export function accessesOf(pattern: number): readonly PatternAccess[] {
  return PATTERNS[pattern - 1];
}

/** Whether the primed accesses must lie in one unit of work. */
export type OtherUnit = "same" | "any";

export interface AtomicityQuery {
  readonly process: number;
  /** From 1 to 14. */
  readonly pattern: number;
  /** One variable for patterns 1 to 5, and two different ones of an atomic set for the others. */
  readonly variables: readonly number[];
}

/** Every query of a program, by process, then pattern, then variables. */
export function atomicityQueries({ processes, variables, sets }: LockProgram): AtomicityQuery[] {
  const singles = variables.map((_, variable) => [variable]);
  const partners = variables.map(() => new Set<number>());
  for (const set of sets)
    for (const one of set.variables)
      for (const other of set.variables) if (one !== other) partners[one].add(other);
  const pairs = partners.flatMap((others, one) =>
    [...others].sort((a, b) => a - b).map((other) => [one, other]),
  );
  return processes.flatMap((_, process) =>
    PATTERNS.flatMap((accesses, index) =>
      (accesses.length === 3 ? singles : pairs).map((chosen) => ({
        process,
        pattern: index + 1,
        variables: chosen,
      })),
    ),
  );
}
