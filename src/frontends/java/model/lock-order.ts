// The graph of which locks may be asked for while which are held. Only its cycles can be deadlocks.
import { getOrAdd, Numbering, reachableFrom } from "../../../../cpds/collections.js";
import type { Context, HeapObject, ThreadKind } from "../heap/graph.js";
import { type Call, childrenOf, type JavaNode } from "../program.js";
import { classKey } from "../read/names.js";
import type { LockCycle, ProgramAnalysis } from "./slice.js";

/** A lock, or a thread or a latch that is waited for. */
type Resource = HeapObject | ThreadKind;

/** A larger knot of locks is searched only for cycles of one and two. */
const LARGEST_KNOT = 12;

const isThread = (resource: Resource): resource is ThreadKind => "handle" in resource;
const isLatch = (resource: Resource) => !isThread(resource) && resource.isA("CountDownLatch");

export class LockOrder {
  private readonly resources = new Numbering<Resource>();
  /** As sets of bits: what each context asks for, in its callees too, and what is asked for under each resource. */
  private readonly asked = new Map<Context, bigint>();
  private readonly under = new Map<number, bigint>();
  private readonly users = new Map<number, Set<Context>>();
  /** The calls that wait for each thread or latch. */
  private readonly waits = new Map<number, Set<Call>>();
  private readonly upgraded = new Set<HeapObject>();

  constructor(private readonly analysis: ProgramAnalysis) {
    const { heap, locks } = analysis;
    for (const context of heap.contexts) {
      const { body } = context.method;
      this.asked.set(context, this.monitorOf(context) | (body ? this.scan(body, context, false) : 0n));
    }
    const changed = new Set(heap.contexts.filter((context) => this.asked.get(context)));
    for (const context of changed) {
      changed.delete(context);
      for (const { from } of context.callers) {
        const before = this.askedBy([from]);
        const now = before | this.askedBy([context]);
        if (now !== before) this.asked.set(from, now) && changed.add(from);
      }
    }
    for (const context of heap.contexts) {
      const { body } = context.method;
      if (body && this.asked.get(context)) this.link(this.monitorOf(context), this.scan(body, context, true));
    }
    for (const lock of locks.unnested)
      if (this.resources.find(lock) !== undefined)
        this.link(this.bitOf(lock), this.askedBy(locks.holdersOf(lock)));
    const bodiesOf = (resource: Resource) =>
      isThread(resource)
        ? resource.bodies
        : isLatch(resource)
          ? [analysis.main, ...[...heap.library.threads.values()].flatMap(({ bodies }) => [...bodies])]
          : [];
    const latches = this.bitsOf(this.resources.values.filter(isLatch));
    for (const resource of this.resources.values)
      this.link(
        this.bitOf(resource),
        this.askedBy(bodiesOf(resource)) &
          ~(isLatch(resource) ? latches | this.bitsOf(this.resources.values.filter(isThread)) : 0n),
      );
  }

  private bitOf(resource: Resource): bigint {
    return 1n << BigInt(this.resources.numberOf(resource, resource));
  }

  private bitsOf(resources: Iterable<Resource>, context?: Context): bigint {
    let bits = 0n;
    for (const resource of resources) {
      if (!isThread(resource) && resource.site && !this.analysis.facts.shared.has(resource)) continue;
      bits |= this.bitOf(resource);
      if (context)
        getOrAdd(this.users, this.resources.find(resource) as number, () => new Set()).add(context);
    }
    return bits;
  }

  private membersOf(bits: bigint): number[] {
    return [...bits.toString(2)].reverse().flatMap((digit, index) => (digit === "1" ? index : []));
  }

  private askedBy(contexts: Iterable<Context>): bigint {
    return [...contexts].reduce((bits, context) => bits | (this.asked.get(context) ?? 0n), 0n);
  }

  private link(held: bigint, wanted: bigint): void {
    for (const lock of held && wanted ? this.membersOf(held) : [])
      this.under.set(lock, (this.under.get(lock) ?? 0n) | wanted);
  }

  private monitorOf(context: Context): bigint {
    const { method, receiver } = context;
    if (!method.isSynchronized) return 0n;
    return this.bitsOf(
      [receiver ?? this.analysis.heap.constant(classKey({ kind: "class", declared: method.owner }, ""))],
      context,
    );
  }

  private awaitedBy(call: Call, context: Context): Resource[] {
    const { threads } = this.analysis.heap.library;
    if (!context.libraryCalls.has(call)) return [];
    const receivers = call.receiver ? [...context.objectsOf(call.receiver)] : [];
    if (/^(invokeAll|invoke)$/.test(call.name)) return [...(context.starts.get(call) ?? [])];
    if (call.args.length > 0) return [];
    if (call.name === "await") return receivers.filter(isLatch);
    if (call.name === "close")
      return [...threads.values()].filter(({ pools }) => receivers.some((each) => pools.has(each)));
    return /^(join|get)$/.test(call.name) ? receivers.flatMap((each) => threads.get(each) ?? []) : [];
  }

  /** What a node asks for. Once the callees are known, it `links` each section's lock to that. */
  private scan(node: JavaNode, context: Context, links: boolean): bigint {
    const { locks, heap } = this.analysis;
    const all = (nodes: readonly JavaNode[]) =>
      nodes.reduce((bits, inner) => bits | this.scan(inner, context, links), 0n);
    if (node.kind === "locked") {
      const uses = node.calls ? locks.usesAt(node.calls[0], context) : [];
      const objects = node.calls
        ? uses.map(({ lock }) => lock)
        : [...context.objectsOf(node.lock)].filter((each) => each !== heap.anything);
      const [held, inside] = [this.bitsOf(objects, context), all([node.body])];
      if (links) this.link(held, inside);
      for (const { lock, sides } of uses) if (sides.includes("read")) this.upgraded.add(lock);
      return held | inside | all([node.lock, ...(node.calls ?? [])]);
    }
    if (node.kind !== "call" && node.kind !== "new") return all(childrenOf(node));
    const taken = locks
      .usesAt(node, context)
      .filter(({ action }) => action !== "unlock" && action !== "unmodelled");
    const guards = (context.stateAccesses.get(node) ?? []).flatMap(({ guard }) =>
      guard && guard !== "concurrent" ? guard : [],
    );
    const awaited = node.kind === "call" ? this.awaitedBy(node, context) : [];
    for (const each of awaited)
      getOrAdd(this.waits, this.resources.numberOf(each, each), () => new Set()).add(node as Call);
    const called = links ? this.askedBy(context.calleesOf(node)) : 0n;
    this.link(this.bitsOf(guards), called);
    return (
      all(childrenOf(node)) |
      called |
      this.bitsOf([...taken.map(({ lock }) => lock), ...guards, ...awaited], context)
    );
  }

  private titleOf(resource: Resource): string {
    const { memory, ordering } = this.analysis;
    return isThread(resource) ? (ordering.names.get(resource) as string) : memory.titleOf(resource);
  }

  private cycleOf(members: readonly number[], isTooLarge = false): LockCycle {
    const resources = members.map((member) => this.resources.values[member]);
    const titles = [...new Set(resources.map((each) => this.titleOf(each)))];
    const contexts = new Set([
      ...members.flatMap((member) => [...(this.users.get(member) ?? [])]),
      ...resources.flatMap((each) => (isThread(each) ? [...each.bodies] : [])),
    ]);
    const [first] = resources;
    return {
      name:
        titles.length > 4
          ? `${titles.slice(0, 3).join(", ")} and ${titles.length - 3} more`
          : titles.join(", "),
      place: (isThread(first) ? first.starts[0].site : first.site)?.place ?? [...contexts][0].method.place,
      locks: new Set(resources.flatMap((each) => (isThread(each) || isLatch(each) ? [] : each))),
      contexts: isTooLarge ? [] : [...contexts],
      waits: members.flatMap((member) => [...(this.waits.get(member) ?? [])]),
      copies: isTooLarge ? 2 : Math.max(2, members.length),
      isTooLarge,
    };
  }

  /** Each cycle of one or two, each larger knot as a whole, and each other lock with nothing to translate. */
  cycles(): LockCycle[] {
    const { facts, locks } = this.analysis;
    const { values } = this.resources;
    const next = values.map((_, member) => this.membersOf(this.under.get(member) ?? 0n));
    const reach = values.map((_, member) => reachableFrom(next[member], (each) => next[each]));
    const mayBlockItself = (resource: Resource) =>
      isThread(resource) ||
      !facts.isSingle(resource) ||
      this.upgraded.has(resource) ||
      locks.unnested.has(resource);
    const idle = new Map<string, LockCycle>();
    const cycles = values.flatMap((resource, member) => {
      const knot = [...reach[member]].filter((other) => reach[other].has(member)).sort((a, b) => a - b);
      const pairs = next[member].filter((other) => other > member && next[other].includes(member));
      const isLoop = next[member].includes(member) && mayBlockItself(resource);
      if (!isLoop && knot.length < 2 && !isThread(resource) && !isLatch(resource)) {
        const cycle = { ...this.cycleOf([member]), contexts: [] };
        idle.set(cycle.name, cycle);
      }
      return [
        ...(isLoop ? [this.cycleOf([member])] : []),
        ...pairs.map((other) => this.cycleOf([member, other])),
        ...(knot.length > 2 && knot[0] === member ? [this.cycleOf(knot, knot.length > LARGEST_KNOT)] : []),
      ];
    });
    return [
      ...cycles,
      ...[...idle.values()].filter(({ name }) => !cycles.some((cycle) => cycle.name === name)),
    ];
  }
}
