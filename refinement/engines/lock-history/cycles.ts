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
  /** Whether it has learnt that `one` is impossible, alone or together with `other`. */
  excludes(one: Standstill, other: Standstill): boolean;
  /** All that `excludes` has against a standstill. */
  contested(standstill: Standstill): readonly number[];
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
  /** Paths with the same processes, guards, last resource and conflicts have the same continuations. */
  readonly deadEnds: Set<string>;
}

export class CycleSearch<Run> {
  private readonly nodes: readonly Node[];
  private readonly resources = new NameTable();
  private readonly withholding = new Map<number, Node[]>();
  private readonly wanting = new Map<number, Node[]>();
  /** Counts the cycles that failed for no reason that the judge could name, which `deadEnds` cannot account for. */
  private unexplained = 0;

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
    for (const op of ["lock", "join"]) {
      const members = yield* this.onCycles(this.nodes.filter((node) => op === "lock" || node.op === op));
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

  /** Drops the nodes from which no way leads back, except through their own process or their guards. */
  private *onCycles(nodes: readonly Node[]): Task<Set<Node>> {
    const successors = this.resources.values.map((): number[] => []);
    for (const { wants, withholds } of nodes) for (const each of withholds) successors[each].push(wants);
    const components = yield* componentsOf(successors, this.budget);
    const members = new Set(
      nodes.filter(({ wants, withholds }) =>
        withholds.some((each) => components[each] === components[wants]),
      ),
    );
    const { size } = members;
    const known = new Map<string, ReadonlyMap<number, number>>();
    for (const node of members) {
      const key = `${node.process} ${node.holds} ${node.guards} ${this.judge.contested(node)}`;
      const distances = known.get(key) ?? (yield* this.distancesTo(node, members, node.wants));
      if (distances.has(node.wants)) continue;
      // Only a search that fails is complete.
      known.set(key, distances);
      members.delete(node);
    }
    return members.size < size ? yield* this.onCycles([...members]) : members;
  }

  private coexist(one: Node, other: Node): boolean {
    return (
      one.process !== other.process &&
      !this.judge.excludes(one, other) &&
      this.locks.areDisjoint(one.guards, other.guards)
    );
  }

  private isRuledOut(part: readonly Node[]): boolean {
    return part.some((one) => part.some((other) => this.judge.excludes(one, other)));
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

  private *distancesTo(first: Node, members: ReadonlySet<Node>, until = -1): Task<Map<number, number>> {
    const distances = new Map(first.withholds.map((resource) => [resource, 0]));
    const isNew = (resource: number) => !distances.has(resource);
    for (const [resource, distance] of distances) {
      if (distances.has(until)) break;
      const waiters = this.wanting.get(resource) ?? [];
      for (const node of waiters)
        if (node.withholds.some(isNew) && members.has(node) && this.coexist(node, first))
          for (const each of node.withholds.filter(isNew)) distances.set(each, distance + 1);
      if (this.budget.spend(waiters.length)) yield;
    }
    return distances;
  }

  private *extend(path: readonly Node[], round: Round): Task<Run | null> {
    const last = path.at(-1) as Node;
    if (path.length === round.length) {
      if (!this.holdsUp(path[0], last)) return null;
      const run = yield* this.complete(path);
      if (!this.isRuledOut(path)) this.unexplained++;
      return run;
    }
    if (round.deadEnds.has(this.keyOf(path))) return null;
    const before = this.unexplained;
    for (const next of this.withholding.get(last.wants) ?? []) {
      if (this.budget.spend(path.length)) yield;
      const returns = (round.distances.get(next.wants) ?? Infinity) < round.length - path.length;
      if (!returns || !round.members.has(next) || !path.every((node) => this.coexist(next, node))) continue;
      const run = yield* this.extend([...path, next], round);
      if (run || this.isRuledOut(path)) return run;
    }
    if (this.unexplained === before) round.deadEnds.add(this.keyOf(path));
    return null;
  }

  private keyOf(path: readonly Node[]): string {
    const guards = path.reduce((all, node) => this.locks.union(all, node.guards), NO_LOCKS);
    const contested = path.flatMap((node) => this.judge.contested(node));
    return `${path.map(({ process }) => process).sort()} ${guards} ${path.at(-1)?.wants} ${contested.sort()}`;
  }

  /** An await is for ever only if every process that could signal stands still too, so those are added with their blockers. */
  private *complete(chosen: readonly Node[]): Task<Run | null> {
    if (this.budget.spend(chosen.length ** 2)) yield;
    if (this.isRuledOut(chosen)) return null;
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
