// A model as plain data, with names where a Model has numbers. It means what the same .cpds text means.
import type { Decision, Role } from "../model.js";

export interface ModelDescription {
  readonly processes: readonly ProcessDescription[];
  readonly queries?: readonly QueryDescription[];
  /** The shared ones. */
  readonly variables?: readonly VariableDescription[];
}

type Range = readonly [low: number, high: number];

export interface VariableDescription {
  /** Expressions must be able to name it, so it has letters, digits and _ only. */
  readonly name: string;
  readonly type: Range | "bool";
  /** For an array: the range of each index. */
  readonly indices?: readonly Range[];
  /** One value for all elements, or one for each. By default 0. */
  readonly initial?: number | boolean | readonly (number | boolean)[];
  readonly wrapping?: boolean;
  readonly line?: number;
}

export interface ProcessDescription {
  readonly name: string;
  /** The stack is listed top first. */
  readonly initial: { readonly state?: string; readonly stack: readonly string[] };
  readonly rules: readonly RuleDescription[];
  /** Plain actions that need this process, besides those on its rules. */
  readonly alphabet?: readonly string[];
  readonly variables?: readonly VariableDescription[];
  /** Where it is at rest. */
  readonly final?: readonly Omit<ConditionDescription, "process">[];
  readonly line?: number;
}

export interface RuleDescription {
  /** Give both `from` and `to`, or neither: the rule then applies in every state and keeps it. */
  readonly from?: string;
  readonly top: string;
  readonly to?: string;
  /** What replaces the top symbol, new top first. */
  readonly push: readonly string[];
  /** Without one, the rule is internal. */
  readonly action?: string;
  /** "plain" by default; "send" is `!`, "receive" is `?`, "broadcast" is `!!` and "listen" is `??`. */
  readonly role?: Role;
  /** The expressions that it sends, or the variables in which it stores what it receives. */
  readonly values?: readonly string[];
  /** An expression as in .cpds text, such as "x < 3". */
  readonly when?: string;
  /** Likewise, such as "x = x + 1, y = 0". */
  readonly do?: string;
  /** Shown in witnesses and diagnostics. */
  readonly line?: number;
}

export interface QueryDescription {
  readonly name: string;
  /** All must hold at the same moment. */
  readonly targets: readonly TargetDescription[];
  readonly expected?: Decision;
  readonly line?: number;
}

export type TargetDescription =
  | ConditionDescription
  /** `atLeast` or `atMost` counts the processes that match. By default it is at least one. */
  | { readonly anyOf: readonly ConditionDescription[]; readonly atLeast?: number; readonly atMost?: number }
  | { readonly when: string }
  | { readonly deadlock: true };

/** Without `state`, any state; without `stack`, any stack. */
export interface ConditionDescription {
  readonly process: string;
  readonly state?: string;
  readonly stack?: StackDescription;
}

/** A regular expression over the whole stack, top first. A string is a symbol; an array is a sequence. */
export type StackDescription =
  | string
  | readonly StackDescription[]
  | { readonly any: true }
  | { readonly anyOf: readonly StackDescription[] }
  | { readonly star: StackDescription }
  | { readonly plus: StackDescription }
  | { readonly optional: StackDescription };
