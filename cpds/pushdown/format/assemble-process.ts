import { NameTable } from "../../collections.js";
import { type Name, quote, type Reporter } from "../../diagnostics.js";
import { ANY_STATE, type Configuration, INTERNAL, type Process, type Rule, type RuleData } from "../model.js";
import type { ActionAssembler } from "./assemble-actions.js";
import type { ConfigurationsOf, RuleOf } from "./syntax.js";

export interface AssemblyContext {
  readonly reporter: Reporter;
  readonly actions: ActionAssembler;
  readonly lineAt: (at: number) => number;
}

/** Numbers the names of one process and checks its rules. */
export class ProcessAssembler {
  readonly states = new NameTable();
  readonly symbols = new NameTable();
  /** By rule: where it is written. */
  readonly places: number[] = [];
  readonly finals: ConfigurationsOf<Name>[] = [];
  private readonly rules: Rule[] = [];
  private readonly alphabet = new Set<number>();
  private init: (Configuration & { readonly at: number }) | null = null;

  constructor(
    readonly name: Name,
    readonly index: number,
    private readonly context: AssemblyContext,
  ) {}

  setInitial(at: number, state: Name | null, stack: readonly Name[]): void {
    if (this.init !== null) {
      this.context.reporter.error(at, "duplicate-init", `${quote(this.name.text)} already has an init`);
    }
    this.init = { at, state: this.state(state), stack: stack.map(this.symbol) };
  }

  addToAlphabet(action: Name): void {
    this.alphabet.add(this.context.actions.use(action, "plain", this.name.text));
  }

  addFinal(patterns: readonly ConfigurationsOf<Name>[]): void {
    for (const pattern of patterns) this.finals.push(pattern);
  }

  addRule({ at, from, top, to, push, action, role }: RuleOf<Name>, data?: RuleData): void {
    const { reporter, actions, lineAt } = this.context;
    if ((from === null) !== (to === null)) {
      const message = `a rule of ${quote(this.name.text)} names a state on one side only`;
      const hint = "name a state on both sides, or on neither to keep whatever state the process is in";
      reporter.error(at, "one-sided-state", message, hint);
    }
    const arity = data ? data.sends.length + data.receives.length : 0;
    const rule: Rule = {
      from: this.state(from),
      top: this.symbol(top),
      to: this.state(to),
      push: push.map(this.symbol),
      action: action === null ? INTERNAL : actions.use(action, role, this.name.text, arity),
      role,
      line: lineAt(at),
    };
    if (action !== null && role === "plain") this.alphabet.add(rule.action);
    const isIdle = !data || (data.guard === 1 && arity + data.assignments.length === 0);
    this.rules.push(isIdle ? rule : { ...rule, data });
    this.places.push(at);
  }

  finish(): Process {
    const { init, rules } = this;
    const { reporter } = this.context;
    const name = this.name.text;
    const states = this.states.values;
    if (init === null) {
      const hint = "say how it starts, as in: init <main>;";
      reporter.error(this.name.at, "missing-init", `${quote(name)} has no init`, hint);
    } else if (init.state === ANY_STATE && states.length > 0) {
      const message = `the rules of ${quote(name)} name states, but its init names none`;
      const hint = `put the first state, such as ${quote(states[0])}, before the stack`;
      reporter.error(init.at, "missing-initial-state", message, hint);
    }
    const initial = { state: Math.max(0, init?.state ?? 0), stack: init?.stack ?? [] };
    return { name, states, symbols: this.symbols.values, initial, rules, alphabet: [...this.alphabet] };
  }

  private state(name: Name | null): number {
    return name === null ? ANY_STATE : this.states.add(name.text);
  }

  private readonly symbol = (name: Name): number => this.symbols.add(name.text);
}
