import type { Budget, Task } from "../../cpds/budget.js";
import { StateSpace } from "./state-space.js";
import type { TransitionSystem } from "./transition-system.js";

export interface SearchOptions {
  /** Whether the system's current state is a target. */
  readonly isTarget?: () => boolean;
  /** Whether the successor being visited is one. Where that is cheap to tell, it saves a level of the search. */
  readonly isNextTarget?: () => boolean;
  /** Called before the search lets other engines have a turn. It may throw LimitReached. */
  readonly onPause?: () => void;
}

/** The moves of a shortest path to a target, or null if there is none. Counts the states that it enters. */
export function* shortestPath<Move>(
  system: TransitionSystem<Move>,
  { isTarget, isNextTarget, onPause }: SearchOptions,
  context: { readonly budget: Budget; states: number },
): Task<Move[] | null> {
  const space = new StateSpace(system, context.budget);
  const last: Move[] = [];
  const visit = () => {
    space.addNext();
    if (last.length === 0 && isNextTarget?.()) last.push(system.move);
    return last.length > 0;
  };
  // The store numbers states in the order in which they are met, so it is the queue as well.
  for (let state = 0; state < space.store.size; state++) {
    const entering = space.enter(state);
    if (entering) yield* entering;
    context.states++;
    if (isTarget?.()) return yield* space.movesTo(state);
    const expanding = space.successors(visit);
    if (expanding) yield* expanding;
    if (last.length > 0) return [...(yield* space.movesTo(state)), ...last];
    if (!context.budget.spend(system.workPerState)) continue;
    onPause?.();
    yield;
  }
  return null;
}
