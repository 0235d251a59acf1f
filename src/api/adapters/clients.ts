// The model of a library has two clients that run the same code, so many of its queries say nothing new.

import { getOrAdd } from "../../../cpds/collections.js";
import { type AtomicityQuery, accessesOf } from "../../../cpds/locks/patterns.js";
import {
  type Access,
  type Edge,
  edgesOf,
  isUnitBound,
  type LockProgram,
} from "../../../cpds/locks/program.js";
import type { LockStep } from "../../../cpds/locks/replay.js";
import { CLIENTS, type LockModel } from "../../frontends/front-end.js";

/** A variable with more partners than this gets one query for them all. */
const MOST_PARTNERS = 5;
const MOST_CONFLICTS = 24;

type Conflict = readonly [Access, Access];

export const clientsOf = ({ processes }: LockProgram) =>
  CLIENTS.map((client) => processes.findIndex(({ name }) => name === client)).filter(
    (process) => process >= 0,
  );

/** For each process, the one that can do all that it can: itself, unless it is a copy. */
export function originalsOf({ processes }: LockProgram, names: LockModel["originals"]): number[] {
  const numbers = new Map(processes.map(({ name }, process) => [name, process]));
  return processes.map(({ name }) => numbers.get(names?.get(name) ?? name) as number);
}

/** A copy is needed only against its original, and one way round if they are the same. Accesses must have been merged. */
export function conflictsUpToSwap(
  program: LockProgram,
  originals: readonly number[],
  conflicts: readonly Conflict[],
) {
  const edges = program.processes.map((_, process) => new Set(edgesOf(program, process)));
  return conflicts.filter(([first, second]) => {
    if (originals[first.process] !== first.process) return false;
    if (originals[second.process] !== first.process) return originals[second.process] === second.process;
    const isSwappable = edges[first.process].has(second.edge) && edges[second.process].has(first.edge);
    return !isSwappable || (first.edge.line - second.edge.line || first.edge.from - second.edge.from) <= 0;
  });
}

/**
 * The conflicts as lists of cases. Where a variable has very many, each access gets one query for all its conflicts.
 * Those of `unseen` processes can only be safe or unknown, so they share one.
 */
export function byAccess(conflicts: readonly Conflict[], unseen: ReadonlySet<number>): Conflict[][] {
  const byVariable = new Map<number, Conflict[]>();
  for (const conflict of conflicts) getOrAdd(byVariable, conflict[0].edge.arg, () => []).push(conflict);
  return [...byVariable.values()].flatMap((all) => {
    const doubtful = all.filter((pair) => pair.some(({ process }) => unseen.has(process)));
    const others = all.filter((pair) => !pair.some(({ process }) => unseen.has(process)));
    const groups = new Map<unknown, Conflict[]>();
    for (const pair of others) {
      const [first, second] = pair;
      const isMany = others.length > MOST_CONFLICTS;
      getOrAdd(groups, isMany ? first.edge : pair, () => []).push(pair);
      if (isMany && second.edge !== first.edge) getOrAdd(groups, second.edge, () => []).push([second, first]);
    }
    return [...groups.values(), ...(doubtful.length > 0 ? [doubtful] : [])];
  });
}

const labelOf = (op: string, variable: number) => `${op} ${variable}`;

/**
 * The queries whose process makes its accesses of the pattern and is no copy. If the model `mayLackRuns`,
 * a variable that is left without a query keeps one, which will be unknown.
 */
export function possibleQueries(
  program: LockProgram,
  originals: readonly number[],
  all: readonly AtomicityQuery[],
  mayLackRuns: boolean,
) {
  const labelOfEdge = ({ op, arg }: Edge) => labelOf(op, arg);
  const made = program.processes.map((_, process) => new Set(edgesOf(program, process).map(labelOfEdge)));
  const possible = all.filter(
    ({ process, pattern, variables }) =>
      originals[process] === process &&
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
