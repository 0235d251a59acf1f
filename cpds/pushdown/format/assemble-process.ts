// Numbers the names in processes, and checks their rules and their use of actions.

import { NameTable } from "../../collections.js";
import { didYouMean, type Name, quote, type Reporter } from "../../diagnostics.js";
import {
  type Action,
  ANY_STATE,
  type Configuration,
  INTERNAL,
  type Process,
  type Role,
  type Rule,
} from "../model.js";
import type { RuleOf } from "./syntax.js";

interface Use {
  readonly at: number;
  readonly firstUser: string;
  isShared: boolean;
}

/** The actions of a model, and who uses each in which role. */
export class ActionAssembler {
  private readonly table = new NameTable();
  private readonly uses: Record<Role, Use | null>[] = [];

  constructor(private readonly reporter: Reporter) {}

  use(name: Name, role: Role, user: string): number {
    const action = this.table.add(name.text);
    this.uses[action] ??= { plain: null, send: null, receive: null };
    const uses = this.uses[action];
    const use = uses[role];
    if (use !== null) {
      use.isShared ||= use.firstUser !== user;
      return action;
    }
    uses[role] = { at: name.at, firstUser: user, isShared: false };
    const other = role === "plain" ? (uses.send ?? uses.receive) : uses.plain;
    if (other !== null) {
      const message = `the action ${quote(name.text)} is used both plain and with ! or ?`;
      const hint = `${quote(other.firstUser)} uses it the other way; an alphabet lists plain actions only`;
      this.reporter.error(name.at, "mixed-action", message, hint);
    }
    return action;
  }

  finish(): Action[] {
    return this.table.values.map((name, action) => {
      const { plain, send, receive } = this.uses[action];
      if (plain && !plain.isShared)
        this.warn(name, plain, "lone-action", `only ${quote(plain.firstUser)} knows the action`);
      if (send && !hasPartner(send, receive))
        this.warn(name, send, "unreceived-action", "no other process receives");
      if (receive && !hasPartner(receive, send))
        this.warn(name, receive, "unsent-action", "no other process sends");
      return { name, pairwise: plain === null };
    });
  }

  private warn(name: string, { at }: Use, code: string, problem: string): void {
    // Short names and members of one family are all near each other without being misspelt.
    const family = `${name.split("[")[0]}[`;
    const others = () => this.table.values.filter((other) => !other.startsWith(family));
    const hint = () => (name.length > 2 ? didYouMean(name, others()) : undefined);
    this.reporter.warn(at, code, `${problem} ${quote(name)}`, hint);
  }
}

function hasPartner(use: Use, opposite: Use | null): boolean {
  return opposite !== null && (use.isShared || opposite.isShared || use.firstUser !== opposite.firstUser);
}

export interface AssemblyContext {
  readonly reporter: Reporter;
  readonly actions: ActionAssembler;
  readonly lineAt: (at: number) => number;
}

/** Numbers the names of one process and checks its rules. */
export class ProcessAssembler {
  readonly states = new NameTable();
  readonly symbols = new NameTable();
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

  addRule({ at, from, top, to, push, action, role }: RuleOf<Name>): void {
    const { reporter, actions, lineAt } = this.context;
    if ((from === null) !== (to === null)) {
      const message = `a rule of ${quote(this.name.text)} names a state on one side only`;
      const hint = "name a state on both sides, or on neither to keep whatever state the process is in";
      reporter.error(at, "one-sided-state", message, hint);
    }
    const rule: Rule = {
      from: this.state(from),
      top: this.symbol(top),
      to: this.state(to),
      push: push.map(this.symbol),
      action: action === null ? INTERNAL : actions.use(action, role, this.name.text),
      role,
      line: lineAt(at),
    };
    if (action !== null && role === "plain") this.alphabet.add(rule.action);
    this.rules.push(rule);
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
