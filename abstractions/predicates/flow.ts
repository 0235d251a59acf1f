// An integer program as steps between points, with calls taken apart and without the assignments that nothing reads.
import type { Budget, Task } from "../../cpds/budget.js";
import { reachableFrom } from "../../cpds/collections.js";
import { Dataflow, union } from "../../cpds/dataflow.js";
import { Liveness } from "../../cpds/integers/liveness.js";
import type { Edge, IntegerProgram } from "../../cpds/integers/program.js";
import { edgesOf, ownersOf, SHARED } from "../../cpds/integers/usage.js";
import { type Term, variablesIn } from "../../cpds/program/terms.js";

export interface FlowStep {
  readonly from: number;
  readonly to: number;
  readonly thread: number;
  /** Here and in the updates, a primed variable stands for an input or for a value that a frame saved. */
  guard: Term;
  readonly updates: Map<number, Term>;
  /** Absent from the step that follows a return. */
  readonly edge?: Edge;
  readonly enters?: Call;
  readonly restores?: Call;
}

export interface Call {
  readonly edge: Edge;
  readonly callee: number;
  readonly saves: ReadonlySet<number>;
  /** Where the caller stands between its assignments and the push, and between the pop and restoring its values. */
  readonly before: number;
  readonly after: number;
  /** Parameters that a recursive callee leaves alone, and their values in terms of the variables after the call. */
  readonly arguments: Map<number, Term>;
}

/** For each procedure, those that it calls, directly or not. */
function calleesOf(program: IntegerProgram): Set<number>[] {
  const callees = program.procedures.map(() => new Set<number>());
  for (const { from, effect } of edgesOf(program))
    if (effect.kind === "call") callees[program.locations[from].procedure].add(effect.procedure);
  return callees.map((direct) => reachableFrom(direct, (callee) => callees[callee]));
}

export class Flow {
  /** By point. The first points are the program's locations. */
  readonly procedureAt: number[];
  readonly exits: readonly number[];
  readonly steps: FlowStep[] = [];
  readonly calls: Call[] = [];
  /** By variable: the only thread that uses it, or SHARED. */
  readonly owners: number[] = [];
  /** By point: the thread's own variables whose values can still matter. */
  readonly live: Set<number>[];
  /** The shared variables whose values can matter. */
  readonly relevant = new Set<number>();
  /** By procedure, with its callees: the variables that it uses, and those that may differ when it returns. */
  readonly touched: Set<number>[];
  private readonly modified: Set<number>[];
  private readonly callees: readonly ReadonlySet<number>[];

  static *of(program: IntegerProgram, budget: Budget): Task<Flow> {
    const flow = new Flow(program, new Liveness(program, budget));
    yield* flow.slice(budget);
    return flow;
  }

  private constructor(
    readonly program: IntegerProgram,
    private readonly liveness: Liveness,
  ) {
    const { locations, procedures } = program;
    this.procedureAt = locations.map(({ procedure }) => procedure);
    this.exits = procedures.map((_, procedure) => this.procedureAt.push(procedure) - 1);
    for (const [variable, owner] of ownersOf(program)) this.owners[variable] = owner;
    this.callees = calleesOf(program);
    const reached = new Set(program.threads.map(({ start }) => start));
    for (const location of reached) {
      for (const edge of locations[location].edges) {
        this.add(edge);
        if (edge.effect.kind !== "return") reached.add(edge.to);
        if (edge.effect.kind === "call") reached.add(procedures[edge.effect.procedure].start);
      }
    }
    this.live = this.procedureAt.map(() => new Set());
    this.touched = procedures.map(() => new Set());
    this.modified = procedures.map(() => new Set());
    this.summarise();
  }

  variable(variable: number): Term {
    return this.program.terms.variable(variable, this.program.variables[variable].width);
  }

  primed(variable: number): Term {
    const { terms, variables } = this.program;
    return terms.variable(variables.length + variable, variables[variable].width);
  }

  isPrimed = (variable: number) => variable >= this.program.variables.length;

  /** Whether the caller finds the variable after the call as it was before. */
  preserves({ edge, saves, callee }: Call, variable: number): boolean {
    if (this.owners[variable] === SHARED || edge.inputs.includes(variable)) return false;
    const isAssigned = edge.assignments.some((each) => each.variable === variable);
    return saves.has(variable) || !(isAssigned || this.modified[callee].has(variable));
  }

  /** The condition before a step under which this one holds after it. */
  precondition({ updates }: FlowStep, term: Term): Term {
    return this.program.terms.substitute(term, (variable) => updates.get(variable));
  }

  private add(edge: Edge): void {
    const { terms, procedures } = this.program;
    const { from, effect } = edge;
    const procedure = this.procedureAt[from];
    const { thread } = procedures[procedure];
    const primes = (variables: Iterable<number>) =>
      new Map([...variables].map((each) => [each, this.primed(each)]));
    const inputs = primes(edge.inputs);
    const read = (term: Term) =>
      inputs.size > 0 ? terms.substitute(term, (each) => inputs.get(each)) : term;
    const updates = new Map(inputs);
    for (const { variable, value } of edge.assignments) updates.set(variable, read(value));
    const step = { from, thread, guard: read(edge.guard), updates, edge };
    if (effect.kind !== "call") {
      this.steps.push({ ...step, to: effect.kind === "return" ? this.exits[procedure] : edge.to });
      return;
    }
    const after = this.procedureAt.push(procedure, procedure) - 1;
    const saves = new Set(effect.saves);
    // Restoring a dead parameter changes no run, and lets a predicate relate the result to it.
    for (const { variable } of this.callees[effect.procedure].has(procedure) ? edge.assignments : [])
      if (this.owners[variable] !== SHARED && !this.liveness.isLive(edge.to, variable)) saves.add(variable);
    const call = { edge, callee: effect.procedure, saves, before: after - 1, after, arguments: new Map() };
    this.calls.push(call);
    this.steps.push(
      { ...step, to: call.before, enters: call },
      { from: after, to: edge.to, thread, guard: terms.true, updates: primes(saves), restores: call },
    );
  }

  private summarise(): void {
    const { touched, modified, procedureAt, callees } = this;
    for (const { from, guard, updates, enters, restores } of this.steps) {
      for (const variable of [...variablesIn(guard, ...updates.values()), ...updates.keys()])
        if (!this.isPrimed(variable)) touched[procedureAt[from]].add(variable);
      if (restores) continue;
      for (const variable of updates.keys())
        if (!enters || !this.preserves(enters, variable)) modified[procedureAt[from]].add(variable);
    }
    const inherit = (sets: Set<number>[], passes: (call: Call, variable: number) => boolean) => {
      const flow = new Dataflow<Call, Set<number>, number[]>(union, sets);
      for (const call of this.calls) flow.watch(call.callee, call);
      flow.solve(this.calls.toReversed(), (call) => {
        const passing = [...sets[call.callee]].filter((variable) => passes(call, variable));
        flow.add(procedureAt[call.before], passing);
      });
    };
    inherit(touched, () => true);
    inherit(modified, ({ saves }, variable) => !saves.has(variable));
    for (const step of this.steps)
      if (step.restores && callees[step.restores.callee].has(step.restores.callee))
        this.relateArguments(step, step.restores);
  }

  /** Adds to the step after a return what always holds there: a parameter that the callee left alone is as it was passed. */
  private relateArguments(step: FlowStep, call: Call): void {
    const { terms } = this.program;
    const { callee, edge, saves } = call;
    const lasting = edge.assignments.filter(
      ({ variable }) => this.owners[variable] !== SHARED && !this.modified[callee].has(variable),
    );
    // The call's own edge may give the caller a copy of what it passes.
    const copies = lasting.filter(
      ({ variable }) => !this.touched[callee].has(variable) && !saves.has(variable),
    );
    const copyOf = (term: Term) => {
      const copy = copies.find(({ value }) => value === term);
      return copy && this.variable(copy.variable);
    };
    for (const { variable, value } of lasting.filter((each) => this.touched[callee].has(each.variable))) {
      const lost = [...variablesIn(value)].filter((each) => !this.preserves(call, each));
      const whole = lost.length > 0 ? copyOf(value) : undefined;
      if (!whole && !lost.every((each) => copyOf(this.variable(each)))) continue;
      const argument =
        whole ??
        terms.substitute(value, (each) => (lost.includes(each) ? copyOf(this.variable(each)) : undefined));
      call.arguments.set(variable, argument);
      const isAsPassed = terms.apply("eq", this.variable(variable), this.precondition(step, argument));
      step.guard = terms.and(step.guard, isAsPassed);
    }
  }

  /** Finds the live variables and drops the other updates. What any caller needs stays live throughout its callee. */
  private *slice(budget: Budget): Task<void> {
    const { live, relevant, owners } = this;
    const matters = (point: number, variable: number) => live[point].has(variable) || relevant.has(variable);
    type Rule = { readonly at: number; readonly needs: () => Iterable<number> };
    const rules: Rule[] = [];
    const flow = new Dataflow<Rule, Set<number>, number[]>(union, live);
    const derive = (at: number, source: number, needs: Rule["needs"]) =>
      flow.watch(source, rules[rules.push({ at, needs }) - 1]);
    for (const { from, to, guard, updates } of this.steps) {
      const needed = () =>
        [...updates].flatMap(([variable, value]) => (matters(to, variable) ? [value] : []));
      const kept = () => [...live[to]].filter((variable) => !updates.has(variable));
      derive(from, to, () => [...kept(), ...variablesIn(guard, ...needed())]);
    }
    for (const { edge, callee, saves, before, after } of this.calls) {
      const { start } = this.program.procedures[callee];
      derive(before, start, () => live[start]);
      derive(this.exits[callee], after, () => live[after]);
      derive(edge.from, edge.to, () => [...saves].filter((variable) => live[edge.to].has(variable)));
    }
    const apply = ({ at, needs }: Rule) => {
      const work = 20 + live[at].size;
      const own: number[] = [];
      for (const variable of needs()) {
        if (owners[variable] === SHARED) relevant.add(variable);
        else if (!this.isPrimed(variable)) own.push(variable);
      }
      flow.add(at, own);
      return work;
    };
    // Any rule may read `relevant`, so all of them run again when it has grown.
    for (let known = -1; known < relevant.size; ) {
      known = relevant.size;
      yield* flow.solveAsTask(rules.toReversed(), apply, budget);
    }
    for (const { callee, after } of this.calls) live[after] = live[this.exits[callee]];
    for (const { to, updates } of this.steps)
      for (const variable of updates.keys()) if (!matters(to, variable)) updates.delete(variable);
  }
}
