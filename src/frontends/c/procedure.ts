// The program under construction. The unit and its procedures refer to each other.
import type { Reporter } from "../../../cpds/diagnostics.js";
import type { Assignment, Cutoff, Edge, IntegerVariable } from "../../../cpds/integers/program.js";
import { type Term, Terms } from "../../../cpds/program/terms.js";
import type { SyntaxNode } from "../syntax-tree.js";
import { type Definition, Scope } from "./scope.js";
import {
  cellCount,
  cellsOf,
  type IntegerType,
  integer,
  MUTEX,
  obstacleIn,
  type PointerType,
  RWLOCK,
  type Scalar,
  type Type,
  VOID,
} from "./types.js";
import type { Choice, Lvalue, Value } from "./values.js";

export const MAX_CELLS = 2 ** 16;
const MAX_LOCATIONS_AND_EDGES = 1_000_000;
const MAX_ATOMIC_DEPTH = 7;

/** The values of a thread's `state`, which is 0 until it starts. */
export const RUNNING = 1;
export const ENDED = 2;

export interface Thread {
  readonly index: number;
  readonly root: Definition;
  /** The calls of pthread_create that led to it. */
  readonly createdBy: readonly SyntaxNode[];
  /** Variables: its progress, its argument and then its result, and how deep it is in atomic sections. */
  readonly state: number;
  readonly argument: number;
  readonly result: number;
  readonly atomicDepth: number;
  /** By name and depth. */
  readonly procedures: Map<string, Procedure>;
  mayEnd: boolean;
}

/**
 * Edges that depend on the whole program are written late. "threads" runs as soon as the creating
 * thread's code is complete, "edges" when all code and all addresses are known.
 */
type Stage = "threads" | "edges";

/** Expressions and statements contain each other. Handing these in keeps the modules free of import cycles. */
interface Expressions {
  evaluate(code: Procedure, node: SyntaxNode, isUsed: boolean): Value;
  lvalueOf(code: Procedure, node: SyntaxNode): Lvalue | undefined;
}

/** What all procedures share while they are lowered. */
export class Unit {
  readonly terms = new Terms();
  readonly variables: (IntegerVariable & { initial: bigint })[] = [];
  /** `next` also has the successors of edges that are still to be written. */
  readonly locations: { procedure: number; edges: Edge[]; next: number[] }[] = [];
  readonly procedures: Procedure[] = [];
  readonly threads: Thread[] = [];
  readonly cutoffs: Cutoff[] = [];
  /** By the call that asserts. */
  readonly failures = new Map<SyntaxNode, number[]>();
  readonly globals = new Scope();
  /** First cells of static objects and channels. */
  readonly statics = new Map<string, { cell: number; type: Type }>();
  readonly postponed: Record<Stage, (() => void)[]> = { threads: [], edges: [] };
  /** The operands of `&`, and arrays that became pointers. */
  readonly addressed: { type: Type; choices: () => readonly Choice[] }[] = [];
  /** What pointers can point to, by alias key and first cell. */
  readonly pointees = new Map<string, Map<number, Choice>>();
  /** The procedures with locals among the pointees, and the variable that says whether each is running. */
  readonly running = new Map<number, number>();
  /** The cells of string literals, which must not be written. */
  readonly literals = new Set<number>();
  readonly size: IntegerType;
  readonly voidPointer: PointerType;
  private written = 0;

  constructor(
    readonly word: number,
    readonly threadsPerSite: number,
    /** A pointer cannot tell one frame from another, so these functions get a copy for each depth. */
    readonly unrolled: ReadonlySet<string>,
    readonly origin: (at: number) => number,
    readonly expressions: Expressions,
    private readonly reporter: Reporter,
  ) {
    this.size = integer(word, false);
    this.voidPointer = this.pointerTo(VOID);
  }

  pointerTo(to: Type): PointerType {
    return { kind: "pointer", width: this.word, to };
  }

  fail(node: SyntaxNode, code: string, message: string, hint?: string): never {
    return this.reporter.fail(this.origin(node.at), code, message, hint);
  }

  refuse(node: SyntaxNode, what: string, hint?: string): never {
    return this.fail(node, "unsupported", `cpds does not model ${what}`, hint);
  }

  refuseKind(node: SyntaxNode): never {
    return this.refuse(node, `this ${node.type.replaceAll("_", " ")}`);
  }

  /** Counts towards the limit on the program's size. */
  grow(node: SyntaxNode, by = 1): void {
    this.written += by;
    if (this.written > MAX_LOCATIONS_AND_EDGES)
      this.fail(node, "limit", "the program is too large, with a copy of the code for each thread");
  }

  read(variable: number): Term {
    return this.terms.variable(variable, this.variables[variable].width);
  }

  hidden(name: string, width: number, procedure: number | null = null): number {
    return this.variables.push({ name, width, initial: 0n, shown: "hidden", procedure }) - 1;
  }

  /** Refuses a type whose objects are not modelled, or too large. */
  cellCount(type: Type, node: SyntaxNode): number {
    const count = cellCount(type);
    if (Number.isNaN(count)) this.refuse(node, obstacleIn(type));
    if (this.variables.length + count > MAX_CELLS)
      this.fail(node, "limit", `the program needs more than ${MAX_CELLS} variables and array elements`);
    return count;
  }

  /** The first of an object's cells. Without a name it is hidden. */
  allocate(name: string | null, type: Type, procedure: number | null, node: SyntaxNode): number {
    if (this.cellCount(type, node) === 0) this.refuse(node, "an empty struct or array");
    const first = this.variables.length;
    for (const cell of cellsOf(type, name ?? "temporary")) {
      const { kind, width } = cell.type;
      const asNumber = cell.type.kind === "integer" && cell.type.isSigned ? "signed" : "unsigned";
      const shown = name === null ? "hidden" : kind === "pointer" ? "pointer" : asNumber;
      const holds = heldBy(cell.type);
      this.variables.push({ name: cell.name, width, initial: 0n, shown, holds, procedure });
    }
    return first;
  }
}

function heldBy(type: Scalar): IntegerVariable["holds"] {
  if (type.kind === "sync") return type === MUTEX ? "mutex" : type === RWLOCK ? "rwlock" : "nothing";
  if (type.kind === "pointer") return undefined;
  return type.isThread ? "thread" : type.isSigned ? "signed" : undefined;
}

const PLAIN_STEP = { kind: "step" } as const;

export type Action = Partial<Pick<Edge, "inputs" | "guard" | "assignments" | "effect">>;

/** One thread's copy of a function. `here` is the cursor: the location from which the next edge starts. */
export class Procedure {
  readonly index: number;
  readonly terms: Terms;
  readonly start: number;
  readonly exit: number;
  /** Leads to the exit without a result. */
  readonly fallsOff: number;
  readonly callees = new Set<Procedure>();
  /** The first cell of each parameter, and of the result. */
  parameters: readonly number[] = [];
  result = -1;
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
    /** Which copy of an unrolled function it is. */
    readonly depth = 0,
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
    const { inputs = [], guard = this.terms.true, assignments = [], effect = PLAIN_STEP } = action ?? {};
    if (guard === this.terms.false) return;
    this.unit.grow(node, 1 + assignments.length);
    const { edges, next } = this.unit.locations[this.here];
    const at = this.unit.origin(node.at);
    const isImplicit = this.isImplicit || !action;
    edges.push({ from: this.here, to, inputs, guard, assignments, effect, at, isImplicit });
    next.push(to);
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
  jump(node: SyntaxNode, to: number, action: Action = {}): void {
    this.edge(node, to, action);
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

  /** Atomic sections may nest, and only the outermost has an effect. */
  changeAtomicDepth(node: SyntaxNode, by: 1 | -1): undefined {
    const depth = this.thread.atomicDepth;
    const tooDeep = `atomic sections can nest more than ${MAX_ATOMIC_DEPTH} deep`;
    if (by > 0) this.cutoff(node, this.is(depth, MAX_ATOMIC_DEPTH), tooDeep);
    else this.cutoff(node, this.is(depth, 0), "an atomic section can end that has not begun");
    const steps = Array.from({ length: MAX_ATOMIC_DEPTH }, (_, outer) => ({
      ...(by > 0 ? this.change(depth, outer, outer + 1) : this.change(depth, outer + 1, outer)),
      effect: outer === 0 ? ({ kind: "atomic", enters: by > 0 } as const) : undefined,
    }));
    this.step(node, ...steps);
  }

  isInAtomicSection(): Term {
    return this.terms.not(this.is(this.thread.atomicDepth, 0));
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

  /** Waits for the variable to hold one value, and gives it the other. */
  change(variable: number, from: number, to: number): Action {
    return { guard: this.is(variable, from), assignments: [this.set(variable, to)] };
  }
}

export function copyTo(cell: number, terms: readonly Term[]): Assignment[] {
  return terms.map((value, i) => ({ variable: cell + i, value }));
}

/** Lowers a call of a library function in place. `isUsed` says whether anything reads its result. */
export type Lowering = (
  code: Procedure,
  operands: readonly SyntaxNode[],
  node: SyntaxNode,
  isUsed: boolean,
) => Value | undefined;

/** Without an arity, it takes any number of arguments. */
export type BuiltIn = { readonly arity?: number; readonly lower: Lowering };
