// Escape analysis: where the object of an expression comes from, and whether another thread can have it yet.
import type { Expression, JavaNode, Variable } from "../program.js";
import type { Context, Invocation } from "./graph.js";

export type Input = "this" | Variable;

export interface Origin {
  /** "new": this thread allocated it, or took it over. Otherwise, the input through which the method got it. */
  readonly root: "new" | Input;
  /** It has not been published since it was allocated, or since the method was entered. */
  readonly isIntact: boolean;
  /** It is only reached from the root. It is private while the root is, but any thread may have allocated it. */
  readonly isPart: boolean;
}

export class Escapes {
  /** Every `this` is one expression, so `user` says which is meant: the access or call whose operand it is. */
  originOf(expression: Expression, _context: Context, _user?: JavaNode): Origin | undefined {
    if (expression.kind === "this") return { root: "this", isIntact: false, isPart: false };
    return expression.kind === "new" ? { root: "new", isIntact: false, isPart: false } : undefined;
  }

  /** The origin, in the caller, of what an invocation passes for an input of its callee. */
  originOfInput({ site, isCallback }: Invocation, input: Input): Origin | undefined {
    const isNew = site.kind === "new" && !isCallback && input === "this";
    return isNew ? { root: "new", isIntact: true, isPart: false } : undefined;
  }

  /** Whether the object is intact and new along every call path. */
  isAlwaysPrivate(expression: Expression, context: Context, user?: JavaNode): boolean {
    const origin = this.originOf(expression, context, user);
    return origin?.root === "new" && origin.isIntact;
  }
}
