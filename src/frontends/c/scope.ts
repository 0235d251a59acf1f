import type { SyntaxNode } from "../syntax-tree.js";
import type { FunctionType, Type } from "./types.js";

/** A variable that exists for the whole run. It gets its cells when it is first used. */
export interface Static {
  readonly kind: "static";
  readonly name: string;
  readonly declarator: SyntaxNode;
  readonly scope: Scope;
  readonly isPerThread: boolean;
  type: Type;
  isDefined: boolean;
  initializer?: SyntaxNode;
}

export interface Definition {
  readonly kind: "function";
  readonly name: string;
  readonly type: FunctionType;
  readonly body: SyntaxNode;
}

export type Meaning =
  | Static
  | Definition
  | { readonly kind: "prototype" }
  | { readonly kind: "type"; readonly type: Type }
  | { readonly kind: "enumerator"; readonly value: bigint }
  | { readonly kind: "local"; readonly type: Type; readonly cell: number; readonly isShared: boolean };

/** Tags are kept under names such as "struct queue". */
export class Scope {
  readonly own = new Map<string, Meaning>();

  constructor(private readonly outer?: Scope) {}

  find(name: string): Meaning | undefined {
    return this.own.get(name) ?? this.outer?.find(name);
  }
}
