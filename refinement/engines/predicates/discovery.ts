// What to learn from an abstract run that is not real.

import type { Call, Flow } from "../../../abstractions/predicates/flow.js";
import type { Atom, Formula } from "../../../abstractions/predicates/logic.js";
import { unsatisfiableCore } from "../../../abstractions/predicates/smt.js";
import type { Tracking } from "../../../abstractions/predicates/tracking.js";
import type { Budget, Task } from "../../../cpds/budget.js";
import { getOrAdd } from "../../../cpds/collections.js";
import { type Term, variablesIn } from "../../../cpds/program/terms.js";
import { Combinations } from "./combinations.js";
import type { Need, Visit } from "./path.js";

function atomsOf({ flow, logic }: Tracking, conditions: readonly Term[]): Atom[] {
  return logic
    .atomsIn(...conditions.map((condition) => logic.condition(condition)))
    .filter(({ variables }) => !variables.some((each) => flow.isPrimed(each) || logic.domains.has(each)));
}

/** Expresses each variable of the caller that was passed, perhaps plus a constant, in terms of its parameter. */
function seenFromCallee(flow: Flow, call: Call): Map<number, Term> {
  const seen = new Map<number, Term>();
  for (const [parameter, value] of call.arguments) {
    const [base, offset] =
      value.kind === "add" ? value.operands : [value, flow.program.terms.constant(0, value.width)];
    if (base.kind === "variable" && offset.kind === "constant")
      seen.set(base.variable, flow.program.terms.apply("sub", flow.variable(parameter), offset));
  }
  return seen;
}

/** The comparisons in the weakest preconditions of the core, all along the run. */
export function backwardPredicates(
  tracking: Tracking,
  visits: readonly Visit[],
  core: readonly Need[],
): Set<Atom> {
  const { flow } = tracking;
  const { terms } = flow.program;
  const needsAt = new Map<number, Need[]>();
  for (const need of core) getOrAdd(needsAt, need.at, () => []).push(need);
  const found = new Set<Atom>();
  /** By thread and frame: the comparisons that a call leaves as they are. */
  const waiting = new Map<number, Atom[][]>();
  const combinations = new Combinations(terms, visits, core);
  let atoms: Atom[] = [];
  for (let at = visits.length - 1; at >= 0; at--) {
    const { thread, updates, enters, restores } = visits[at].transition.step;
    const needs = needsAt.get(at) ?? [];
    const stack = getOrAdd(waiting, thread, () => []);
    const values = restores ? seenFromCallee(flow, restores) : new Map<number, Term>();
    const conditions: Term[] = [];
    if (restores) {
      const isKept = ({ variables }: Atom) =>
        variables.every((each) => flow.owners[each] === thread && flow.preserves(restores, each));
      stack.push(atoms.filter(isKept));
      atoms = atoms.filter((atom) => !isKept(atom));
    } else {
      for (const { variable, term } of needs) {
        if (variable === undefined) conditions.push(term);
        else values.set(variable, term);
      }
    }
    for (const { term, variables } of atoms) {
      if (variables.every((each) => values.has(each) || !updates.has(each)))
        conditions.push(terms.substitute(term, (each) => values.get(each)));
    }
    if (enters) conditions.push(...(stack.pop() ?? []).map(({ term }) => term));
    atoms = atomsOf(tracking, conditions);
    atoms = atomsOf(tracking, [...atoms.map(({ term }) => term), ...combinations.of(atoms)]);
    for (const atom of atoms) found.add(atom);
  }
  return found;
}

/** The equations that the core's assignments establish. They help when the preconditions mention later inputs. */
export function forwardPredicates(
  tracking: Tracking,
  visits: readonly Visit[],
  core: readonly Need[],
): Atom[] {
  const { flow } = tracking;
  return core.flatMap(({ at, variable, term }) => {
    const isUpdated = (each: number) => visits[at].transition.step.updates.has(each);
    if (variable === undefined || [...variablesIn(term)].some(isUpdated)) return [];
    return atomsOf(tracking, [flow.program.terms.apply("eq", flow.variable(variable), term)]);
  });
}

/** If no integers make the bits change as they did in the visit, a constraint that says so. */
export function* lemmaAgainst(
  tracking: Tracking,
  { transition, before, after }: Visit,
  cores: Map<string, readonly number[] | undefined>,
  budget: Budget,
): Task<Formula | undefined> {
  const { flow, logic } = tracking;
  const { formulas } = logic;
  const { terms } = flow.program;
  const { step } = transition;
  const claims: { readonly term: Term; readonly formula: Formula }[] = [];
  const claim = (term: Term, symbol: Formula, value: boolean, variables: readonly number[]) => {
    const foreign = tracking.foreignTo(step.thread, variables);
    if (!foreign.every((each) => before(logic.symbol(logic.alive(each))))) return;
    const formula = formulas.and(tracking.allAlive(foreign), logic.literal(symbol, value));
    claims.push({ term: value ? term : terms.not(term), formula });
  };
  const claimValue = (variable: number, term: Term, version: "now" | "next") => {
    const value = logic.decode(variable, (fact) => (version === "now" ? before : after)(logic.symbol(fact)));
    claims.push({ term: terms.equals(term, value), formula: logic.hasValue(variable, value, version) });
  };

  for (const { term, symbol, variables } of transition.sources())
    claim(term, symbol, before(symbol), variables);
  for (const variable of variablesIn(step.guard, ...step.updates.values()))
    if (logic.domains.has(variable)) claimValue(variable, flow.variable(variable), "now");
  for (const [variable, value] of step.updates)
    if (logic.domains.has(variable)) claimValue(variable, value, "next");
  for (const fact of transition.values.keys()) {
    if (fact.kind !== "atom" || !tracking.isKnownAt(step.to, fact)) continue;
    const term = flow.precondition(step, fact.term);
    claim(term, logic.symbol(fact, "next"), after(logic.symbol(fact)), fact.variables);
  }
  claims.push({ term: step.guard, formula: formulas.true });

  const conditions = claims.map(({ term }) => term);
  const key = conditions.map(({ id }) => id).join();
  if (!cores.has(key)) cores.set(key, yield* unsatisfiableCore(conditions, budget));
  const core = cores.get(key);
  return core && formulas.not(formulas.and(...core.map((index) => claims[index].formula)));
}
