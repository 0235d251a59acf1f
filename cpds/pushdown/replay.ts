// A plain interpreter that checks a run against the user's own rules. It shares no code with the
// search, so that one mistake cannot both find a run and approve it.
import {
  ANY_STATE,
  type Condition,
  INTERNAL,
  type Model,
  type Process,
  type Query,
  type Role,
  type Rule,
  type StackPattern,
} from "./model.js";
import type { ClaimedStep, Move, Start, Step, Witness } from "./witness.js";

export type Replay =
  | { readonly ok: true; readonly witness: Witness }
  /** `step` counts from 0; it is null when the run is legal but misses the target. */
  | { readonly ok: false; readonly step: number | null; readonly message: string };

type ClaimedMove = ClaimedStep["moves"][number];

class IllegalStep extends Error {}

/** Runs the steps from the initial configuration, and checks that the query's targets hold at the end. */
export function replay(model: Model, query: Query, steps: readonly ClaimedStep[]): Replay {
  const system = new System(model);
  const initial = system.processes.map((running) => running.snapshot());
  const taken: Step[] = [];
  try {
    for (const step of steps) taken.push(system.take(step));
  } catch (error) {
    if (error instanceof IllegalStep) return { ok: false, step: taken.length, message: error.message };
    throw error;
  }
  const missed = query.targets.find(
    ({ anyOf }) => !anyOf.some((condition) => system.processes[condition.process].satisfies(condition)),
  );
  if (!missed) return { ok: true, witness: { initial, steps: taken } };
  const ends = missed.anyOf.slice(0, 3).map(({ process }) => system.processes[process].describe());
  const message = [`the run does not end in the target of ${query.name}`, ...ends].join("; ");
  return { ok: false, step: null, message };
}

class System {
  readonly processes: RunningProcess[];
  private readonly byName: Map<string, RunningProcess>;
  private readonly actions: Map<string, number>;
  private readonly participants: Set<RunningProcess>[];

  constructor(private readonly model: Model) {
    this.processes = model.processes.map((definition) => new RunningProcess(definition));
    this.byName = new Map(this.processes.map((running) => [running.name, running]));
    this.actions = new Map(model.actions.map(({ name }, action) => [name, action]));
    this.participants = model.actions.map(() => new Set());
    for (const running of this.processes) {
      for (const action of running.definition.alphabet) this.participants[action].add(running);
      for (const { action, role } of running.definition.rules) {
        if (action !== INTERNAL && role === "plain") this.participants[action].add(running);
      }
    }
  }

  take(step: ClaimedStep): Step {
    const movers = step.moves.map(
      (move) => this.byName.get(move.process) ?? refuse(`the model has no process ${move.process}`),
    );
    if (new Set(movers).size < movers.length) refuse("a process moves twice in one step");
    const action =
      step.action === null
        ? INTERNAL
        : (this.actions.get(step.action) ?? refuse(`the model has no action ${step.action}`));
    if (action !== INTERNAL && this.model.actions[action].pairwise) return this.pair(step, action, movers);

    if (action !== INTERNAL) this.checkParticipants(action, movers);
    else if (movers.length !== 1) refuse("an internal step must move exactly one process");
    const moves = movers.map((mover, i) => {
      const move = step.moves[i];
      return mover.apply(mover.find(move, action, "plain") ?? refuse(mover.lacks(move, step.action)));
    });
    return { action: step.action, moves };
  }

  private checkParticipants(action: number, movers: readonly RunningProcess[]): void {
    const { name } = this.model.actions[action];
    const participants = this.participants[action];
    const outsider = movers.find((mover) => !participants.has(mover));
    if (outsider) refuse(`${outsider.name} moves, but does not have ${name} in its alphabet`);
    if (movers.length < participants.size) {
      const absent = [...participants].find((running) => !movers.includes(running));
      refuse(`${absent?.name} has ${name} in its alphabet, but does not move`);
    }
    if (movers.length === 0) refuse(`no process moves on ${name}`);
  }

  private pair(step: ClaimedStep, action: number, movers: readonly RunningProcess[]): Step {
    const { action: name, moves } = step;
    if (movers.length !== 2) refuse(`${name} needs one sender and one receiver`);
    for (const sender of [0, 1]) {
      const receiver = 1 - sender;
      const send = movers[sender].find(moves[sender], action, "send");
      const receive = movers[receiver].find(moves[receiver], action, "receive");
      if (send && receive) {
        return { action: name, moves: [movers[sender].apply(send), movers[receiver].apply(receive)] };
      }
    }
    const stuck = movers.findIndex(
      (mover, i) => !mover.find(moves[i], action, "send") && !mover.find(moves[i], action, "receive"),
    );
    return refuse(
      stuck < 0 ? `${name} needs one sender and one receiver` : movers[stuck].lacks(moves[stuck], name),
    );
  }
}

function refuse(message: string): never {
  throw new IllegalStep(message);
}

class RunningProcess {
  readonly name: string;
  private state: number;
  /** Top last. */
  private readonly stack: number[];
  private readonly rulesByTop: Rule[][] = [];
  /** By top symbol, then by signature, then by line. Filled for the symbols that come to the top. */
  private readonly tables: Map<string, Map<number, Rule>>[] = [];

  constructor(readonly definition: Process) {
    this.name = definition.name;
    this.state = definition.initial.state;
    this.stack = definition.initial.stack.toReversed();
    for (const rule of definition.rules) {
      this.rulesByTop[rule.top] ??= [];
      this.rulesByTop[rule.top].push(rule);
    }
  }

  snapshot(): Start {
    const stack = this.names(this.stack).reverse();
    return { process: this.name, state: this.stateName(this.state), stack };
  }

  /** A rule that makes this move now: the one on the claimed line, or else any. */
  find(move: ClaimedMove, action: number, role: Role): Rule | undefined {
    const top = this.stack.at(-1);
    if (top === undefined) return undefined;
    if (move.pop !== undefined && move.pop !== this.definition.symbols[top]) return undefined;
    const table = this.tableFor(top);
    const named = table.get(signature(this.state, move.state, move.push, action, role));
    const keeping =
      move.state === this.stateName(this.state)
        ? table.get(signature(ANY_STATE, null, move.push, action, role))
        : undefined;
    const line = move.line ?? Number.NaN;
    return named?.get(line) ?? keeping?.get(line) ?? (named ?? keeping)?.values().next().value;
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
    };
  }

  satisfies({ patterns }: Condition): boolean {
    return patterns.some(
      ({ state, stack }) => (state === ANY_STATE || state === this.state) && matches(stack, this.stack),
    );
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

  private tableFor(top: number): Map<string, Map<number, Rule>> {
    if (this.tables[top]) return this.tables[top];
    const table = new Map<string, Map<number, Rule>>();
    for (const rule of this.rulesByTop[top] ?? []) {
      const { from, to, push, action, role } = rule;
      const key = signature(from, this.stateName(to), this.names(push), action, role);
      table.set(key, (table.get(key) ?? new Map<number, Rule>()).set(rule.line, rule));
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
