// Which rules some run of the whole system fires.
import { RegularAbstraction } from "../abstractions/languages/regular.js";
import { type Budget, drive, type Task, within } from "../cpds/budget.js";
import { reachability } from "../cpds/problem.js";
import { reference, type Variable } from "../cpds/pushdown/data/expression.js";
import { initialValues, type Model, NO_DATA, type Query } from "../cpds/pushdown/model.js";
import { compileNetwork } from "../cpds/pushdown/network.js";
import { limitOf, type Reason } from "../cpds/reason.js";
import { Product } from "./engines/language-refinement/intersection/product.js";
import { shortestPath } from "./search/breadth-first.js";
import { verify } from "./verify.js";

/** By process and rule: a number that is the same for the rules that count as one. */
type Groups = readonly (readonly number[])[];

export interface RuleCoverage {
  /** Proved. */
  readonly unfired: readonly number[];
  readonly undecided: readonly number[];
  /** Why some are undecided. */
  readonly reason?: Reason;
}

/** With recursion there may be no end to the runs, so the first search stops after about a tenth of a second. */
const SLICES_WITH_RECURSION = 100;
const ANYWHERE: Query = { name: "coverage", line: 0, targets: [], expected: null };

/** The model with one more variable, to which each of the wanted rules gives a value. */
function marked(model: Model, groups: Groups, high: number, markOf: (group: number) => number | undefined) {
  const { variables = [] } = model;
  const slot = initialValues(model).length;
  const shape = { low: 0, high, dimensions: [], isBoolean: false, wraps: true, isHidden: true } as const;
  const mark: Variable = { name: "", owner: null, slot, initial: [0], ...shape };
  const processes = model.processes.map((process, index) => ({
    ...process,
    rules: process.rules.map((rule, position) => {
      const [value, data] = [markOf(groups[index][position]), rule.data ?? NO_DATA];
      if (value === undefined) return rule;
      return {
        ...rule,
        data: { ...data, assignments: [...data.assignments, { place: reference(mark), value }] },
      };
    }),
  }));
  return { model: { ...model, processes, variables: [...variables, mark] }, mark };
}

/** Takes what fires out of `open`. True if it has seen every run. */
function* searchRuns(model: Model, groups: Groups, open: Set<number>, budget: Budget): Task<boolean> {
  // The variable has one value, so it adds no state. It only gives each group letters of its own.
  const network = yield* compileNetwork(marked(model, groups, 0, (group) => group).model, ANYWHERE, budget);
  const regular = new RegularAbstraction(budget);
  const automata = [];
  let areBounded = true;
  for (const { machine } of network.components) {
    automata.push(yield* regular.exact(machine));
    areBounded &&= (yield* regular.shapeOf(machine)).height < Infinity;
  }
  const product = new Product(network, automata, [], budget);
  const isNextTarget = () => {
    for (const [process, letter] of product.move)
      open.delete(network.components[process].labels[letter].data?.assignments.at(-1)?.value as number);
    return open.size === 0;
  };
  const search = shortestPath(product, { isNextTarget }, { budget, states: 0 });
  return (yield* within(areBounded ? Infinity : SLICES_WITH_RECURSION, search)) === null;
}

/** `budgetFor` gives a new budget with that part of the time that is left. */
export async function ruleCoverage(
  model: Model,
  groups: Groups,
  budgetFor: (part: number) => Budget,
): Promise<RuleCoverage> {
  const open = new Set(groups.flat());
  try {
    if (await drive(searchRuns(model, groups, open, budgetFor(1 / 3))))
      return { unfired: [...open], undecided: [] };
  } catch (error) {
    if (!limitOf(error)) throw error;
  }

  let unfired: number[] = [];
  const indices = new Map(model.processes.map(({ name }, index) => [name, index]));
  /** Asks whether one of these can fire, and takes out of `open` what the answer settles. */
  async function ask(wanted: ReadonlySet<number>, part: number): Promise<Reason | undefined> {
    const { model: asked, mark } = marked(model, groups, 1, (group) => (wanted.has(group) ? 1 : undefined));
    const problem = reachability("pushdown", asked, { ...ANYWHERE, when: reference(mark) });
    const { verdict } = await verify(problem, {}, budgetFor(part));
    if (verdict.kind === "unknown") return verdict.reason;
    if (verdict.kind === "holds") unfired = [...wanted, ...unfired];
    const moves = verdict.kind === "violated" ? verdict.run.steps.flatMap((step) => step.moves) : [];
    const fired = moves.flatMap(({ process, rule }) =>
      rule === undefined ? [] : groups[indices.get(process) as number][rule],
    );
    for (const group of [...unfired, ...fired]) open.delete(group);
    return undefined;
  }

  let reason: Reason | undefined;
  while (open.size > 0 && !reason) reason = await ask(new Set(open), 1 / 2);
  // One hard rule must not leave the others undecided.
  const rest = open.size > 1 ? [...open] : [];
  for (const [index, group] of rest.entries())
    if (open.has(group)) await ask(new Set([group]), 1 / (rest.length - index));
  return { unfired, undecided: [...open], ...(open.size > 0 && { reason }) };
}
