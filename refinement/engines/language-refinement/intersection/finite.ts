import type { Task } from "../../../../cpds/budget.js";
import type { Rendezvous } from "../../../../cpds/pushdown/network.js";
import type { Context } from "../../../context.js";
import type { Hop, ProductGraph } from "./graph.js";

/** A shortest word that the product accepts, by breadth-first search; null if there is none. */
export function* shortestWord(graph: ProductGraph, context: Context): Task<Rendezvous[] | null> {
  const { product, store } = graph;
  for (let state = 0; state < store.size; state++) {
    graph.visit(state);
    if (!product.isExpanded) yield* product.expand();
    context.states++;
    if (product.accepts()) {
      const path: Hop[] = [];
      for (let to = state; to !== 0; to = store.parentOf(to)) path.push({ from: store.parentOf(to), to });
      return graph.wordAlong(path.reverse());
    }
    product.forEachSuccessor(graph.addSuccessor);
    if (context.budget.spend(1 + (product.current.length >> 3))) yield;
  }
  return null;
}
