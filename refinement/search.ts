import { Kernel } from "../abstractions/bdd/kernel.js";
import { RegularAbstraction } from "../abstractions/regular.js";
import type { Budget } from "../cpds/budget.js";
import type { ProgressEvent, Round } from "./events.js";

/** What the methods that work on one query share: its budget, its record and its automata of configurations. */
export class Search {
  readonly rounds: Round[] = [];
  states = 0;
  private readonly kernels: Kernel[] = [];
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
    return this.kernels.reduce((sum, kernel) => sum + kernel.peakNodes, 0);
  }

  /** Methods take turns in mid-saturation, so each needs a kernel that no other collects. */
  newKernel(): Kernel {
    const kernel = new Kernel(this.budget);
    this.kernels.push(kernel);
    return kernel;
  }

  record(round: Round): void {
    this.rounds.push(round);
    this.emit({ type: "round", round });
  }
}
