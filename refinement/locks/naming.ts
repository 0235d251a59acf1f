// A program's queries in its own names.

import type { AtomicityQuery } from "../../cpds/locks/patterns.js";
import type { LockProgram } from "../../cpds/locks/program.js";
import type { RaceQuery } from "./checker.js";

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
  race: RaceQuery,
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
