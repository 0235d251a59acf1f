// The engines that run the refinement loop on stack windows. affix.ts has those that run it on words.

import { RegularAbstraction } from "../../../abstractions/languages/regular.js";
import type { Problem } from "../../../cpds/problem.js";
import type { Machine } from "../../../cpds/pushdown/machine.js";
import { compileNetwork } from "../../../cpds/pushdown/network.js";
import type { Context, Engine } from "../../context.js";
import { isPublished, type Options } from "../../options.js";
import { findFamilies } from "../../search/symmetry/swaps.js";
import { takeTurns } from "../../turns.js";
import { RefinementLoop } from "./loop.js";
import type { Method } from "./method.js";
import { deepening, policies } from "./policies.js";

/** What every variant of the loop starts from. */
export function prepareLoop(problem: Problem<"pushdown">, options: Options, context: Context) {
  const { maxBound = Infinity, symmetry = true } = options;
  const { budget } = context;
  return context.prepare(problem, function* () {
    const network = yield* compileNetwork(problem.model, problem.query, budget);
    const published = isPublished(options);
    const families = symmetry && !published ? yield* findFamilies(network, budget) : [];
    return { network, common: { published, maxBound, families, regular: new RegularAbstraction(budget) } };
  });
}

export function regularLoop(variant: Partial<Method> = {}): Engine<"pushdown"> {
  return function* (problem, options, context) {
    const { network, common } = yield* prepareLoop(problem, options, context);
    const method: Method = {
      ...common,
      name: "regular",
      abstraction: common.regular,
      policy: common.published ? policies[options.policy ?? "auto"] : deepening,
      exactIfSmall: !common.published,
      excludes: "when-stuck",
      ...variant,
    };
    return yield* new RefinementLoop(network, method, context).run();
  };
}

/** Keeps the real stack of one process: one of each kind that has no bound, or else the deepest large one. */
export const withOneStack: Engine<"pushdown"> = function* (problem, options, context) {
  const { network, common } = yield* prepareLoop(problem, options, context);
  const kinds = new Map<Machine, { process: number; height: number }>();
  for (const [process, { machine }] of network.components.entries()) {
    if (kinds.has(machine) || machine.stepsOnly || (yield* common.regular.isSmall(machine))) continue;
    kinds.set(machine, { process, height: (yield* common.regular.shapeOf(machine)).height });
  }
  const greatest = [...kinds.values()].reduce((most, { height }) => Math.max(most, height), 0);
  const deepest = [...kinds.values()].filter(({ height }) => height === greatest);
  const tasks = (greatest === Infinity ? deepest : deepest.slice(0, 1)).map(({ process }) => ({
    task: regularLoop({ name: "exact", pushdown: process })(problem, options, context),
    share: 1,
  }));
  return yield* takeTurns<"pushdown">(tasks, context.budget);
};
