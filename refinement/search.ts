import { exactAutomaton } from "../abstractions/abstraction.js";
import type { Automaton } from "../abstractions/automaton.js";
import { Kernel } from "../abstractions/bdd/kernel.js";
import type { Budget, Task } from "../cpds/budget.js";
import type { Machine } from "../cpds/machine.js";
import type { ProgressEvent, Round } from "./events.js";

/** What the methods that work on one query share: its budget, its record and its exact automata. */
export class Search {
  readonly rounds: Round[] = [];
  states = 0;
  private readonly kernels: Kernel[] = [];
  private readonly exact = new Map<Machine, Automaton>();

  constructor(
    readonly budget: Budget,
    readonly emit: (event: ProgressEvent) => void,
  ) {}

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

  *exactAutomaton(machine: Machine): Task<Automaton> {
    const automaton = this.exact.get(machine) ?? (yield* exactAutomaton(machine, this.budget));
    this.exact.set(machine, automaton);
    return automaton;
  }

  record(round: Round): void {
    this.rounds.push(round);
    this.emit({ type: "round", round });
  }
}
