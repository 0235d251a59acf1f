// The syntax of a translation unit. `at` is the position of the token that a user would point at.
import type { Name } from "../../../../cpds/diagnostics.js";

/** Its name has no underscores around it. `_Alignas` is the attribute "aligned". */
export interface Attribute {
  readonly name: string;
  readonly at: number;
  readonly args: readonly Expression[];
}

export interface Qualifiers {
  isConst?: boolean;
  isVolatile?: boolean;
  isAtomic?: boolean;
}

export interface Tagged {
  readonly at: number;
  readonly tag?: string;
  readonly attributes: readonly Attribute[];
}

export interface RecordSpecifier extends Tagged {
  readonly kind: "struct" | "union";
  readonly members?: readonly (Declaration | StaticAssertion)[];
  /** The largest alignment of a member, from `#pragma pack`. */
  readonly pack?: number;
}

export interface EnumSpecifier extends Tagged {
  readonly kind: "enum";
  readonly base?: Specifiers;
  readonly enumerators?: readonly { readonly name: Name; readonly value?: Expression }[];
}

export type TypeSpecifier =
  | RecordSpecifier
  | EnumSpecifier
  | { readonly kind: "name"; readonly name: string }
  | { readonly kind: "typeof"; readonly operand: Expression | TypeName; readonly isUnqualified: boolean }
  | { readonly kind: "inferred" };

export interface Specifiers {
  readonly at: number;
  storage?: string;
  isInline?: boolean;
  isThreadLocal?: boolean;
  isComplex?: boolean;
  readonly qualifiers: Qualifiers;
  readonly attributes: Attribute[];
  /** Such as "unsigned" and "long". They are the type, unless there is a `type`. */
  readonly words: string[];
  type?: TypeSpecifier;
}

export interface FunctionDerivation {
  readonly kind: "function";
  parameters: readonly TypeName[];
  readonly isVariadic: boolean;
  readonly hasPrototype: boolean;
}

export type Derivation =
  | { readonly kind: "pointer"; readonly qualifiers: Qualifiers }
  | { readonly kind: "array"; readonly length?: Expression | "*" }
  | FunctionDerivation;

export interface Declarator {
  readonly name?: string;
  readonly at: number;
  /** In the order in which they apply to the specified type. */
  readonly derivations: readonly Derivation[];
  readonly attributes: Attribute[];
  /** The name for the linker, from `asm("…")`. */
  label?: string;
  bits?: Expression;
  initializer?: Initializer;
}

export interface TypeName {
  readonly kind: "type";
  readonly specifiers: Specifiers;
  readonly declarator: Declarator;
}

export type Designator =
  | { readonly at: number; readonly member: string }
  | { readonly at: number; readonly index: Expression; readonly last?: Expression };

export interface Braces {
  readonly kind: "braces";
  readonly at: number;
  readonly items: readonly { readonly designators: readonly Designator[]; readonly value: Initializer }[];
}

export type Initializer = Expression | Braces;

export type Expression = { readonly at: number; text?: () => string } & (
  | { readonly kind: "name" | "labelAddress"; readonly name: string }
  | { readonly kind: "number" | "character"; readonly spelling: string }
  | { readonly kind: "string"; readonly pieces: readonly string[] }
  | { readonly kind: "prefix" | "postfix"; readonly operator: string; readonly operand: Expression }
  | {
      readonly kind: "binary" | "assignment";
      readonly operator: string;
      readonly left: Expression;
      readonly right: Expression;
    }
  | { readonly kind: "comma"; readonly operands: readonly Expression[] }
  | {
      readonly kind: "conditional";
      readonly condition: Expression;
      readonly ifTrue?: Expression;
      readonly ifFalse: Expression;
    }
  | { readonly kind: "call"; readonly callee: Expression; readonly args: readonly Expression[] }
  | { readonly kind: "subscript"; readonly base: Expression; readonly index: Expression }
  | { readonly kind: "member"; readonly base: Expression; readonly name: string; readonly isArrow: boolean }
  | { readonly kind: "cast" | "vaArg"; readonly type: TypeName; readonly operand: Expression }
  | { readonly kind: "literal"; readonly type: TypeName; readonly braces: Braces }
  | { readonly kind: "sizeof" | "_Alignof" | "__alignof__"; readonly operand: Expression | TypeName }
  | { readonly kind: "offsetof"; readonly type: TypeName; readonly path: readonly Designator[] }
  | { readonly kind: "compatible"; readonly types: readonly [TypeName, TypeName] }
  | {
      readonly kind: "generic";
      readonly operand: Expression;
      readonly choices: readonly { readonly type?: TypeName; readonly value: Expression }[];
    }
  | { readonly kind: "statements"; readonly block: Block }
);

export interface Declaration {
  readonly kind: "declaration";
  readonly at: number;
  readonly specifiers: Specifiers;
  readonly declarators: readonly Declarator[];
}

export interface StaticAssertion {
  readonly kind: "staticAssertion";
  readonly at: number;
  readonly condition: Expression;
  readonly message?: string;
}

export interface FunctionDefinition {
  readonly kind: "function";
  readonly at: number;
  readonly specifiers: Specifiers;
  readonly declarator: Declarator;
  readonly body: Block;
  /** The calls that name a function, except those under sizeof and typeof. */
  readonly calls: readonly Name[];
}

export interface Block {
  readonly kind: "block";
  readonly at: number;
  readonly end: number;
  readonly localLabels: readonly string[];
  readonly items: readonly Statement[];
}

export type Label = { readonly at: number } & (
  | { readonly kind: "named"; readonly name: string }
  | { readonly kind: "case"; readonly value: Expression; readonly last?: Expression }
  | { readonly kind: "default" }
);

export interface Assembly {
  readonly kind: "asm";
  readonly at: number;
  readonly template: string;
  readonly operands: readonly { readonly constraint: string; readonly value: Expression }[];
}

export interface Pragma {
  readonly kind: "pragma";
  readonly at: number;
  readonly text: string;
}

export type External = Declaration | StaticAssertion | FunctionDefinition | Assembly | Pragma;

export type Statement =
  | External
  | Block
  | ({ readonly at: number } & (
      | { readonly kind: "expression" | "return"; readonly value?: Expression }
      | { readonly kind: "labelled"; readonly labels: readonly Label[]; readonly body: Statement }
      /** A chain of `else if` is one statement, so that its length is no depth. */
      | {
          readonly kind: "if";
          readonly arms: readonly { at: number; condition: Expression; body: Statement }[];
          readonly otherwise?: Statement;
        }
      | {
          readonly kind: "loop";
          readonly first?: Statement;
          readonly condition?: Expression;
          readonly step?: Expression;
          readonly body: Statement;
          readonly testsFirst: boolean;
        }
      | { readonly kind: "switch"; readonly value: Expression; readonly body: Statement }
      | { readonly kind: "goto"; readonly label: string }
      | { readonly kind: "computedGoto"; readonly target: Expression }
      | { readonly kind: "break" | "continue" }
    ));
