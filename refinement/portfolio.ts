// The table of engines. Each row says which problems its engine takes, and what share of the work it gets.
import { shapeOf, threadsWithin } from "../cpds/boolean/shape.js";
import type { ModelKind, Problem, Property } from "../cpds/problem.js";
import type { Engine } from "./context.js";
import { type AbstractionName, abstractionOf, isPublished, methodOf, type Options } from "./options.js";
import type { Share } from "./turns.js";

export interface Row<K extends ModelKind, P extends Property> {
  readonly model: K;
  readonly property: P;
  /** False keeps the engine out. */
  share(problem: Problem<K, P>, options: Options): Share | false;
  /** An engine's code is loaded only when its first turn comes. */
  load(): Promise<Engine<K, P>>;
}

const row = <K extends ModelKind, P extends Property>(
  model: K,
  property: P,
  share: Row<K, P>["share"],
  load: Row<K, P>["load"],
) => ({ model, property, share, load }) as unknown as Row<ModelKind, Property>;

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
    byDefault: (shape: { threads: number; isCut: boolean; recursive: boolean }) => Share | false,
  ) =>
  ({ model }: Problem<"boolean">, options: Options) => {
    const chosen = options.contextBound === undefined ? methodOf(options) : "context-bounded";
    if (chosen) return chosen === name && ALONE;
    const shape = { ...threadsWithin(model, options.threads), recursive: shapeOf(model).recursive };
    // Only the CPDS gives a certificate.
    if (options.proof && name === "cpds") return shape.threads < Infinity && ALONE;
    const share = shape.threads === 1 ? name === "context-bounded" && ALONE : byDefault(shape);
    return share && options.proof ? { ...share, after: LAST_RESORT + (share.after ?? 0) } : share;
  };

const loop = () => import("./engines/language-refinement/index.js");
const lockHistory = () => import("./engines/lock-history/index.js");

/** Among equals, an earlier row moves first. Shares and delays are in the budget's units of work. */
export const PORTFOLIO: readonly Row<ModelKind, Property>[] = [
  row("pushdown", "reachability", byAbstraction("regular", { share: 8 }), async () =>
    (await loop()).regularLoop(),
  ),
  row(
    "pushdown",
    "reachability",
    (_, options) =>
      abstractionOf(options) === "auto"
        ? { share: 1, after: 4000 }
        : abstractionOf(options) === "regular" && !isPublished(options) && { share: 4, after: 4000 },
    async () => (await loop()).regularLoop({ excludes: "always", isSecondary: true }),
  ),
  row(
    "pushdown",
    "reachability",
    byAbstraction(null, { share: 2, after: 2000 }),
    async () => (await loop()).withOneStack,
  ),
  row(
    "pushdown",
    "reachability",
    byAbstraction("counting", { share: 8, after: 28_000 }),
    async () => (await import("./engines/counting/index.js")).counting,
  ),
  ...(["prefix", "suffix", "alpha", "bifix"] as const).map((name) =>
    row(
      "pushdown",
      "reachability",
      byAbstraction(name, (name === "prefix" || name === "suffix") && { share: 1, after: 4000 }),
      async () => (await import("./engines/language-refinement/affix.js")).affixLoop(name),
    ),
  ),

  row(
    "boolean",
    "reachability",
    byMethod("thread-modular", ({ isCut }) => !isCut && { share: 4 }),
    async () => (await import("./engines/thread-modular/index.js")).threadModular,
  ),
  row(
    "boolean",
    "reachability",
    byMethod("counters", ({ recursive }) => !recursive && { share: 4 }),
    async () => (await import("./engines/counters/index.js")).counters,
  ),
  row(
    "boolean",
    "reachability",
    byMethod(
      "cpds",
      ({ threads, recursive }) => threads < Infinity && { share: recursive ? 8 : 2, after: 4000 },
    ),
    async () => (await import("./engines/via-pushdown/index.js")).booleanViaPushdown,
  ),
  row(
    "boolean",
    "reachability",
    byMethod(
      "coverability",
      ({ threads, recursive }) => threads === Infinity && !recursive && { share: 4, after: 4000 },
    ),
    async () => (await import("./engines/coverability/index.js")).coverability,
  ),
  row(
    "boolean",
    "reachability",
    byMethod("context-bounded", ({ recursive }) => (recursive ? { share: 2 } : { share: 1, after: 8000 })),
    async () => (await import("./engines/context-bounded/index.js")).contextBounded,
  ),

  row(
    "program",
    "reachability",
    () => ALONE,
    async () => (await import("./engines/thread-bounds/index.js")).risingThreadBounds,
  ),
  row(
    "integers",
    "reachability",
    (_, options) => !methodOf(options) && { share: 1 },
    async () => (await import("./engines/bit-precise/index.js")).bitPrecise,
  ),
  row(
    "integers",
    "reachability",
    // The search works alone for about as long as z3 takes to start.
    () => ({ share: 1, after: 5_000_000 }),
    async () => (await import("./engines/predicates/index.js")).predicates,
  ),

  row(
    "locks",
    "data-race",
    () => ALONE,
    async () => (await lockHistory()).races,
  ),
  row(
    "locks",
    "atomicity",
    (_, { engine }) => engine !== "cpds" && ALONE,
    async () => (await lockHistory()).atomicity,
  ),
  row(
    "locks",
    "atomicity",
    (_, { engine }) => engine === "cpds" && ALONE,
    async () => (await import("./engines/via-pushdown/index.js")).atomicityViaPushdown,
  ),
];
