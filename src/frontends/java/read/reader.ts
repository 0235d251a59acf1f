// What the readers of names, calls, creations and closures share.
import type { SyntaxNode } from "../../syntax-tree.js";
import { type Expression, type JavaClass, type Statement, type Type, UNKNOWN_TYPE } from "../program.js";
import type { Scope } from "./scope.js";
import type { Types } from "./types.js";

/** What expressions need from the readers of statements and of classes. */
export interface Readers {
  readonly types: Types;
  statement(node: SyntaxNode, scope: Scope): Statement;
  switchValue(node: SyntaxNode, scope: Scope): Expression;
  anonymousClass(body: SyntaxNode, supertype: Type, arity: number, scope: Scope): JavaClass;
}

/** The reader of expressions, as an interface so that the modules which it imports can call it. */
export interface Reader {
  readonly readers: Readers;
  read(node: SyntaxNode, scope: Scope): Expression;
  all(nodes: readonly SyntaxNode[], scope: Scope): Expression[];
  assign(target: Expression, value: Expression, scope: Scope, node: SyntaxNode): Expression;
}

export const plain = (operands: Expression[], type: Type = UNKNOWN_TYPE): Expression => ({
  kind: "plain",
  operands,
  type,
});
