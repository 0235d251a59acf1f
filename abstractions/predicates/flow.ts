// An integer program as steps between points, with calls taken apart and without the assignments that nothing reads.
import type { Budget, Task } from "../../cpds/budget.js";
import type { Edge, IntegerProgram } from "../../cpds/integers/program.js";
import { type Term, variablesIn } from "../../cpds/integers/terms.js";

export interface Step {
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
  /** Parameters that a recursive callee leaves alone, and their values in terms of what the call preserves. */
  readonly arguments: Map<number, Term>;
}

export const SHARED = -1;

function addAll<T>(into: Set<T>, items: Iterable<T>): boolean {
  const { size } = into;
  for (const item of items) into.add(item);
  return into.size > size;
}

export class Flow {
  /** By point. The first points are the program's locations. */
  readonly procedureAt: number[];
  readonly exits: readonly number[];
  readonly steps: Step[] = [];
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

  static *of(program: IntegerProgram, budget: Budget): Task<Flow> {
    const flow = new Flow(program);
    yield* flow.slice(budget);
    return flow;
  }

  private constructor(readonly program: IntegerProgram) {
    const { locations, procedures } = program;
    this.procedureAt = locations.map(({ procedure }) => procedure);
    this.exits = procedures.map((_, procedure) => this.procedureAt.push(procedure) - 1);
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
  precondition({ updates }: Step, term: Term): Term {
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
    const call = { edge, callee: effect.procedure, saves, before: after - 1, after, arguments: new Map() };
    this.calls.push(call);
    this.steps.push(
      { ...step, to: call.before, enters: call },
      { from: after, to: edge.to, thread, guard: terms.true, updates: primes(saves), restores: call },
    );
  }

  private summarise(): void {
    const { touched, modified, owners, procedureAt } = this;
    const { terms, procedures } = this.program;
    for (const { from, thread, guard, updates, enters, restores } of this.steps) {
      for (const variable of [...variablesIn(guard, ...updates.values()), ...updates.keys()]) {
        if (this.isPrimed(variable)) continue;
        owners[variable] = (owners[variable] ?? thread) === thread ? thread : SHARED;
        touched[procedureAt[from]].add(variable);
      }
      if (restores) continue;
      for (const variable of updates.keys())
        if (!enters || !this.preserves(enters, variable)) modified[procedureAt[from]].add(variable);
    }
    const callees = procedures.map(() => new Set<number>());
    for (let grew = true; grew; ) {
      grew = false;
      for (const { before, callee, saves } of this.calls.toReversed()) {
        const caller = procedureAt[before];
        const unsaved = [...modified[callee]].filter((variable) => !saves.has(variable));
        grew = addAll(touched[caller], touched[callee]) || grew;
        grew = addAll(modified[caller], unsaved) || grew;
        grew = addAll(callees[caller], [callee, ...callees[callee]]) || grew;
      }
    }
    for (const step of this.steps) {
      const call = step.restores;
      if (!call || !callees[call.callee].has(call.callee)) continue;
      for (const { variable, value } of call.edge.assignments) {
        if (owners[variable] === SHARED || modified[call.callee].has(variable)) continue;
        if (![...variablesIn(value)].every((each) => this.preserves(call, each))) continue;
        call.arguments.set(variable, value);
        const passed = terms.apply("eq", this.variable(variable), this.precondition(step, value));
        step.guard = terms.and(step.guard, passed);
      }
    }
  }

  /** A point's variables stay live through the procedures that it calls, whoever else calls them. */
  private *slice(budget: Budget): Task<void> {
    const { live, relevant, owners } = this;
    const matters = (point: number, variable: number) => live[point].has(variable) || relevant.has(variable);
    const rules: { readonly at: number; readonly needs: () => Iterable<number> }[] = [];
    const watchers = live.map((): typeof rules => []);
    const derive = (at: number, source: number, needs: () => Iterable<number>) =>
      watchers[source].push(rules[rules.push({ at, needs }) - 1]);
    for (const { from, to, guard, updates } of this.steps) {
      derive(from, to, () => [
        ...[...live[to]].filter((variable) => !updates.has(variable)),
        ...variablesIn(
          guard,
          ...[...updates].flatMap(([variable, value]) => (matters(to, variable) ? [value] : [])),
        ),
      ]);
    }
    for (const { edge, callee, saves, before, after } of this.calls) {
      const { start } = this.program.procedures[callee];
      derive(before, start, () => live[start]);
      derive(this.exits[callee], after, () => live[after]);
      derive(edge.from, edge.to, () => [...saves].filter((variable) => live[edge.to].has(variable)));
    }
    for (let known = -1; known < relevant.size; ) {
      known = relevant.size;
      const pending = new Set(rules.toReversed());
      for (const rule of pending) {
        pending.delete(rule);
        const here = live[rule.at];
        const { size } = here;
        for (const variable of rule.needs())
          if (!this.isPrimed(variable)) (owners[variable] === SHARED ? relevant : here).add(variable);
        if (here.size > size) for (const watcher of watchers[rule.at]) pending.add(watcher);
        if (budget.spend(20 + size)) yield;
      }
    }
    for (const { callee, after } of this.calls) live[after] = live[this.exits[callee]];
    for (const { to, updates } of this.steps)
      for (const variable of updates.keys()) if (!matters(to, variable)) updates.delete(variable);
  }
}
