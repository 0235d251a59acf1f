import type { SyntaxNode } from "../syntax-tree.js";
import type { FunctionType, Type } from "./types.js";

/** A variable that exists for the whole run. It gets its cells when it is first used. */
export interface Static {
  readonly kind: "static";
  readonly name: string;
  readonly declarator: SyntaxNode;
  scope: Scope;
  readonly isPerThread: boolean;
  type: Type;
  isDefined: boolean;
  isBeingLaidOut?: boolean;
  initializer?: SyntaxNode;
}

export interface Definition {
  readonly kind: "function";
  readonly name: string;
  readonly type: FunctionType;
  readonly body: SyntaxNode;
}

export const isAtomic = ({ name }: Definition) => name.startsWith("__VERIFIER_atomic_");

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

  /** Without what its blocks declare later. */
  frozen(): Scope {
    if (!this.outer) return this;
    const copy = new Scope(this.outer.frozen());
    for (const [name, meaning] of this.own) copy.own.set(name, meaning);
    return copy;
  }

  find(name: string): Meaning | undefined {
    return this.own.get(name) ?? this.outer?.find(name);
  }
}
