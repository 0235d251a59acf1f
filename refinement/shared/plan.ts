// Which methods work on a shared-memory query, and what share of the work each gets.

import { liftWitness } from "../../abstractions/enumeration/lift.js";
import { type Lowering, lowerToCpds } from "../../abstractions/enumeration/lower.js";
import type { BooleanProgram, BooleanQuery, BooleanRun } from "../../cpds/boolean/program.js";
import { type ProgramShape, shapeOf } from "../../cpds/boolean/shape.js";
import { LimitReached, limitOf, type Task } from "../../cpds/budget.js";
import { compileNetwork } from "../../cpds/pushdown/network.js";
import type { Proof } from "../certificates/proof.js";
import type { Context } from "../context.js";
import { searchContexts } from "../engines/context-bounded/contexts.js";
import { searchThreads } from "../engines/counters/counters.js";
import { isCoverable } from "../engines/coverability/karp-miller.js";
import { provesModularly } from "../engines/thread-modular/modular.js";
import type { SearchOptions } from "../options.js";
import { pursue } from "../plan.js";
import { takeTurns } from "../turns.js";

export const SHARED_METHODS = [
  "sequential",
  "context-bounded",
  "counters",
  "cpds",
  "thread-modular",
  "coverability",
] as const;

/** A policy or an abstraction other than auto means the method cpds. A proof can come from that method alone. */
export interface SharedOptions extends SearchOptions {
  /** Look only at runs with at most this many context switches. */
  readonly contextBound?: number;
  /** Let only this many threads run, the initial ones included. */
  readonly threads?: number;
  /** Use this method alone. */
  readonly method?: (typeof SHARED_METHODS)[number];
}

export type SharedFinding =
  | { readonly verdict: "reachable"; readonly method: string; readonly run: BooleanRun }
  | { readonly verdict: "unreachable"; readonly method: string; readonly proof?: Proof }
  | { readonly verdict: "unknown"; readonly reason: string; readonly exhausted: true };

const counted = (count: number, one: string, many: string) => `${count} ${count === 1 ? one : many}`;

class Methods {
  readonly shape: ProgramShape;
  /** How many threads may run. */
  readonly threads: number;

  constructor(
    private readonly program: BooleanProgram,
    private readonly query: BooleanQuery,
    private readonly options: SharedOptions,
    private readonly context: Context,
  ) {
    this.shape = shapeOf(program);
    this.threads = Math.min(
      this.shape.threads,
      Math.max(options.threads ?? Infinity, program.threads.length),
    );
  }

  /** Finds every bug in the end. With one thread it decides. */
  *contexts(): Task<SharedFinding> {
    const { program, query, context, threads } = this;
    const { contextBound = Infinity, maxBound = Infinity } = this.options;
    const method = threads === 1 ? "sequential" : "context-bounded";
    const kernel = context.newKernel();
    for (let switches = 0; ; switches++) {
      const run = yield* searchContexts(program, query.target, { switches, threads }, kernel, context.budget);
      this.record(method, threads === 1 ? {} : { "context switches": switches });
      if (run) return { verdict: "reachable", method, run };
      if (threads === 1) return this.coveredAll(method, this.shape.threads > 1);
      if (switches >= contextBound) {
        const bound = counted(switches, "context switch", "context switches");
        return threads < this.shape.threads
          ? this.exhausted(`${bound} and ${threads} threads`, "--context-bound or --threads")
          : this.exhausted(bound, "--context-bound");
      }
      if (switches >= maxBound) throw this.outOfBounds();
    }
  }

  *counters(): Task<SharedFinding> {
    const { program, query, context } = this;
    if (this.shape.recursive)
      throw new LimitReached(
        "method",
        "counter abstraction needs threads that do not recurse; try another --method",
      );
    const kernel = context.newKernel();
    const isFixed = this.threads === this.shape.threads && this.threads < Infinity;
    for (let threads = isFixed ? this.threads : program.threads.length; ; threads++) {
      const { run, crowded } = yield* searchThreads(
        program,
        query.target,
        threads,
        kernel,
        context.budget,
        () => context.states++,
      );
      this.record("counters", { threads });
      if (run) return { verdict: "reachable", method: "counters", run };
      if (!crowded || threads >= this.threads) return this.coveredAll("counters", crowded);
      if (threads >= (this.options.maxBound ?? Infinity)) throw this.outOfBounds();
    }
  }

  *lower(): Task<Lowering> {
    if (this.threads === Infinity)
      throw new LimitReached("method", "a CPDS has a fixed number of threads; add --threads");
    return yield* lowerToCpds(this.program, this.query, this.threads, this.context.budget);
  }

  *cpds(known?: Lowering): Task<SharedFinding> {
    const lowering = known ?? (yield* this.lower());
    const { model } = lowering;
    const finding = yield* pursue(
      yield* compileNetwork(model, model.queries[0], this.context.budget),
      this.options,
      this.context,
    );
    if (finding.verdict === "reachable")
      return { verdict: "reachable", method: finding.method, run: liftWitness(lowering, finding.witness) };
    const result = this.coveredAll(finding.method, this.threads < this.shape.threads);
    return result.verdict === "unreachable" && this.options.proof
      ? { ...result, proof: finding.proof() }
      : result;
  }

  *modular(): Task<SharedFinding> {
    const { context } = this;
    const proved = yield* provesModularly(
      this.program,
      this.query.target,
      context.newKernel(),
      context.budget,
    );
    this.record("thread-modular", {});
    if (proved) return { verdict: "unreachable", method: "thread-modular" };
    throw new LimitReached("method", "the threads cannot be proved safe one by one; try another --method");
  }

  /** Where the target can be covered, counter abstraction finds the run. */
  *coverability(): Task<SharedFinding> {
    const { context } = this;
    const { target } = this.query;
    if (this.shape.recursive || target.kind !== "some") {
      throw new LimitReached(
        "method",
        "coverability needs an assertion or label, and threads that do not recurse; try another --method",
      );
    }
    const coverable = yield* isCoverable(this.program, target, context.budget, () => context.states++);
    this.record("coverability", {});
    if (!coverable) return { verdict: "unreachable", method: "coverability" };
    if (this.options.method) return yield* this.counters();
    throw new LimitReached(
      "method",
      "the target is reachable with enough threads, but no run was found; raise the limits",
    );
  }

  private record(method: string, bounds: Record<string, number>): void {
    this.context.record({ method, bounds, candidate: null });
  }

  private coveredAll(method: string, wasCut: boolean): SharedFinding {
    return wasCut
      ? this.exhausted(counted(this.threads, "thread", "threads"), "--threads")
      : { verdict: "unreachable", method };
  }

  private exhausted(bound: string, flag: string): SharedFinding {
    const reason = `no run with at most ${bound} reaches the target, which is no proof; raise ${flag}, or leave it out to try for one`;
    return { verdict: "unknown", exhausted: true, reason };
  }

  private outOfBounds(): LimitReached {
    return new LimitReached("bound", `no verdict up to bound ${this.options.maxBound}; raise --max-bound`);
  }
}

/** The lowering, unless the program does not allow one. */
function* tryLowering(methods: Methods): Task<Lowering | undefined> {
  try {
    return yield* methods.lower();
  } catch (error) {
    if (["method", "size"].includes(limitOf(error)?.limit ?? "")) return undefined;
    throw error;
  }
}

export function* pursueShared(
  program: BooleanProgram,
  query: BooleanQuery,
  options: SharedOptions,
  context: Context,
): Task<SharedFinding> {
  const methods = new Methods(program, query, options, context);
  const { method, contextBound, policy = "auto", abstraction = "auto" } = options;
  if (contextBound !== undefined || method === "sequential" || method === "context-bounded")
    return yield* methods.contexts();
  if (method === "cpds" || policy !== "auto" || abstraction !== "auto") return yield* methods.cpds();
  if (method) return yield* methods[method === "thread-modular" ? "modular" : method]();

  const lowering = options.proof ? yield* tryLowering(methods) : undefined;
  if (lowering) return yield* methods.cpds(lowering);
  if (methods.threads === 1) return yield* methods.contexts();
  const { recursive } = methods.shape;
  const isCut = methods.threads < methods.shape.threads;
  const contenders = [
    !isCut && { task: methods.modular(), share: 4 },
    !recursive && { task: methods.counters(), share: 4 },
    methods.threads < Infinity && { task: methods.cpds(), share: recursive ? 8 : 2, after: 4000 },
    methods.threads === Infinity && !recursive && { task: methods.coverability(), share: 4, after: 4000 },
    { task: methods.contexts(), share: recursive ? 2 : 1, after: recursive ? 0 : 8000 },
  ];
  return yield* takeTurns(
    contenders.filter((contender) => contender !== false),
    context.budget,
  );
}
