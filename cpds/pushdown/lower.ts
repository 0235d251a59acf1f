// A model under one query, with what depends on the absence of a rule spelt out as rules. An abstraction only adds
// behaviour, so it could not tell that a process misses a broadcast or is stuck unless the process said so.
import type { Budget } from "../budget.js";
import { getOrAdd } from "../collections.js";
import { joined, not } from "./data/expression.js";
import type { Label } from "./labels.js";
import {
  ANY_STACK,
  ANY_STATE,
  type Condition,
  type ConfigurationPattern,
  INTERNAL,
  type Model,
  NO_DATA,
  type Process,
  type Query,
  type Rule,
  type StackPattern,
  stateCount,
} from "./model.js";

export type LoweredRule = Omit<Rule, keyof Label> & Label;

/** Its own rules and symbols keep their numbers. The added rules leave it as it is. */
export interface LoweredProcess extends Omit<Process, "rules"> {
  readonly rules: readonly LoweredRule[];
}

export interface LoweredCondition extends Condition {
  /** It must match none of these. */
  readonly except?: readonly ConfigurationPattern[];
}

export interface LoweredTarget {
  readonly anyOf: readonly LoweredCondition[];
  /** How many of the conditions must hold. */
  readonly quota: number;
}

export interface Lowered {
  readonly processes: readonly LoweredProcess[];
  /** The query's own, in their order, and for a deadlock, that some process is not at rest. */
  readonly targets: readonly LoweredTarget[];
}

/** Any other target just demands its one condition. */
export const isChoice = ({ anyOf, quota }: LoweredTarget) => anyOf.length !== 1 || quota !== 1;

const EVERYWHERE: readonly ConfigurationPattern[] = [{ state: ANY_STATE, stack: ANY_STACK }];

export function lower(model: Model, query: Query, budget: Budget): Lowered {
  const isDeadlock = query.ending === "deadlock";
  const processes = model.processes.map((process) => completed(process, isDeadlock, budget));
  const targets = query.targets.map(({ anyOf, count }): LoweredTarget => {
    if (count?.at !== "most") return { anyOf, quota: Math.max(0, count?.number ?? 1) };
    const others = anyOf.map(({ process, patterns }) => ({
      process,
      patterns: EVERYWHERE,
      except: patterns,
    }));
    return { anyOf: others, quota: Math.max(0, anyOf.length - count.number) };
  });
  if (isDeadlock) targets.push({ anyOf: model.processes.map(notAtRest), quota: 1 });

  const onBottom = (process: number, patterns: readonly ConfigurationPattern[]) => {
    if (processes[process] === model.processes[process]) return patterns;
    const bottom: StackPattern = { kind: "symbol", symbol: model.processes[process].symbols.length };
    return patterns.map(
      ({ state, stack }): ConfigurationPattern => ({
        state,
        stack: { kind: "sequence", parts: [stack, bottom] },
      }),
    );
  };
  const conditionOf = ({ process, patterns, except }: LoweredCondition) => ({
    process,
    patterns: onBottom(process, patterns),
    ...(except && { except: onBottom(process, except) }),
  });
  return {
    processes,
    targets: targets.map(({ anyOf, quota }) => ({ anyOf: anyOf.map(conditionOf), quota })),
  };
}

function notAtRest({ rules, final }: Process, process: number): LoweredCondition {
  const tops = new Map<number, Set<number>>();
  for (const { from, top } of rules) getOrAdd(tops, from, () => new Set()).add(top);
  const patterns = Array.from(tops, ([state, symbols]): ConfigurationPattern => {
    const parts = Array.from(symbols, (symbol): StackPattern => ({ kind: "symbol", symbol }));
    return { state, stack: { kind: "sequence", parts: [{ kind: "choice", parts }, ANY_STACK] } };
  });
  return { process, patterns, except: final };
}

/**
 * Wherever it stands, a listener can take each of its broadcasts: by an added rule if none of its own is enabled. For a
 * deadlock, a process that has no silent rule can say what it offers. No rule applies to an empty stack, so a symbol lies under it.
 */
function completed(process: Process, isDeadlock: boolean, budget: Budget): LoweredProcess {
  const heard = new Set<number>();
  for (const { action, role } of process.rules) if (role === "listen") heard.add(action);
  if (heard.size === 0 && !isDeadlock) return process;

  const symbols = [...process.symbols, "⊥"];
  const rules: LoweredRule[] = [...process.rules];
  const byTop = symbols.map((): Rule[] => []);
  for (const rule of process.rules) byTop[rule.top].push(rule);
  for (const [top, own] of byTop.entries()) {
    const byState = new Map<number, Rule[]>();
    for (const rule of own) getOrAdd(byState, rule.from, () => []).push(rule);
    const differs = own.some(({ from, role }) => from !== ANY_STATE && (isDeadlock || role === "listen"));
    for (const state of differs ? Array(stateCount(process)).keys() : [ANY_STATE]) {
      const here = [...(byState.get(ANY_STATE) ?? []), ...((differs && byState.get(state)) || [])];
      budget.charge(8 + 8 * heard.size + here.length);
      const stay = { from: state, top, to: state, push: [top], line: 0 };
      const misses = [...heard].flatMap((action): LoweredRule[] => {
        const listening = here.filter((rule) => rule.action === action);
        const guards = listening.flatMap(({ role, data }) => (role === "listen" ? (data?.guard ?? 1) : []));
        const guard = not(joined("||", guards));
        const data = guard === 1 ? {} : { data: { ...NO_DATA, guard } };
        return guard === 0 ? [] : [{ ...stay, action, role: "listen", ...data }];
      });
      for (const rule of misses) rules.push(rule);
      if (isDeadlock && here.every(({ action, data }) => action !== INTERNAL || data))
        rules.push({ ...stay, action: INTERNAL, role: "stuck", offers: [...here, ...misses] });
    }
  }
  const { state, stack } = process.initial;
  return { ...process, symbols, rules, initial: { state, stack: [...stack, process.symbols.length] } };
}
