// Lists the sets of standstills in which each is held up by others: the cycles of the lock-order graph.
import { componentsOf } from "../../../abstractions/languages/parikh/components.js";
import type { Budget, Task } from "../../../cpds/budget.js";
import { getOrAdd, NameTable } from "../../../cpds/collections.js";
import type { LockProgram, Operation, Signallers } from "../../../cpds/locks/program.js";
import { ANY, type Standstill } from "./lock-order.js";
import { type LockSets, NO_LOCKS } from "./lock-sets.js";

/** Decides the candidates, and so may learn what cannot be a part of any. */
export interface Judge<Run> {
  realise(candidate: readonly Standstill[]): Task<Run | null>;
  isRuledOut(part: readonly Standstill[]): boolean;
}

/** A resource is a lock, the end of a process, or an event. */
interface Node extends Standstill {
  /** Absent if the process has ended. */
  readonly op?: Operation;
  readonly wants: number;
  /** The resources that it keeps from others. */
  readonly withholds: readonly number[];
}

/** One search for the cycles through a node that have one length. */
interface Round {
  readonly length: number;
  /** For a resource: the fewest nodes that lead from a wait for it back to the first. */
  readonly distances: ReadonlyMap<number, number>;
  readonly members: ReadonlySet<Node>;
  /** Paths with the same processes, guards and last resource have the same continuations. */
  readonly deadEnds: Set<string>;
}

export class CycleSearch<Run> {
  private readonly nodes: readonly Node[];
  private readonly resources = new NameTable();
  private readonly withholding = new Map<number, Node[]>();
  private readonly wanting = new Map<number, Node[]>();
  /** Counts what the judge has decided, which `deadEnds` cannot account for. */
  private judged = 0;

  constructor(
    private readonly program: LockProgram,
    private readonly signallers: Signallers,
    standstills: readonly Standstill[],
    private readonly locks: LockSets,
    private readonly judge: Judge<Run>,
    private readonly budget: Budget,
  ) {
    const resource = (op: string, arg: number) => this.resources.add(`${op} ${arg}`);
    const withheldBy = ({ process, holds }: Standstill) => {
      if (holds === ANY) {
        const events = [...signallers.keys()].filter((event) => signallers[event].includes(process));
        return [resource("join", process), ...events.map((event) => resource("await", event))];
      }
      const shared = [...program.writeLocks].flatMap(([read, write]) => (write === holds ? read : []));
      return [program.writeLocks.get(holds) ?? holds, ...shared].map((lock) => resource("lock", lock));
    };
    this.nodes = standstills.map((each) => {
      const { op, arg } = each.edges.at(0) ?? { arg: each.process };
      return { ...each, op, wants: resource(op ?? "end", arg), withholds: withheldBy(each) };
    });
    for (const node of this.nodes) {
      getOrAdd(this.wanting, node.wants, () => []).push(node);
      for (const each of node.withholds) getOrAdd(this.withholding, each, () => []).push(node);
    }
  }

  /** A cycle has a wait for a lock, or has only joins. Those through one node are tried shortest first. */
  *search(): Task<Run | null> {
    for (const ended of this.nodes.filter(({ op, holds }) => !op && holds !== ANY)) {
      for (const waiter of ended.withholds.flatMap((each) => this.wanting.get(each) ?? [])) {
        const run =
          waiter.holds === ANY && this.coexist(waiter, ended) && (yield* this.complete([waiter, ended]));
        if (run) return run;
      }
    }
    const successors = this.resources.values.map((_, resource) =>
      (this.withholding.get(resource) ?? []).map(({ wants }) => wants),
    );
    const components = yield* componentsOf(successors, this.budget);
    const members = new Set(
      this.nodes.filter(({ wants, withholds }) =>
        withholds.some((each) => components[each] === components[wants]),
      ),
    );
    for (const op of ["lock", "join"]) {
      for (const first of members) if (op === "join" && first.op !== op) members.delete(first);
      for (const first of members) {
        if (first.op !== op) continue;
        const distances = yield* this.distancesTo(first, members);
        const shortest = (distances.get(first.wants) ?? Infinity) + 1;
        for (let length = shortest; length <= this.program.processes.length; length++) {
          const run = yield* this.extend([first], { length, distances, members, deadEnds: new Set() });
          if (run) return run;
        }
        members.delete(first);
      }
    }
    return null;
  }

  private coexist(one: Node, other: Node): boolean {
    return one.process !== other.process && this.locks.areDisjoint(one.guards, other.guards);
  }

  /** Of its own locks, only a read lock holds a process up. */
  private holdsUp(blocker: Node, waiter: Node): boolean {
    const isReentry =
      blocker.process === waiter.process &&
      blocker.holds !== ANY &&
      !this.program.writeLocks.has(blocker.holds);
    return (
      blocker.withholds.includes(waiter.wants) &&
      !isReentry &&
      (blocker.op !== undefined || blocker.holds !== ANY)
    );
  }

  private *distancesTo(first: Node, members: ReadonlySet<Node>): Task<Map<number, number>> {
    const distances = new Map(first.withholds.map((resource) => [resource, 0]));
    for (const [resource, distance] of distances) {
      const waiters = this.wanting.get(resource) ?? [];
      for (const node of waiters) {
        const farther = node.withholds.filter((each) => !distances.has(each));
        if (farther.length === 0 || !members.has(node) || !this.coexist(node, first)) continue;
        if (!this.judge.isRuledOut([first, node]))
          for (const each of farther) distances.set(each, distance + 1);
      }
      if (this.budget.spend(waiters.length)) yield;
    }
    return distances;
  }

  private *extend(path: readonly Node[], round: Round): Task<Run | null> {
    const last = path.at(-1) as Node;
    if (path.length === round.length) return this.holdsUp(path[0], last) ? yield* this.complete(path) : null;
    const guards = path.reduce((all, node) => this.locks.union(all, node.guards), NO_LOCKS);
    const key = `${path.map(({ process }) => process).sort()} ${guards} ${last.wants}`;
    if (round.deadEnds.has(key)) return null;
    const before = this.judged;
    for (const next of this.withholding.get(last.wants) ?? []) {
      if (this.budget.spend(path.length)) yield;
      const returns = (round.distances.get(next.wants) ?? Infinity) < round.length - path.length;
      if (!returns || !round.members.has(next) || !path.every((node) => this.coexist(node, next))) continue;
      const longer = [...path, next];
      const run = !this.isRuledOut(longer) && (yield* this.extend(longer, round));
      if (run) return run;
    }
    if (this.judged === before) round.deadEnds.add(key);
    return null;
  }

  private isRuledOut(part: readonly Node[]): boolean {
    const isRuledOut = this.judge.isRuledOut(part);
    if (isRuledOut) this.judged++;
    return isRuledOut;
  }

  /** An await is for ever only if every process that could signal stands still too, so those are added with their blockers. */
  private *complete(chosen: readonly Node[]): Task<Run | null> {
    this.judged++;
    if (this.budget.spend(chosen.length ** 2)) yield;
    if (this.judge.isRuledOut(chosen)) return null;
    const fits = (added: Node) =>
      chosen.every((node) =>
        node.process === added.process ? node.wants === added.wants : this.coexist(node, added),
      );
    for (const waiter of chosen.filter(({ op }) => op)) {
      const needed = waiter.op === "await" ? this.signallers[waiter.edges[0].arg] : [];
      const absent = needed.find((signaller) => chosen.every(({ process }) => process !== signaller));
      if (absent === undefined && chosen.some((node) => this.holdsUp(node, waiter))) continue;
      for (const node of this.withholding.get(waiter.wants) ?? []) {
        const helps = absent === undefined ? this.holdsUp(node, waiter) : node.process === absent;
        const run = helps && fits(node) && (yield* this.complete([...chosen, node]));
        if (run) return run;
      }
      return null;
    }
    return yield* this.judge.realise(chosen);
  }
}
