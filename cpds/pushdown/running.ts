// One process of the plain interpreter.
import { getOrAdd } from "../collections.js";
import {
  ANY_STATE,
  type ConfigurationPattern,
  type Process,
  type Role,
  type Rule,
  type StackPattern,
} from "./model.js";
import type { ClaimedStep, Move, Start } from "./witness.js";

export type ClaimedMove = ClaimedStep["moves"][number];

export class RunningProcess {
  readonly name: string;
  private state: number;
  /** Top last. */
  private readonly stack: number[];
  private readonly rulesByTop: Rule[][] = [];
  /** By top symbol, then by signature. Filled for the symbols that come to the top. */
  private readonly tables: Map<string, Rule[]>[] = [];
  /** Of the rules with variables. */
  private readonly positions = new Map<Rule, number>();

  constructor(
    readonly definition: Process,
    readonly index: number,
  ) {
    this.name = definition.name;
    this.state = definition.initial.state;
    this.stack = definition.initial.stack.toReversed();
    for (const [position, rule] of definition.rules.entries()) {
      this.rulesByTop[rule.top] ??= [];
      this.rulesByTop[rule.top].push(rule);
      if (rule.data) this.positions.set(rule, position);
    }
  }

  snapshot(): Start {
    const stack = this.names(this.stack).reverse();
    return { process: this.name, state: this.stateName(this.state), stack };
  }

  /** Those that start from its state and top symbol. */
  get rules(): Rule[] {
    const rules = this.rulesByTop[this.stack.at(-1) ?? -1] ?? [];
    return rules.filter(({ from }) => from === ANY_STATE || from === this.state);
  }

  get isAtRest(): boolean {
    return this.rules.length === 0 || this.matches(this.definition.final ?? []);
  }

  /** The rules that would make this move now, guards aside. The one that it claims to be comes first. */
  find(move: ClaimedMove, action: number, role: Role): Rule[] {
    const top = this.stack.at(-1);
    if (top === undefined) return [];
    if (move.pop !== undefined && move.pop !== this.definition.symbols[top]) return [];
    const table = this.tableFor(top);
    const named = table.get(signature(this.state, move.state, move.push, action, role)) ?? [];
    const keeping =
      move.state === this.stateName(this.state)
        ? table.get(signature(ANY_STATE, null, move.push, action, role))
        : undefined;
    const fit = (rule: Rule) =>
      (rule.line === move.line ? 2 : 0) + Number(this.positions.get(rule) === move.rule);
    return named.concat(keeping ?? []).sort((a, b) => fit(b) - fit(a));
  }

  apply(rule: Rule): Move {
    this.stack.pop();
    for (let i = rule.push.length - 1; i >= 0; i--) this.stack.push(rule.push[i]);
    if (rule.to !== ANY_STATE) this.state = rule.to;
    return {
      process: this.name,
      state: this.stateName(this.state),
      pop: this.definition.symbols[rule.top],
      push: this.names(rule.push),
      line: rule.line,
      ...(rule.data && { rule: this.positions.get(rule) }),
    };
  }

  matches(patterns: readonly ConfigurationPattern[]): boolean {
    return patterns.some(
      ({ state, stack }) => (state === ANY_STATE || state === this.state) && matches(stack, this.stack),
    );
  }

  /** As in "busy <ask>". */
  get head(): string {
    return configuration(this.stateName(this.state), this.names(this.stack.slice(-1)));
  }

  describe(): string {
    const shown = this.names(this.stack.slice(-6)).reverse();
    if (shown.length < this.stack.length) shown.push("…");
    return `${this.name} is at ${configuration(this.stateName(this.state), shown)}`;
  }

  lacks(move: ClaimedMove, action: string | null): string {
    const kind = action === null ? "internal rule" : `rule on ${action}`;
    const what = move.pop ?? "its top";
    return `${this.describe()} and has no ${kind} that replaces ${what} by ${configuration(move.state, move.push)}`;
  }

  private tableFor(top: number): Map<string, Rule[]> {
    if (this.tables[top]) return this.tables[top];
    const table = new Map<string, Rule[]>();
    for (const rule of this.rulesByTop[top] ?? []) {
      const { from, to, push, action, role } = rule;
      getOrAdd(table, signature(from, this.stateName(to), this.names(push), action, role), () => []).push(
        rule,
      );
    }
    this.tables[top] = table;
    return table;
  }

  private stateName(state: number): string | null {
    return this.definition.states[state] ?? null;
  }

  private names(symbols: readonly number[]): string[] {
    return symbols.map((symbol) => this.definition.symbols[symbol]);
  }
}

function signature(from: number, to: string | null, push: readonly string[], action: number, role: Role) {
  return JSON.stringify([from, to, push, action, role]);
}

function configuration(state: string | null, stack: readonly string[]): string {
  return `${state === null ? "" : `${state} `}<${stack.join(" ")}>`;
}

interface Node {
  readonly free: Node[];
  readonly reading: { readonly symbol: number | "any"; readonly next: Node }[];
}

/** Thompson's construction and simulation, without recursion. The stack has its top last. */
function matches(pattern: StackPattern, stack: readonly number[]): boolean {
  const node = (): Node => ({ free: [], reading: [] });
  const [start, end] = [node(), node()];
  const pending: [StackPattern, Node, Node][] = [[pattern, start, end]];
  for (const [part, from, to] of pending) {
    if (part.kind === "symbol") from.reading.push({ symbol: part.symbol, next: to });
    else if (part.kind === "any") from.reading.push({ symbol: "any", next: to });
    else if (part.kind === "choice") for (const option of part.parts) pending.push([option, from, to]);
    else if (part.kind === "sequence") {
      let last = from;
      for (const factor of part.parts) {
        const next = node();
        pending.push([factor, last, next]);
        last = next;
      }
      last.free.push(to);
    } else {
      const [enter, leave] = [node(), node()];
      pending.push([part.body, enter, leave]);
      from.free.push(enter);
      leave.free.push(to);
      if (part.kind !== "plus") from.free.push(to);
      if (part.kind !== "optional") leave.free.push(enter);
    }
  }

  let current = new Set([start]);
  for (let depth = stack.length - 1; current.size > 0; depth--) {
    for (const { free } of current) for (const next of free) current.add(next);
    if (depth < 0) return current.has(end);
    const following = new Set<Node>();
    for (const { reading } of current) {
      for (const { symbol, next } of reading)
        if (symbol === "any" || symbol === stack[depth]) following.add(next);
    }
    current = following;
  }
  return false;
}
