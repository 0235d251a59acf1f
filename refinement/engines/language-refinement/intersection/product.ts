// The synchronous product of one automaton for each process, stepped one state at a time.
import { type Automaton, type Edges, firstEdge } from "../../../../abstractions/languages/automaton.js";
import type { Budget, Task } from "../../../../cpds/budget.js";
import { chooseGoals, type Network, NOBODY, type Rendezvous } from "../../../../cpds/pushdown/network.js";
import type { Twins } from "../../../search/symmetry/symmetry.js";
import type { TransitionSystem, Visitor } from "../../../search/transition-system.js";

/** Pairs of a process and the letter that it reads, flat. */
type Readers = number[];

/** What happens when a process offers one of its letters. */
interface Offer {
  readonly action: number;
  readonly pairwise: boolean;
  /** Plain: all of them must join. Pairwise: one of them must. */
  readonly partners: Readers;
}

const MAX_LAZY_STATES = 2 ** 28;

/** Each rendezvous is offered by one process: its sender, or the participant with the fewest letters. */
function offersOf({ model, components }: Network): (Offer | undefined)[][] {
  const partners: Readers[] = model.actions.map(() => []);
  const leaders = model.actions.map(() => NOBODY);
  components.forEach(({ labels }, process) => {
    labels.forEach(({ action, role }, letter) => {
      if (role !== "send") partners[action].push(process, letter);
      const leader = leaders[action];
      if (leader === NOBODY || labels.length < components[leader].labels.length) leaders[action] = process;
    });
  });
  return components.map(({ labels }, process) =>
    labels.map(({ action, role }) => {
      const offers = role === "send" || (role === "plain" && leaders[action] === process);
      return offers ? { action, pairwise: role === "send", partners: partners[action] } : undefined;
    }),
  );
}

/** The groups are the processes that offer some rendezvous. */
export class Product implements TransitionSystem<Rendezvous>, Twins {
  readonly ranges: number[];
  readonly groups: number[];
  readonly workPerState: number;
  readonly current: Int32Array;
  readonly next: Int32Array;
  readonly twins: Int32Array;
  readonly pureTwins: Int32Array;
  private action = 0;
  private sender = NOBODY;
  private receiver = NOBODY;

  private readonly offers: (Offer | undefined)[][];
  /** The edges of each process in the current state. */
  private readonly edges: Edges[];
  /** For each mover of the rendezvous at hand: its process, and its first and its chosen edge. */
  private readonly movers: Int32Array;
  private readonly firsts: Int32Array;
  private readonly chosen: Int32Array;
  /** For each mover, a later twin whose chosen edge is an upper bound on its own, or NOBODY. */
  private readonly ceilings: Int32Array;
  private readonly reached: Int32Array;

  /** `watchers` read the letter after their last at each rendezvous that they take no part in. */
  constructor(
    readonly network: Network,
    private readonly automata: readonly Automaton[],
    private readonly watchers: readonly number[],
    private readonly budget: Budget,
  ) {
    const vector = () => new Int32Array(automata.length);
    [this.current, this.next, this.reached] = [vector(), vector(), vector()];
    [this.movers, this.firsts, this.chosen] = [vector(), vector(), vector()];
    this.twins = vector().fill(NOBODY);
    this.pureTwins = vector().fill(NOBODY);
    this.ceilings = vector();
    this.edges = automata.map(() => new Int32Array(0));
    this.offers = offersOf(network);
    this.groups = [...automata.keys()].filter((process) => this.offers[process].some(Boolean));
    this.ranges = automata.map((automaton) => (automaton.complete ? automaton.size : MAX_LAZY_STATES));
    this.workPerState = 1 + (automata.length >> 3);
  }

  get move(): Rendezvous {
    return { action: this.action, sender: this.sender, receiver: this.receiver };
  }

  enter(): Task<void> | undefined {
    const { automata, current, next } = this;
    for (let process = 0; process < current.length; process++) {
      const edges = automata[process].edges[current[process]];
      if (!edges) return this.expandAndEnter();
      this.edges[process] = edges;
      next[process] = current[process];
    }
    return undefined;
  }

  private *expandAndEnter(): Task<void> {
    for (const [process, automaton] of this.automata.entries())
      if (!automaton.edges[this.current[process]]) yield* automaton.expand(this.current[process]);
    this.enter();
  }

  /** Whether the query holds in the current state. The process `overridden` counts as being at `goals`. */
  accepts(overridden = NOBODY, goals = 0): boolean {
    const { automata, current, reached } = this;
    let servesSome = false;
    for (let process = 0; process < current.length; process++) {
      reached[process] = process === overridden ? goals : automata[process].goals[current[process]];
      if (reached[process] === 0) return false;
      servesSome ||= reached[process] > 1;
    }
    return (
      this.network.demanded === 0 || (servesSome && chooseGoals(this.network, reached, this.budget) !== null)
    );
  }

  successors(process: number, visit: Visitor): false {
    const edges = this.edges[process];
    const offers = this.offers[process];
    for (let at = 0; at < edges.length; at += 2) {
      const offer = offers[edges[at]];
      if (!offer || (at > 0 && edges[at - 2] === edges[at])) continue;
      this.action = offer.action;
      if (offer.pairwise) this.meetOne(process, at, offer.partners, visit);
      else this.meetAll(process, at, offer.partners, visit);
    }
    return false;
  }

  private meetAll(leader: number, edge: number, partners: Readers, visit: Visitor): void {
    this.sender = this.receiver = NOBODY;
    this.movers[0] = leader;
    this.firsts[0] = edge;
    let count = 1;
    for (let at = 0; at < partners.length; at += 2) {
      if (partners[at] !== leader && !this.join(count++, partners[at], partners[at + 1])) return;
    }
    this.fire(count, visit);
  }

  private meetOne(sender: number, edge: number, partners: Readers, visit: Visitor): void {
    this.sender = this.movers[0] = sender;
    this.firsts[0] = edge;
    for (let at = 0; at < partners.length; at += 2) {
      this.receiver = partners[at];
      const twin = this.twins[this.receiver];
      if (this.receiver === sender || (twin !== NOBODY && twin !== sender)) continue;
      if (this.join(1, this.receiver, partners[at + 1])) this.fire(2, visit);
    }
  }

  private join(mover: number, process: number, letter: number): boolean {
    const edges = this.edges[process];
    const first = firstEdge(edges, letter);
    this.movers[mover] = process;
    this.firsts[mover] = first;
    return first < edges.length && edges[first] === letter;
  }

  /** When twins read the same letter, it matters only how many of them take each edge. */
  private orderTwins(participants: number): void {
    const { movers, firsts } = this;
    for (let mover = 1; mover < participants; mover++) {
      const twin = this.pureTwins[movers[mover]];
      const earlier = twin === NOBODY ? -1 : movers.lastIndexOf(twin, mover - 1);
      if (earlier >= 0 && firsts[earlier] === firsts[mover]) this.ceilings[earlier] = mover;
    }
  }

  /** Visits every combination of the movers' edges, but for those that only mirror another. */
  private fire(participants: number, visit: Visitor): void {
    const { movers, firsts, chosen, ceilings, current, next } = this;
    let count = participants;
    for (const watcher of this.watchers) {
      if (movers.lastIndexOf(watcher, participants - 1) >= 0) continue;
      if (!this.join(count++, watcher, this.network.components[watcher].machine.letterCount)) return;
    }
    for (let mover = 0; mover < count; mover++) {
      chosen[mover] = firsts[mover];
      ceilings[mover] = NOBODY;
    }
    if (this.sender === NOBODY) this.orderTwins(participants);
    for (let mover = 0; mover < count; ) {
      for (let each = 0; each < count; each++)
        next[movers[each]] = this.edges[movers[each]][chosen[each] + 1];
      this.budget.charge(1 + (next.length >> 4));
      visit();
      for (mover = 0; mover < count; mover++) {
        const edges = this.edges[movers[mover]];
        chosen[mover] += 2;
        const isInOrder = ceilings[mover] === NOBODY || chosen[mover] <= chosen[ceilings[mover]];
        if (isInOrder && chosen[mover] < edges.length && edges[chosen[mover]] === edges[firsts[mover]]) break;
        chosen[mover] = firsts[mover];
      }
    }
    for (let mover = 0; mover < count; mover++) next[movers[mover]] = current[movers[mover]];
  }
}
