// A model under one query, in the form that the search works on.

import type { Budget, Task } from "../budget.js";
import { getOrAdd, Numbering } from "../collections.js";
import { type Choices, type Demand, goalsOf, MAX_BITS, tooManyChoices } from "./goals.js";
import { isSilent, type Label, labelKey, labelName } from "./labels.js";
import { isChoice, type LoweredProcess, type LoweredTarget, lower } from "./lower.js";
import { Machine, type MachineRule, machineRuleOf, SILENT } from "./machine.js";
import { type Model, type Query, ROLES, stateCount } from "./model.js";

export interface Component {
  readonly process: LoweredProcess;
  readonly machine: Machine;
  /** What each of the machine's letters means for this process. Those of one action and role are neighbours. */
  readonly labels: readonly Label[];
  letterOf(label: Label): number | undefined;
  /** For each of the machine's goals, the choices that it serves. */
  readonly serves: readonly number[];
}

export interface Network extends Choices {
  readonly model: Model;
  readonly query: Query;
  readonly targets: readonly LoweredTarget[];
  readonly components: readonly Component[];
}

/** One letter of a word of the whole network: the letter that each participant reads. A sender comes first. */
export type Rendezvous = ReadonlyMap<number, number>;

export const NOBODY = -1;

const ALL_ROLES: readonly Label["role"][] = [...ROLES, "stuck"];

/** Equal for the labels of one action and role. */
export const sideOf = ({ action, role }: Label) => action * ALL_ROLES.length + ALL_ROLES.indexOf(role);

function sameRule(a: MachineRule, b: MachineRule): boolean {
  const samePush =
    a.push.length === b.push.length && a.push.every((symbol, index) => symbol === b.push[index]);
  return samePush && a.from === b.from && a.top === b.top && a.to === b.to && a.letter === b.letter;
}

function lettersOf({ rules, alphabet }: LoweredProcess, budget: Budget) {
  const keys = new Map<Label, string>();
  const keyOf = (label: Label) =>
    label.data || label.offers ? getOrAdd(keys, label, () => labelKey(label)) : sideOf(label);
  const sides = new Map<number, Label[]>();
  const seen = new Set<unknown>();
  for (const rule of rules) {
    budget.charge(rule.data || rule.offers ? 40 : 2);
    if (isSilent(rule) || seen.has(keyOf(rule))) continue;
    seen.add(keyOf(rule));
    getOrAdd(sides, sideOf(rule), () => []).push(rule);
  }
  for (const action of alphabet)
    getOrAdd(sides, sideOf({ action, role: "plain" }), () => [{ action, role: "plain" } as const]);
  const letters = new Numbering<Label>();
  for (const labels of sides.values()) for (const label of labels) letters.numberOf(keyOf(label), label);
  return { labels: letters.values, letterOf: (label: Label) => letters.find(keyOf(label)) };
}

function componentOf(
  process: LoweredProcess,
  demands: Demand[],
  machines: Map<string, Machine[]>,
  budget: Budget,
): Component {
  const { labels, letterOf } = lettersOf(process, budget);
  const rules = process.rules.map((rule, index) =>
    machineRuleOf(process, rule, index, letterOf(rule) ?? SILENT),
  );
  const goals = goalsOf(process, demands, budget);
  const sets = goals.map(({ set }) => set);
  const sizes = [stateCount(process), process.symbols.length, labels.length] as const;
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
  return { process, machine, labels, letterOf, serves: goals.map(({ serves }) => serves) };
}

export function* compileNetwork(model: Model, query: Query, budget: Budget): Task<Network> {
  const { processes, targets } = lower(model, query, budget);
  const demands: Demand[][] = processes.map(() => []);
  const quotas: number[] = [];
  for (const target of targets) {
    const bit = isChoice(target) ? 1 << (quotas.push(target.quota) - 1) : 0;
    if (quotas.length > MAX_BITS) throw tooManyChoices();
    for (const condition of target.anyOf) demands[condition.process].push({ ...condition, bit });
  }
  const machines = new Map<string, Machine[]>();
  const components: Component[] = [];
  for (const [index, process] of processes.entries()) {
    components.push(componentOf(process, demands[index], machines, budget));
    if (budget.spend(64)) yield;
  }
  return { model, query, targets, components, quotas };
}

/** Whether steps depend on more than the letters that processes have: on variables, or on how the run ends. */
export const hasConditions = ({ model, query }: Network) => Boolean(model.variables ?? query.ending);

export function project(process: number, word: readonly Rendezvous[]): number[] {
  return word.flatMap((each) => each.get(process) ?? []);
}

/** That of its first participant. */
export function labelAt({ components }: Network, [[process, letter]]: Rendezvous): Label {
  return components[process].labels[letter];
}

export function nameOf(network: Network, rendezvous: Rendezvous): string {
  const [process] = rendezvous.keys();
  return labelName(network.model, network.model.processes[process].name, labelAt(network, rendezvous), false);
}
