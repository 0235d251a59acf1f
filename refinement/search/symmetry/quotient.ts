import type { Task } from "../../../cpds/budget.js";
import { getOrAdd } from "../../../cpds/collections.js";
import { NOBODY, type Rendezvous } from "../../../cpds/pushdown/network.js";
import type { TransitionSystem, Visitor } from "../transition-system.js";
import type { Symmetry, Twins } from "./symmetry.js";
import type { VerifiedSwap } from "./verify.js";

/** A rendezvous, and the swaps that then lead to the state which represents its result. */
export interface QuotientMove {
  readonly rendezvous: Rendezvous;
  readonly swaps: readonly VerifiedSwap[];
}

/** A system with one state for each class of symmetric states of another, whose groups are its processes. */
export class Quotient implements TransitionSystem<QuotientMove> {
  readonly ranges;
  readonly groups;
  readonly workPerState;
  readonly current;
  readonly next: Int32Array;
  private visit: Visitor = () => true;

  constructor(
    private readonly system: TransitionSystem<Rendezvous> & Twins,
    private readonly symmetry: Symmetry,
  ) {
    this.ranges = system.ranges;
    this.groups = system.groups;
    this.workPerState = system.workPerState;
    this.current = system.current;
    this.next = symmetry.swaps.length === 0 ? system.next : system.next.slice();
  }

  get move(): QuotientMove {
    const swaps: VerifiedSwap[] = [];
    this.symmetry.normalise(this.system.next.slice(), swaps);
    return { rendezvous: this.system.move, swaps };
  }

  enter(): Task<void> | undefined {
    this.symmetry.findTwins(this.current, this.system);
    return this.system.enter();
  }

  successors(process: number, visit: Visitor): boolean | Task<boolean> {
    const { system } = this;
    if (this.next === system.next) return system.successors(process, visit);
    if (system.twins[process] !== NOBODY) return false;
    this.visit = visit;
    return system.successors(process, this.visitNormalised);
  }

  private readonly visitNormalised = (): boolean => {
    this.next.set(this.system.next);
    this.symmetry.normalise(this.next);
    return this.visit();
  };
}

/** The word of a path from the initial state, with the swaps undone so that it names the real processes. */
export function wordOf(path: readonly QuotientMove[]): Rendezvous[] {
  const processes = new Map<number, number>();
  /** By real process. */
  const letters = new Map<number, Map<number, number>>();
  const real = (originals: Map<number, number> | undefined, index: number) => originals?.get(index) ?? index;
  const undo = (originals: Map<number, number>, exchanged: ReadonlyMap<number, number>) => {
    const updates = [...exchanged].map(([index, image]) => [index, real(originals, image)]);
    for (const [index, original] of updates) originals.set(index, original);
  };
  return path.map(({ rendezvous, swaps }) => {
    const named = new Map<number, number>();
    for (const [position, letter] of rendezvous) {
      const process = real(processes, position);
      named.set(process, real(letters.get(process), letter));
    }
    for (const swap of swaps) {
      undo(processes, swap.processes);
      for (const [position, renaming] of swap.letters)
        undo(
          getOrAdd(letters, real(processes, position), () => new Map()),
          renaming,
        );
    }
    return named;
  });
}
