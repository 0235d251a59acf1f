import type { Task } from "../../cpds/budget.js";
import type { Rendezvous } from "../../cpds/network.js";
import type { Search } from "../search.js";
import type { Product } from "./product.js";
import { StateStore } from "./state-store.js";

/** A shortest word that the product accepts, by breadth-first search; null if there is none. */
export function* shortestWord(product: Product, search: Search): Task<Rendezvous[] | null> {
  const { budget } = search;
  const store = new StateStore(product.ranges, budget);
  store.add(product.current.fill(0), 0);
  let state = 0;
  const visit = () => store.add(product.next, state);
  for (; state < store.size; state++) {
    store.read(state, product.current);
    if (!product.isExpanded) yield* product.expand();
    search.states++;
    if (product.accepts()) return wordTo(state, product, store);
    product.forEachSuccessor(visit);
    if (budget.spend(1 + (product.current.length >> 2))) yield;
  }
  return null;
}

/** Only parents are stored, so each rendezvous is found again. */
function wordTo(end: number, product: Product, store: StateStore): Rendezvous[] {
  const word: Rendezvous[] = [];
  const wanted = product.current.slice();
  for (let state = end; state !== 0; state = store.parentOf(state)) {
    store.read(state, wanted);
    store.read(store.parentOf(state), product.current);
    const ways: Rendezvous[] = [];
    product.forEachSuccessor(() => {
      if (product.next.every((entry, process) => entry === wanted[process])) ways.push(product.rendezvous);
    });
    word.push(ways[0]);
  }
  return word.reverse();
}
