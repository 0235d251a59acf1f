// The table of engines. Each row says which problems its engine takes, and what share of the work it gets.
import { shapeOf, threadsWithin } from "../cpds/boolean/shape.js";
import { type LockProgram, nests } from "../cpds/locks/program.js";
import { type ModelKind, type Problem, type Property, reachability } from "../cpds/problem.js";
import type { Engine } from "./context.js";
import { type AbstractionName, abstractionOf, isPublished, methodOf, type Options } from "./options.js";
import type { Share } from "./turns.js";

export interface EngineRow<K extends ModelKind, P extends Property> {
  /** False keeps the engine out. */
  share(problem: Problem<K, P>, options: Options): Share | false;
  /** An engine's code is loaded only when its first turn comes. */
  load(): Promise<Engine<K, P>>;
}

const ALONE: Share = { share: 1 };
/** No engine does this much work, so the others must have dropped out. */
const LAST_RESORT = 1e15;

/** It runs alone if the user names its abstraction, and has this share by default. */
const byAbstraction =
  (name: AbstractionName | null, byDefault: Share | false = false) =>
  (_: unknown, options: Options) =>
    abstractionOf(options) === "auto" ? byDefault : abstractionOf(options) === name && { share: 8 };

/** It runs alone if the user names its method, and has a share by default that depends on the program's shape. */
const byMethod =
  (
    name: Options["method"],
    byDefault: (shape: Record<"isFixed" | "isCut" | "recursive", boolean>) => Share | false,
  ) =>
  ({ model }: Problem<"boolean">, options: Options) => {
    const chosen = options.contextBound === undefined ? methodOf(options) : "context-bounded";
    if (chosen) return chosen === name && ALONE;
    const { threads, isCut } = threadsWithin(model, options.threads);
    const shape = { isFixed: threads < Infinity, isCut, recursive: shapeOf(model).recursive };
    // Only the CPDS gives a certificate.
    if (options.proof && name === "cpds") return shape.isFixed && ALONE;
    const share = threads === 1 ? name === "context-bounded" && ALONE : byDefault(shape);
    return share && options.proof ? { ...share, after: LAST_RESORT + (share.after ?? 0) } : share;
  };

/** It takes what lock histories give up on. */
const forLongChains = ({ model }: { readonly model: LockProgram }, { engine }: Options) =>
  !nests(model) && engine !== "lock-history" && { share: 1, after: LAST_RESORT };

const loop = () => import("./engines/language-refinement/index.js");
const explicit = async () => (await import("./engines/explicit/index.js")).explicitSearch;
const forgetting = (share: number) => ({
  share: (_: unknown, options: Options) => !methodOf(options) && { share, after: 2_000_000 },
  load: async () => (await import("./engines/explicit/index.js")).forgettingSearch,
});
const lockHistory = () => import("./engines/lock-history/index.js");
const monitors = () => import("./engines/monitors/index.js");
const viaPushdown = () => import("./engines/via-pushdown/index.js");

/** By kind of model and property. Among equals, an earlier row moves first. */
export const PORTFOLIO: { [K in ModelKind]: { [P in Property]?: readonly EngineRow<K, P>[] } } = {
  pushdown: {
    reachability: [
      { share: byAbstraction("regular", { share: 8 }), load: async () => (await loop()).regularLoop() },
      {
        share: (_, options) =>
          abstractionOf(options) === "auto"
            ? { share: 1, after: 4000 }
            : abstractionOf(options) === "regular" && !isPublished(options) && { share: 4, after: 4000 },
        load: async () => (await loop()).regularLoop({ excludes: "always", isSecondary: true }),
      },
      {
        share: byAbstraction(null, { share: 2, after: 2000 }),
        load: async () => (await loop()).withOneStack,
      },
      {
        // The empty run meets every count that a query without targets on processes asks for.
        share: (problem, options) =>
          byAbstraction("counting", problem.query.targets.length > 0 && { share: 8, after: 28_000 })(
            problem,
            options,
          ),
        load: async () => (await import("./engines/counting/index.js")).counting,
      },
      ...(["prefix", "suffix", "alpha", "bifix"] as const).map((name) => ({
        share: byAbstraction(name, (name === "prefix" || name === "suffix") && { share: 1, after: 4000 }),
        load: async () => (await import("./engines/language-refinement/affix.js")).affixLoop(name),
      })),
    ],
    deadlock: [
      {
        share: () => ALONE,
        load:
          async () =>
          ({ model, query }, options, context) =>
            context.solve(reachability("pushdown", model, query), options),
      },
    ],
  },
  boolean: {
    reachability: [
      {
        share: byMethod("thread-modular", ({ isCut }) => !isCut && { share: 4 }),
        load: async () => (await import("./engines/thread-modular/index.js")).threadModular,
      },
      {
        share: byMethod("counters", ({ recursive }) => !recursive && { share: 4 }),
        load: async () => (await import("./engines/counters/index.js")).counters,
      },
      {
        share: byMethod(
          "cpds",
          ({ isFixed, recursive }) => isFixed && { share: recursive ? 8 : 2, after: 4000 },
        ),
        load: async () => (await viaPushdown()).booleanViaPushdown,
      },
      {
        share: byMethod(
          "coverability",
          ({ isFixed, recursive }) => !isFixed && !recursive && { share: 4, after: 4000 },
        ),
        load: async () => (await import("./engines/coverability/index.js")).coverability,
      },
      {
        share: byMethod("context-bounded", ({ recursive }) =>
          recursive ? { share: 2 } : { share: 1, after: 8000 },
        ),
        load: async () => (await import("./engines/context-bounded/index.js")).contextBounded,
      },
    ],
    "data-race": [{ share: () => ALONE, load: async () => (await monitors()).races }],
    deadlock: [
      {
        // It helps only where counting the threads does not decide, and where a proof for all runs is wanted.
        share: ({ model }, options) => {
          const { threads, isCut } = threadsWithin(model, options.threads);
          const method = methodOf(options);
          const helps = method
            ? method === "thread-modular" || method === "coverability"
            : threads === Infinity || (threads > 1 && shapeOf(model).recursive);
          return helps && !isCut && options.contextBound === undefined && { share: 1 };
        },
        load: async () => (await monitors()).deadlocksByLastWriters,
      },
      { share: () => ({ share: 2 }), load: async () => (await monitors()).deadlocksByCounting },
    ],
  },
  program: {
    reachability: [
      { share: (_, options) => !methodOf(options) && { share: 1 }, load: explicit },
      {
        // The search works alone for about as long as z3 takes to start. Two engines divide this share.
        share: (_, options) => options.unwind === undefined && { share: 2, after: 2_000_000 },
        load: async () => (await import("./engines/thread-bounds/index.js")).threadBounds,
      },
      forgetting(1),
    ],
    "data-race": [{ share: () => ALONE, load: explicit }, forgetting(0.5)],
    deadlock: [{ share: () => ALONE, load: explicit }, forgetting(0.5)],
  },
  integers: {
    reachability: [
      {
        share: (_, options) => !methodOf(options) && { share: 1 },
        load: async () => (await import("./engines/bit-precise/index.js")).bitPrecise,
      },
      {
        // A small instance is searched sooner than z3 starts.
        share: () => ({ share: 1, after: 1_000_000 }),
        load: async () => (await import("./engines/predicates/index.js")).predicates,
      },
    ],
  },
  locks: {
    deadlock: [{ share: () => ALONE, load: async () => (await lockHistory()).deadlocks }],
    "data-race": [
      { share: () => ALONE, load: async () => (await lockHistory()).races },
      { share: forLongChains, load: async () => (await viaPushdown()).racesViaPushdown },
    ],
    atomicity: [
      {
        share: (_, { engine }) => engine !== "cpds" && ALONE,
        load: async () => (await lockHistory()).atomicity,
      },
      {
        share: (problem, options) => (options.engine === "cpds" ? ALONE : forLongChains(problem, options)),
        load: async () => (await viaPushdown()).atomicityViaPushdown,
      },
    ],
  },
};
