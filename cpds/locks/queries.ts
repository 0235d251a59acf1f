// The queries of a lock program, in its own names.

import type { AtomicityQuery } from "./patterns.js";
import { type Access, edgesOf, isAccess, type LockProgram } from "./program.js";

export interface NamedAtomicity {
  readonly process: string;
  readonly pattern: number;
  readonly locations: readonly string[];
}

export interface NamedAccess {
  readonly process: string;
  readonly op: "read" | "write";
  readonly function: string;
  readonly line: number;
}

export interface NamedRace {
  readonly location: string;
  readonly accesses: readonly NamedAccess[];
}

export function namedAtomicity({ processes, variables }: LockProgram, query: AtomicityQuery): NamedAtomicity {
  return {
    process: processes[query.process].name,
    pattern: query.pattern,
    locations: query.variables.map((variable) => variables[variable]),
  };
}

export function namedRace(
  { processes, procedures, points, variables }: LockProgram,
  race: readonly [Access, Access],
): NamedRace {
  return {
    location: variables[race[0].edge.arg],
    accesses: race.map(({ process, edge }) => ({
      process: processes[process].name,
      op: edge.op === "read" ? "read" : "write",
      function: procedures[points[edge.from].procedure].name,
      line: edge.line,
    })),
  };
}

/** Every pair of accesses to one variable by two processes, of which one writes; by variable, process and line. */
export function conflictsOf(program: LockProgram): [Access, Access][] {
  const byVariable = program.variables.map((): Access[] => []);
  for (const process of program.processes.keys()) {
    const edges = edgesOf(program, process)
      .filter(isAccess)
      .sort((a, b) => a.line - b.line || a.from - b.from);
    for (const edge of edges) byVariable[edge.arg].push({ process, edge });
  }
  const conflict = (one: Access, other: Access) =>
    one.process < other.process && (one.edge.op === "write" || other.edge.op === "write");
  return byVariable.flatMap((accesses) =>
    accesses.flatMap((one) =>
      accesses.filter((other) => conflict(one, other)).map((other): [Access, Access] => [one, other]),
    ),
  );
}
