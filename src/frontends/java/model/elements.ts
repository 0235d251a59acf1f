// The variables of a location whose elements can be told apart: one for each largest set of accesses that may meet.
import { getOrAdd } from "../../../../cpds/collections.js";
import type { HeapFacts } from "../heap/facts.js";
import type { ThreadKind } from "../heap/graph.js";
import { outlineOf } from "../heap/outline.js";
import { COMMON, compare, type Index, UNKNOWN } from "../heap/spans.js";
import type { Expression } from "../program.js";
import type { Access, Location } from "./locations.js";
import { isClient } from "./ordering/relevance.js";
import type { Process } from "./ordering/threads.js";

/** With more variables than this, there is one, and an access that may be apart from others is a doubt. */
const MAX_VARIABLES = 12;

/** These take the start of a range after the array. */
const RANGES = /^(arraycopy|fill|sort|parallelSort|copyOfRange|stream|binarySearch)$/;

/** The elements that some accesses use. */
interface Use {
  /** The element's index, then that of its row, and so on. */
  readonly levels: readonly Index[];
  /** Set if the same accesses in another process use other elements, or are not made at all. */
  readonly process?: Process;
  /** Set if the kind has one thread, for which several processes may stand. */
  readonly thread?: ThreadKind;
}

const keyOf = (index: Index) =>
  `${index.kind === "own" ? index.key : index.kind} ${index.spans?.map(({ from, to, step }) => [from.key, to?.key ?? "-", step.key])}`;

function mayMeet(a: Use, b: Use): boolean {
  const isOneThread = a.process !== undefined && a.process === b.process && a.thread === b.thread;
  if (!isOneThread && a.thread && a.thread === b.thread) return false;
  const seen = (index: Index): Index => (isOneThread ? { kind: "common", spans: index.spans } : index);
  return !a.levels.some((index, at) => b.levels[at] && compare(seen(index), seen(b.levels[at])) === "apart");
}

/** The maximal cliques, by Bron and Kerbosch's algorithm with a pivot. It stops after too many. */
function cliquesOf(uses: readonly Use[]): Use[][] {
  const neighbours = new Map(uses.map((a) => [a, new Set(uses.filter((b) => a !== b && mayMeet(a, b)))]));
  const cliques: Use[][] = [];
  const extend = (clique: Use[], candidates: Set<Use>, excluded: Set<Use>) => {
    const [pivot] = [...excluded, ...candidates];
    if (!pivot) cliques.push(clique);
    for (const use of [...candidates].filter((each) => !neighbours.get(pivot)?.has(each))) {
      if (cliques.length > MAX_VARIABLES) return;
      const near = (all: Set<Use>) => new Set([...all].filter((each) => neighbours.get(use)?.has(each)));
      extend([...clique, use], near(candidates), near(excluded));
      candidates.delete(use);
      excluded.add(use);
    }
  };
  extend([], new Set(uses), new Set());
  return cliques;
}

export class Elements {
  readonly names: readonly string[];
  private readonly uses = new Map<Process, Map<Access, Use[]>>();
  private readonly cliques: readonly (readonly Use[])[];

  constructor(
    private readonly location: Location,
    name: string,
    processes: readonly Process[],
    private readonly facts: HeapFacts,
    /** For each kind of thread, the way of dividing the elements among its threads that the model follows. */
    private readonly followed: Map<ThreadKind, string>,
  ) {
    const all = new Map<string, Use>();
    for (const process of processes) {
      const own = getOrAdd(this.uses, process, () => new Map<Access, Use[]>());
      const kinds = process.thread ? new Set(process.bodies.map(({ thread }) => thread)) : [null];
      for (const kind of kinds) {
        for (const access of location.accesses.filter(({ context }) => facts.indices.mayRun(kind, context))) {
          const uses = getOrAdd(own, access, () => []);
          const use = this.useOf(access, kind, process);
          const key = `${use?.levels.map(keyOf)} ${use?.process?.name} ${use?.thread?.handle.id}`;
          if (use) uses.push(getOrAdd(all, key, () => use));
        }
      }
    }
    this.cliques = cliquesOf([...all.values()]);
    const isDivided = this.cliques.length > 1 && this.cliques.length <= MAX_VARIABLES;
    const names: string[] = [];
    for (const clique of isDivided ? this.cliques : [[]]) {
      const constant = clique.map(({ levels }) => levels[0]).find((index) => index.kind === "constant");
      const own = constant ? `${name.replace(/\[\]$/, "")}[${constant.value}]` : name;
      names.push(names.includes(own) ? `${name.replace(/\[\]$/, "")}[part ${names.length + 1}]` : own);
    }
    this.names = names;
  }

  /** The variables that an access may touch, and whether it may well touch none of those that others do. */
  usedBy(access: Access, process: Process): { names: readonly string[]; isDoubtful: boolean } {
    const uses = this.uses.get(process)?.get(access);
    if (!uses || uses.length === 0) return { names: uses ? [] : this.names, isDoubtful: false };
    const isUnknown = uses.some(({ levels }) => levels.some(({ kind }) => kind === "unknown"));
    if (this.cliques.length > MAX_VARIABLES)
      return {
        names: this.names,
        isDoubtful: isUnknown || uses.some(({ levels }) => levels.some((each) => each !== COMMON)),
      };
    const names = this.names.filter((_, at) => uses.some((use) => this.cliques[at].includes(use)));
    return { names, isDoubtful: isUnknown };
  }

  /** Undefined for an element that the model does not follow. */
  private useOf(access: Access, thread: ThreadKind | null, process: Process): Use | undefined {
    const { facts, location } = this;
    const levels = this.levelsOf(access, thread);
    const own = levels.find((index) => index.kind === "own");
    // The threads of a kind are alike, so the element is taken to be the first one's, unless that choice is made already.
    const { object } = location;
    if (own && thread && object && facts.isMany(thread) && !this.belongsTo(thread, process)) {
      if (access.mode !== "read") getOrAdd(this.followed, thread, () => own.key);
      if (process.copy > 0 && this.followed.get(thread) === own.key) return undefined;
    }
    if (location.field) return { levels: [COMMON] };
    const isShared = process.bodies.some((body) => body.thread !== thread);
    const isOne = thread !== null && isShared && !facts.isMany(thread) && levels.some(({ spans }) => spans);
    return { levels, process: own || isOne ? process : undefined, thread: isOne ? thread : undefined };
  }

  private belongsTo(thread: ThreadKind, { bodies }: Process): boolean {
    const { facts, location } = this;
    const { object } = location;
    const isMade = [...(object?.allocators ?? [])].some((context) => facts.indices.mayRun(thread, context));
    return (
      isMade ||
      bodies.some((each) => each.thread !== thread) ||
      (object !== null && facts.owns(thread, object))
    );
  }

  private levelsOf({ node, base, context, location, mode }: Access, thread: ThreadKind | null): Index[] {
    const { indices } = this.facts;
    // A library's clients have no numbers of their own to tell elements apart by.
    const isNumbered = !thread || (!thread.doubt && !isClient(thread));
    if (!isNumbered && (location.field || node.kind === "call")) return [COMMON];
    const holder = () => (base && thread ? indices.holderOf(base, context, thread) : COMMON);
    if (location.field) return [holder()];
    if (node.kind === "call") {
      const start = RANGES.test(node.name) && base ? node.args[node.args.indexOf(base) + 1] : undefined;
      if (start && node.args.length > 2 && location.object?.type.kind === "array") {
        const { kind } = indices.ownKeyOf(start, context, thread, base ?? undefined);
        if (kind === "own" || kind === "unknown") return [UNKNOWN];
      }
      // Only a call that leaves the structure alone stays within its element.
      const isKeyed = location.synchronises
        ? mode === "read" || node.args.length > 1
        : node.name === (mode === "read" ? "get" : "set");
      const hasKeys = /Map|List|Array|table/.test(location.object?.outsideTypes[0]?.name ?? "");
      const own =
        isKeyed && hasKeys && node.args[0] && thread
          ? indices.ownKeyOf(node.args[0], context, thread)
          : COMMON;
      return [own.kind === "own" ? own : holder()];
    }
    const outline = outlineOf(context);
    const { object } = location;
    const levels: Index[] = [];
    let target = node.kind === "assign" ? node.target : (node as Expression);
    for (; target.kind === "element"; target = outline.definitionOf(target.array)) {
      levels.push(indices.indexOf(target, context, thread));
      // One array is the same row at whichever index it is found.
      if (object && (this.facts.isSingle(object) || this.facts.owners.isRepeated(object))) break;
    }
    return levels;
  }
}
