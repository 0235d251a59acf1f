import { AffixAbstraction, type AffixName } from "../../../abstractions/languages/affix.js";
import { Kernel } from "../../../abstractions/solvers/bdd/kernel.js";
import type { Engine } from "../../context.js";
import { abstractionOf } from "../../options.js";
import { prepareLoop } from "./index.js";
import { RefinementLoop } from "./loop.js";
import type { Method } from "./method.js";
import { policies } from "./policies.js";

/** The refinement loop on prefixes, suffixes or both. */
export function affixLoop(name: AffixName): Engine<"pushdown"> {
  return function* (problem, options, context) {
    const { network, common } = yield* prepareLoop(problem, options, context);
    const isSecondary = abstractionOf(options) === "auto";
    const method: Method = {
      ...common,
      name,
      abstraction: new AffixAbstraction(name, context.track(new Kernel(context.budget)), context.budget),
      policy: policies[options.policy ?? "auto"],
      exactIfSmall: isSecondary && !common.published,
      isSecondary,
    };
    return yield* new RefinementLoop(network, method, context).run();
  };
}
