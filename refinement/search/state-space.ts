import type { Budget, Task } from "../../cpds/budget.js";
import { StateStore } from "./state-store.js";
import type { TransitionSystem, Visitor } from "./transition-system.js";

/** One edge of a path. `fits` picks among several moves between the same two states. */
export interface Hop<Move> {
  readonly from: number;
  readonly to: number;
  readonly fits?: (move: Move) => boolean;
}

/** The states of a system that have been met, by number. State 0 is the initial one. */
export class StateSpace<Move> {
  readonly store: StateStore;
  private entered = 0;

  constructor(
    private readonly system: TransitionSystem<Move>,
    budget: Budget,
  ) {
    this.store = new StateStore(system.ranges, budget);
    this.store.add(system.current, 0);
  }

  /** Makes a state the system's current one. */
  enter(state: number): Task<void> | undefined {
    this.entered = state;
    this.store.read(state, this.system.current);
    return this.system.enter();
  }

  /** Visits the successors of the current state, leaving out the groups before `first`. */
  successors(visit: Visitor, first = 0): Task<void> | undefined {
    const { system } = this;
    for (let index = first; index < system.groups.length; index++) {
      const stopped = system.successors(system.groups[index], visit);
      if (stopped) return stopped === true ? undefined : this.successorsAfter(stopped, visit, index + 1);
    }
    return undefined;
  }

  private *successorsAfter(stopped: Task<boolean>, visit: Visitor, first: number): Task<void> {
    if (!(yield* stopped)) yield* this.successors(visit, first) ?? [];
  }

  /** The number of the successor being visited. */
  addNext(): number {
    return this.store.add(this.system.next, this.entered);
  }

  /** Only states are stored, so the moves between them are found again. */
  *movesAlong(path: readonly Hop<Move>[]): Task<Move[]> {
    const { system } = this;
    const moves: Move[] = [];
    for (const [index, { from, to, fits }] of path.entries()) {
      yield* this.enter(from) ?? [];
      yield* this.successors(() => {
        if (moves.length === index && this.addNext() === to && (!fits || fits(system.move)))
          moves.push(system.move);
        return moves.length > index;
      }) ?? [];
      if (moves.length === index) throw new Error("a state does not follow from the one before it");
    }
    return moves;
  }

  /** The moves by which a state was first reached. */
  movesTo(state: number): Task<Move[]> {
    const path: Hop<Move>[] = [];
    for (let to = state; to !== 0; to = this.store.parentOf(to))
      path.push({ from: this.store.parentOf(to), to });
    return this.movesAlong(path.reverse());
  }
}
