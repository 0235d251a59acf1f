// A communicating pushdown system. States, symbols, actions and processes are indices into name tables.
import type { Expression, Reference, Variable } from "./data/expression.js";

/** In a rule: applies in every state and keeps it. In a pattern: matches every state. */
export const ANY_STATE = -1;
/** The action of a rule that its process takes alone. */
export const INTERNAL = -1;

export const ROLES = ["plain", "send", "receive", "broadcast", "listen"] as const;
export type Role = (typeof ROLES)[number];

export const ROLE_MARKS: Record<Role, string> = {
  plain: "",
  send: "!",
  receive: "?",
  broadcast: "!!",
  listen: "??",
};

/** The role of those with whom a process takes an action. */
export const PARTNER_ROLES: Record<Role, Role> = {
  plain: "plain",
  send: "receive",
  receive: "send",
  broadcast: "listen",
  listen: "broadcast",
};

export const isSender = (role: string) => role === "send" || role === "broadcast";

export interface Assignment {
  readonly place: Reference;
  readonly value: Expression;
}

/** What a rule does with variables. */
export interface RuleData {
  readonly guard: Expression;
  readonly sends: readonly Expression[];
  /** None, or as many as every sender of the action sends. */
  readonly receives: readonly Reference[];
  readonly assignments: readonly Assignment[];
}

export const NO_DATA: RuleData = { guard: 1, sends: [], receives: [], assignments: [] };

/** In the order of the text. */
export const expressionsOf = ({ guard, sends, receives, assignments }: RuleData): Expression[] => [
  ...sends,
  ...receives,
  guard,
  ...assignments.flatMap(({ place, value }) => [place, value]),
];

export const placesWrittenBy = ({ receives, assignments }: RuleData): Reference[] => [
  ...receives,
  ...assignments.map(({ place }) => place),
];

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
  readonly data?: RuleData;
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
  /** Where it is at rest although some rule starts there. */
  readonly final?: readonly ConfigurationPattern[];
}

export interface Action {
  readonly name: string;
  /** It is used with ! and ?. */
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

/** Holds when one of its conditions does, unless it says how many. Each is on another process. */
export interface Target {
  readonly anyOf: readonly Condition[];
  readonly count?: { readonly at: "least" | "most"; readonly number: number };
}

export type Decision = "reachable" | "unreachable";

export interface Query {
  readonly name: string;
  readonly line: number;
  /** All must hold at the same moment. */
  readonly targets: readonly Target[];
  /** The variables must satisfy it at that moment too. */
  readonly when?: Expression;
  /** Likewise: no step is possible and some process is not at rest, or a step could be taken but for going out of range. */
  readonly ending?: "deadlock" | "out-of-range";
  readonly expected: Decision | null;
}

export interface Model {
  readonly actions: readonly Action[];
  readonly processes: readonly Process[];
  readonly queries: readonly Query[];
  /** In the order of their slots. */
  readonly variables?: readonly Variable[];
  /** The assignments of a sender run after those of its receivers, and not in the order of the processes. */
  readonly receiversFirst?: true;
}

/** The query that a model with variables gets by itself. */
export const OUT_OF_RANGE = "out_of_range";

export const initialValues = ({ variables = [] }: Model) => variables.flatMap(({ initial }) => initial);

export function stateCount(process: Pick<Process, "states">): number {
  return Math.max(1, process.states.length);
}

export function ruleCount({ processes }: Model): number {
  return processes.reduce((sum, { rules }) => sum + rules.length + 1, 0);
}
