// What the grammar produces. `at` is an offset in the text; `size` is a length in characters.
import type { Name } from "../../diagnostics.js";
import { type Operator, PRECEDENCE } from "../data/expression.js";
import type { Decision, Role } from "../model.js";

export interface NameSyntax extends Name {
  readonly indices: readonly Expression[];
  /** An unquoted `_`. */
  readonly isWildcard?: true;
}

export const NO_INDICES: readonly Expression[] = [];

export interface Operation {
  readonly operator: Operator;
  readonly at: number;
  readonly operand: Expression;
}

/** Chains are lists, so that only parentheses make a tree deep. Signs are listed innermost first. */
export type Expression =
  | number
  | ReferenceSyntax
  | {
      readonly kind: "unary";
      readonly at: number;
      readonly signs: readonly ("!" | "+" | "-" | "~")[];
      readonly operand: Expression;
    }
  | { readonly kind: "chain"; readonly first: Expression; readonly rest: readonly Operation[] }
  | {
      readonly kind: "conditional";
      readonly at: number;
      readonly test: Expression;
      readonly ifTrue: Expression;
      readonly ifFalse: Expression;
    }
  | Quantifier;

/** A constant, a variable or an element of an array. */
export interface ReferenceSyntax extends NameSyntax {
  readonly kind: "variable";
}

export interface Quantifier {
  readonly kind: "quantifier";
  readonly at: number;
  readonly word: "all" | "any" | "sum";
  readonly range: Range;
  readonly body: Expression;
}

export interface Bounds {
  readonly low: Expression;
  readonly high: Expression;
}

export interface Range extends Bounds {
  readonly variable: Name;
  readonly size: number;
}

export interface AssignmentSyntax {
  readonly place: ReferenceSyntax;
  readonly value: Expression;
}

export interface DataSyntax {
  readonly guard: Expression;
  readonly sends: readonly Expression[];
  readonly receives: readonly ReferenceSyntax[];
  readonly assignments: readonly AssignmentSyntax[];
}

export interface VarSyntax extends Extent {
  readonly kind: "var";
  readonly name: Name;
  readonly dimensions: readonly Bounds[];
  readonly type: Bounds | "bool";
  readonly wraps: boolean;
  readonly initial: {
    readonly at: number;
    readonly isList: boolean;
    readonly values: readonly { readonly at: number; readonly value: Expression }[];
  } | null;
}

export type RuleSyntax = Extent & RuleOf<NameSyntax> & { readonly kind: "rule"; readonly data?: DataSyntax };

export interface RuleOf<N> {
  readonly at: number;
  readonly from: N | null;
  readonly top: N;
  readonly to: N | null;
  readonly push: readonly N[];
  readonly action: N | null;
  readonly role: Role;
}

export interface Extent {
  readonly at: number;
  readonly size: number;
}

type Statement = Extent &
  (
    | RuleSyntax
    | VarSyntax
    | { readonly kind: "final"; readonly patterns: readonly ConfigurationsOf<NameSyntax>[] }
    | { readonly kind: "init"; readonly state: NameSyntax | null; readonly stack: readonly NameSyntax[] }
    | { readonly kind: "alphabet"; readonly actions: readonly NameSyntax[] }
  );

interface Arm {
  readonly condition: Expression;
  readonly items: readonly Item[];
}

export type Item =
  | Statement
  | (Extent & { readonly kind: "for"; readonly range: Range; readonly items: readonly Item[] })
  | (Extent & { readonly kind: "if"; readonly arms: readonly Arm[]; readonly otherwise: readonly Item[] });

export type PatternOf<N> =
  | { readonly kind: "symbol"; readonly name: N }
  | { readonly kind: "any" }
  | { readonly kind: "sequence" | "choice"; readonly parts: readonly PatternOf<N>[] }
  | { readonly kind: "star" | "plus" | "optional"; readonly body: PatternOf<N> };

/** Null stands for any state, or any stack. */
export interface ConfigurationsOf<N> {
  readonly state: N | null;
  readonly stack: PatternOf<N> | null;
}

export interface ConditionOf<N> {
  readonly some: boolean;
  readonly process: N;
  readonly patterns: readonly ConfigurationsOf<N>[];
}

interface ConstantSyntax {
  readonly kind: "const";
  readonly name: Name;
  readonly value: Expression;
}

export interface ProcessSyntax {
  readonly kind: "process";
  readonly name: NameSyntax;
  readonly range: Range | null;
  readonly items: readonly Item[];
}

export interface QuerySyntax {
  readonly kind: "query";
  readonly name: NameSyntax;
  readonly clauses: readonly (
    | { readonly kind: "expect"; readonly at: number; readonly verdict: Decision }
    | {
        readonly kind: "target";
        readonly anyOf: readonly ConditionOf<NameSyntax>[];
        readonly count?: { readonly at: "least" | "most"; readonly number: Expression };
      }
    | { readonly kind: "when"; readonly at: number; readonly condition: Expression }
    | { readonly kind: "deadlock" }
  )[];
}

export type FileSyntax = readonly (
  | ConstantSyntax
  | VarSyntax
  | ProcessSyntax
  | QuerySyntax
  | { readonly kind: "order" }
)[];

export function groupByPrecedence(first: Expression, rest: readonly Operation[], level = 0): Expression {
  if (rest.length <= 1) return rest.length === 0 ? first : { kind: "chain", first, rest };
  const loosest = PRECEDENCE[level];
  const cuts = rest.flatMap(({ operator }, index) => (loosest.includes(operator) ? [index] : []));
  const head = groupByPrecedence(first, rest.slice(0, cuts[0]), level + 1);
  const tail = cuts.map((cut, index) => ({
    operator: rest[cut].operator,
    at: rest[cut].at,
    operand: groupByPrecedence(rest[cut].operand, rest.slice(cut + 1, cuts[index + 1]), level + 1),
  }));
  return tail.length === 0 ? head : { kind: "chain", first: head, rest: tail };
}

export const REPETITIONS = { "*": "star", "+": "plus", "?": "optional" } as const;

/** A run of marks is one repetition: `a++` is `a+`, and any mixture is `a*`. */
export function repeated<N>(body: PatternOf<N>, marks: readonly (keyof typeof REPETITIONS)[]): PatternOf<N> {
  if (marks.length === 0) return body;
  return { kind: marks.every((mark) => mark === marks[0]) ? REPETITIONS[marks[0]] : "star", body };
}

/** The pattern and all that lie within it, in the order of the text. */
export function patternParts<N>(pattern: PatternOf<N>, found: PatternOf<N>[] = []): PatternOf<N>[] {
  found.push(pattern);
  if ("body" in pattern) patternParts(pattern.body, found);
  else if ("parts" in pattern) for (const part of pattern.parts) patternParts(part, found);
  return found;
}
