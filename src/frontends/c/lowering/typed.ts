// A program after its names are resolved and its conversions are made explicit. Statements are a flat list with labels.
import type { Name } from "../../../../cpds/diagnostics.js";
import type { Term } from "../../../../cpds/program/terms.js";
import type { Code } from "./emit/code.js";
import type { FunctionType, Member, Type } from "./types.js";

export interface Local {
  readonly kind: "local";
  /** A compound literal and a hidden variable have none. */
  readonly name?: string;
  readonly at: number;
  type: Type;
  alignment?: number;
  /** How many expressions take its address. Without any, a scalar is a register. */
  addressUses: number;
  isMentioned?: boolean;
  readonly isLiteral?: boolean;
  /** Its initialiser mentions it, and so may read it while it is unset. */
  isReadEarly?: boolean;
  /** For a variable of a macro in GCC's <stdatomic.h>: what the user wrote. */
  standsFor?: Expr;
  cleanup?: Expr;
  /** For an array of variable length. */
  size?: Expr;
}

/** A function or a variable with static storage, as one translation unit sees it. */
export interface Global {
  readonly kind: "global";
  readonly name: string;
  at: number;
  type: Type;
  readonly isLibrary: boolean;
  isInternal?: boolean;
  /** The name for the linker, if it is another. */
  label?: string;
  alignment?: number;
  isThreadLocal?: boolean;
  isWeak?: boolean;
  /** A string literal, which is the same object as any other with this key. */
  key?: string;
  /** The characters of a string literal, without the last zero. */
  units?: readonly number[];
  /** Why it cannot be modelled. */
  obstacle?: string;
  alias?: () => Global;
  definition?: {
    readonly strength: "strong" | "tentative" | "inline" | "gnuInline";
    readonly initial?: Initial;
    readonly body?: () => Body;
    readonly calls?: readonly { readonly name: Name; readonly callee: () => Global }[];
  };
}

/** What an object starts as: its `value` if it has one, else zero, and then the parts by their index. */
export interface Initial {
  readonly type: Type;
  value?: Expr;
  readonly parts: Map<number, Initial>;
}

export type BinaryOperator =
  "+" | "-" | "*" | "/" | "%" | "&" | "|" | "^" | "<<" | ">>" | "==" | "<" | "<=" | ">" | ">=";

export type Expr = {
  readonly type: Type;
  readonly at: number;
  readonly text?: () => string;
} /** The bits of a scalar. Those of a long double are a double's, which may only be near it. */ & (
  | {
      readonly kind: "constant";
      readonly value: bigint;
      readonly overflowsAt?: number;
      readonly isInexact?: boolean;
    }
  | { readonly kind: "variable"; readonly variable: Local | Global }
  | { readonly kind: "dereference"; readonly pointer: Expr }
  | { readonly kind: "member"; readonly base: Expr; readonly member: Member }
  /** Of an array of known length. */
  | { readonly kind: "element"; readonly base: Expr; readonly index: Expr }
  | { readonly kind: "literal"; readonly variable: Local | Global; readonly initial: Initial }
  | { readonly kind: "address" | "convert"; readonly operand: Expr }
  /** The operands have the same width, except in a shift. With a pointer, they count bytes. */
  | { readonly kind: "binary"; readonly operator: BinaryOperator; readonly left: Expr; readonly right: Expr }
  | { readonly kind: "conditional"; readonly condition: Expr; readonly ifTrue: Expr; readonly ifFalse: Expr }
  | { readonly kind: "sequence"; readonly effects: readonly Expr[]; readonly value: Expr }
  /** Stands for a value that an enclosing expression has computed. */
  | { readonly kind: "bound" }
  | { readonly kind: "bind"; readonly bound: Expr; readonly value: Expr; readonly body: Expr }
  | { readonly kind: "assign"; readonly target: Expr; readonly value: Expr }
  /** As `+=`. The value is computed from `old` and `right`, which are bound to the target and the operand. */
  | {
      readonly kind: "modify";
      readonly target: Expr;
      readonly operand: Expr;
      readonly old: Expr;
      readonly right: Expr;
      readonly value: Expr;
      readonly yieldsOld: boolean;
    }
  /** The instruction "update". `old` is bound, or a variable in a register, and is the result. */
  | {
      readonly kind: "update";
      readonly target: Expr;
      readonly old: Expr;
      readonly when: Expr;
      readonly value: Expr;
      readonly waitsFor?: string;
    }
  | {
      readonly kind: "call";
      readonly callee: Expr;
      readonly signature: FunctionType;
      readonly args: readonly Expr[];
      /** Does as well if nothing uses the result. */
      readonly ifUnused?: Expr;
      /** Does as well if only the sign of the result is used. */
      readonly ifSignOnly?: Expr;
    }
  | {
      readonly kind: "intrinsic";
      readonly args: readonly Expr[];
      readonly emit: (code: Code, args: Term[]) => Term | undefined;
      /** It emits no instruction. */
      readonly isPure?: boolean;
    }
  | {
      readonly kind: "statements";
      readonly steps: readonly Step[];
      readonly value?: Expr;
      readonly leave: Move;
    }
  | { readonly kind: "cutoff"; readonly reason: string }
);

export interface Block {
  readonly outer?: Extent;
  readonly locals: Local[];
  /** If a jump can enter it, its objects are all allocated at its start. */
  hasLabels: boolean;
}

/** What is in scope at some place: the start of a block, or a variable, and all that `outer` has. */
export interface Extent {
  readonly outer?: Extent;
  readonly depth: number;
  readonly block: Block;
  readonly local?: Local;
  readonly hasCleanup: boolean;
}

export interface Label {
  /** Known once it is placed. */
  extent?: Extent;
  /** A later jump may lead here although nothing before it does. */
  isOpen?: boolean;
  /** A round begins at some jump to it. */
  isLoop?: boolean;
}

export interface Move {
  readonly kind: "move";
  readonly at: number;
  readonly from: Extent;
  readonly to: Extent;
}

export interface Case {
  readonly low: bigint;
  readonly high: bigint;
  readonly label: Label;
}

export type Step =
  | Move
  | ({ readonly at: number } & (
      | { readonly kind: "evaluate"; readonly value: Expr }
      | {
          readonly kind: "declare";
          readonly extent: Extent;
          readonly local: Local;
          readonly initial?: Initial;
        }
      | { readonly kind: "label"; readonly label: Label }
      | { readonly kind: "round"; readonly label: Label }
      | { readonly kind: "goto"; readonly label: Label; readonly from: Extent; readonly isImplicit?: boolean }
      | { readonly kind: "branch"; readonly condition: Expr; readonly ifTrue: Label; readonly ifFalse: Label }
      | {
          readonly kind: "switch";
          readonly value: Expr;
          readonly cases: readonly Case[];
          readonly otherwise: () => Label;
          readonly from: Extent;
        }
      | {
          readonly kind: "return";
          readonly value?: Expr;
          readonly from: Extent;
          readonly isImplicit?: boolean;
        }
    ));

export interface Body {
  readonly returns: Type;
  /** A parameter is `passed` as another type in an old-style definition, and if it is a transparent union. */
  readonly parameters: readonly { readonly local: Local; readonly passed: Type }[];
  /** Points to the arguments that have no parameter. */
  readonly rest?: Local;
  readonly steps: readonly Step[];
}
