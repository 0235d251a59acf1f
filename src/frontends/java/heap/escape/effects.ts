// What loads, stores, publication and calls do to the connection graph, and the summary of a method's effects.
import { getOrAdd } from "../../../../../cpds/collections.js";
import { isClient } from "../../harness/nodes.js";
import type { Expression, JavaNode } from "../../program.js";
import type { Context, HeapObject, Invocation } from "../graph.js";
import type { Cell, Cells } from "./cells.js";
import { Connections, CREATED, closure, HANDED, type Nodes, OUTSIDE, PART, SENTINEL } from "./connections.js";
import { ControlFlow } from "./control.js";

const SITES_WITH_OWN_NODES = 24;

/** A value at the moment of its use, with the inputs that hold it and so may have published it. */
export interface Use {
  readonly value: bigint;
  readonly holders: bigint;
}

const NO_USE: Use = { value: 0n, holders: 0n };

/** A method's effect on its inputs. It has two allocated nodes: the result, and all else that outlives the call. */
export class Summary {
  /** Its only slot is the result. */
  readonly graph: Connections;
  published = 0n;
  handed = 0n;
  /** The signature of the objects that it moves or changes, among those that its inputs hold on entry. */
  touched = 0n;
  /** For each node, the signature of the objects as which it is stored. */
  readonly stored = new Map<bigint, bigint>();
  /** For each input, the nodes of the others that it publishes or stores elsewhere. Empty if there are none. */
  rivals: readonly bigint[] = [];
  /** The queues through which it may hand objects over. */
  readonly queues = new Set<HeapObject>();

  constructor(nodes: Nodes) {
    this.graph = new Connections(nodes, [0n]);
  }
}

/** What is found in one context. */
export class Findings {
  readonly uses = new Map<Expression, Use>();
  /** The uses of `this`, by the node that uses it. */
  readonly usesOfThis = new Map<JavaNode, Use>();
  readonly inputs = new Map<Invocation, readonly Use[]>();
  readonly stores = new Map<Cell, Use>();
  readonly puts = new Map<HeapObject, Use>();
  /** The queues whose elements it may use after it has handed them over. */
  readonly misused = new Set<HeapObject>();
}

export interface Surroundings {
  readonly cells: Cells;
  readonly queues: ReadonlySet<HeapObject>;
  /** Those of the queues into which constants are put too. */
  readonly withSentinels: ReadonlySet<HeapObject>;
  isOpaque(node: JavaNode): boolean;
  summaryOf(context: Context): Summary;
}

function rivalsOf({ graph, published }: Summary): bigint[] {
  const { inputs, own, held } = graph.nodes;
  if (!published && graph.holds.size + graph.ties.size === 0) return [];
  const storedIn = (node: bigint) => graph.reachedFrom(node) & ~node;
  const rivals = inputs.map((input) => {
    const moved = inputs.reduce(
      (all, each) => all | storedIn(each.held) | (each === input ? 0n : storedIn(each.own)),
      published,
    );
    return moved & (own | held) & ~input.own;
  });
  return rivals.some(Boolean) ? rivals : [];
}

export const joined = (known: Use | undefined, use: Use): Use =>
  known && (known.value !== use.value || known.holders !== use.holders)
    ? { value: known.value | use.value, holders: known.holders | use.holders }
    : use;

export abstract class Effects extends ControlFlow {
  readonly findings = new Findings();
  /** In terms of this activation's nodes, until it is complete. */
  protected readonly effects: Summary;
  protected usesHanded = false;
  private readonly sites = new Map<object, bigint>();
  private readonly slotNumbers = new Map<unknown, number>();
  private depth = 0;

  constructor(
    protected readonly context: Context,
    nodes: Nodes,
    protected readonly around: Surroundings,
  ) {
    super(nodes, isClient(context.method));
    this.effects = new Summary(nodes);
  }

  protected slotOf(key: unknown): number {
    return this.slotNumbers.get(key) ?? this.slotNumbers.set(key, this.slotNumbers.size).size - 1;
  }

  protected valueIn(slot: number): bigint {
    return this.graph.slots[slot] ?? 0n;
  }

  /** Keeps a value in a slot, where it follows what is published, until the `pending` around it ends. */
  protected keep(value: bigint): number {
    const slot = this.slotOf(this.depth++);
    this.graph.slots[slot] = value;
    return slot;
  }

  protected pending(compute: () => bigint): bigint {
    const { depth } = this;
    const value = compute();
    while (this.depth > depth) this.graph.slots[this.slotOf(--this.depth)] = 0n;
    return value;
  }

  protected signatureOf(expression: Expression): bigint {
    return this.around.cells.signatureOf(this.context.objectsOf(expression));
  }

  protected useOf(value: bigint): Use {
    if (!value) return NO_USE;
    const { own, held } = this.nodes;
    return { value, holders: this.graph.reaching(value) & (own | held) };
  }

  /** A site has a node for its latest object, the next for what came with that, and two more for its earlier ones. */
  protected allocate(site: object): bigint {
    const node = getOrAdd(this.sites, site, () => this.vacancy());
    const latest = node | (node << 1n);
    if (!(this.graph.used() & latest)) return node;
    this.graph.replace(latest, (value) => (value & ~latest) | ((value & latest) << 2n));
    for (const [nodes, signature] of this.effects.stored) this.noteStored((nodes & latest) << 2n, signature);
    return node;
  }

  /** In a long method, sites share nodes, so that the masks stay short. */
  private vacancy(): bigint {
    const { first } = this.nodes;
    if (this.sites.size < SITES_WITH_OWN_NODES) return first << BigInt(4 * this.sites.size);
    const used = this.graph.used();
    let node = first;
    while (used & (node * 15n)) node <<= 4n;
    return node;
  }

  protected noteStored(value: bigint, signature: bigint): void {
    const nodes = value & this.nodes.all;
    const known = this.effects.stored.get(nodes) ?? 0n;
    if (!nodes || !(signature & ~known)) return;
    this.effects.stored.set(nodes, known | signature);
    this.revision++;
  }

  protected touch(value: bigint, signature: bigint): void {
    if (value & this.nodes.held) this.effects.touched |= signature;
  }

  /** Leaves out the nodes that were never stored as one of these objects. */
  private narrow(value: bigint, signature: bigint): bigint {
    const { own, allocated } = this.nodes;
    if (!(value & (own | allocated))) return value;
    let kept = ~(own | allocated);
    for (const [nodes, each] of this.effects.stored) if (nodes & value && each & signature) kept |= nodes;
    return value & kept;
  }

  /** `signature` is that of what the cell may hold. */
  protected load(base: bigint, cell: Cell, signature: bigint): bigint {
    if (!signature || !base) return 0n;
    const others = cell.hasOthers ? this.narrow(this.graph.heldBy(base), signature) : 0n;
    if (!cell.hasParts) return others;
    this.touch(base, cell.signature);
    return others | (base & (this.nodes.all | HANDED)) | (base & this.nodes.marks ? OUTSIDE : 0n) | PART;
  }

  /** `signature` is that of the value. */
  protected store(base: bigint, cell: Cell, value: bigint, signature: bigint): void {
    if (!value) return;
    const { stores } = this.findings;
    if (base & this.nodes.all) stores.set(cell, joined(stores.get(cell), this.useOf(value)));
    this.noteStored(value, signature);
    this.touch(value, signature);
    this.touch(base, cell.signature);
    this.publish(this.connect(base, value, cell.hasParts, cell.hasOthers));
  }

  /** Returns what the new edges publish. */
  private connect(base: bigint, value: bigint, ties: boolean, holds: boolean): bigint {
    const { marks } = this.nodes;
    if (ties) this.graph.tie(base, value);
    if (holds) this.graph.hold(base, value);
    return (base & marks ? value : 0n) | (ties && value & marks ? base : 0n);
  }

  protected publish(value: bigint, handed = 0n): void {
    const { all, own, held, allocated } = this.nodes;
    if (!(value & all)) return;
    const reached = this.graph.reachedFrom(value);
    this.effects.published |= reached;
    this.graph.replace(reached, (each) => {
      const gone = each & reached & ~held;
      const marks = ((gone & own) << 2n) | (gone & allocated ? CREATED : 0n) | (each & handed ? HANDED : 0n);
      return (each ^ gone) | marks;
    });
  }

  /** Whatever leads to the object is given up with it. */
  protected handOver(value: bigint): void {
    const handed = this.graph.reaching(value);
    this.effects.handed |= handed;
    this.publish(handed, handed);
  }

  /** The summary's nodes as values of this activation. */
  private translation({ graph: { nodes }, touched }: Summary, values: readonly bigint[], fresh: bigint) {
    const held: bigint[] = [];
    const heldBy = (index: number) => {
      const step = (value: bigint) => this.graph.heldBy(value);
      held[index] ??= values[index] && this.narrow(closure(step(values[index]), step), touched) | PART;
      this.touch(held[index], touched);
      return held[index];
    };
    return (value: bigint) => {
      let result = value & (OUTSIDE | CREATED | HANDED | PART | SENTINEL);
      if (value & nodes.first) result |= fresh;
      if (value & (nodes.first << 1n)) result |= fresh << 1n;
      nodes.inputs.forEach((input, index) => {
        if (value & (input.own | input.mark)) result |= values[index];
        if (value & input.held) result |= heldBy(index);
      });
      return result;
    };
  }

  /** The callee takes its inputs for unrelated. One that it may publish by way of another is not passed as intact. */
  protected pass(invocation: Invocation, given: readonly Use[]): void {
    const summary = this.around.summaryOf(invocation.callee);
    let uses = given;
    if (summary.rivals.length > 0) {
      const translate = this.translation(
        summary,
        given.map(({ value }) => value),
        0n,
      );
      uses = given.map((use, index) => {
        const rivals = use.value & this.nodes.all && summary.rivals[index];
        const isMoved = rivals && this.graph.reachedFrom(translate(rivals)) & use.value;
        return isMoved ? { ...use, value: use.value | OUTSIDE } : use;
      });
    }
    const known = this.findings.inputs.get(invocation);
    this.findings.inputs.set(invocation, known ? uses.map((use, index) => joined(known[index], use)) : uses);
  }

  /** Adds the result to a slot. `fresh` is the node for what the callee allocates. */
  protected apply(callee: Context, values: readonly bigint[], fresh: bigint, result: number): void {
    const summary = this.around.summaryOf(callee);
    const { graph, published, handed, stored, queues } = summary;
    if (!published && !(graph.slots[0] & ~OUTSIDE) && graph.holds.size + graph.ties.size === 0) {
      if (graph.slots[0]) this.graph.slots[result] = this.valueIn(result) | OUTSIDE;
      return;
    }
    const translate = this.translation(summary, values, fresh);
    const edges = [graph.holds, graph.ties].map((each) => [...each].map((edge) => edge.map(translate)));
    const [returned, given] = [translate(graph.slots[0]), translate(handed)];
    let leaked = translate(published);
    for (const [nodes, signature] of stored) this.noteStored(translate(nodes), signature);
    this.graph.slots[result] = this.valueIn(result) | returned;
    edges.forEach((each, isTie) => {
      for (const [from, to] of each) leaked |= this.connect(from, to, isTie === 1, isTie === 0);
    });
    if (handed) {
      for (const queue of queues) this.effects.queues.add(queue);
      this.handOver(given);
    }
    this.publish(leaked);
  }

  /** Adds what this activation does to the summary of its context, and returns whether that has grown. */
  protected summarise(exit: Connections, result: bigint, summary: Summary): boolean {
    const { first, allocated, own, held, all } = this.nodes;
    const { effects } = this;
    const returned = result & allocated;
    const live = exit.reachedFrom(result | own | held);
    const project = (value: bigint) =>
      (value & ~allocated) |
      (value & returned ? first : 0n) |
      (value & live & allocated & ~returned ? first << 1n : 0n);
    const graph = new Connections(this.nodes, [project(result)]);
    for (const [from, to] of exit.holds) graph.hold(project(from), project(to));
    for (const [from, to] of exit.ties) graph.tie(project(from), project(to));
    const size = () => [summary.published, summary.handed, summary.touched, summary.queues.size];
    const before = size();
    let hasGrown = summary.graph.join(graph);
    summary.published |= effects.published & ~allocated;
    summary.handed |= effects.handed & ~allocated;
    summary.touched |= effects.touched;
    for (const queue of effects.queues) summary.queues.add(queue);
    for (const [nodes, signature] of effects.stored) {
      const key = project(nodes) & all;
      const known = summary.stored.get(key) ?? 0n;
      if (!key || !(signature & ~known)) continue;
      summary.stored.set(key, known | signature);
      hasGrown = true;
    }
    summary.rivals = rivalsOf(summary);
    return hasGrown || size().some((each, index) => each !== before[index]);
  }
}
