// One thread's copy of a function, and the cursor that writes its edges.
import type { Assignment, Edge } from "../../../cpds/program/program.js";
import type { Term, Terms } from "../../../cpds/program/terms.js";
import type { SyntaxNode } from "../syntax-tree.js";
import type { Definition, Scope } from "./scope.js";
import { cellsOf, type Type } from "./types.js";
import type { Stage, ThreadOf, UnitOf } from "./unit.js";
import type { Lvalue, Value } from "./values.js";

export type Unit = UnitOf<Procedure>;
export type Thread = ThreadOf<Procedure>;

export type Action = Partial<Pick<Edge, "inputs" | "guard" | "assignments" | "effect">>;

export class Procedure {
  readonly index: number;
  readonly terms: Terms;
  readonly start: number;
  readonly exit: number;
  /** Leads to the exit without a result. */
  readonly fallsOff: number;
  readonly callees = new Set<Procedure>();
  /** First cells. */
  parameters: readonly number[] = [];
  result = -1;
  /** Which copy of an unrolled function it is. */
  depth = 0;
  here: number;
  scope: Scope;
  readonly labels = new Map<string, number>();
  jumps: { break?: number; continue?: number; cases?: Map<bigint | "default", number> } = {};
  /** Names of locals whose address may be taken. */
  exposed: ReadonlySet<string> = new Set();
  /** The locals that it declares. */
  readonly declared: { cell: number; type: Type }[] = [];
  private isImplicit = false;

  constructor(
    readonly unit: Unit,
    readonly thread: Thread,
    readonly definition: Definition,
  ) {
    this.index = unit.procedures.push(this) - 1;
    this.terms = unit.terms;
    this.scope = unit.globals;
    this.start = this.location();
    this.exit = this.location();
    this.fallsOff = this.location();
    this.here = this.start;
  }

  evaluate(node: SyntaxNode, isUsed = true): Value {
    return this.unit.expressions.evaluate(this, node, isUsed);
  }

  lvalueOf(node: SyntaxNode): Lvalue | undefined {
    return this.unit.expressions.lvalueOf(this, node);
  }

  location(): number {
    this.unit.grow(this.definition.body);
    return this.unit.locations.push({ procedure: this.index, edges: [], next: [] }) - 1;
  }

  /** Adds an edge from the cursor, which stays. Without an action it only links two locations. */
  edge(node: SyntaxNode, to: number, action?: Action): void {
    const {
      inputs = [],
      guard = this.terms.true,
      assignments = [],
      effect = { kind: "step" },
    } = action ?? {};
    if (guard === this.terms.false) return;
    this.unit.grow(node, 1 + assignments.length);
    const from = this.unit.locations[this.here];
    from.edges.push({
      from: this.here,
      to,
      inputs,
      guard,
      assignments,
      effect,
      at: this.unit.origin(node.at),
      isImplicit: this.isImplicit || !action,
    });
    from.next.push(to);
  }

  /** Writes edges that no statement asks for, and that a witness therefore leaves out. */
  implicitly(write: () => void): void {
    const outer = this.isImplicit;
    this.isImplicit = true;
    write();
    this.isImplicit = outer;
  }

  /** One step, by whichever of the alternatives is enabled. */
  step(node: SyntaxNode, ...alternatives: Action[]): void {
    const to = this.location();
    for (const alternative of alternatives) this.edge(node, to, alternative);
    this.here = to;
  }

  /** What follows is unreachable until the cursor is set. */
  jump(node: SyntaxNode, to: number): void {
    this.edge(node, to, {});
    this.here = this.location();
  }

  fallInto(node: SyntaxNode, to: number): void {
    this.edge(node, to);
    this.here = to;
  }

  branch(node: SyntaxNode, condition: Term, ifTrue: number, ifFalse: number): void {
    this.edge(node, ifTrue, { guard: condition });
    this.edge(node, ifFalse, { guard: this.terms.not(condition) });
  }

  /** Leads from the cursor, which stays, to where the model stops following the program. */
  cutoff(node: SyntaxNode, guard: Term, reason: string, more: { needsThreads?: true } = {}): void {
    if (guard === this.terms.false) return;
    const location = this.location();
    this.unit.cutoffs.push({ location, at: this.unit.origin(node.at), reason, ...more });
    this.edge(node, location, { guard });
  }

  /** Goes on only if the fault is absent. */
  ruleOut(node: SyntaxNode, fault: Term, reason: string): void {
    if (fault === this.terms.false) return;
    this.cutoff(node, fault, reason);
    this.step(node, { guard: this.terms.not(fault) });
  }

  /** Leaves room at the cursor for steps that are written later. */
  postpone(node: SyntaxNode, write: () => void, stage: Stage = "edges"): void {
    const [from, to] = [this.here, this.location()];
    this.unit.locations[from].next.push(to);
    this.unit.postponed[stage].push(() => {
      this.here = from;
      write();
      this.edge(node, to);
    });
    this.here = to;
  }

  /** Lowers at a fresh location, and puts the cursor back. If `to` is `from`, that took no step. */
  aside<T>(lower: () => T): { result: T; from: number; to: number } {
    const [before, from] = [this.here, this.location()];
    this.here = from;
    const result = lower();
    const to = this.here;
    this.here = before;
    return { result, from, to };
  }

  temporary(type: Type, node: SyntaxNode): number {
    return this.unit.allocate(null, type, this.index, node);
  }

  contents(cell: number, type: Type): Value {
    return { type, terms: cellsOf(type).map((_, i) => this.unit.read(cell + i)) };
  }

  /** A copy that later assignments leave alone. */
  snapshot(node: SyntaxNode, value: Value): Value {
    if (value.terms.every((term) => term.kind === "constant")) return value;
    const cell = this.temporary(value.type, node);
    this.step(node, { assignments: copyTo(cell, value.terms) });
    return this.contents(cell, value.type);
  }

  set(variable: number, value: bigint | number): Assignment {
    return { variable, value: this.terms.constant(value, this.unit.variables[variable].width) };
  }

  is(variable: number, value: bigint | number): Term {
    return this.terms.equals(this.unit.read(variable), value);
  }
}

export function copyTo(cell: number, terms: readonly Term[]): Assignment[] {
  return terms.map((value, i) => ({ variable: cell + i, value }));
}

/** A function of the library, which is lowered where it is called. */
export interface BuiltIn {
  readonly arity?: number;
  lower(
    code: Procedure,
    operands: readonly SyntaxNode[],
    node: SyntaxNode,
    isUsed: boolean,
  ): Value | undefined;
}
