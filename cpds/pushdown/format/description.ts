// A model as plain data, with names where a Model has numbers. It means what the same .cpds text means.
import type { Decision, Role } from "../model.js";

export interface ModelDescription {
  readonly processes: readonly ProcessDescription[];
  readonly queries?: readonly QueryDescription[];
}

export interface ProcessDescription {
  readonly name: string;
  /** The stack is listed top first. */
  readonly initial: { readonly state?: string; readonly stack: readonly string[] };
  readonly rules: readonly RuleDescription[];
  /** Plain actions that need this process, besides those on its rules. */
  readonly alphabet?: readonly string[];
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
  /** "plain" by default; "send" is `!` and "receive" is `?`. */
  readonly role?: Role;
  /** Shown in witnesses and diagnostics. */
  readonly line?: number;
}

export interface QueryDescription {
  readonly name: string;
  /** All must hold at the same moment. */
  readonly targets: readonly (ConditionDescription | { readonly anyOf: readonly ConditionDescription[] })[];
  readonly expected?: Decision;
  readonly line?: number;
}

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
