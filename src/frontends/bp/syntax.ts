// What the grammar produces. `at` is an offset in the text.
import type { Name } from "../../../cpds/diagnostics.js";

export type ExpressionSyntax =
  | { readonly kind: "name"; readonly name: Name; readonly primed: boolean }
  | { readonly kind: "constant"; readonly value: boolean }
  | { readonly kind: "choice" }
  | { readonly kind: "not" | "and" | "or" | "xor" | "if"; readonly operands: readonly ExpressionSyntax[] };

export interface CallSyntax {
  readonly name: Name;
  readonly args: readonly ExpressionSyntax[];
}

export interface Arm {
  readonly at: number;
  readonly condition: ExpressionSyntax;
  readonly body: readonly Statement[];
}

export type Statement = { readonly at: number; readonly labels: readonly Name[] } & (
  | { readonly kind: "skip" | "end_thread" | "atomic_begin" | "atomic_end" }
  | { readonly kind: "goto" | "dead" | "decl"; readonly names: readonly Name[] }
  | { readonly kind: "assume" | "assert" | "enforce"; readonly condition: ExpressionSyntax }
  | { readonly kind: "return"; readonly values: readonly ExpressionSyntax[] }
  | {
      readonly kind: "assign";
      readonly targets: readonly Name[];
      readonly values: readonly ExpressionSyntax[];
      readonly constraint: ExpressionSyntax | null;
    }
  | { readonly kind: "call"; readonly targets: readonly Name[]; readonly call: CallSyntax }
  | { readonly kind: "start_call"; readonly call: CallSyntax }
  | { readonly kind: "start_goto"; readonly label: Name }
  | { readonly kind: "if"; readonly arms: readonly Arm[]; readonly otherwise: readonly Statement[] }
  | { readonly kind: "while"; readonly condition: ExpressionSyntax; readonly body: readonly Statement[] }
);

export interface ProcedureSyntax {
  readonly kind: "procedure";
  readonly name: Name;
  readonly width: number;
  readonly parameters: readonly Name[];
  readonly body: readonly Statement[];
  readonly end: number;
}

export type FileSyntax = readonly (
  | ProcedureSyntax
  | { readonly kind: "decl"; readonly names: readonly Name[] }
)[];

export function negated(operand: ExpressionSyntax): ExpressionSyntax {
  return operand.kind === "not" ? operand.operands[0] : { kind: "not", operands: [operand] };
}

/** Loosest first, as in C. */
const PRECEDENCE = [["->", "=>"], ["|", "||"], ["^"], ["&", "&&"], ["=", "==", "!="]];

/** Chains stay flat, so that only parentheses make a tree deep. `operators[i]` stands after `operands[i]`. */
export function grouped(
  operands: readonly ExpressionSyntax[],
  operators: readonly string[],
  level = 0,
): ExpressionSyntax {
  if (operators.length === 0) return operands[0];
  const cuts = operators.flatMap((operator, index) => (PRECEDENCE[level].includes(operator) ? [index] : []));
  const parts = [-1, ...cuts].map((cut, index) => {
    const end = cuts[index] ?? operators.length;
    return grouped(operands.slice(cut + 1, end + 1), operators.slice(cut + 1, end), level + 1);
  });
  if (parts.length === 1) return parts[0];
  if (level === 0)
    return { kind: "or", operands: parts.map((part, index) => (index < cuts.length ? negated(part) : part)) };
  const chain: ExpressionSyntax = { kind: level === 1 ? "or" : level === 3 ? "and" : "xor", operands: parts };
  const equalities = cuts.filter((cut) => operators[cut].startsWith("=")).length;
  return equalities % 2 === 1 ? negated(chain) : chain;
}
