import { getOrAdd } from "../collections.js";
import type { ConfigurationSet } from "../saturation/configuration-set.js";
import { ANY_STATE, type Configuration, type Process, type Rule, stateCount } from "./model.js";

/** The letter of an internal rule. */
export const SILENT = -1;

const FEW_RULES = 16;

export interface MachineRule {
  /** The rule's index in its process. */
  readonly index: number;
  /** `from` and `to` may be ANY_STATE, but not in a machine of one state. */
  readonly from: number;
  readonly top: number;
  readonly to: number;
  readonly push: readonly number[];
  readonly letter: number;
}

export function machineRuleOf(
  process: Pick<Process, "states">,
  { from, top, to, push }: Pick<Rule, "from" | "top" | "to" | "push">,
  index: number,
  letter: number,
): MachineRule {
  const resolved = (state: number) => (stateCount(process) === 1 ? 0 : state);
  return { index, from: resolved(from), top, to: resolved(to), push, letter };
}

/**
 * One process under one query, with its actions renumbered as letters in order of appearance.
 * Processes that differ only in the names of their actions share a machine, and so every result about it.
 */
export class Machine {
  /** Its stack never changes height, so it is finite. */
  readonly stepsOnly: boolean;
  private readonly byTop: MachineRule[][];
  /** Filled on demand, for the symbols that have many rules. */
  private readonly byTopAndState = new Map<number, Map<number, MachineRule[]>>();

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
    this.byTop = new Array(symbolCount);
    for (const rule of rules) {
      if (this.byTop[rule.top]) this.byTop[rule.top].push(rule);
      else this.byTop[rule.top] = [rule];
    }
  }

  /** The rules that apply, in their order, with ANY_STATE resolved. */
  rulesAt(state: number, top: number): readonly MachineRule[] {
    const rules = this.byTop[top] ?? [];
    if (this.stateCount === 1) return rules;
    const applying =
      rules.length > FEW_RULES
        ? this.indexedRulesAt(state, top)
        : rules.filter(({ from }) => from === state || from === ANY_STATE);
    return applying.map((rule) => (rule.from === ANY_STATE ? { ...rule, from: state, to: state } : rule));
  }

  private indexedRulesAt(state: number, top: number): MachineRule[] {
    const byState = getOrAdd(this.byTopAndState, top, () => {
      const index = new Map<number, MachineRule[]>();
      for (const rule of this.byTop[top]) getOrAdd(index, rule.from, () => []).push(rule);
      return index;
    });
    return (byState.get(state) ?? []).concat(byState.get(ANY_STATE) ?? []).sort((a, b) => a.index - b.index);
  }
}
