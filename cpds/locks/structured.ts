// A lock program as nested statements over names, which is what a front end produces.
// `at` and `end` are positions: offsets where the program was parsed from a text, and lines where it was generated.
import type { Name } from "../diagnostics.js";

export interface Block {
  readonly statements: readonly Statement[];
  /** The closing brace. */
  readonly end: number;
}

export type Statement = { readonly at: number } & (
  | {
      readonly kind: "read" | "write" | "lock" | "unlock" | "alloc" | "start" | "join" | "call";
      readonly name: Name;
    }
  | { readonly kind: "trylock" | "signal" | "await"; readonly name: Name }
  | { readonly kind: "unitbegin" | "unitend" | "skip" | "return" }
  | { readonly kind: "if"; readonly branches: readonly Block[]; readonly hasElse: boolean }
  | { readonly kind: "while" | "unit"; readonly body: Block }
  | { readonly kind: "synchronized"; readonly name: Name; readonly body: Block }
);

export interface FunctionSyntax {
  readonly kind: "function";
  readonly name: Name;
  readonly lock: Name | null;
  readonly body: Block;
}

export type Declaration =
  | { readonly kind: "lock" | "var" | "event"; readonly names: readonly Name[] }
  | { readonly kind: "readlock"; readonly name: Name; readonly of: Name }
  | { readonly kind: "set"; readonly name: Name; readonly names: readonly Name[] }
  | { readonly kind: "process"; readonly name: Name; readonly functions: readonly FunctionSyntax[] }
  | FunctionSyntax;
