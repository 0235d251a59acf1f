// The state in which one translation unit is given its types.
import { quote, type Reporter } from "../../../../../cpds/diagnostics.js";
import type * as Syntax from "../../syntax/tree.js";
import { convert, numberIn } from "../build.js";
import type { Body, Case, Expr, Extent, Global, Label, Local, Step } from "../typed.js";
import { type FunctionType, nameOf, type Platform, type Type } from "../types.js";

export type Meaning =
  | Local
  | Global
  | { readonly kind: "type"; readonly type: Type }
  | { readonly kind: "enumerator"; value: Expr };

export class Scope {
  readonly names = new Map<string, Meaning>();
  readonly tags = new Map<string, Type>();
  /** Those of a function, or of `__label__`. */
  readonly labels = new Map<string, NamedLabel>();

  constructor(readonly outer?: Scope) {}

  find<T>(lookUp: (scope: Scope) => T | undefined): T | undefined {
    for (let scope: Scope | undefined = this; scope; scope = scope.outer) {
      const found = lookUp(scope);
      if (found) return found;
    }
    return undefined;
  }
}

export interface NamedLabel extends Label {
  usedAt?: number;
  address?: bigint;
}

export interface Switch {
  readonly type: Type;
  readonly cases: (Case & { readonly at: number })[];
  readonly extent: Extent;
  otherwise?: Label;
}

/** The function that is being checked. */
export interface Routine {
  readonly name: string;
  readonly type: FunctionType;
  readonly scope: Scope;
  readonly rest?: Local;
  /** The labels whose address is taken. */
  readonly addressed: Case[];
  steps: Step[];
  extent: Extent;
  labelCount: number;
  jumps: { readonly break?: Label; readonly continue?: Label; readonly switch?: Switch };
}

/** What a unit needs of the whole program. */
export interface Linkage {
  readonly platform: Platform;
  readonly reporter: Reporter;
  definitionOf(global: Global): Global | undefined;
  isDefinedByUser(global: Global): boolean;
  library(name: string): Global | undefined;
  /** Whether the user's reachable code mentions the function. */
  isUsed(name: string): boolean;
  /** Whether the user's files mention the function anywhere. Unlike `isUsed`, it is known before they are lowered. */
  mentions(name: string): boolean;
  /** How many calls of strcmp and its kin have a number. */
  comparisons: number;
  /** GCC's atomic_init is a relaxed store, which only the source tells from one that the user asks for. */
  isAtomicInit(at: number): boolean;
  isSystem(at: number): boolean;
  main(): { global: Global; body: Body };
  readonly hooks: {
    readonly kind: "constructor" | "destructor";
    readonly priority: number;
    readonly global: Global;
  }[];
  /** What may change the whole program, and so is a cutoff at its start. */
  readonly obstacles: { readonly at: number; readonly reason: string }[];
  readonly weakOrders: number[];
}

/** The rules through which checking is recursive. */
interface Rules {
  /** An lvalue stays one, and an array stays an array. */
  expression(checker: Checker, syntax: Syntax.Expression): Expr;
  value(checker: Checker, syntax: Syntax.Expression): Expr;
  statements(checker: Checker, block: Syntax.Block): Expr;
}

const MAX_DEPTH = 1000;

export class Checker {
  readonly file: Scope;
  scope: Scope;
  routine?: Routine;
  /** All that has linkage, also if only a block declares it. */
  readonly globals = new Map<string, Global>();
  /** Assignments of the variable lengths in the types that have just been read. */
  readonly lengths: Expr[] = [];
  /** A definition reads its parameters twice, but defines their structs once. */
  readonly defined = new Map<Syntax.Tagged, Type>();
  mode: "code" | "prototype" | "static" = "static";
  readonly platform: Platform;
  private depth = 0;
  private readonly namesOfHeaders = new Set<string>();

  constructor(
    readonly linkage: Linkage,
    readonly isLibrary: boolean,
    readonly rules: Rules,
    predeclared: Scope,
  ) {
    this.platform = linkage.platform;
    this.file = new Scope(predeclared);
    this.scope = this.file;
  }

  /**
   * Called before a name is declared. The program may give one of a system header's names, such as `time`, a
   * meaning of its own: which names a header brings along differs between systems.
   */
  claim(name: string, at: number, agrees: (earlier: Meaning) => boolean = () => false): void {
    if (this.scope !== this.file || this.isLibrary) return;
    const earlier = this.file.names.get(name);
    if (this.linkage.isSystem(at)) {
      if (!earlier) this.namesOfHeaders.add(name);
    } else if (this.namesOfHeaders.delete(name) && earlier && !agrees(earlier)) {
      this.file.names.delete(name);
      this.globals.delete(name);
    }
  }

  fail(at: number, code: string, message: string, hint?: string): never {
    return this.linkage.reporter.fail(at, code, message, hint);
  }

  mistyped({ at, type }: Expr, wanted: string, hint?: string): never {
    return this.fail(at, "type", `expected ${wanted}, but this has the type ${quote(nameOf(type))}`, hint);
  }

  meaningOf(name: string): Meaning | undefined {
    return this.scope.find(({ names }) => names.get(name));
  }

  routineAt(at: number): Routine {
    return this.routine ?? this.fail(at, "misplaced", "this can only stand inside a function");
  }

  scoped<T>(check: () => T): T {
    const { scope } = this;
    this.scope = new Scope(scope);
    const result = check();
    this.scope = scope;
    return result;
  }

  inMode<T>(mode: Checker["mode"], check: () => T): T {
    const outer = this.mode;
    this.mode = mode;
    const result = check();
    this.mode = outer;
    return result;
  }

  /** The parser reads a chain of operators without recursion, so this is where its length is limited. */
  expression(syntax: Syntax.Expression): Expr {
    if (++this.depth > MAX_DEPTH)
      this.fail(
        syntax.at,
        "too-deep",
        `this expression is more than ${MAX_DEPTH} operators deep`,
        "split it up",
      );
    const result = this.rules.expression(this, syntax);
    this.depth--;
    return result;
  }

  value(syntax: Syntax.Expression): Expr {
    return this.rules.value(this, syntax);
  }

  integerIn(value: Expr, type = value.type): bigint {
    if (value.type.kind !== "integer") this.mistyped(value, "an integer");
    const result = convert(value, type);
    return result.kind === "constant"
      ? numberIn(result)
      : this.fail(value.at, "not-constant", "this must be a constant");
  }

  integer(syntax: Syntax.Expression): bigint {
    return this.integerIn(this.value(syntax));
  }
}
