// The synchronous product of one automaton for each process and of the variables, stepped one state at a time.
import type { Automaton } from "../../../../abstractions/languages/automaton.js";
import type { Budget, Task } from "../../../../cpds/budget.js";
import { chooseGoals } from "../../../../cpds/pushdown/goals.js";
import { type Network, NOBODY, type Rendezvous } from "../../../../cpds/pushdown/network.js";
import type { Twins } from "../../../search/symmetry/symmetry.js";
import type { TransitionSystem, Visitor } from "../../../search/transition-system.js";
import type { LeftOut } from "../../../verdict.js";
import { FAILS, TRUE } from "./compile.js";
import { Deadlocks } from "./deadlocks.js";
import { type Operations, operationsOf } from "./operations.js";
import { Steps } from "./steps.js";

const MAX_LAZY_STATES = 2 ** 28;

/**
 * A state has the state of each automaton, then the variables, and then whether the run has had the last step that the
 * query asks for. The groups are the processes that offer some step, and one more for the step into a deadlock.
 */
export class Product implements TransitionSystem<Rendezvous>, Twins {
  readonly ranges: number[];
  readonly groups: number[];
  readonly workPerState: number;
  readonly current: Int32Array;
  readonly next: Int32Array;
  readonly twins: Int32Array;
  readonly pureTwins: Int32Array;
  /** The first rule or condition that was seen to go out of range. */
  leftOut: LeftOut | undefined;

  private readonly operations: Operations;
  private readonly steps: Steps;
  private readonly deadlocks: Deadlocks | undefined;
  /** The source of the step being visited. */
  private source: Steps | Deadlocks;
  /** The entry for the last step; NOBODY if the query asks for none. */
  private readonly ended: number;
  private readonly reached: Int32Array;

  /** `pushdown` is a process whose automaton accepts anything, as the caller follows its real stack. */
  constructor(
    readonly network: Network,
    private readonly automata: readonly Automaton[],
    watchers: readonly number[],
    private readonly budget: Budget,
    private readonly pushdown?: number,
  ) {
    const { ending } = network.query;
    const { length } = automata;
    this.operations = operationsOf(network);
    const sizes = automata.map((automaton) => (automaton.complete ? automaton.size : MAX_LAZY_STATES));
    this.ranges = [...sizes, ...this.operations.ranges, ...(ending ? [2] : [])];
    this.ended = ending ? this.ranges.length - 1 : NOBODY;
    this.current = new Int32Array(this.ranges.length);
    this.current.set(this.operations.initial, length);
    this.next = this.current.slice();
    this.reached = new Int32Array(length);
    this.twins = new Int32Array(length + 1).fill(NOBODY);
    this.pureTwins = this.twins.slice();
    this.source = this.steps = new Steps(network, this, watchers, budget, this.onFailure);
    this.deadlocks =
      ending === "deadlock" ? new Deadlocks(network, this, this.steps.edges, budget) : undefined;
    const offering = [...automata.keys()].filter((process) => this.steps.offers[process].some(Boolean));
    this.groups = this.deadlocks ? [length, ...offering] : offering;
    this.workPerState = 1 + (this.ranges.length >> 3);
  }

  get move(): Rendezvous {
    return this.source.rendezvous;
  }

  /** In the step being visited. */
  letterOf(process: number): number | undefined {
    return this.source.letterOf(process);
  }

  enter(): Task<void> | undefined {
    const { automata, current, steps } = this;
    for (let process = 0; process < automata.length; process++) {
      const edges = automata[process].edges[current[process]];
      if (!edges) return this.expandAndEnter();
      steps.edges[process] = edges;
    }
    this.next.set(current);
    return undefined;
  }

  private *expandAndEnter(): Task<void> {
    for (const [process, automaton] of this.automata.entries())
      if (!automaton.edges[this.current[process]]) yield* automaton.expand(this.current[process]);
    this.enter();
  }

  /** Whether the query holds in a state, as far as its automata are expanded. The pushdown process counts as being at `goals`. */
  accepts(state = this.current, goals = 0): boolean {
    const { automata, reached, network } = this;
    if (this.ended !== NOBODY && state[this.ended] === 0) return false;
    for (let process = 0; process < automata.length; process++) {
      reached[process] = process === this.pushdown ? goals : automata[process].goals[state[process]];
      if (reached[process] === 0) return false;
    }
    const holds = this.operations.when?.(state) ?? TRUE;
    if (holds === FAILS) this.leftOut ??= { line: network.query.line, process: null };
    return (
      holds === TRUE && (network.quotas.length === 0 || chooseGoals(network, reached, this.budget) !== null)
    );
  }

  successors(group: number, visit: Visitor): boolean {
    const { steps, deadlocks } = this;
    if (this.ended !== NOBODY && this.current[this.ended] === 1) return false;
    if (!deadlocks || group < this.automata.length) {
      this.source = steps;
      return steps.offeredBy(group, visit);
    }
    this.source = deadlocks;
    let isEnough = false;
    // There may be very many ways to be stuck, and one that is a target will do.
    deadlocks.search(() => {
      this.next[this.ended] = 1;
      isEnough = visit();
      return isEnough || this.accepts(this.next);
    });
    return isEnough;
  }

  private readonly onFailure = (process: number, letter: number, visit: Visitor): boolean => {
    const { query, components } = this.network;
    if (query.ending === "out-of-range") {
      this.next[this.ended] = 1;
      return visit();
    }
    const { process: subject, labels } = components[process];
    // A rule that stands for missing a broadcast has no line, and fails only together with one that has.
    if (labels[letter].line) this.leftOut ??= { line: labels[letter].line, process: subject.name };
    return false;
  };
}
