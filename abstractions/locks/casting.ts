// Which processes an atomicity query needs, and what each has to do.
import type { Budget, Task } from "../../cpds/budget.js";
import { type AtomicityQuery, accessesOf, type OtherUnit } from "../../cpds/locks/patterns.js";
import { type LockProgram, type Operation, pointsOf } from "../../cpds/locks/program.js";
import { canLetGo, canPlayPart, NO_PART, type Part, type Thread, threadOf } from "./threads.js";

export interface Casting {
  /** By process, in order. Leaving the others' steps out of a violation leaves a violation. */
  readonly threads: ReadonlyMap<number, Thread>;
  /** For each process that can make the primed accesses, the processes that a violation with it may need. */
  readonly companies: ReadonlyMap<number, ReadonlySet<number>>;
}

/** The leads, and whoever starts one of the company, allocates a lock that one takes, or is joined by one. */
function companyFinder(program: LockProgram): (leads: number[]) => Set<number> {
  const deeds = program.processes.map((_, process) => {
    const edges = [...pointsOf(program, process)].flatMap((point) => program.points[point].edges);
    return new Set(edges.map(({ op, arg }) => `${op} ${arg}`));
  });
  const does = (process: number, op: Operation, arg: number) => deeds[process].has(`${op} ${arg}`);
  const needs = (member: number, other: number) =>
    does(other, "start", member) ||
    does(member, "join", other) ||
    [...program.allocated].some((lock) => does(member, "lock", lock) && does(other, "alloc", lock));
  return (leads) => {
    const company = new Set(leads);
    for (const member of company)
      for (const other of deeds.keys()) if (!company.has(other) && needs(member, other)) company.add(other);
    return company;
  };
}

export function* castFor(
  program: LockProgram,
  query: AtomicityQuery,
  otherUnit: OtherUnit,
  reduced: boolean,
  budget: Budget,
): Task<Casting> {
  const partOf = (primed: boolean): Part => {
    const accesses = accessesOf(query.pattern)
      .filter((access) => access.primed === primed)
      .map(({ op, location }) => ({ op, variable: query.variables[location] }));
    return { accesses, inOneUnit: accesses.length > 1 && (!primed || otherUnit === "same") };
  };
  const lead = yield* threadOf(program, query.process, partOf(false), reduced, budget);
  const threads = new Map([[query.process, lead]]);
  const companies = new Map<number, Set<number>>();
  if (!(yield* canPlayPart(lead, budget))) return { threads, companies };

  // In every pattern, the other's first access lies between the lead's two. So a lock that both hold
  // there rules it out, which no bound on prefixes could show of processes that loop.
  const kept = new Set<number>();
  for (const lock of lead.guards) if (!(yield* canLetGo(lead, lock, budget))) kept.add(lock);
  const companyOf = companyFinder(program);
  for (const other of program.processes.keys()) {
    if (other === query.process) continue;
    const thread = yield* threadOf(program, other, partOf(true), reduced, budget);
    if (thread.guards.some((lock) => kept.has(lock)) || !(yield* canPlayPart(thread, budget))) continue;
    threads.set(other, thread);
    companies.set(other, companyOf([query.process, other]));
  }
  for (const company of companies.values())
    for (const member of company)
      if (!threads.has(member))
        threads.set(member, yield* threadOf(program, member, NO_PART, reduced, budget));
  return { threads: new Map([...threads].sort(([a], [b]) => a - b)), companies };
}
