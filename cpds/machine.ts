import { getOrAdd } from "./collections.js";
import type { ConfigurationSet } from "./configuration-set.js";
import { ANY_STATE, type Configuration } from "./model.js";

/** The letter of an internal rule. */
export const SILENT = -1;

export interface MachineRule {
  /** The rule's place in its process. */
  readonly index: number;
  readonly from: number;
  readonly top: number;
  readonly to: number;
  readonly push: readonly number[];
  readonly letter: number;
}

/**
 * One process under one query, with its actions renumbered as letters in order of appearance.
 * Processes that differ only in the names of their actions share a machine, and so every result about it.
 */
export class Machine {
  /** Its stack never changes height, so it is finite. */
  readonly stepsOnly: boolean;
  private readonly byTop = new Map<number, Map<number, MachineRule[]>>();

  constructor(
    readonly stateCount: number,
    readonly symbolCount: number,
    readonly letterCount: number,
    readonly initial: Configuration,
    readonly rules: readonly MachineRule[],
    /**
     * Where the query may want it. Goal 0 is what the query demands of it in any case, and the others
     * also serve some `some` targets. A set of goals is a bit mask.
     */
    readonly goals: readonly ConfigurationSet[],
  ) {
    this.stepsOnly = rules.every((rule) => rule.push.length === 1);
    for (const rule of rules) {
      const byState = getOrAdd(this.byTop, rule.top, () => new Map<number, MachineRule[]>());
      getOrAdd(byState, rule.from, () => []).push(rule);
    }
  }

  /** The rules that apply, with ANY_STATE resolved. */
  rulesAt(state: number, top: number): readonly MachineRule[] {
    const byState = this.byTop.get(top);
    const specific = byState?.get(state) ?? [];
    const general = byState?.get(ANY_STATE);
    return general ? specific.concat(general.map((rule) => ({ ...rule, from: state, to: state }))) : specific;
  }
}
