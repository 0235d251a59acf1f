import type { Budget } from "../../../../cpds/budget.js";
import { NOBODY, type Rendezvous } from "../../../../cpds/pushdown/network.js";
import { StateStore } from "../../../search/state-store.js";
import type { Symmetry } from "../../../search/symmetry/symmetry.js";
import type { VerifiedSwap } from "../../../search/symmetry/verify.js";
import type { Product } from "./product.js";

/** One edge of a path. `fits` picks among several rendezvous between the same two states. */
export interface Hop {
  readonly from: number;
  readonly to: number;
  readonly fits?: (rendezvous: Rendezvous) => boolean;
}

/** Undoes a sequence of swaps, for processes or for actions. */
class Original {
  private readonly of = new Map<number, number>();

  at(index: number): number {
    return this.of.get(index) ?? index;
  }

  after(exchanged: ReadonlyMap<number, number>): void {
    const updates = [...exchanged].map(([index, image]) => [index, this.at(image)]);
    for (const [index, original] of updates) this.of.set(index, original);
  }
}

/** The states of a product that have been met, one for each class of symmetric states. State 0 is the start. */
export class ProductGraph {
  readonly store: StateStore;
  private visited = 0;

  constructor(
    readonly product: Product,
    private readonly symmetry: Symmetry,
    budget: Budget,
  ) {
    this.store = new StateStore(product.ranges, budget);
    this.store.add(product.current.fill(0), 0);
  }

  /** Makes a state the product's current one. */
  visit(state: number): void {
    this.visited = state;
    this.store.read(state, this.product.current);
    this.symmetry.findTwins(this.product.current, this.product.twins, this.product.pureTwins);
  }

  /** The number of the successor that the product is at. */
  readonly addSuccessor = (): number => {
    this.symmetry.normalise(this.product.next);
    return this.store.add(this.product.next, this.visited);
  };

  /** The word of a path from the start, in terms of the real processes. Only states are stored, so each rendezvous is found again. */
  wordAlong(path: readonly Hop[]): Rendezvous[] {
    const { product } = this;
    const [processes, actions] = [new Original(), new Original()];
    const wanted = product.current.slice();
    return path.map(({ from, to, fits }) => {
      this.store.read(to, wanted);
      this.visit(from);
      const ways: { rendezvous: Rendezvous; swaps: VerifiedSwap[] }[] = [];
      product.forEachSuccessor(() => {
        if (ways.length > 0 || fits?.(product.rendezvous) === false) return;
        const swaps: VerifiedSwap[] = [];
        this.symmetry.normalise(product.next, swaps);
        if (product.next.every((entry, process) => entry === wanted[process]))
          ways.push({ rendezvous: product.rendezvous, swaps });
      });
      const [{ rendezvous, swaps }] = ways;
      const real = (process: number) => (process === NOBODY ? NOBODY : processes.at(process));
      const lifted = {
        action: actions.at(rendezvous.action),
        sender: real(rendezvous.sender),
        receiver: real(rendezvous.receiver),
      };
      for (const swap of swaps) {
        processes.after(swap.processes);
        actions.after(swap.actions);
      }
      return lifted;
    });
  }
}
