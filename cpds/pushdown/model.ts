// A communicating pushdown system. States, symbols, actions and processes are indices into name tables.

/** In a rule: applies in every state and keeps it. In a pattern: matches every state. */
export const ANY_STATE = -1;
/** The action of a rule that its process takes alone. */
export const INTERNAL = -1;

export type Role = "plain" | "send" | "receive";

export interface Rule {
  /** `from` and `to` are both ANY_STATE, or neither is. */
  readonly from: number;
  readonly top: number;
  readonly to: number;
  /** What replaces the top symbol, new top first. */
  readonly push: readonly number[];
  readonly action: number;
  /** "plain" for internal rules too. */
  readonly role: Role;
  readonly line: number;
}

export interface Configuration {
  readonly state: number;
  /** Top first. */
  readonly stack: readonly number[];
}

export interface Process {
  readonly name: string;
  /** Empty when the process names no state; it is then always in state 0. */
  readonly states: readonly string[];
  readonly symbols: readonly string[];
  readonly initial: Configuration;
  readonly rules: readonly Rule[];
  /** The plain actions that cannot happen without this process, each once. */
  readonly alphabet: readonly number[];
}

export interface Action {
  readonly name: string;
  readonly pairwise: boolean;
}

/** A regular expression over a whole stack, top first. A choice of nothing matches nothing. */
export type StackPattern =
  | { readonly kind: "symbol"; readonly symbol: number }
  | { readonly kind: "any" }
  | { readonly kind: "sequence"; readonly parts: readonly StackPattern[] }
  | { readonly kind: "choice"; readonly parts: readonly StackPattern[] }
  | { readonly kind: "star" | "plus" | "optional"; readonly body: StackPattern };

export const ANY_STACK: StackPattern = { kind: "star", body: { kind: "any" } };

export interface ConfigurationPattern {
  readonly state: number;
  readonly stack: StackPattern;
}

/** Holds when the process matches one of the patterns. */
export interface Condition {
  readonly process: number;
  readonly patterns: readonly ConfigurationPattern[];
}

/** Holds when one of its conditions does. Only `some` gives several, each on another process. */
export interface Target {
  readonly anyOf: readonly Condition[];
}

export type Decision = "reachable" | "unreachable";

export interface Query {
  readonly name: string;
  readonly line: number;
  /** All must hold at the same moment. */
  readonly targets: readonly Target[];
  readonly expected: Decision | null;
}

export interface Model {
  readonly actions: readonly Action[];
  readonly processes: readonly Process[];
  readonly queries: readonly Query[];
}

export function stateCount(process: Process): number {
  return Math.max(1, process.states.length);
}

export function ruleCount({ processes }: Model): number {
  return processes.reduce((sum, { rules }) => sum + rules.length + 1, 0);
}
