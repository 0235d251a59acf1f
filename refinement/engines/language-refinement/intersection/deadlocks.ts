// The last step of a run into a deadlock: each process says what it offers, and no step can be made of that.
import { type Edges, edgeCode, firstEdge, packEdges } from "../../../../abstractions/languages/automaton.js";
import type { Budget } from "../../../../cpds/budget.js";
import { type Network, NOBODY, type Rendezvous } from "../../../../cpds/pushdown/network.js";
import type { Visitor } from "../../../search/transition-system.js";
import { Steps, type Vectors } from "./steps.js";

const NO_EDGES: Edges = new Int32Array(0);
const enough = () => true;

export class Deadlocks {
  /** On what the processes offer, and not on their automata. */
  private readonly probe: Steps;
  /** Where the probe writes. */
  private readonly scratch: Int32Array;
  /** By process: its first "stuck" letter, and for each such letter, an edge for every label that it offers. */
  private readonly stuck: { readonly first: number; readonly offers: readonly Edges[] }[];
  /** By process: the offsets of its first "stuck" edge, of the chosen one and of the edge after its last. */
  private readonly firsts: number[] = [];
  private readonly chosen: number[] = [];
  private readonly ends: number[] = [];

  /** `edges` are those of the current state. */
  constructor(
    network: Network,
    private readonly vectors: Vectors,
    private readonly edges: readonly Edges[],
    private readonly budget: Budget,
  ) {
    const none = vectors.twins.map(() => NOBODY);
    const scratch = { current: vectors.current, next: vectors.next.slice(), twins: none, pureTwins: none };
    this.scratch = scratch.next;
    this.probe = new Steps(network, scratch, [], budget);
    this.stuck = network.components.map(({ labels, letterOf }) => ({
      first: labels.findIndex(({ offers }) => offers),
      offers: labels.flatMap(({ offers }) =>
        offers ? [packEdges(offers.map((one) => edgeCode(letterOf(one) as number, 0)))] : [],
      ),
    }));
  }

  /** The step being visited. */
  get rendezvous(): Rendezvous {
    return new Map(this.edges.map((_, process) => [process, this.letterOf(process)]));
  }

  letterOf(process: number): number {
    return this.edges[process][this.chosen[process]];
  }

  /** Visits each way for the processes to be stuck together, with their entries of `next` moved on. */
  search(visit: Visitor): boolean {
    const { edges, firsts, chosen, ends, probe } = this;
    const undecided: number[] = [];
    for (let process = 0; process < edges.length; process++) {
      const { first, offers } = this.stuck[process];
      chosen[process] = firsts[process] = firstEdge(edges[process], first);
      ends[process] = firstEdge(edges[process], first + offers.length);
      const count = (ends[process] - firsts[process]) >> 1;
      if (count === 0) return false;
      if (count > 1) undecided.push(process);
      probe.edges[process] = count > 1 ? NO_EDGES : this.offered(process);
    }
    this.scratch.set(this.vectors.current);
    if (this.canStep()) return false;

    // A step among some processes remains one whatever the others offer, so the search backs out at once.
    let isEntering = true;
    for (let depth = 0; depth >= 0; ) {
      if (depth === undecided.length) {
        if (this.visitChosen(visit)) return true;
        [depth, isEntering] = [depth - 1, false];
        continue;
      }
      const process = undecided[depth];
      // Among twins it matters only how many choose each edge.
      const twin = this.vectors.pureTwins[process];
      chosen[process] = isEntering ? (twin === NOBODY ? firsts[process] : chosen[twin]) : chosen[process] + 2;
      const isOver = chosen[process] >= ends[process];
      probe.edges[process] = isOver ? NO_EDGES : this.offered(process);
      isEntering = !isOver && !this.canStep();
      depth += isOver ? -1 : Number(isEntering);
    }
    return false;
  }

  private offered(process: number): Edges {
    const { first, offers } = this.stuck[process];
    return offers[this.letterOf(process) - first];
  }

  private canStep(): boolean {
    const { length } = this.edges;
    this.budget.charge(1 + (length >> 2));
    for (let process = 0; process < length; process++) if (this.probe.offeredBy(process, enough)) return true;
    return false;
  }

  private visitChosen(visit: Visitor): boolean {
    const { current, next } = this.vectors;
    for (const [process, edges] of this.edges.entries()) next[process] = edges[this.chosen[process] + 1];
    const isEnough = visit();
    next.set(current);
    return isEnough;
  }
}
