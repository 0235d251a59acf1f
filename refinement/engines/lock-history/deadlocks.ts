// Deadlocks: the lock-order graph proposes cycles, and the histories decide whether a run gets into one.
import type { Budget, Task } from "../../../cpds/budget.js";
import { getOrAdd, NameTable } from "../../../cpds/collections.js";
import type { Edge, LockMove, LockProgram, Signallers } from "../../../cpds/locks/program.js";
import { NotARun } from "../../../cpds/locks/replay.js";
import type { LockAnalysis, Requirement } from "./analysis.js";
import { CycleSearch, type Judge } from "./cycles.js";
import { signalEvent } from "./histories.js";
import { ANY, type Standstill, standstillsOf } from "./lock-order.js";
import { NO_LOCKS } from "./lock-sets.js";
import type { Behaviour } from "./summary.js";

/** A run, then the edges at which the processes of the deadlock wait, which are marked. null if there is none. */
export function* deadlock(
  analysis: LockAnalysis,
  signallers: Signallers,
  budget: Budget,
): Task<LockMove[] | null> {
  const { program } = analysis;
  const standstills: Standstill[][] = [];
  for (const process of program.processes.keys())
    standstills.push(yield* standstillsOf(program, process, analysis.locks, budget));
  const judge = new HistoryJudge(program, standstills, analysis, budget);
  const cycles = new CycleSearch(program, signallers, standstills.flat(), analysis.locks, judge, budget);
  const run = yield* cycles.search();
  if (!run && judge.hasSkipped) throw new NotARun("compatible lock histories have no schedule");
  return run;
}

/** What is said of a process, from the weakest: how it waits, such as for a lock; for which; and what it holds meanwhile. */
const [WAITS, WAITS_FOR, HOLDS] = [0, 1, 2];

class HistoryJudge implements Judge<LockMove[]> {
  /** Relaxed histories allowed a candidate, but gave no run of it. Another candidate may have one. */
  hasSkipped = false;
  private readonly claims = new NameTable();
  private readonly claimsBy = new Map<Standstill, readonly number[]>();
  /** The claims that cannot be true together. One that is never true conflicts with itself. */
  private readonly conflicts = new Map<number, Set<number>>();
  private readonly tried = new Set<string>();

  constructor(
    private readonly program: LockProgram,
    private readonly standstills: readonly (readonly Standstill[])[],
    private readonly analysis: LockAnalysis,
    private readonly budget: Budget,
  ) {}

  excludes(one: Standstill, other: Standstill): boolean {
    if (this.conflicts.size === 0) return false;
    const others = this.claimsOf(other);
    return this.claimsOf(one).some((claim) => {
      const known = this.conflicts.get(claim);
      return known !== undefined && (known.has(claim) || others.some((each) => known.has(each)));
    });
  }

  contested(standstill: Standstill): number[] {
    return this.claimsOf(standstill).filter((claim) => this.conflicts.has(claim));
  }

  /** Histories show few locks at first, and more only if the run that they give cannot be scheduled with all. */
  *realise(candidate: readonly Standstill[]): Task<LockMove[] | null> {
    const { analysis, budget } = this;
    if (yield* this.refutesPair(candidate, [WAITS, WAITS])) return null;
    const waitsAt = new Map<Behaviour, Edge>();
    const requirements = this.requirementsOf(candidate, waitsAt);
    const held = candidate.map(({ holds }) => holds);
    const around = candidate.flatMap(({ around }) => [...around]);
    for (const visible of [held, around, [...this.program.locks.keys()]]) {
      const meeting = yield* analysis.meet(
        requirements,
        [...requirements.keys()],
        budget,
        this.withSides(visible),
      );
      if (!meeting) {
        yield* this.explain(candidate);
        return null;
      }
      const run = yield* analysis.runOf(meeting, budget);
      const waits = requirements.flatMap(({ process }, index) => {
        const edge = waitsAt.get(meeting.behaviours[index]);
        return edge ? { process, edge, marked: true } : [];
      });
      if (run) return [...run, ...waits];
    }
    this.hasSkipped = true;
    return null;
  }

  private withSides(locks: readonly number[]): Set<number> {
    const { writeLocks } = this.program;
    const written = new Set(locks.map((lock) => writeLocks.get(lock) ?? lock));
    return new Set([
      ...written,
      ...[...writeLocks.keys()].filter((read) => written.has(writeLocks.get(read) as number)),
    ]);
  }

  /** One for each process. `waitsAt` receives the edge in front of which each behaviour ends. */
  private requirementsOf(part: readonly Standstill[], waitsAt = new Map<Behaviour, Edge>()): Requirement[] {
    const { locks } = this.analysis;
    const { budget } = this;
    const unwanted = part.flatMap(({ edges }) =>
      edges.length > 0 && edges.every(({ op, arg }) => op === "await" && arg === edges[0].arg)
        ? signalEvent("signal", edges[0].arg)
        : [],
    );
    return [...new Set(part.map(({ process }) => process))].map((process) => {
      const own = part.filter((each) => each.process === process);
      const useful = own.reduce(
        (all, { holds }) => (holds === ANY ? all : locks.union(all, locks.taken(process, holds))),
        NO_LOCKS,
      );
      const { edges } = own[0];
      return {
        process,
        labels: [],
        useful,
        unwanted,
        *behavioursIn(summary) {
          const places =
            edges.length > 0
              ? edges.map((edge) => ({ at: edge.from, edge }))
              : [{ at: "end" as const, edge: undefined }];
          const runs = places.flatMap(({ at, edge }) => {
            const wanted = edge?.op === "lock" ? locks.of([edge.arg]) : NO_LOCKS;
            const found = summary.stops(
              at,
              (held) => locks.isSubset(useful, held) && locks.areDisjoint(wanted, held),
            );
            if (edge) for (const run of found) waitsAt.set(run, edge);
            return found;
          });
          if (budget.spend(16 * places.length)) yield;
          return summary.easiestStops(
            runs.filter(({ history }) => !unwanted.some((event) => history.events.includes(event))),
          );
        },
      };
    });
  }

  private claimsOf(standstill: Standstill): readonly number[] {
    return getOrAdd(this.claimsBy, standstill, () => {
      const { process, holds, edges } = standstill;
      const facts = [`${process} ${edges[0]?.op}`, edges[0]?.arg, holds];
      return facts.map((_, strength) => this.claims.add(facts.slice(0, strength + 1).join(" ")));
    });
  }

  private weakened(standstill: Standstill, strength: number): Standstill {
    if (strength === HOLDS) return standstill;
    const [first] = standstill.edges;
    const isMeant = (edge: Edge) => edge.op === first?.op && (strength === WAITS || edge.arg === first.arg);
    const edges = this.standstills[standstill.process].flatMap(({ holds, edges }) =>
      holds === ANY ? edges.filter(isMeant) : [],
    );
    return { ...standstill, holds: ANY, edges, around: new Set() };
  }

  /** Looks for one or two members that are enough to refute the candidate, since many others will have them too. */
  private *explain(candidate: readonly Standstill[]): Task<void> {
    if (yield* this.refutesPair(candidate, [WAITS_FOR, WAITS])) return;
    if (yield* this.refutesPair(candidate, [WAITS, WAITS_FOR])) return;
    for (const each of candidate) if (yield* this.refutes([each], [HOLDS])) return;
    yield* this.refutesPair(candidate, [HOLDS, HOLDS]);
  }

  private *refutesPair(candidate: readonly Standstill[], strengths: readonly number[]): Task<boolean> {
    for (const [index, one] of candidate.entries())
      for (const other of candidate.slice(index + 1))
        if (one.process !== other.process && (yield* this.refutes([one, other], strengths))) return true;
    return false;
  }

  private *refutes(members: readonly Standstill[], strengths: readonly number[]): Task<boolean> {
    const claims = members.map((member, index) => this.claimsOf(member)[strengths[index]]);
    if (this.tried.has(claims.join())) return false;
    this.tried.add(claims.join());
    const part = members.map((member, index) => this.weakened(member, strengths[index]));
    const isAboutOrder = strengths[0] !== HOLDS && part.every(({ edges }) => edges.length > 0);
    if (isAboutOrder && this.analysis.participantsOf(part).areIndependent) return false;
    const visible = this.withSides(part.flatMap(({ around }) => [...around]));
    if (yield* this.analysis.meet(this.requirementsOf(part), [...part.keys()], this.budget, visible))
      return false;
    const [one, other = one] = claims;
    getOrAdd(this.conflicts, one, () => new Set()).add(other);
    getOrAdd(this.conflicts, other, () => new Set()).add(one);
    return true;
  }
}
