// The threads of one model.
import { getOrAdd, reachableFrom } from "../../../../../cpds/collections.js";
import { callersOf } from "../../heap/facts.js";
import type { Context, HeapObject, ThreadKind } from "../../heap/graph.js";
import { TASK } from "../../heap/threads.js";
import type { OrderingIndex } from "./program-index.js";

/** One process of a model. */
export interface Process {
  readonly name: string;
  /** null for the main thread. */
  readonly thread: ThreadKind | null;
  /** Counts the processes of one kind of thread from 0. */
  readonly copy: number;
}

export interface ThreadScope {
  readonly index: OrderingIndex;
  /** The isolated object; null in a model of static fields. */
  readonly object: HeapObject | null;
  /** Only a thread that can reach the isolated object can make the model's accesses. */
  readonly mayBeConfined: boolean;
  /** How many processes stand for a thread that may run many times. By default two. */
  readonly copies?: number;
}

const FEW_THREADS = 4;

export class Threads {
  readonly index: OrderingIndex;
  /** Main comes first. */
  readonly processes: Process[] = [{ name: "main", thread: null, copy: 0 }];
  /** The contexts to translate: the accessors, those that start, join, signal or await, and all their callers. */
  readonly contexts: ReadonlySet<Context>;
  /** The names of each relevant thread's processes. */
  readonly names = new Map<ThreadKind, string[]>();
  /**
   * For each thread that starts others, all that it starts, directly or not. With more than a few processes there
   * are too many orders of starting to decide, so these start along with it. That only allows more schedules.
   */
  readonly descendants = new Map<ThreadKind, ReadonlySet<ThreadKind>>();
  /** Threads that share their two processes with the others from their site, and so cannot be joined one by one. */
  readonly merged = new Set<ThreadKind>();

  constructor({ index, object, mayBeConfined, copies = 2 }: ThreadScope, accessors: readonly Context[]) {
    this.index = index;
    const { facts } = index;
    const accessing = callersOf(accessors, true);
    const threads = new Set([...accessing].flatMap((context) => [...context.threads]));
    const handles = [...threads].flatMap(({ handle, pools }) => [
      handle,
      ...pools,
      ...handle.objectsIn(TASK),
    ]);
    const joiners = handles.flatMap((each) => [...(index.joiners.get(each) ?? [])]);
    this.contexts = new Set([...accessing, ...callersOf(joiners, false)]);
    for (const thread of [...threads].sort((a, b) => a.handle.id - b.handle.id)) {
      const name = index.names.get(thread) as string;
      const isMany = facts.isMany(thread) && !(object && mayBeConfined && facts.confines(thread, object));
      this.names.set(thread, isMany ? Array.from({ length: copies }, (_, i) => `${name}#${i + 1}`) : [name]);
    }
    if ([...this.names.values()].flat().length > FEW_THREADS) {
      this.findDescendants();
      this.mergeBySite();
    }
    for (const [thread, names] of this.names)
      for (const [copy, name] of names.entries())
        if (this.processes.every((other) => other.name !== name)) this.processes.push({ name, thread, copy });
  }

  private mergeBySite(): void {
    const bySite = new Map<unknown, ThreadKind[]>();
    for (const thread of this.names.keys()) getOrAdd(bySite, thread.handle.site, () => []).push(thread);
    for (const group of [...bySite.values()].filter(({ length }) => length > 2)) {
      const name = this.index.names.get(group[0]);
      for (const thread of group) {
        this.names.set(thread, [`${name}#1`, `${name}#2`]);
        this.merged.add(thread);
      }
    }
  }

  private findDescendants(): void {
    const children = new Map<ThreadKind, ThreadKind[]>();
    for (const thread of this.names.keys()) {
      const starters = thread.starts.map(({ from }) => from);
      for (const context of callersOf(starters, false))
        for (const parent of context.threads) getOrAdd(children, parent, () => []).push(thread);
    }
    const childrenOf = (thread: ThreadKind) => children.get(thread) ?? [];
    for (const [parent, own] of children) this.descendants.set(parent, reachableFrom(own, childrenOf));
  }
}
