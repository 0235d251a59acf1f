// Which variables take only a few values. A thread's own are followed point by point, the shared ones as a whole.
import type { Budget, Task } from "../../cpds/budget.js";
import { getOrAdd } from "../../cpds/collections.js";
import { Dataflow, type Join } from "../../cpds/dataflow.js";
import { compute } from "../../cpds/program/operators.js";
import { type Term, variablesIn } from "../../cpds/program/terms.js";
import type { Flow, FlowStep } from "./flow.js";

export const MOST_VALUES = 32;
/** An unknown value of up to this many bits counts as a few values. */
const NARROW = 2;

/** Null is any value. */
type Values = ReadonlySet<bigint> | null;
type State = Map<number, Values>;
type LookUp = (variable: number) => Values;

function few(values: Iterable<bigint>): Values {
  const set = new Set(values);
  return set.size > MOST_VALUES ? null : set;
}

const anyOf = (width: number) =>
  width > NARROW ? null : few(Array.from({ length: 2 ** width }, (_, value) => BigInt(value)));

function union(a: Values, b: Values): Values {
  if (a === b || !a || !b) return b && a;
  return [...b].every((value) => a.has(value)) ? a : few([...a, ...b]);
}

function valuesOf(root: Term, lookUp: LookUp): Values {
  const done = new Map<Term, Values>();
  const of = (term: Term): Values => getOrAdd(done, term, () => combine(term) ?? anyOf(term.width));
  const combine = (term: Term): Values => {
    const { kind, width, operands } = term;
    if (kind === "constant") return few([term.value]);
    if (kind === "variable") return lookUp(term.variable);
    const a = of(operands[0]);
    if (!a) return null;
    if (kind === "if") return [...a].map((bit) => of(operands[bit ? 1 : 2])).reduce(union, new Set());
    const from = operands[0].width;
    if (kind === "zeroExtend") return a;
    if (kind === "signExtend" || kind === "truncate")
      return few([...a].map((value) => BigInt.asUintN(width, BigInt.asIntN(from, value))));
    const b = of(operands[1]);
    return b && few([...a].flatMap((x) => [...b].map((y) => compute(kind, x, y, from))));
  };
  return of(root);
}

/** Adds values to a state, and says whether it grew. */
function widen(state: State, variable: number, values: Values): boolean {
  const known = state.get(variable);
  const all = known === undefined ? values : union(known, values);
  state.set(variable, all);
  return all !== known;
}

/** Narrows the values to those that can pass the step's guard. It gives undefined if none can. */
function passing({ guard }: FlowStep, lookUp: LookUp): LookUp | undefined {
  const narrowed: State = new Map();
  const current = (variable: number) => narrowed.get(variable) ?? lookUp(variable);
  for (const variable of variablesIn(guard)) {
    const allows = (value: bigint) =>
      valuesOf(guard, (each) => (each === variable ? few([value]) : current(each)))?.has(1n);
    const values = lookUp(variable);
    if (values) narrowed.set(variable, few([...values].filter(allows)));
  }
  return valuesOf(guard, current)?.has(1n) ? current : undefined;
}

export interface ValueSets {
  /** In rising order, every value that the variable can hold while it matters. */
  readonly domains: ReadonlyMap<number, readonly bigint[]>;
  /** No run takes any other step. */
  readonly steps: readonly FlowStep[];
}

export function* findValueSets(flow: Flow, budget: Budget): Task<ValueSets> {
  const { variables, threads, procedures } = flow.program;
  const initial = (variable: number) => few([variables[variable].initial]);
  const shared: State = new Map([...flow.relevant].map((variable) => [variable, initial(variable)]));
  const taken = new Set<FlowStep>();
  const join: Join<State, LookUp> = (known, lookUp, point) => {
    const state: State = known ?? new Map();
    let grew = !known;
    for (const variable of flow.live[point]) grew = widen(state, variable, lookUp(variable)) || grew;
    budget.charge(3 * state.size);
    return grew ? state : undefined;
  };
  // A point's node is its number, and a shared variable's node is the complement of its number.
  const solver = new Dataflow<() => void, State, LookUp>(join);
  const states = solver.values;
  const at = (point: number) => (variable: number) =>
    states.get(point)?.get(variable) ?? shared.get(variable) ?? null;

  const take = (step: FlowStep) => {
    const call = step.restores?.edge;
    if (!states.has(step.from) || (call && !states.has(call.from))) return;
    const lookUp = call ? at(step.from) : passing(step, at(step.from));
    if (!lookUp) return;
    taken.add(step);
    const assigned: State = new Map();
    for (const [variable, value] of step.updates) {
      const values =
        call && !call.inputs.includes(variable) ? at(call.from)(variable) : valuesOf(value, lookUp);
      if (!shared.has(variable)) assigned.set(variable, values);
      else if (widen(shared, variable, values)) solver.wake(~variable);
    }
    solver.add(step.to, (variable) =>
      assigned.has(variable) ? (assigned.get(variable) ?? null) : lookUp(variable),
    );
  };
  for (const step of flow.steps) {
    const action = () => take(step);
    solver.watch(step.from, action);
    if (step.restores) solver.watch(step.restores.edge.from, action);
    for (const variable of variablesIn(step.guard, ...step.updates.values())) solver.watch(~variable, action);
  }
  for (const { callee, before, after } of flow.calls) {
    solver.watch(before, () => solver.add(procedures[callee].start, at(before)));
    solver.watch(flow.exits[callee], () => solver.add(after, at(flow.exits[callee])));
  }
  for (const { start } of threads) solver.add(start, initial);
  const apply = (action: () => void) => {
    action();
    return 100;
  };
  yield* solver.solveAsTask([], apply, budget);

  const all: State = new Map(shared);
  for (const state of states.values()) for (const [variable, values] of state) widen(all, variable, values);
  const domains = new Map<number, bigint[]>();
  const rising = (a: bigint, b: bigint) => (a < b ? -1 : 1);
  for (const [variable, values] of all) if (values?.size) domains.set(variable, [...values].sort(rising));
  return { domains, steps: flow.steps.filter((step) => taken.has(step)) };
}
