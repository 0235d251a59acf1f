// A model under one query, in the form that the search works on.

import type { Budget, Task } from "../budget.js";
import { getOrAdd, Numbering } from "../collections.js";
import { LimitReached } from "../reason.js";
import {
  ALL_CONFIGURATIONS,
  type ConfigurationSet,
  fromPatterns,
  intersect,
  mayHaveMembers,
} from "../saturation/configuration-set.js";
import { Machine, type MachineRule, SILENT } from "./machine.js";
import {
  type Condition,
  INTERNAL,
  type Model,
  type Process,
  type Query,
  type Role,
  stateCount,
} from "./model.js";

/** Sets of goals and of `some` targets are bit masks. */
const MAX_BITS = 30;
/** The ways to share out `some` targets among processes can be exponentially many. */
const FEW_CHOICES = 64;

export interface Label {
  readonly action: number;
  readonly role: Role;
}

export interface Component {
  readonly process: Process;
  readonly machine: Machine;
  /** What each of the machine's letters means for this process. */
  readonly labels: readonly Label[];
  letterOf(action: number, role: Role): number | undefined;
  /** For each of the machine's goals, the `some` targets that it serves. */
  readonly serves: readonly number[];
}

export interface Network {
  readonly model: Model;
  readonly query: Query;
  readonly components: readonly Component[];
  /** The `some` targets; each must be served by a process. */
  readonly demanded: number;
}

/** One letter of a word of the whole network. */
export interface Rendezvous {
  readonly action: number;
  /** Both are NOBODY for a plain action. */
  readonly sender: number;
  readonly receiver: number;
}

export const NOBODY = -1;

interface Demand {
  readonly patterns: Condition["patterns"];
  /** The bit of its `some` target, or 0 if the process must meet it. */
  readonly bit: number;
}

function tooManyChoices(): LimitReached {
  return new LimitReached("size", "the query has too many `some` targets; split it or name the processes");
}

function goalsOf(demands: readonly Demand[], budget: Budget): { set: ConfigurationSet; serves: number }[] {
  const narrow = (set: ConfigurationSet, { patterns }: Demand) =>
    intersect(set, fromPatterns(patterns, budget), budget);
  const goals = [
    { set: demands.filter(({ bit }) => bit === 0).reduce(narrow, ALL_CONFIGURATIONS), serves: 0 },
  ];
  for (const demand of demands.filter(({ bit }) => bit !== 0)) {
    for (const goal of [...goals]) {
      const set = narrow(goal.set, demand);
      if (mayHaveMembers(set)) goals.push({ set, serves: goal.serves | demand.bit });
    }
    if (goals.length > MAX_BITS) throw tooManyChoices();
  }
  return goals;
}

const labelKey = (action: number, role: Role) => action * 2 + (role === "receive" ? 1 : 0);

function sameRule(a: MachineRule, b: MachineRule): boolean {
  const samePush =
    a.push.length === b.push.length && a.push.every((symbol, index) => symbol === b.push[index]);
  return samePush && a.from === b.from && a.top === b.top && a.to === b.to && a.letter === b.letter;
}

function componentOf(
  process: Process,
  demands: Demand[],
  machines: Map<string, Machine[]>,
  budget: Budget,
): Component {
  const labels = new Numbering<Label>();
  const letterFor = (action: number, role: Role) => labels.numberOf(labelKey(action, role), { action, role });
  const resolved = (state: number) => (stateCount(process) === 1 ? 0 : state);
  const rules = process.rules.map(({ from, top, to, push, action, role }, index) => {
    budget.charge(2);
    const letter = action === INTERNAL ? SILENT : letterFor(action, role);
    return { index, from: resolved(from), top, to: resolved(to), push, letter };
  });
  for (const action of process.alphabet) letterFor(action, "plain");
  const goals = goalsOf(demands, budget);
  const sets = goals.map(({ set }) => set);
  const sizes = [stateCount(process), process.symbols.length, labels.values.length] as const;
  const checksum = rules.reduce(
    (sum, { from, top, to, push, letter }) =>
      (sum * 31 + from + 3 * top + 5 * to + 7 * letter + 11 * (push[0] ?? -1)) | 0,
    0,
  );
  const key = JSON.stringify([sizes, process.initial, sets, rules.length, checksum]);
  const similar = getOrAdd(machines, key, () => []);
  let machine = similar.find((other) => other.rules.every((rule, index) => sameRule(rule, rules[index])));
  if (!machine) {
    machine = new Machine(...sizes, process.initial, rules, sets);
    similar.push(machine);
  }
  return {
    process,
    machine,
    labels: labels.values,
    letterOf: (action, role) => labels.find(labelKey(action, role)),
    serves: goals.map(({ serves }) => serves),
  };
}

export function* compileNetwork(model: Model, query: Query, budget: Budget): Task<Network> {
  const demands: Demand[][] = model.processes.map(() => []);
  let choices = 0;
  for (const { anyOf } of query.targets) {
    const bit = anyOf.length === 1 ? 0 : 1 << choices++;
    if (choices > MAX_BITS) throw tooManyChoices();
    for (const { process, patterns } of anyOf) demands[process].push({ patterns, bit });
  }
  const machines = new Map<string, Machine[]>();
  const components: Component[] = [];
  for (const [index, process] of model.processes.entries()) {
    components.push(componentOf(process, demands[index], machines, budget));
    if (budget.spend(64)) yield;
  }
  return { model, query, components, demanded: 2 ** choices - 1 };
}

/** The letter that a process reads at a rendezvous, if it takes part. */
export function letterAt(
  network: Network,
  process: number,
  { action, sender, receiver }: Rendezvous,
): number | undefined {
  const component = network.components[process];
  if (sender === NOBODY) return component.letterOf(action, "plain");
  if (process === sender) return component.letterOf(action, "send");
  return process === receiver ? component.letterOf(action, "receive") : undefined;
}

export function project(network: Network, process: number, word: readonly Rendezvous[]): number[] {
  return word.map((each) => letterAt(network, process, each)).filter((letter) => letter !== undefined);
}

/** Each process serves the first open targets that it can. That usually succeeds, and saves trying every way. */
function chooseGreedily({ components, demanded }: Network, reached: ArrayLike<number>): number[] | null {
  let served = 0;
  const goals = components.map(({ serves }, process) => {
    const isReached = (goal: number) => (reached[process] & (1 << goal)) !== 0;
    const useful = serves.findIndex((bits, goal) => isReached(goal) && (bits & ~served) !== 0);
    const goal = useful >= 0 ? useful : serves.findIndex((_, each) => isReached(each));
    served |= serves[goal] ?? 0;
    return goal;
  });
  return served === demanded && !goals.includes(-1) ? goals : null;
}

/** One goal for each process, among those it has `reached`, such that the query holds; null if there is none. */
export function chooseGoals(network: Network, reached: ArrayLike<number>, budget: Budget): number[] | null {
  interface Choice {
    readonly served: number;
    readonly goal: number;
    readonly previous: Choice | null;
  }
  let best: Choice[] = [{ served: 0, goal: 0, previous: null }];
  let isGreedyTried = false;
  for (const [process, { serves }] of network.components.entries()) {
    if (best.length > FEW_CHOICES && !isGreedyTried) {
      const goals = chooseGreedily(network, reached);
      if (goals) return goals;
      isGreedyTried = true;
    }
    let next: Choice[] = [];
    serves.forEach((bits, goal) => {
      if (!(reached[process] & (1 << goal))) return;
      for (const previous of best) {
        budget.charge(next.length >> 3);
        const served = previous.served | bits;
        if (next.some((other) => (served & ~other.served) === 0)) continue;
        next = next.filter((other) => (other.served & ~served) !== 0);
        next.push({ served, goal, previous });
      }
    });
    best = next;
  }
  let choice = best.find(({ served }) => served === network.demanded);
  if (!choice) return null;
  const goals: number[] = [];
  for (; choice.previous; choice = choice.previous) goals.push(choice.goal);
  return goals.reverse();
}
