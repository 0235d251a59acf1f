// What a step does to the tracked facts. A fact takes the value of its weakest precondition, in which
// a comparison that is not tracked may have either value, as far as the tracked ones allow.
import type { Task } from "../../cpds/budget.js";
import { getOrAdd } from "../../cpds/collections.js";
import { type Term, variablesIn } from "../../cpds/program/terms.js";
import type { FlowStep } from "./flow.js";
import { type Atom, conjunctsOf, type Fact, type Formula } from "./logic.js";
import type { Tracking } from "./tracking.js";
import type { Valuations } from "./valuations.js";

/** A condition on the integers before a step, and the bit that holds its value. */
export interface Source {
  readonly term: Term;
  readonly symbol: Formula;
  readonly variables: readonly number[];
}

/** A part of the step that depends on comparisons that are not tracked. */
interface Demand {
  readonly formula: Formula;
  readonly atoms: readonly Atom[];
  readonly isGuard: boolean;
}

/** Groups demands whose comparisons share variables. */
function connected(demands: readonly Demand[]): Demand[][] {
  let groups: { variables: Set<number>; members: Demand[] }[] = [];
  for (const demand of demands) {
    const variables = demand.atoms.flatMap((atom) => atom.variables);
    const joined = groups.filter((group) => variables.some((each) => group.variables.has(each)));
    groups = groups.filter((group) => !joined.includes(group));
    groups.push({
      variables: new Set([...variables, ...joined.flatMap((group) => [...group.variables])]),
      members: [...joined.flatMap(({ members }) => members), demand],
    });
  }
  return groups.map(({ members }) => members);
}

/** Past this many comparisons, the valuations are too many to list. */
const MOST_CONDITIONS = 24;

export class Transition {
  readonly guard: Formula;
  /** The facts that the step computes anew, and those that die with it. */
  readonly values = new Map<Fact, Formula>();
  readonly saved: readonly Fact[];
  /** Whether it depends on tracked facts alone. */
  readonly isExact: boolean;

  constructor(
    private readonly tracking: Tracking,
    readonly step: FlowStep,
  ) {
    const { flow, logic } = tracking;
    const { formulas } = logic;
    const { from, to, updates, restores } = step;
    this.saved = restores ? tracking.savedBy(restores) : [];
    const isUseful = (part: Term) =>
      !restores ||
      ![...variablesIn(part)].some((each) => logic.domains.has(each % flow.program.variables.length));
    const conjuncts = conjunctsOf(step.guard).filter(isUseful);
    this.guard = formulas.and(...conjuncts.map((part) => logic.condition(part)));
    const dying = [...flow.live[from]].filter((variable) => !flow.live[to].has(variable));
    for (const fact of tracking.about([...updates.keys(), ...dying])) {
      const wasKnown = tracking.isKnownAt(from, fact);
      if (!tracking.isKnownAt(to, fact)) {
        if (wasKnown) this.values.set(fact, formulas.false);
        continue;
      }
      const value = this.valueOf(fact);
      if (!wasKnown || value !== (fact.kind === "alive" ? formulas.true : logic.symbol(fact)))
        this.values.set(fact, value);
    }
    this.isExact = this.untrackedIn(this.guard, ...this.values.values()).length === 0;
  }

  private valueOf(fact: Fact): Formula {
    const { tracking, step } = this;
    const { flow, logic } = tracking;
    const [variable] = fact.variables;
    if (fact.kind === "alive") return logic.formulas.true;
    if (this.saved.includes(fact)) return logic.symbol(fact, "saved");
    if (fact.kind === "digit")
      return logic.digitAfter(variable, fact.digit, flow.precondition(step, flow.variable(variable)));
    const alive = tracking.allAlive(tracking.foreignTo(step.thread, fact.variables));
    return logic.formulas.and(alive, logic.condition(flow.precondition(step, fact.term)));
  }

  private untrackedIn(...formulas: Formula[]): Atom[] {
    const { tracking, step } = this;
    return [...variablesIn(...formulas)].flatMap((symbol) => {
      const [fact, version] = tracking.logic.meaningOf(symbol);
      return fact.kind === "atom" && version === "now" && !tracking.isKnownAt(step.from, fact) ? [fact] : [];
    });
  }

  /** The predicates whose bits the step can read. */
  sources(): Source[] {
    const { tracking, step } = this;
    const { logic, flow } = tracking;
    const known = tracking.predicates.filter((fact) => tracking.isKnownAt(step.from, fact));
    const restored = this.saved
      .filter((fact) => fact.kind === "atom")
      .map((fact) => {
        const term = flow.precondition(step, fact.term);
        return { term, symbol: logic.symbol(fact, "saved"), variables: [...variablesIn(term)] };
      });
    return [...known.map((fact) => ({ ...fact, symbol: logic.symbol(fact) })), ...restored];
  }

  /** What holds between the bits before and after, besides the guard and the values. */
  *constraints(valuations: Valuations): Task<Formula[]> {
    if (this.isExact) return [];
    const { tracking, step } = this;
    const { logic } = tracking;
    const { formulas } = logic;
    const guards = conjunctsOf(this.guard)
      .map((formula) => ({ formula, atoms: this.untrackedIn(formula), isGuard: true }))
      .filter(({ atoms }) => atoms.length > 0);
    // The predicates on another thread's variables hold only while those are live, so they are constrained separately.
    const byForeign = new Map<string, { foreign: number[]; demands: Demand[] }>([
      ["", { foreign: [], demands: [...guards] }],
    ]);
    for (const [fact, value] of this.values) {
      const atoms = this.untrackedIn(value);
      if (atoms.length === 0) continue;
      const foreign = tracking.foreignTo(step.thread, fact.variables);
      const formula = formulas.not(formulas.apply("xor", logic.symbol(fact, "next"), value));
      const { demands } = getOrAdd(byForeign, foreign.join(), () => ({ foreign, demands: [...guards] }));
      demands.push({ formula, atoms, isGuard: false });
    }
    const sources = this.sources();
    const found: Formula[] = [];
    for (const { foreign, demands } of byForeign.values()) {
      for (const group of connected(demands)) {
        if (foreign.length > 0 && group.every(({ isGuard }) => isGuard)) continue;
        const joint = yield* this.relate(group, sources, valuations);
        const parts = joint ? [joint] : [];
        if (!joint && group.length > 1)
          for (const demand of group)
            parts.push((yield* this.relate([demand], sources, valuations)) ?? formulas.true);
        found.push(formulas.or(formulas.not(tracking.allAlive(foreign)), formulas.and(...parts)));
      }
    }
    return found;
  }

  /** A formula that says that the demands hold for some truth values of their comparisons that the known predicates allow. */
  private *relate(
    demands: readonly Demand[],
    all: readonly Source[],
    valuations: Valuations,
  ): Task<Formula | undefined> {
    const { logic } = this.tracking;
    const { formulas } = logic;
    const atoms = [...new Set(demands.flatMap((demand) => demand.atoms))];
    const variables = new Set(atoms.flatMap((atom) => atom.variables));
    const sources = all.filter((source) => source.variables.every((each) => variables.has(each)));
    if (sources.length === 0 && demands.every(({ isGuard }) => isGuard)) return formulas.true;
    if (variables.size > 1 && atoms.length + sources.length > MOST_CONDITIONS) return undefined;
    const rows = yield* valuations.of([...atoms, ...sources].map(({ term }) => term));
    if (!rows) return undefined;
    const wanted = formulas.and(...demands.map(({ formula }) => formula));
    const columns = new Map<Fact, number>(atoms.map((atom, index) => [atom, index]));
    const allowed = (within: typeof rows, depth: number): Formula => {
      if (within.length === 0) return formulas.false;
      if (depth < sources.length) {
        const where = (value: boolean) => within.filter((row) => row[atoms.length + depth] === value);
        const [ifTrue, ifFalse] = [true, false].map((value) => allowed(where(value), depth + 1));
        return formulas.if(sources[depth].symbol, ifTrue, ifFalse);
      }
      const outcomes = within.map((row) =>
        formulas.substitute(wanted, (symbol) => {
          const [fact, version] = logic.meaningOf(symbol);
          const index = version === "now" ? columns.get(fact) : undefined;
          return index === undefined ? undefined : formulas.constant(Number(row[index]), 1);
        }),
      );
      return formulas.or(...new Set(outcomes));
    };
    return allowed(rows, 0);
  }
}
