// The processes of one model.
import { getOrAdd } from "../../../../../cpds/collections.js";
import type { Context, HeapObject, Invocation, ThreadKind } from "../../heap/graph.js";
import { roleOf } from "../../heap/threads.js";
import type { JavaNode } from "../../program.js";
import type { Channel, Runner, Signal } from "./needs.js";
import type { OrderingIndex } from "./program-index.js";
import { Relevance } from "./relevance.js";
import { isGivenOnce } from "./tasks.js";

/** One process of a model. */
export interface Process {
  readonly name: string;
  /** null for the main thread. */
  readonly thread: ThreadKind | null;
  /** Counts the processes of one kind of thread from 0. */
  readonly copy: number;
  /** Whether it may be the thread that makes the isolated object. By default the first copy is. */
  readonly isMaker?: boolean;
  /** It runs one of these. */
  readonly bodies: readonly { readonly thread: ThreadKind; readonly body: Context }[];
  /** Set if no other process starts it. */
  readonly starter?: Process;
}

export interface ThreadScope {
  readonly index: OrderingIndex;
  /** The isolated object; null in a model of static fields. */
  readonly object: HeapObject | null;
  /** How many processes stand for a thread that may run many times. By default two. */
  readonly copies?: number;
  /** Whether a call adds to what its callee's other callers can do. */
  isNeeded(invocation: Invocation): boolean;
  /** Whether it is given the object, or one that holds it. */
  handles(context: Context): boolean;
}

/** With more kinds of thread than this, those from one site share their processes. */
const FEW_THREADS = 6;

export const runsRepeatedly = (thread: ThreadKind) =>
  /^(periodic|ordered|action)$/.test(roleOf(thread) ?? "");

export class Threads {
  readonly index: OrderingIndex;
  readonly relevance: Relevance;
  /** Main comes first. */
  readonly processes: Process[];
  /** The contexts to translate: the accessors, those that start, join, signal or await, and all their callers. */
  readonly contexts: ReadonlySet<Context>;
  /** The kinds that share their processes with others. */
  readonly groups = new Map<ThreadKind, readonly ThreadKind[]>();
  private readonly byThread = new Map<Runner, readonly Process[]>();
  private readonly signals = new Map<JavaNode, { channel: Channel; signal: Signal }[]>();
  private readonly channelNames = new Map<Channel, string>();

  constructor(
    private readonly scope: ThreadScope,
    accessors: readonly Context[],
  ) {
    const { index, object } = scope;
    this.index = index;
    this.relevance = new Relevance(index, object, accessors, scope.isNeeded, scope.handles);
    this.contexts = this.relevance.contexts;
    const kinds = [...this.relevance.threads]
      .filter((each) => each !== null)
      .sort((a, b) => a.handle.id - b.handle.id);
    const groups = new Map<unknown, ThreadKind[]>();
    for (const thread of kinds) {
      const key = index.families.get(thread) ?? (kinds.length > FEW_THREADS ? thread.handle.site : undefined);
      if (key) getOrAdd(groups, key, () => []).push(thread);
    }
    for (const group of groups.values())
      if (group.length > 2 || index.families.has(group[0]))
        for (const thread of group) this.groups.set(thread, group);
    this.byThread.set(null, [{ name: "main", thread: null, copy: 0, bodies: [] }]);
    this.processes = [...new Set([null, ...kinds].flatMap((each) => this.processesOf(each)))];

    for (const channel of this.relevance.channels.keys()) {
      const alike = [...this.channelNames.keys()].filter(({ name }) => name === channel.name).length;
      this.channelNames.set(channel, alike > 0 ? `${channel.name} #${alike + 1}` : channel.name);
      for (const signal of channel.signals)
        getOrAdd(this.signals, signal.node, () => []).push({ channel, signal });
    }
  }

  /** None if the thread is not in the model. */
  processesOf(runner: Runner): readonly Process[] {
    if (!runner || !this.relevance.threads.has(runner)) return this.byThread.get(runner) ?? [];
    const group = this.groups.get(runner);
    return getOrAdd(this.byThread, group?.[0] ?? runner, () =>
      group ? this.shared(group) : this.own(runner),
    );
  }

  /** The nodes at which a process may start, signal, wait or exit. */
  mayOrder(context: Context): JavaNode[] {
    const acts = (node: JavaNode) =>
      node.kind === "call" &&
      (node.name === "exit" ||
        [...(context.starts.get(node) ?? [])].some((each) => this.relevance.threads.has(each)));
    const signalling = [...this.signals.keys()].filter((node) => this.signalsAt(node, context).length > 0);
    return [
      ...[...context.libraryCalls].filter(acts),
      ...signalling,
      ...(this.relevance.waits.get(context) ?? []),
    ];
  }

  signalsAt(node: JavaNode, context: Context) {
    return (this.signals.get(node) ?? []).filter(({ signal }) => signal.context === context);
  }

  nameOf(channel: Channel): string {
    return this.channelNames.get(channel) ?? channel.name;
  }

  private own(thread: ThreadKind): Process[] {
    const { index, object, copies = 2 } = this.scope;
    const { facts, completions, sites } = index;
    const name = index.names.get(thread) as string;
    const bodies = [...thread.bodies].map((body) => ({ thread, body }));
    const numbered = (each: readonly Partial<Process>[]): Process[] =>
      each.map((own, copy) => ({
        name: each.length > 1 ? `${name}#${copy + 1}` : name,
        thread,
        copy,
        bodies,
        ...own,
      }));
    if (!facts.isMany(thread) || (runsRepeatedly(thread) && facts.isSingle(thread.handle)))
      return numbered([{}]);
    const parents = sites.parentsOf(thread);
    if (completions.serial.has(thread) && completions.inRounds.has(thread) && !this.leavesChildren(thread))
      return numbered(
        [...new Set(parents.flatMap((parent) => this.processesOf(parent)))].map((starter) => ({
          starter,
          copy: starter.copy,
        })),
      );
    if (object && facts.confines(thread, object)) return numbered([{}]);
    const once = bodies.filter(
      ({ body }) => body.receiver && isGivenOnce(body.receiver, thread, sites, index.coverage),
    );
    const rest = bodies.filter((each) => !once.includes(each));
    const others = Array.from({ length: rest.length > 0 ? copies : 0 }, () => ({ bodies: rest }));
    const singles = once
      .filter(({ body }, at) => at === 0 || this.contexts.has(body))
      .map((each) => ({ bodies: [each], copy: 0 }));
    return numbered([...others, ...singles]);
  }

  /** Whether threads of the model that it starts may outlive it. */
  private leavesChildren(thread: ThreadKind): boolean {
    const { sites, completions } = this.index;
    return [...this.relevance.threads].some(
      (child) => child && !completions.joinedByStarter.has(child) && sites.parentsOf(child).includes(thread),
    );
  }

  /** Two processes for all the kinds. The first two kinds with only one thread get one process each. */
  private shared(group: readonly ThreadKind[]): Process[] {
    const { index, object, copies = 2 } = this.scope;
    const { facts } = index;
    const owner = group.find((thread) => object && facts.owns(thread, object));
    const singles = [...new Set([owner ?? group[0], ...group])].filter(
      (each) => !facts.isMany(each) && this.relevance.makers.has(each),
    );
    return Array.from({ length: copies }, (_, copy) => {
      const members = group.filter(
        (thread) => !singles.slice(0, copies).includes(thread) || singles[copy] === thread,
      );
      const bodies = members.flatMap((thread) => [...thread.bodies].map((body) => ({ thread, body })));
      // No thread makes its own task.
      const isMaker = copy === (owner ? 1 : 0) || singles[copy] !== undefined;
      return {
        name: `${index.names.get(group[0])}#${copy + 1}`,
        thread: owner ?? group[0],
        copy,
        isMaker,
        bodies,
      };
    });
  }
}
