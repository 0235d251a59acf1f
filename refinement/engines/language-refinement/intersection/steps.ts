// The steps that processes can take together, given the edges that each of them has.
import { type Edges, firstEdge } from "../../../../abstractions/languages/automaton.js";
import type { Budget } from "../../../../cpds/budget.js";
import { INTERNAL, isSender } from "../../../../cpds/pushdown/model.js";
import { type Network, NOBODY, type Rendezvous, sideOf } from "../../../../cpds/pushdown/network.js";
import type { Twins } from "../../../search/symmetry/symmetry.js";
import type { Visitor } from "../../../search/transition-system.js";
import { FAILS, FALSE, TRUE } from "./compile.js";
import { type Operations, operationsOf } from "./operations.js";

/** Triples of a process, its first letter for an action and the letter after its last, flat. */
type Readers = number[];

/** What happens when a process offers one side of an action. */
interface Offer {
  /** The letter after the last of this side. */
  readonly end: number;
  /** One of the partners must join. Otherwise all of them must. */
  readonly pairwise: boolean;
  readonly isSent: boolean;
  readonly partners: Readers;
}

/** Each rendezvous is offered by one process: its sender, or the participant with the fewest letters. */
function offersOf({ model, components }: Network): (Offer | undefined)[][] {
  const partners: Readers[] = model.actions.map(() => []);
  const leaders = model.actions.map(() => NOBODY);
  const ends = components.map(({ labels }, process) => {
    const own = labels.map((_, letter) => letter + 1);
    for (let letter = labels.length - 1; letter >= 0; letter--) {
      const { action, role } = labels[letter];
      if (letter > 0 && sideOf(labels[letter - 1]) === sideOf(labels[letter])) own[letter - 1] = own[letter];
      else if (action !== INTERNAL) {
        if (!isSender(role)) partners[action].push(process, letter, own[letter]);
        const leader = leaders[action];
        if (leader === NOBODY || labels.length < components[leader].labels.length) leaders[action] = process;
      }
    }
    return own;
  });
  return components.map(({ labels }, process) =>
    labels.map(({ action, role }, letter) => {
      const offers =
        isSender(role) || (role === "plain" && (action === INTERNAL || leaders[action] === process));
      const [end, pairwise, isSent] = [ends[process][letter], role === "send", isSender(role)];
      return offers ? { end, pairwise, isSent, partners: partners[action] ?? [] } : undefined;
    }),
  );
}

export interface Vectors extends Twins {
  readonly current: Int32Array;
  /** Equal to `current` between steps. */
  readonly next: Int32Array;
}

export class Steps {
  /** By process. The owner sets them for each state. */
  readonly edges: Edges[];
  readonly offers: (Offer | undefined)[][];
  private readonly operations: Operations;
  private readonly current: Int32Array;
  private readonly next: Int32Array;

  /** For each mover of the step at hand: its process, and where its options begin and which it has chosen. */
  private readonly movers: Int32Array;
  private readonly firsts: Int32Array;
  private readonly chosen: Int32Array;
  /** For each mover, a later twin whose choice is an upper bound on its own, or NOBODY. */
  private readonly ceilings: Int32Array;
  /** The offsets of the movers' edges whose guards are not false. That of one whose guard fails is complemented. */
  private options = new Int32Array(0);
  /** The movers but for the watchers. */
  private participants = 0;

  /**
   * `watchers` read the letter after their last at each step that they take no part in. `onFailure` takes the place of
   * the visitor if a mover goes out of range; then only the processes' own entries of `next` have changed.
   */
  constructor(
    private readonly network: Network,
    private readonly vectors: Vectors,
    private readonly watchers: readonly number[],
    private readonly budget: Budget,
    private readonly onFailure: (process: number, letter: number, visit: Visitor) => boolean = () => false,
  ) {
    const vector = () => new Int32Array(network.components.length + 1);
    [this.movers, this.firsts, this.chosen, this.ceilings] = [vector(), vector(), vector(), vector()];
    [this.current, this.next] = [vectors.current, vectors.next];
    this.edges = network.components.map(() => new Int32Array(0));
    this.offers = offersOf(network);
    this.operations = operationsOf(network);
  }

  /** The step being visited. */
  get rendezvous(): Rendezvous {
    const movers = Array.from(this.movers.subarray(0, this.participants));
    return new Map(movers.map((process, mover) => [process, this.letterAt(mover)]));
  }

  letterOf(process: number): number | undefined {
    const mover = this.movers.lastIndexOf(process, this.participants - 1);
    return mover < 0 ? undefined : this.letterAt(mover);
  }

  /** Visits the steps that the process offers. True if the visitor has had enough. */
  offeredBy(process: number, visit: Visitor): boolean {
    const edges = this.edges[process];
    const offers = this.offers[process];
    for (let at = 0; at < edges.length; ) {
      const offer = offers[edges[at]];
      if (!offer) {
        at += 2;
        continue;
      }
      at = this.gather(0, process, at, offer.end);
      if (this.firsts[1] === 0) continue;
      if (offer.pairwise ? this.meetOne(process, offer, visit) : this.meetAll(process, offer, visit))
        return true;
    }
    return false;
  }

  private meetAll(leader: number, offer: Offer, visit: Visitor): boolean {
    const { partners } = offer;
    let count = 1;
    for (let at = 0; at < partners.length; at += 3) {
      if (partners[at] !== leader && !this.join(count++, partners[at], partners[at + 1], partners[at + 2]))
        return false;
    }
    return this.fire(count, offer, visit);
  }

  private meetOne(sender: number, offer: Offer, visit: Visitor): boolean {
    const { partners } = offer;
    for (let at = 0; at < partners.length; at += 3) {
      const receiver = partners[at];
      const twin = this.vectors.twins[receiver];
      if (receiver === sender || (twin !== NOBODY && twin !== sender)) continue;
      if (this.join(1, receiver, partners[at + 1], partners[at + 2]) && this.fire(2, offer, visit))
        return true;
    }
    return false;
  }

  private join(mover: number, process: number, letter: number, end: number): boolean {
    this.gather(mover, process, firstEdge(this.edges[process], letter), end);
    return this.firsts[mover + 1] > this.firsts[mover];
  }

  /** Makes options of the edges from an offset on, as far as the letter `end`. Gives the offset after them. */
  private gather(mover: number, process: number, from: number, end: number): number {
    const edges = this.edges[process];
    let at = from;
    let count = this.firsts[mover];
    if (count + edges.length > this.options.length) this.enlarge(2 * (count + edges.length));
    const { options } = this;
    const guards = this.operations.guards[process];
    for (; at < edges.length && edges[at] < end; at += 2) {
      const result = guards === null ? TRUE : guards[edges[at]](this.current);
      if (result !== FALSE) options[count++] = result === FAILS ? ~at : at;
    }
    this.movers[mover] = process;
    this.firsts[mover + 1] = count;
    return at;
  }

  private enlarge(length: number): void {
    const options = new Int32Array(length);
    options.set(this.options);
    this.options = options;
  }

  private edgeAt(option: number): number {
    const at = this.options[option];
    return at < 0 ? ~at : at;
  }

  private letterAt(mover: number): number {
    return this.edges[this.movers[mover]][this.edgeAt(this.chosen[mover])];
  }

  /** When twins have the same options, it matters only how many of them take each. */
  private orderTwins(): void {
    const { movers, firsts, options } = this;
    for (let mover = 1; mover < this.participants; mover++) {
      const twin = this.vectors.pureTwins[movers[mover]];
      const earlier = twin === NOBODY ? -1 : movers.lastIndexOf(twin, mover - 1);
      if (earlier >= 0 && options[firsts[earlier]] === options[firsts[mover]]) this.ceilings[earlier] = mover;
    }
  }

  /** Visits every combination of the movers' options, but for those that only mirror another. */
  private fire(participants: number, offer: Offer, visit: Visitor): boolean {
    const { movers, firsts, chosen, ceilings, current, next } = this;
    let count = participants;
    for (const watcher of this.watchers) {
      if (movers.lastIndexOf(watcher, participants - 1) >= 0) continue;
      const others = this.offers[watcher].length;
      if (!this.join(count++, watcher, others, others + 1)) return false;
    }
    for (let mover = 0; mover < count; mover++) {
      chosen[mover] = firsts[mover];
      ceilings[mover] = NOBODY;
    }
    this.participants = participants;
    if (!offer.pairwise) this.orderTwins();
    const hasData = this.operations.exist;
    let isEnough = false;
    for (let mover = 0; mover < count && !isEnough; ) {
      const failed = hasData ? this.execute(offer) : NOBODY;
      if (failed !== NOBODY) next.set(current);
      for (let each = 0; each < count; each++)
        next[movers[each]] = this.edges[movers[each]][this.edgeAt(chosen[each]) + 1];
      this.budget.charge(1 + (next.length >> 4));
      isEnough = failed === NOBODY ? visit() : this.onFailure(movers[failed], this.letterAt(failed), visit);
      if (hasData) next.set(current);
      for (mover = 0; mover < count; mover++) {
        const ceiling = ceilings[mover];
        const end =
          ceiling === NOBODY ? firsts[mover + 1] : firsts[mover] + chosen[ceiling] - firsts[ceiling] + 1;
        if (++chosen[mover] < end) break;
        chosen[mover] = firsts[mover];
      }
    }
    for (let mover = 0; mover < count; mover++) next[movers[mover]] = current[movers[mover]];
    return isEnough;
  }

  /** Writes the step's effects into `next`. Gives the mover that goes out of range, or NOBODY. */
  private execute({ isSent }: Offer): number {
    const { movers, participants, operations, current, next } = this;
    const { message } = operations;
    for (let mover = 0; mover < participants; mover++) if (this.options[this.chosen[mover]] < 0) return mover;
    const first = operations.of(movers[0], this.letterAt(0));
    if (first.send !== null && !first.send(current, message)) return 0;
    for (let mover = 1; isSent && mover < participants; mover++) {
      const { receive } = operations.of(movers[mover], this.letterAt(mover));
      if (receive !== null && !receive(current, message, next)) return mover;
    }
    // The other movers are in the order of the file, and the first has its turn among them.
    const turn = isSent && this.network.model.receiversFirst ? this.offers.length : movers[0];
    let pending = first.assign;
    for (let mover = 1; mover < participants; mover++) {
      if (pending !== null && movers[mover] > turn) {
        if (!pending(next)) return 0;
        pending = null;
      }
      const { assign } = operations.of(movers[mover], this.letterAt(mover));
      if (assign !== null && !assign(next)) return mover;
    }
    return pending === null || pending(next) ? NOBODY : 0;
  }
}
