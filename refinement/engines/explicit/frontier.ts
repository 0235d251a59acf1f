// The states that have been met, and the order in which they are expanded. Two orders take turns. Breadth first reaches
// every state in the end, by a shortest run. The other goes deep with as few preemptions as it can, where most bugs are
// (Musuvathi and Qadeer 2007).
import type { Budget } from "../../../cpds/budget.js";
import { SequenceStore } from "../../search/sequence-store.js";

/** A small program is searched breadth first alone, for its short runs. */
const HEAD_START = 1_000_000;

export interface Arrival {
  readonly from: number;
  readonly thread: number;
  /** Which of the thread's transactions it was. */
  readonly outcome: number;
  readonly isPreemption: boolean;
}

export class Frontier {
  readonly store: SequenceStore;
  /** By state: how it was first reached. */
  private readonly parents: number[] = [];
  private readonly threads: number[] = [];
  private readonly outcomes: number[] = [];
  /** By state; -1 once it has been expanded. */
  private readonly preemptions: number[] = [];
  /** Stacks of states, by their number of preemptions. */
  private readonly stacks: number[][] = [];
  private oldest = 0;
  /** The work of going deep, less that of the other order. */
  private lead = HEAD_START;
  private turn = { isDeep: false, work: 0, preemptions: 0 };

  constructor(budget: Budget) {
    this.store = new SequenceStore(budget);
  }

  /** The arrival must be from the state that `next` gave last. True if the state is new. */
  add(words: readonly number[], { from, thread, outcome, isPreemption }: Arrival): boolean {
    const state = this.store.add(words);
    if (state < this.parents.length) return false;
    // A choice other than the first counts too, or a loop whose bound is an input would take all the deep turns.
    const preemptions = this.turn.preemptions + Number(isPreemption) + Number(outcome > 0);
    this.parents.push(from);
    this.threads.push(thread);
    this.outcomes.push(outcome);
    this.preemptions.push(preemptions);
    this.stacks[preemptions] ??= [];
    this.stacks[preemptions].push(state);
    return true;
  }

  /** `work` is that of the whole search so far. */
  next(work: number): number | undefined {
    const { preemptions, turn } = this;
    this.lead += turn.isDeep ? work - turn.work : turn.work - work;
    while (preemptions[this.oldest] < 0) this.oldest++;
    if (this.oldest === preemptions.length) return undefined;
    const isDeep = this.lead < 0;
    let state = this.oldest;
    if (isDeep)
      do state = this.stacks.find((stack) => stack?.length)?.pop() as number;
      while (preemptions[state] < 0);
    this.turn = { isDeep, work, preemptions: preemptions[state] };
    preemptions[state] = -1;
    return state;
  }

  /** The thread that led to the state. */
  lastThreadOf(state: number): number {
    return this.threads[state];
  }

  pathTo(state: number): Omit<Arrival, "isPreemption">[] {
    const path = [];
    for (let to = state; to !== 0; to = this.parents[to])
      path.push({ from: this.parents[to], thread: this.threads[to], outcome: this.outcomes[to] });
    return path.reverse();
  }
}
