// The connection graph of one point of a method (Choi et al. 1999). A value is a mask of nodes and of marks.
// Publishing a node replaces it by a mark everywhere, so a node that is left is one that is still intact.

/** The mark of an object of unknown origin, which other threads may have. */
export const OUTSIDE = 1n;
/** This thread allocated the object, and has published it. */
export const CREATED = 2n;
/** This thread has handed the object over, through a queue whose consumers take it for their own. */
export const HANDED = 4n;
/** The value is not the node's own object, but was reached from it or taken from a queue. */
export const PART = 8n;

/** It may be a constant that came through such a queue, as the item that tells a consumer to stop does. */
export const SENTINEL = 16n;

/** The numbering of a method's nodes. The receiver is input 0. */
export class Nodes {
  /** For each input: its node, the node for all that it holds on entry, and its mark once it is published. */
  readonly inputs: { readonly own: bigint; readonly held: bigint; readonly mark: bigint }[] = [];
  readonly own: bigint = 0n;
  readonly held: bigint = 0n;
  readonly marks: bigint = OUTSIDE | CREATED | HANDED | SENTINEL;
  /** The nodes from here on are allocated in the activation.  */
  readonly first: bigint = SENTINEL << 1n;
  readonly allocated: bigint;
  readonly all: bigint;

  constructor(count: number) {
    for (let index = 0; index < count; index++) {
      const input = { own: this.first, held: this.first << 1n, mark: this.first << 2n };
      this.inputs.push(input);
      this.own |= input.own;
      this.held |= input.held;
      this.marks |= input.mark;
      this.first <<= 3n;
    }
    this.allocated = -this.first;
    this.all = this.own | this.held | this.allocated;
  }
}

/** From any node of a key to any of its value. */
export type Edges = ReadonlyMap<bigint, bigint>;
const NO_EDGES: Edges = new Map();

export function withEdges(edges: Edges, added: Iterable<readonly [bigint, bigint]>): Edges {
  let result: Map<bigint, bigint> | undefined;
  for (const [from, to] of added) {
    const known = (result ?? edges).get(from) ?? 0n;
    if (!from || !(to & ~known)) continue;
    result ??= new Map(edges);
    result.set(from, known | to);
  }
  return result ?? edges;
}

function successors(edges: Edges, value: bigint): bigint {
  let result = 0n;
  if (edges.size > 0) for (const [from, to] of edges) if (from & value) result |= to;
  return result;
}

export function closure(start: bigint, step: (value: bigint) => bigint): bigint {
  for (let value = start; ; ) {
    const next = value | step(value);
    if (next === value) return value;
    value = next;
  }
}

export class Connections {
  constructor(
    readonly nodes: Nodes,
    /** The values of the variables and of pending operands. */
    readonly slots: bigint[] = [],
    public holds = NO_EDGES,
    /** Between an object and its parts, in both directions. They are published together. */
    public ties = NO_EDGES,
    public isReached = true,
  ) {}

  copy(): Connections {
    return new Connections(this.nodes, this.slots.slice(), this.holds, this.ties, this.isReached);
  }

  /** Returns whether it has changed. */
  join(other: Connections): boolean {
    if (!other.isReached) return false;
    const { slots, holds, ties, isReached } = this;
    let hasGrown = !isReached;
    if (!isReached) slots.length = 0;
    other.slots.forEach((value, slot) => {
      const known = slots[slot] ?? 0n;
      if (value === known || !(value & ~known)) return;
      slots[slot] = known | value;
      hasGrown = true;
    });
    this.holds = isReached && holds !== other.holds ? withEdges(holds, other.holds) : other.holds;
    this.ties = isReached && ties !== other.ties ? withEdges(ties, other.ties) : other.ties;
    this.isReached = true;
    return hasGrown || holds !== this.holds || ties !== this.ties;
  }

  hold(holder: bigint, value: bigint): void {
    this.holds = withEdges(this.holds, [[holder & this.nodes.all, value]]);
  }

  tie(one: bigint, other: bigint): void {
    const [first, second] = [one & this.nodes.all, other & this.nodes.all];
    this.ties = withEdges(this.ties, [
      [first, second],
      [second, first],
    ]);
  }

  tiedTo(value: bigint): bigint {
    return this.ties.size === 0 ? value : closure(value, (each) => successors(this.ties, each));
  }

  /** The nodes that are published with the value. */
  reachedFrom(value: bigint): bigint {
    const { holds, ties, nodes } = this;
    if (holds.size + ties.size === 0) return value & nodes.all;
    return closure(value, (each) => successors(holds, each) | successors(ties, each)) & nodes.all;
  }

  /** The nodes with which the value is published. */
  reaching(value: bigint): bigint {
    const { holds, ties, nodes } = this;
    if (holds.size + ties.size === 0) return value & nodes.all;
    return closure(value & nodes.all, (each) => {
      let result = successors(ties, each);
      for (const [from, to] of holds) if (to & each) result |= from;
      return result;
    });
  }

  /** What the fields of the value may hold, besides its parts. */
  heldBy(value: bigint): bigint {
    const { marks, own, held } = this.nodes;
    const holders = this.tiedTo(value);
    const inputs = holders & (own | held);
    const result = (value & marks ? OUTSIDE : 0n) | (value & HANDED);
    // Two inputs may be one object.
    if (inputs)
      return result | ((inputs & own) << 1n) | (inputs & held) | successors(this.holds, holders | own | held);
    // If the input is shared, other threads can store into all that it holds.
    return result | successors(this.holds, holders) | (this.reaching(holders) & (own | held) ? OUTSIDE : 0n);
  }

  used(): bigint {
    let used = this.slots.reduce((all, each) => all | each, 0n);
    for (const edges of [this.holds, this.ties]) for (const [from, to] of edges) used |= from | to;
    return used;
  }

  /** Drops the edges of the nodes that nothing leads to. */
  prune(): void {
    const { own, held, all } = this.nodes;
    if (this.holds.size + this.ties.size === 0) return;
    const dead = all & ~this.reachedFrom(this.slots.reduce((roots, each) => roots | each, own | held));
    this.replace(dead, (value) => value & ~dead);
  }

  /** Rewrites the values that have one of these nodes. */
  replace(replaced: bigint, rewrite: (value: bigint) => bigint): void {
    const { slots, nodes } = this;
    slots.forEach((value, slot) => {
      if (value & replaced) slots[slot] = rewrite(value);
    });
    const rewritten = (edges: Edges, kept: bigint) => {
      let result: Map<bigint, bigint> | undefined;
      const changed: [bigint, bigint][] = [];
      for (const [from, to] of edges) {
        if (!((from | to) & replaced)) continue;
        result ??= new Map(edges);
        result.delete(from);
        changed.push([rewrite(from) & nodes.all, rewrite(to) & kept]);
      }
      return result ? withEdges(result, changed) : edges;
    };
    this.holds = rewritten(this.holds, -1n);
    this.ties = rewritten(this.ties, nodes.all);
  }
}
