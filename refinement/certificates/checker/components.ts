// What the model and the query say about each process. Nothing here comes from a proof.
import { getOrAdd, Numbering } from "../../../cpds/collections.js";
import {
  type ConfigurationPattern,
  INTERNAL,
  type Model,
  type Process,
  type Query,
  type Role,
} from "../../../cpds/pushdown/model.js";

/** The letter of an internal rule. */
export const SILENT = -1;

/** A set of choice targets: those that do not name exactly one process. Bit n is the query's target n. */
export type Choices = bigint;

export interface Demand {
  readonly patterns: readonly ConfigurationPattern[];
  /** The choice target that this would meet; none when the process has to meet it. */
  readonly choice: Choices;
}

export interface Label {
  readonly action: number;
  readonly role: Role;
}

export class Component {
  readonly demands: Demand[] = [];
  /** By rule. */
  readonly ruleLetters: readonly number[];
  private readonly letters = new Numbering<Label>();

  constructor(readonly process: Process) {
    const number = (action: number, role: Role) =>
      this.letters.numberOf(`${action} ${role}`, { action, role });
    this.ruleLetters = process.rules.map(({ action, role }) =>
      action === INTERNAL ? SILENT : number(action, role),
    );
    for (const action of process.alphabet) number(action, "plain");
  }

  /** What each of its letters means. */
  get labels(): readonly Label[] {
    return this.letters.values;
  }

  letterOf(action: number, role: Role): number | undefined {
    return this.letters.find(`${action} ${role}`);
  }

  /** Equal for components that differ only in names. */
  get shape(): string {
    const { initial, rules } = this.process;
    return JSON.stringify([
      initial,
      this.labels.length,
      rules.map(({ from, top, to, push }, index) => [from, top, to, push, this.ruleLetters[index]]),
      this.demands.map(({ patterns, choice }) => [patterns, String(choice)]),
    ]);
  }
}

/** A process, and the letter that it reads. */
export interface Reader {
  readonly component: number;
  readonly letter: number;
}

/** A plain action needs all of `plain`; a pairwise one needs a sender and another process that receives. */
export type Meeting = Record<Role, Reader[]>;

export interface System {
  readonly model: Model;
  readonly components: readonly Component[];
  /** By action, for those that some process has. */
  readonly meetings: ReadonlyMap<number, Meeting>;
  /** All the query's choice targets. */
  readonly choices: Choices;
}

export function systemOf(model: Model, query: Query): System {
  const components = model.processes.map((process) => new Component(process));
  let choices = 0n;
  for (const [target, { anyOf }] of query.targets.entries()) {
    const choice = anyOf.length === 1 ? 0n : 1n << BigInt(target);
    choices |= choice;
    for (const { process, patterns } of anyOf) components[process].demands.push({ patterns, choice });
  }
  const meetings = new Map<number, Meeting>();
  for (const [component, { labels }] of components.entries()) {
    for (const [letter, { action, role }] of labels.entries()) {
      const meeting = getOrAdd(meetings, action, (): Meeting => ({ plain: [], send: [], receive: [] }));
      meeting[role].push({ component, letter });
    }
  }
  return { model, components, meetings, choices };
}
