// Checks a run against the user's own rules, and says what happens in it.
import { combinations } from "../collections.js";
import { holds, OutOfRange } from "./data/evaluate.js";
import { Interpreter, type Mover } from "./interpreter.js";
import { INTERNAL, type Model, type Query, type Role, type Target } from "./model.js";
import type { RunningProcess } from "./running.js";
import { waitsOf } from "./waits.js";
import type { Binding, ClaimedStep, Step, Witness } from "./witness.js";

export type Replay =
  | { readonly ok: true; readonly witness: Witness }
  /** `step` counts from 0; it is null when the run is legal but misses the target. */
  | { readonly ok: false; readonly step: number | null; readonly message: string };

/** A witness says which rules it takes, so only an edited one needs more than the first. */
const MOST_READINGS = 10_000;

class Refusal extends Error {}

function refuse(message: string): never {
  throw new Refusal(message);
}

/** Runs the steps from the initial configuration, and checks that the query's targets hold at the end. */
export function replay(model: Model, query: Query, claimed: readonly ClaimedStep[]): Replay {
  const system = new Replayer(model);
  const initial = system.processes.map((running) => running.snapshot());
  const variables = system.bindings(system.values);
  const steps: Step[] = [];
  try {
    for (const step of claimed) steps.push(system.take(step));
    const witness = { initial, ...(variables.length > 0 && { variables }), steps, ...system.end(query) };
    return { ok: true, witness };
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    return { ok: false, step: steps.length < claimed.length ? steps.length : null, message: error.message };
  }
}

const textOf = (changes: readonly Binding[]) =>
  changes
    .map(({ process, name, value }) => `${process === null ? "" : `${process}.`}${name} = ${value}`)
    .sort()
    .join(", ") || "nothing";

class Replayer extends Interpreter {
  private readonly byName = new Map(this.processes.map((running) => [running.name, running]));
  private readonly actions = new Map(this.model.actions.map(({ name }, action) => [name, action]));

  take(step: ClaimedStep): Step {
    const movers = step.moves.map(
      (move) => this.byName.get(move.process) ?? refuse(`the model has no process ${move.process}`),
    );
    if (new Set(movers).size < movers.length) refuse("a process moves twice in one step");
    const action =
      step.action === null
        ? INTERNAL
        : (this.actions.get(step.action) ?? refuse(`the model has no action ${step.action}`));
    const { broadcast, listen } = this.users[action] ?? {};
    const kind = this.model.actions[action]?.pairwise ? "message" : (broadcast ?? listen) && "broadcast";
    if (!kind) this.checkParticipants(action, movers);
    else if (kind === "message" && movers.length !== 2)
      refuse(`${step.action} needs one sender and one receiver`);

    const roles: readonly Role[] = kind ? ROLES_OF[kind] : ["plain", "plain"];
    const rulesFor = (at: number, role: Role) => movers[at].find(step.moves[at], action, role);
    const stuck = movers.findIndex((_, at) => roles.every((role) => rulesFor(at, role).length === 0));
    if (stuck >= 0) refuse(movers[stuck].lacks(step.moves[stuck], step.action));

    let objection: string | undefined;
    let readings = 0;
    for (const first of kind ? movers.keys() : [0]) {
      const order = [first, ...[...movers.keys()].filter((at) => at !== first)];
      const rules = order.map((at) => rulesFor(at, roles[at === first ? 0 : 1]));
      if (rules.some(({ length }) => length === 0)) continue;
      const enabled = rules.map((own, at) => this.enabled(movers[order[at]], own));
      const blocked = enabled.findIndex(({ length }) => length === 0);
      const absent = kind === "broadcast" && this.absentListener(action, movers);
      if (blocked >= 0)
        objection ??= `the guard of ${movers[order[blocked]].name} on line ${rules[blocked][0].line} is false`;
      if (absent) objection ??= `${absent.name} listens for ${step.action}, but does not move`;
      for (const chosen of absent ? [] : combinations(enabled)) {
        const taken = this.commit(step, chosen, kind);
        if (typeof taken !== "string") return taken;
        objection ??= taken;
        if (++readings > MOST_READINGS) refuse(objection);
      }
    }
    return refuse(
      objection ?? `${step.action} needs one sender and ${kind === "message" ? "one receiver" : "no other"}`,
    );
  }

  /** Takes the step by these rules, or says why they do not make it. */
  private commit(
    { action, changes: claimed }: ClaimedStep,
    movers: readonly Mover[],
    kind: Step["kind"],
  ): Step | string {
    const outcome = this.outcomeOf(movers);
    if (outcome instanceof OutOfRange) return `the step is not taken, since ${outcome.message}`;
    const { after, sent } = outcome;
    const changes = movers.some(({ rule }) => rule.data) ? this.bindings(after, this.values) : undefined;
    if (claimed && textOf(claimed) !== textOf(changes ?? []))
      return `the step sets ${textOf(changes ?? [])}, and not ${textOf(claimed)}`;
    this.values = after;
    const moves = movers.map(({ running, rule }) => running.apply(rule));
    return {
      action,
      moves,
      ...(kind && { kind }),
      ...(sent.length > 0 && { values: sent }),
      ...(changes && { changes }),
    };
  }

  private checkParticipants(action: number, movers: readonly RunningProcess[]): void {
    if (action === INTERNAL) {
      if (movers.length !== 1) refuse("an internal step must move exactly one process");
      return;
    }
    const { name } = this.model.actions[action];
    const participants = this.users[action].plain ?? new Set();
    const outsider = movers.find((mover) => !participants.has(mover));
    if (outsider) refuse(`${outsider.name} moves, but does not have ${name} in its alphabet`);
    if (movers.length < participants.size) {
      const absent = [...participants].find((running) => !movers.includes(running));
      refuse(`${absent?.name} has ${name} in its alphabet, but does not move`);
    }
    if (movers.length === 0) refuse(`no process moves on ${name}`);
  }

  private absentListener(action: number, movers: readonly RunningProcess[]): RunningProcess | undefined {
    const moving = new Set(movers);
    return this.others(null, action, "listen").find(
      (other) => !moving.has(other) && this.offered(other, action, "listen").length > 0,
    );
  }

  /** Refuses unless the query holds now. */
  end({ name, targets, when = 1, ending }: Query): Pick<Witness, "waits" | "failure"> {
    const miss = (...details: string[]) =>
      refuse([`the run does not end in the target of ${name}`, ...details].join("; "));
    const missed = targets.find((target) => !this.meets(target));
    if (missed) miss(...missed.anyOf.slice(0, 3).map(({ process }) => this.processes[process].describe()));
    if (!holds(when, this.values)) miss("the variables do not satisfy its condition");
    if (!ending) return {};
    for (const movers of this.steps()) {
      const outcome = this.outcomeOf(movers);
      if (!(outcome instanceof OutOfRange)) {
        if (ending === "deadlock")
          miss(`${movers[0].running.name} can still take its rule on line ${movers[0].rule.line}`);
      } else if (ending === "out-of-range") {
        const { running, rule } = movers[outcome.participant];
        return { failure: { process: running.name, line: rule.line, message: outcome.message } };
      }
    }
    if (ending === "out-of-range") miss("no step from there goes out of range");
    const waits = waitsOf(this);
    return waits.length > 0 ? { waits } : miss("every process is at rest");
  }

  private meets({ anyOf, count }: Target): boolean {
    const { length } = anyOf.filter(({ process, patterns }) => this.processes[process].matches(patterns));
    return count?.at === "most" ? length <= count.number : length >= (count?.number ?? 1);
  }
}

/** The sender's, and the others'. */
const ROLES_OF = { message: ["send", "receive"], broadcast: ["broadcast", "listen"] } as const;
