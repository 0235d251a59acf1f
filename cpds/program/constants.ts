// Constant propagation, for variables that one thread owns or that nothing changes.
import type { Budget } from "../budget.js";
import type { Liveness } from "./liveness.js";
import type { Edge, IntegerProgram } from "./program.js";
import type { Term } from "./terms.js";
import { callsOf, edgesOf, gatherByProcedure, hasBit, ownersOf, SHARED, writesOf } from "./usage.js";

/** The variables whose values are known. */
type Known = Map<number, Term>;

/** Forgets what `known` does not share with `other`; true if there was any. */
function meet(known: Known, other: Known): boolean {
  const { size } = known;
  for (const [variable, value] of known) if (other.get(variable) !== value) known.delete(variable);
  return known.size < size;
}

export class Constants {
  private readonly known: (Known | undefined)[] = [];
  private readonly owners: Map<number, number>;
  private readonly written: Set<number>;
  /** A variable of our own: the thread is inside an atomic section. */
  private readonly atomic: number;
  private readonly pending = new Set<number>();

  constructor(
    private readonly program: IntegerProgram,
    private readonly liveness: Liveness,
    budget: Budget,
  ) {
    this.owners = ownersOf(program);
    this.written = new Set(edgesOf(program).flatMap(writesOf));
    this.atomic = program.variables.length;
    program.threads.forEach(({ start }, thread) => {
      const own = [...this.written].filter((variable) => this.owners.get(variable) === thread);
      const known = new Map(own.map((variable) => [variable, this.initial(variable)]));
      this.reach(start, known.set(this.atomic, program.terms.false));
    });
    this.propagate(budget);
  }

  /** Whether the thread at this location is inside an atomic section; undefined if that depends. */
  isAtomic(location: number): boolean | undefined {
    const value = this.known[location]?.get(this.atomic);
    return value && value === this.program.terms.true;
  }

  /** The edge with the known values put in; undefined if it is never taken. */
  fold(edge: Edge): Edge | undefined {
    const { terms } = this.program;
    const known = this.known[edge.from];
    if (!known) return undefined;
    const lookUp = (variable: number) => {
      if (!this.written.has(variable)) return this.initial(variable);
      return edge.inputs.includes(variable) ? undefined : known.get(variable);
    };
    const done = new Map<Term, Term>();
    const guard = terms.substitute(edge.guard, lookUp, done);
    if (guard === terms.false) return undefined;
    const assignments = edge.assignments
      .map(({ variable, value }) => ({ variable, value: terms.substitute(value, lookUp, done) }))
      .filter(({ variable, value }) => value.kind !== "variable" || value.variable !== variable);
    const isIdle = edge.effect.kind === "atomic" && edge.effect.enters === this.isAtomic(edge.from);
    return { ...edge, guard, assignments, effect: isIdle ? { kind: "step" } : edge.effect };
  }

  private initial(variable: number): Term {
    const { initial, width } = this.program.variables[variable];
    return this.program.terms.constant(initial, width);
  }

  private reach(location: number, values: Known): void {
    const known = this.known[location];
    if (known && !meet(known, values)) return;
    this.known[location] ??= new Map(
      [...values].filter(
        ([variable]) => variable === this.atomic || this.liveness.isLive(location, variable),
      ),
    );
    this.pending.add(location);
  }

  private after({ from, inputs, assignments, effect }: Edge): Known {
    const { terms } = this.program;
    const known = new Map(this.known[from]);
    for (const variable of inputs) known.delete(variable);
    for (const { variable, value } of assignments) {
      if (value.kind === "constant" && this.owners.get(variable) !== SHARED) known.set(variable, value);
      else known.delete(variable);
    }
    if (effect.kind === "atomic") known.set(this.atomic, effect.enters ? terms.true : terms.false);
    return known;
  }

  private propagate(budget: Budget): void {
    const { program, pending } = this;
    const calls = callsOf(program);
    const changed = gatherByProcedure(program, (edge) =>
      edge.effect.kind === "atomic" ? [...writesOf(edge), this.atomic] : writesOf(edge),
    );
    const exits: (Known | undefined)[] = [];
    for (const location of pending) {
      pending.delete(location);
      const { edges, procedure } = program.locations[location];
      for (const edge of edges.flatMap((each) => this.fold(each) ?? [])) {
        const { effect } = edge;
        const after = this.after(edge);
        budget.charge(20 + after.size);
        if (effect.kind === "return") {
          const exit = exits[procedure];
          exits[procedure] ??= after;
          if (!exit || meet(exit, after)) for (const { from } of calls[procedure]) pending.add(from);
        } else if (effect.kind === "call") {
          this.reach(program.procedures[effect.procedure].start, after);
          const exit = exits[effect.procedure];
          if (!exit) continue;
          const mayChange = (variable: number) => hasBit(changed[effect.procedure], variable);
          const resumed = new Map([
            ...[...after].filter(([variable]) => !mayChange(variable)),
            ...[...exit].filter(([variable]) => mayChange(variable)),
          ]);
          for (const variable of effect.saves) {
            const saved = edge.inputs.includes(variable) ? undefined : this.known[location]?.get(variable);
            if (saved) resumed.set(variable, saved);
            else resumed.delete(variable);
          }
          this.reach(edge.to, resumed);
        } else this.reach(edge.to, after);
      }
    }
  }
}
