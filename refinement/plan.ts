// Which methods work on a query, and what share of the work each gets.
import { AffixAbstraction, type AffixName } from "../abstractions/languages/affix.js";
import { awaited, type Task } from "../cpds/budget.js";
import type { Machine } from "../cpds/pushdown/machine.js";
import type { Network } from "../cpds/pushdown/network.js";
import type { Context } from "./context.js";
import { RefinementLoop } from "./engines/language-refinement/loop.js";
import type { Finding, Method } from "./engines/language-refinement/method.js";
import { deepening, policies } from "./engines/language-refinement/policies.js";
import type { SearchOptions } from "./options.js";
import { findFamilies } from "./search/symmetry/swaps.js";
import { takeTurns } from "./turns.js";

/** Getting actions into the right order can take a longer run than getting their counts right. */
const SLACK_FOR_ORDER = 32;

/** The processes worth searching with their real stack: one of each kind that has no bound, or else the deepest large one. */
function* pushdownCandidates({ components }: Network, { regular }: Context): Task<number[]> {
  const kinds = new Map<Machine, { process: number; height: number }>();
  for (const [process, { machine }] of components.entries()) {
    if (kinds.has(machine) || machine.stepsOnly || (yield* regular.isSmall(machine))) continue;
    kinds.set(machine, { process, height: (yield* regular.shapeOf(machine)).height });
  }
  const greatest = [...kinds.values()].reduce((most, { height }) => Math.max(most, height), 0);
  const deepest = [...kinds.values()]
    .filter(({ height }) => height === greatest)
    .map(({ process }) => process);
  return greatest === Infinity ? deepest : deepest.slice(0, 1);
}

export function* pursue(network: Network, options: SearchOptions, context: Context): Task<Finding> {
  const { policy = "auto", maxBound = Infinity, symmetry = true } = options;
  const published = policy !== "auto";
  const { abstraction = published ? "prefix" : "auto" } = options;
  const { budget } = context;
  const families = symmetry && !published ? yield* findFamilies(network, budget) : [];
  const common = { published, maxBound, families };
  const loop = (method: Method) => new RefinementLoop(network, method, context).run();

  function* affix(name: AffixName): Task<Finding> {
    const words = new AffixAbstraction(name, context.newKernel(), budget);
    const isSecondary = abstraction === "auto";
    const exactIfSmall = isSecondary && !published;
    return yield* loop({
      ...common,
      name,
      abstraction: words,
      policy: policies[policy],
      exactIfSmall,
      isSecondary,
    });
  }
  const regular = (variant: Partial<Method>) =>
    loop({
      ...common,
      name: "regular",
      abstraction: context.regular,
      policy: published ? policies[policy] : deepening,
      exactIfSmall: !published,
      excludes: "when-stuck",
      ...variant,
    });
  function* withOneStack(): Task<Finding> {
    const candidates = yield* pushdownCandidates(network, context);
    return yield* takeTurns(
      candidates.map((pushdown) => ({ task: regular({ name: "exact", pushdown }), share: 1 })),
      budget,
    );
  }

  function* counting(): Task<Finding> {
    const { countAlone, countInTurns, countsAgree } = yield* awaited(import("./engines/counting/index.js"));
    if (abstraction === "auto")
      return yield* context.attempt("counting", "counting", countInTurns(network, context));
    context.phases.set("counting", "counting");
    return yield* countAlone(network, context, (length) =>
      regular({ name: "counting", givesUp: { length: 2 * length + SLACK_FOR_ORDER, reason: countsAgree() } }),
    );
  }

  if (abstraction === "counting") return yield* counting();
  const byDepth = { task: regular({}), share: 8 };
  const byExclusion = { task: regular({ excludes: "always", isSecondary: true }), share: 1, after: 4000 };
  if (abstraction === "regular")
    return yield* takeTurns(published ? [byDepth] : [byDepth, { ...byExclusion, share: 4 }], budget);
  if (abstraction !== "auto") return yield* affix(abstraction);
  return yield* takeTurns(
    [
      byDepth,
      byExclusion,
      { task: withOneStack(), share: 2, after: 2000 },
      { task: counting(), share: 8, after: 28_000 },
      { task: affix("prefix"), share: 1, after: 4000 },
      { task: affix("suffix"), share: 1, after: 4000 },
    ],
    budget,
  );
}
