import { RegularAbstraction } from "../abstractions/languages/regular.js";
import { Kernel } from "../abstractions/solvers/bdd/kernel.js";
import type { Budget, Task } from "../cpds/budget.js";
import type { Phase, ProgressEvent, Round } from "./events.js";

/** What the methods that work on one query share: its budget, its record and its automata of configurations. */
export class Context {
  readonly rounds: Round[] = [];
  states = 0;
  /** By attempt. They go out with the status, so that a change of phase costs no message. */
  readonly phases = new Map<string, Phase>();
  private readonly kernels: Kernel[] = [];
  private earlierPeak = 0;
  readonly regular: RegularAbstraction;

  constructor(
    readonly budget: Budget,
    readonly emit: (event: ProgressEvent) => void,
  ) {
    this.regular = new RegularAbstraction(budget);
  }

  get nodes(): number {
    return this.kernels.reduce((sum, kernel) => sum + kernel.nodes, 0);
  }

  get peakNodes(): number {
    return Math.max(
      this.earlierPeak,
      this.kernels.reduce((sum, kernel) => sum + kernel.peakNodes, 0),
    );
  }

  /** Methods take turns in mid-saturation, so each needs a kernel that no other collects. */
  newKernel(): Kernel {
    const kernel = new Kernel(this.budget);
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
