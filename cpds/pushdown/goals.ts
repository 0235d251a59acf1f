// Targets that offer a choice of processes. A goal of a process says which of them it serves.
import type { Budget } from "../budget.js";
import { LimitReached } from "../reason.js";
import {
  ALL_CONFIGURATIONS,
  type ConfigurationSet,
  complement,
  fromPatterns,
  intersect,
  mayHaveMembers,
} from "../saturation/configuration-set.js";
import type { LoweredCondition, LoweredProcess } from "./lower.js";
import { stateCount } from "./model.js";

/** Sets of goals and of choices are bit masks. */
export const MAX_BITS = 30;
/** The ways to share out the choices among processes can be exponentially many. */
const FEW_WAYS = 64;

export interface Demand extends LoweredCondition {
  /** The bit of its choice, or 0 if the process must meet it. */
  readonly bit: number;
}

export function tooManyChoices(): LimitReached {
  return new LimitReached("size", "the query has too many `some` targets; split it or name the processes");
}

export function goalsOf(process: LoweredProcess, demands: readonly Demand[], budget: Budget) {
  const narrow = (set: ConfigurationSet, { patterns, except }: Demand) => {
    const wanted = intersect(set, fromPatterns(patterns, budget), budget);
    if (!except) return wanted;
    const rest = complement(
      fromPatterns(except, budget),
      stateCount(process),
      process.symbols.length,
      budget,
    );
    return intersect(wanted, rest, budget);
  };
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

export interface Choices {
  /** By process and goal: the choices that it serves. */
  readonly components: readonly { readonly serves: readonly number[] }[];
  /** By choice: how many processes must serve it. */
  readonly quotas: readonly number[];
}

/** By choice: how many more processes must serve it. */
type Missing = readonly number[];

const afterServing = (missing: Missing, bits: number) =>
  missing.map((count, choice) => (count > 0 && bits & (1 << choice) ? count - 1 : count));
const isAtMost = (a: Missing, b: Missing) => a.every((count, choice) => count <= b[choice]);
const isMet = (missing: Missing) => missing.every((count) => count === 0);

/** A quick test that most states of a search fail. */
function hasEnoughForEach({ components, quotas }: Choices, reached: ArrayLike<number>): boolean {
  return quotas.every((quota, choice) => {
    let able = 0;
    for (let process = 0; process < components.length && able < quota; process++) {
      const { serves } = components[process];
      let bits = 0;
      for (let goal = 1; reached[process] >> goal; goal++)
        if (reached[process] & (1 << goal)) bits |= serves[goal];
      able += (bits >> choice) & 1;
    }
    return able >= quota;
  });
}

/** Each process serves the first open choices that it can. That usually succeeds, and saves trying every way. */
function chooseGreedily({ components, quotas }: Choices, reached: ArrayLike<number>): number[] | null {
  let missing = quotas;
  const goals = components.map(({ serves }, process) => {
    const isReached = (goal: number) => (reached[process] & (1 << goal)) !== 0;
    const useful = serves.findIndex(
      (bits, goal) => isReached(goal) && !isAtMost(missing, afterServing(missing, bits)),
    );
    const goal = useful >= 0 ? useful : serves.findIndex((_, each) => isReached(each));
    missing = afterServing(missing, serves[goal] ?? 0);
    return goal;
  });
  return isMet(missing) && !goals.includes(-1) ? goals : null;
}

/** One goal for each process, among those it has `reached`, such that the query holds; null if there is none. */
export function chooseGoals(choices: Choices, reached: ArrayLike<number>, budget: Budget): number[] | null {
  interface Way {
    readonly missing: Missing;
    readonly goal: number;
    readonly previous: Way | null;
  }
  if (!hasEnoughForEach(choices, reached)) return null;
  let best: Way[] = [{ missing: choices.quotas, goal: 0, previous: null }];
  let isGreedyTried = false;
  for (const [process, { serves }] of choices.components.entries()) {
    if (best.length > FEW_WAYS && !isGreedyTried) {
      const goals = chooseGreedily(choices, reached);
      if (goals) return goals;
      isGreedyTried = true;
    }
    let next: Way[] = [];
    serves.forEach((bits, goal) => {
      if (!(reached[process] & (1 << goal))) return;
      for (const previous of best) {
        budget.charge(next.length >> 3);
        const missing = afterServing(previous.missing, bits);
        if (next.some((other) => isAtMost(other.missing, missing))) continue;
        next = next.filter((other) => !isAtMost(missing, other.missing));
        next.push({ missing, goal, previous });
      }
    });
    best = next;
  }
  let way = best.find(({ missing }) => isMet(missing));
  if (!way) return null;
  const goals: number[] = [];
  for (; way.previous; way = way.previous) goals.push(way.goal);
  return goals.reverse();
}
