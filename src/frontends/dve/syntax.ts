// What the grammar produces. Expressions have the shape of those of .cpds, so that one piece of code lowers both.
import type { Name } from "../../../cpds/diagnostics.js";
import type { Expression, ReferenceSyntax } from "../../../cpds/pushdown/format/syntax.js";

export type { Expression };

export const KEYWORDS = new Set([
  ...["accept", "and", "assert", "async", "byte", "channel", "commit", "const", "effect", "false", "guard"],
  ...["imply", "init", "int", "not", "or", "process", "property", "state", "sync", "system", "trans", "true"],
]);

/** Those that .cpds spells otherwise. C's division rounds towards zero. */
export const OPERATORS = { and: "&&", or: "||", "/": "quot", "%": "rem" };

export type Type = "byte" | "int";

/** `x`, `P->x` or `P.s`. */
export interface Reference extends ReferenceSyntax {
  readonly process?: Name;
  readonly isState?: boolean;
}

export interface VariableSyntax {
  readonly kind: "variable";
  readonly name: Name;
  readonly isConstant: boolean;
  readonly type: Type;
  readonly length: Expression | null;
  readonly initial: readonly Expression[];
}

export interface ChannelSyntax {
  readonly kind: "channel";
  readonly name: Name;
  readonly types: readonly Type[] | null;
  readonly capacity: Expression | null;
}

export interface TransitionSyntax {
  readonly at: number;
  /** Null for that of the transition before. */
  readonly from: Name | null;
  readonly to: Name;
  readonly guard: Expression;
  readonly sync: {
    readonly channel: Name;
    readonly role: "send" | "receive";
    readonly sends: readonly Expression[];
    readonly receives: readonly Reference[];
  } | null;
  readonly effects: readonly { readonly place: Reference; readonly value: Expression }[];
}

type Mark = { readonly at: number } & (
  | { readonly kind: "init" | "accept" | "commit"; readonly states: readonly Name[] }
  | {
      readonly kind: "assert";
      readonly assertions: readonly { readonly state: Name; readonly condition: Expression }[];
    }
);

export interface ProcessSyntax {
  readonly kind: "process";
  readonly name: Name;
  readonly variables: readonly VariableSyntax[];
  readonly states: readonly Name[];
  readonly marks: readonly Mark[];
  readonly transitions: readonly TransitionSyntax[];
}

export interface FileSyntax {
  readonly parts: readonly (VariableSyntax | ChannelSyntax | ProcessSyntax)[];
  readonly system: { readonly at: number; readonly mode: "async" | "sync"; readonly property: Name | null };
}
