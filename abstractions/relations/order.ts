// A variable order from the program: variables that one assignment or test relates should be neighbours.

import {
  type BooleanProgram,
  type BooleanRule,
  type Expression,
  expressionsOf,
  operandsOf,
  variablesOf,
} from "../../cpds/boolean/program.js";
import type { Budget } from "../../cpds/budget.js";
import { getOrAdd } from "../../cpds/collections.js";
import { asVariable } from "../solvers/bdd/functions.js";

/** Procedures have locals of their own up to this many in all; past that they share them by position. */
const MOST_SEPARATE_LOCALS = 400;
/** A larger group says little about which variables should be neighbours. */
const LARGEST_GROUP = 12;
/** Up to this many globals, it is cheaper to carry all their values from one copy of the data to the next than to interleave the copies. */
export const MOST_GLOBALS_IN_ONE_PIECE = 10;
const SETTLING_ROUNDS = 30;
const WORK_PER_MEMBER = 4;

/** Numbers the program's data as slots: the globals, the locals, and the values that a return passes back. */
export class Slots {
  readonly count: number;
  readonly results: readonly number[];
  private readonly firstLocal: number[] = [];

  /** If `together`, all the frames of a stack exist at once, so procedures never share slots. */
  constructor(
    private readonly program: BooleanProgram,
    together = false,
  ) {
    const { globals, procedures, points } = program;
    const separate =
      together || procedures.reduce((sum, { locals }) => sum + locals.length, 0) <= MOST_SEPARATE_LOCALS;
    let end = globals.length;
    for (const { locals } of procedures) {
      const first = separate ? end : globals.length;
      this.firstLocal.push(first);
      end = Math.max(end, first + locals.length);
    }
    const widest = points
      .flatMap(({ rules }) => rules)
      .reduce((most, rule) => Math.max(most, rule.kind === "return" ? rule.values.length : 0), 0);
    this.results = Array.from({ length: widest }, (_, index) => end + index);
    this.count = end + widest;
  }

  /** The slot of a variable as the code at a point sees it. */
  of(point: number, variable: number): number {
    const { globals, points } = this.program;
    return variable < globals.length
      ? variable
      : this.firstLocal[points[point].procedure] + variable - globals.length;
  }

  localsAt(point: number): number[] {
    const { procedure } = this.program.points[point];
    return this.program.procedures[procedure].locals.map((_, index) => this.firstLocal[procedure] + index);
  }
}

function groupsOf(rule: BooleanRule, slots: Slots): number[][] {
  const slotOf = (variable: number) => slots.of(rule.from, variable);
  const slotsIn = (expression: Expression) => [...variablesOf(expression)].map(slotOf);
  const parts = (expression: Expression): number[][] => {
    const all = slotsIn(expression);
    return all.length <= 2 ? [all] : [all, ...operandsOf(expression).flatMap(parts)];
  };
  const flows = (targets: readonly (number | null)[], values: readonly Expression[]) =>
    values.flatMap((value, index) => (targets[index] == null ? [] : [[targets[index], ...slotsIn(value)]]));
  const { targets, values } = rule.update;
  const results = rule.kind === "call" ? rule.results : [];
  return [
    ...flows(targets.map(slotOf), values),
    ...("args" in rule ? flows(slots.localsAt(rule.start), rule.args) : []),
    ...(rule.kind === "return" ? flows(slots.results, rule.values) : []),
    ...results.flatMap((result, index) => (result === null ? [] : [[slotOf(result), slots.results[index]]])),
    ...expressionsOf(rule).flatMap(parts),
  ];
}

/** Greedy growth along the tightest groups, and then FORCE (Aloul, Markov and Sakallah) as long as that helps. */
export function orderSlots(program: BooleanProgram, slots: Slots, budget: Budget): number[] {
  // Ordering takes quadratic time, so data that cannot fit is refused first.
  asVariable(slots.count);
  const distinct = new Map<string, number[]>();
  for (const group of program.points.flatMap(({ rules }) => rules).flatMap((rule) => groupsOf(rule, slots))) {
    budget.charge(WORK_PER_MEMBER * group.length);
    const members = [...new Set(group)];
    if (members.length > 1 && members.length <= LARGEST_GROUP)
      distinct.set(members.toSorted().join(), members);
  }
  const groups = [...distinct.values()];
  const groupsWith = new Map<number, number[]>();
  for (const [index, group] of groups.entries())
    for (const slot of group) getOrAdd(groupsWith, slot, () => []).push(index);

  let best: number[] = [];
  const pull = new Float64Array(slots.count);
  while (best.length < slots.count) {
    const next = pull.reduce((strongest, force, slot) => (force > pull[strongest] ? slot : strongest), 0);
    budget.charge(slots.count >> 2);
    best.push(next);
    pull[next] = -Infinity;
    for (const group of groupsWith.get(next) ?? [])
      for (const slot of groups[group]) pull[slot] += 1 / groups[group].length ** 2;
  }

  const positionsIn = (order: readonly number[]) => {
    const at = new Int32Array(slots.count);
    for (const [position, slot] of order.entries()) at[slot] = position;
    return groups.map((group) => group.map((slot) => at[slot]));
  };
  const spanOf = (order: readonly number[]) =>
    positionsIn(order).reduce(
      (sum, group) => sum + (Math.max(...group) - Math.min(...group)) / group.length,
      0,
    );
  const mean = (numbers: readonly number[]) => numbers.reduce((sum, each) => sum + each, 0) / numbers.length;
  for (let [round, span] = [0, spanOf(best)]; round < SETTLING_ROUNDS; round++) {
    budget.charge(WORK_PER_MEMBER * (slots.count + LARGEST_GROUP * groups.length));
    const centres = positionsIn(best).map(mean);
    const wanted = new Float64Array(slots.count);
    for (const [position, slot] of best.entries())
      wanted[slot] = mean(groupsWith.get(slot)?.map((group) => centres[group]) ?? [position]);
    const order = best.toSorted((a, b) => wanted[a] - wanted[b]);
    if (spanOf(order) >= span) break;
    [best, span] = [order, spanOf(order)];
  }
  return best;
}
