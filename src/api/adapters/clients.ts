// The model of a library has two clients that run the same code, so many of its queries say nothing new.

import { getOrAdd } from "../../../cpds/collections.js";
import { type AtomicityQuery, accessesOf } from "../../../cpds/locks/patterns.js";
import {
  type Access,
  type Edge,
  edgesOf,
  isAccess,
  isUnitBound,
  type LockProgram,
} from "../../../cpds/locks/program.js";
import type { LockStep } from "../../../cpds/locks/replay.js";
import { CLIENTS } from "../../frontends/front-end.js";

/** A variable with more partners than this gets one query for them all. */
const MOST_PARTNERS = 5;

export const clientsOf = ({ processes }: LockProgram) =>
  CLIENTS.map((client) => processes.findIndex(({ name }) => name === client)).filter(
    (process) => process >= 0,
  );

/** The numbers of the two clients, if they make the same accesses. */
function twinsOf(program: LockProgram, keyOf: (edge: Edge) => unknown): number[] | undefined {
  const twins = clientsOf(program);
  if (twins.length < CLIENTS.length) return undefined;
  const [one, other] = twins.map((twin) => new Set(edgesOf(program, twin).filter(isAccess).map(keyOf)));
  return one.size === other.size && [...one].every((key) => other.has(key)) ? twins : undefined;
}

/** One of each two conflicts that differ only by an exchange of the clients. Accesses must have been merged. */
export function conflictsUpToSwap(program: LockProgram, conflicts: readonly (readonly [Access, Access])[]) {
  const twins = twinsOf(program, (edge) => edge);
  if (!twins) return conflicts;
  return conflicts.filter((pair) => {
    const [first, second] = twins.map((twin) => pair.find(({ process }) => process === twin)?.edge);
    return !second || (first && (first.line - second.line || first.from - second.from) <= 0);
  });
}

const labelOf = (op: string, variable: number) => `${op} ${variable}`;

/**
 * The queries whose process makes its accesses of the pattern and is not the second client. If the model `mayLackRuns`,
 * a variable that is left without a query keeps one, which will be unknown.
 */
export function possibleQueries(program: LockProgram, all: readonly AtomicityQuery[], mayLackRuns: boolean) {
  const labelOfEdge = ({ op, arg }: Edge) => labelOf(op, arg);
  const second = twinsOf(program, labelOfEdge)?.[1];
  const made = program.processes.map((_, process) => new Set(edgesOf(program, process).map(labelOfEdge)));
  const possible = all.filter(
    ({ process, pattern, variables }) =>
      process !== second &&
      accessesOf(pattern).every(
        ({ op, primed, location }) => primed || made[process].has(labelOf(op, variables[location])),
      ),
  );
  if (!mayLackRuns) return possible;
  const covered = new Set(possible.flatMap(({ variables }) => variables));
  const [process = 0] = clientsOf(program);
  const rest = [...program.variables.keys()].filter((variable) => !covered.has(variable));
  return [...possible, ...rest.map((variable) => ({ process, pattern: 1, variables: [variable] }))];
}

/** The queries as lists of cases. A large atomic set has very many pairs, and nearly all tell of the same few units. */
export function byFirstVariable(queries: readonly AtomicityQuery[]): AtomicityQuery[][] {
  const groups = new Map<string, AtomicityQuery[]>();
  for (const query of queries)
    getOrAdd(groups, `${query.process} ${query.pattern} ${query.variables[0]}`, () => []).push(query);
  return [...groups.values()].flatMap((cases) =>
    cases.length > MOST_PARTNERS ? [cases] : cases.map((query) => [query]),
  );
}

/** The steps without the bounds of units. A marked one gets the method of its outermost unit, which is the one that its client called. */
export function withEntries(steps: readonly LockStep[], methodAt: (line: number) => string | undefined) {
  const open = new Map<string, number[]>(CLIENTS.map((client) => [client, []]));
  return steps.flatMap((step): (LockStep & { via?: string })[] => {
    const units = open.get(step.process) ?? [];
    if (step.op === "unitbegin") units.push(step.line);
    if (step.op === "unitend") units.pop();
    if (isUnitBound(step)) return [];
    const via = step.marked && units.length > 0 && methodAt(units[0]);
    return [via ? { ...step, via } : step];
  });
}
