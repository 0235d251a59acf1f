import type { Kernel } from "../abstractions/solvers/bdd/kernel.js";
import type { Budget, Task } from "../cpds/budget.js";
import type { ModelKind, Problem, Property, Transformed } from "../cpds/problem.js";
import type { Phase, Report, Round } from "./events.js";
import type { Options } from "./options.js";
import type { EngineVerdict, Verdict } from "./verdict.js";

/** To give up, an engine returns the verdict unknown or throws LimitReached. The others then go on. */
export type Engine<K extends ModelKind, P extends Property = "reachability"> = (
  problem: Problem<K, P>,
  options: Options,
  context: Context,
) => Task<EngineVerdict<K>>;

/** What the engines that work on one query share: its budget, its statistics, and each other's help. */
export abstract class Context {
  readonly rounds: Round[] = [];
  states = 0;
  /** By attempt. They go out with the status, so that a change of phase costs no message. */
  readonly phases = new Map<string, Phase>();
  private readonly kernels: Kernel[] = [];
  private earlierPeak = 0;
  /** By problem; null while it is being computed. */
  private readonly prepared = new WeakMap<object, unknown>();

  constructor(
    readonly budget: Budget,
    readonly emit: Report = () => {},
    /** For a search that several queries share, to say that it has decided this one. */
    readonly hurry = () => {},
  ) {}

  /** Lets the engines that fit take turns on another problem. */
  abstract solve<K extends ModelKind>(problem: Problem<K>, options: Options): Task<Verdict<K>>;

  /** Solves a transformed problem, and gives the verdict that follows for the original. */
  abstract solveTransformed<A extends ModelKind, B extends ModelKind>(
    transformed: Transformed<A, B>,
    options: Options,
  ): Task<Verdict<A>>;

  /** What all engines of a problem need. The first to ask computes it, and that does not count as its turn. */
  *prepare<T>(problem: object, compute: () => Task<T>): Task<T> {
    if (this.prepared.get(problem)) return this.prepared.get(problem) as T;
    this.prepared.set(problem, null);
    const value = yield* compute();
    yield;
    this.prepared.set(problem, value);
    return value;
  }

  isPreparing(problem: object): boolean {
    return this.prepared.get(problem) === null;
  }

  get nodes(): number {
    return this.kernels.reduce((sum, kernel) => sum + kernel.nodes, 0);
  }

  get peakNodes(): number {
    const peak = this.kernels.reduce((sum, kernel) => sum + kernel.peakNodes, 0);
    return Math.max(this.earlierPeak, peak);
  }

  /** Counts the kernel's nodes. Engines take turns in mid-saturation, so each needs a kernel that no other collects. */
  track(kernel: Kernel): Kernel {
    this.kernels.push(kernel);
    return kernel;
  }

  /** Lets go of the kernels, once no method that has one will go on. */
  dropKernels(): void {
    this.earlierPeak = this.peakNodes;
    this.kernels.length = 0;
  }

  /** Runs one method's attempt, and notes when it drops out. */
  *attempt<T>(name: string, first: Phase, task: Task<T>): Task<T> {
    this.phases.set(name, first);
    try {
      return yield* task;
    } finally {
      this.phases.set(name, "stopped");
    }
  }

  record(plain: Round, attempt = plain.method): void {
    const round = attempt === plain.method ? plain : { ...plain, attempt };
    this.rounds.push(round);
    this.emit({ type: "round", round, attempt });
  }
}
