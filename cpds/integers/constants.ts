// Constant propagation, for variables that one thread owns or that nothing changes.
import type { Budget } from "../budget.js";
import type { Term } from "../program/terms.js";
import { solveForwards } from "./forward.js";
import type { Liveness } from "./liveness.js";
import type { Edge, IntegerProgram } from "./program.js";
import { edgesOf, gatherByProcedure, hasBit, ownersOf, SHARED, writesOf } from "./usage.js";

/** The variables whose values are known. */
type Known = Map<number, Term>;

export class Constants {
  private readonly known: ReadonlyMap<number, Known>;
  private readonly owners: Map<number, number>;
  private readonly written: Set<number>;
  /** An extra variable, which says whether the thread is inside an atomic section. */
  private readonly atomic: number;

  constructor(
    private readonly program: IntegerProgram,
    private readonly liveness: Liveness,
    budget: Budget,
  ) {
    this.owners = ownersOf(program);
    this.written = new Set(edgesOf(program).flatMap(writesOf));
    this.atomic = program.variables.length;
    const changed = gatherByProcedure(program, (edge) =>
      edge.effect.kind === "atomic" ? [...writesOf(edge), this.atomic] : writesOf(edge),
    );
    this.known = solveForwards<Known>(program, {
      join: (known, more, node) => this.meet(known, more, node),
      atStart: (thread) => {
        const own = [...this.written].filter((variable) => this.owners.get(variable) === thread);
        const known = new Map(own.map((variable) => [variable, this.initial(variable)]));
        return known.set(this.atomic, program.terms.false);
      },
      edgesWith: (edges, before) => edges.flatMap((edge) => this.fold(edge, before) ?? []),
      after: (edge, before) => this.after(edge, before, budget),
      resume({ inputs }, { procedure, saves }, before, entry, exit) {
        const mayChange = (variable: number) => hasBit(changed[procedure], variable);
        const resumed = new Map([
          ...[...entry].filter(([variable]) => !mayChange(variable)),
          ...[...exit].filter(([variable]) => mayChange(variable)),
        ]);
        for (const variable of saves) {
          const saved = inputs.includes(variable) ? undefined : before.get(variable);
          if (saved) resumed.set(variable, saved);
          else resumed.delete(variable);
        }
        return resumed;
      },
    });
  }

  /** Whether the thread at this location is inside an atomic section; undefined if that depends. */
  isAtomic(location: number): boolean | undefined {
    return this.isAtomicWith(this.known.get(location));
  }

  private isAtomicWith(known: Known | undefined): boolean | undefined {
    const value = known?.get(this.atomic);
    return value && value === this.program.terms.true;
  }

  /** The edge with the known values put in; undefined if it is never taken. */
  fold(edge: Edge, known = this.known.get(edge.from)): Edge | undefined {
    const { terms } = this.program;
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
    const isIdle = edge.effect.kind === "atomic" && edge.effect.enters === this.isAtomicWith(known);
    return { ...edge, guard, assignments, effect: isIdle ? { kind: "step" } : edge.effect };
  }

  private initial(variable: number): Term {
    const { initial, width } = this.program.variables[variable];
    return this.program.terms.constant(initial, width);
  }

  /** Keeps the values on which both agree. A location starts with those of its live variables. */
  private meet(known: Known | undefined, other: Known, node: number): Known | undefined {
    const isKept = (variable: number) => variable === this.atomic || this.liveness.isLive(node, variable);
    if (!known) return node < 0 ? other : new Map([...other].filter(([variable]) => isKept(variable)));
    const { size } = known;
    for (const [variable, value] of known) if (other.get(variable) !== value) known.delete(variable);
    return known.size < size ? known : undefined;
  }

  private after({ inputs, assignments, effect }: Edge, before: Known, budget: Budget): Known {
    const { terms } = this.program;
    const known = new Map(before);
    for (const variable of inputs) known.delete(variable);
    for (const { variable, value } of assignments) {
      if (value.kind === "constant" && this.owners.get(variable) !== SHARED) known.set(variable, value);
      else known.delete(variable);
    }
    if (effect.kind === "atomic") known.set(this.atomic, effect.enters ? terms.true : terms.false);
    budget.charge(20 + known.size);
    return known;
  }
}
