// The program under construction, and what all procedures share while they are lowered.
import type { Reporter } from "../../../cpds/diagnostics.js";
import type { Cutoff, Edge, IntegerVariable } from "../../../cpds/program/program.js";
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

export interface ThreadOf<Code> {
  readonly index: number;
  readonly root: Definition;
  /** The calls of pthread_create that led to it. */
  readonly lineage: readonly SyntaxNode[];
  /** Variables: its progress, its argument and then its result, and how deep it is in atomic sections. */
  readonly state: number;
  readonly argument: number;
  readonly result: number;
  readonly atomicDepth: number;
  /** By name and depth. */
  readonly procedures: Map<string, Code>;
  mayEnd: boolean;
}

/**
 * Edges that depend on the whole program are written late. "threads" runs as soon as the creating
 * thread's code is complete, "edges" when all code and all addresses are known.
 */
export type Stage = "threads" | "edges";

/** Expressions contain types, calls and statements, which contain expressions; they reach back through this. */
interface Expressions<Code> {
  evaluate(code: Code, node: SyntaxNode, isUsed: boolean): Value;
  lvalueOf(code: Code, node: SyntaxNode): Lvalue | undefined;
}

/** `Code` is the class of its procedures, which in turn hold their unit. */
export class UnitOf<Code> {
  readonly terms = new Terms();
  readonly variables: IntegerVariable[] = [];
  /** `next` also has the successors of edges that are still to be written. */
  readonly locations: { procedure: number; edges: Edge[]; next: number[] }[] = [];
  readonly procedures: Code[] = [];
  readonly threads: ThreadOf<Code>[] = [];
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
    readonly expressions: Expressions<Code>,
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
      this.variables.push({
        name: cell.name,
        width,
        initial: 0n,
        shown,
        holds: heldBy(cell.type),
        procedure,
      });
    }
    return first;
  }
}

function heldBy(type: Scalar): IntegerVariable["holds"] {
  if (type.kind === "sync") return type === MUTEX ? "mutex" : type === RWLOCK ? "rwlock" : "nothing";
  if (type.kind === "pointer") return undefined;
  return type.isThread ? "thread" : type.isSigned ? "signed" : undefined;
}
