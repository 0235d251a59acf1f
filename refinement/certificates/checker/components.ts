// What the model and the query say about each process. Nothing here comes from a proof.
import type { Budget } from "../../../cpds/budget.js";
import { getOrAdd, Numbering } from "../../../cpds/collections.js";
import { type Variable, variablesBySlot } from "../../../cpds/pushdown/data/expression.js";
import { isSilent, type Label, labelKey, type Renaming } from "../../../cpds/pushdown/labels.js";
import { isChoice, type LoweredCondition, type LoweredProcess, lower } from "../../../cpds/pushdown/lower.js";
import { INTERNAL, type Model, type Query, type Role } from "../../../cpds/pushdown/model.js";

/** The letter of an internal rule. */
export const SILENT = -1;

/** A set of choice targets: those that do not name exactly one process. Bit n is the query's target n. */
export type Choices = bigint;

export interface Demand extends LoweredCondition {
  /** The choice target that this would meet; none when the process has to meet it. */
  readonly choice: Choices;
}

export class Component {
  readonly demands: Demand[] = [];
  /** By rule. */
  readonly ruleLetters: readonly number[];
  private readonly letters = new Numbering<Label>();

  constructor(readonly process: LoweredProcess) {
    const number = (label: Label) => this.letters.numberOf(labelKey(label), label);
    this.ruleLetters = process.rules.map((rule) => (isSilent(rule) ? SILENT : number(rule)));
    const used = new Set(this.labels.map(({ action }) => action));
    for (const action of process.alphabet) if (!used.has(action)) number({ action, role: "plain" });
  }

  /** What each of its letters means. */
  get labels(): readonly Label[] {
    return this.letters.values;
  }

  letterOf(label: Label, renaming?: Renaming): number | undefined {
    return this.letters.find(labelKey(label, renaming));
  }

  /** Equal for components that differ only in names. */
  get shape(): string {
    const { initial, rules } = this.process;
    return JSON.stringify([
      initial,
      this.labels.length,
      rules.map(({ from, top, to, push }, index) => [from, top, to, push, this.ruleLetters[index]]),
      this.demands.map(({ patterns, except, choice }) => [patterns, except, String(choice)]),
    ]);
  }
}

/** A process, and its letters for one side of an action. */
export interface Reader {
  readonly component: number;
  readonly letters: number[];
}

/**
 * A plain action needs all of `plain`. A pairwise one needs a sender and another process that receives, and a broadcast
 * needs a sender and all the other listeners.
 */
export type Meeting = Record<Role, Reader[]> & { readonly action: number };

export interface System {
  readonly model: Model;
  readonly query: Query;
  /** By slot. */
  readonly variables: readonly Variable[];
  readonly components: readonly Component[];
  /** One for each action that some process has, and one for the steps that a process takes alone. */
  readonly meetings: readonly Meeting[];
  /** For each choice target: how many processes must meet it. */
  readonly quotas: ReadonlyMap<Choices, number>;
}

export function systemOf(model: Model, query: Query, budget: Budget): System {
  const { processes, targets } = lower(model, query, budget);
  const components = processes.map((process) => new Component(process));
  const quotas = new Map<Choices, number>();
  for (const [index, target] of targets.entries()) {
    const choice = isChoice(target) ? 1n << BigInt(index) : 0n;
    if (choice) quotas.set(choice, target.quota);
    for (const condition of target.anyOf)
      components[condition.process].demands.push({ ...condition, choice });
  }
  const meetings = new Map<number, Meeting>();
  for (const [component, { labels }] of components.entries()) {
    for (const [letter, { action, role }] of labels.entries()) {
      if (role === "stuck") continue;
      const create = (): Meeting => ({ action, plain: [], send: [], receive: [], broadcast: [], listen: [] });
      const readers = getOrAdd(meetings, action === INTERNAL ? ~component : action, create)[role];
      if (readers.at(-1)?.component !== component) readers.push({ component, letters: [] });
      readers.at(-1)?.letters.push(letter);
    }
  }
  const variables = variablesBySlot(model.variables ?? []);
  return { model, query, variables, components, meetings: [...meetings.values()], quotas };
}
