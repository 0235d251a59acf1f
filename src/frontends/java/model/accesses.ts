// Reads and writes of the atomic set.
import { getOrAdd } from "../../../../cpds/collections.js";
import { BACKING, type Context, type ThreadKind } from "../heap/graph.js";
import type { Index } from "../heap/indices.js";
import { contains, type Expression, type Position } from "../program.js";
import type { Aliasing, Viewpoint } from "./isolation.js";
import type { Access, Location } from "./locations.js";
import type { Process } from "./ordering/threads.js";
import type { Slice } from "./slice.js";
import { choice, doubt, originOf, SKIP, sequence, type Term } from "./terms.js";

/** An array has at most this many variables. Beyond that, constant indices are not told apart. */
const MAX_ELEMENTS = 8;
const COMMON: Index = { kind: "common" };

const initialOf = (expression: Expression | null | undefined): Expression | null | undefined =>
  expression?.kind === "cast"
    ? initialOf(expression.operand)
    : expression?.kind === "local" && expression.variable.assignments === 1
      ? expression.variable.initial
      : expression;

/** The expressions that lead to the accessed object, nearest first: `it`, `this.list`, `this`. */
function routeOf({ base, location, context }: Access): Expression[] {
  const route = base ? [base] : [];
  for (const step of route) {
    const value = initialOf(step);
    if (value && value !== step) route.push(value);
    else if (location.field) break;
    else if (step.kind === "call" && step.receiver && context.libraryCalls.has(step) && isView(step, context))
      route.push(step.receiver);
    else if (
      step.kind === "field" &&
      step.base &&
      step.field === location.heldIn &&
      location.holder !== location.object
    )
      return [...route, step.base];
  }
  return route;
}

const isView = (call: Expression, context: Context) =>
  [...context.objectsOf(call)].some((each) => each.objectsIn(BACKING).size > 0);

export const placeOf = ({ node, context }: Access): Position =>
  "place" in node ? node.place : context.method.place;

/** In `a[count++]`, whatever guards the count guards the element too. */
function isCounted({ node }: Access): boolean {
  const target = node.kind === "assign" ? node.target : node;
  return target.kind === "element" && contains(target.index, ({ kind }) => kind === "assign");
}

/** How the elements of one array are told apart. */
interface Elements {
  /** The lowest index of each stretch that has a variable of its own; empty if there is one variable. */
  readonly firsts: readonly number[];
  /** For each kind of thread, the way of dividing the elements among its threads that the model follows. */
  readonly keys: ReadonlyMap<ThreadKind | null, unknown>;
}

export class Accesses {
  private readonly elements = new Map<Location, Elements>();

  constructor(private readonly slice: Slice) {}

  get variables(): string[] {
    return [
      ...new Set([...this.slice.variables.keys()].flatMap((location) => this.namesOf(location, COMMON))),
    ];
  }

  private indexOf({ node, context, location, mode }: Access, thread: ThreadKind | null): Index {
    const { indices } = this.slice.analysis.facts;
    if (node.kind === "call") {
      // Only a call that leaves the structure alone stays within its element.
      const isKeyed = location.synchronises
        ? mode === "read" || node.args.length > 1
        : /^(get|set)$/.test(node.name);
      const own =
        isKeyed && node.args[0] && thread ? indices.ownKeyOf(node.args[0], context, thread) : undefined;
      return own?.kind === "own" && /Map|List|Array|table/.test(location.object?.outsideTypes[0]?.name ?? "")
        ? own
        : COMMON;
    }
    const levels: Index[] = [];
    let target = initialOf(node.kind === "assign" ? node.target : (node as Expression));
    for (; target?.kind === "element"; target = initialOf(target.array))
      levels.unshift(indices.indexOf(target, context, thread));
    const kinds = ["own", "constant", "range", "unknown"];
    const [first] = kinds.flatMap((kind) =>
      levels.filter(
        (level, depth) => level.kind === kind && (depth === 0 || kind === "own" || kind === "unknown"),
      ),
    );
    return first ?? COMMON;
  }

  private elementsOf(location: Location): Elements {
    return getOrAdd(this.elements, location, () => {
      const firsts = new Set<number>();
      const keys = new Map<ThreadKind | null, unknown>();
      const { counts } = this.slice.analysis.facts;
      for (const { thread } of location.field ? [] : this.slice.threads.processes) {
        for (const access of location.accesses) {
          if (!thread || !counts.reachOf(thread).has(access.context)) continue;
          const index = this.indexOf(access, thread);
          if (index.kind === "constant") firsts.add(index.value);
          if (index.kind === "range") firsts.add(index.from);
          if (index.kind === "own" && access.mode !== "read" && !keys.has(thread))
            keys.set(thread, index.key);
        }
      }
      for (const access of location.field ? [] : location.accesses) {
        const index = this.indexOf(access, null);
        if (index.kind === "constant") firsts.add(index.value);
        if (index.kind === "range") firsts.add(index.from);
      }
      const isDivided = firsts.size > 1 && firsts.size <= MAX_ELEMENTS;
      return { firsts: isDivided ? [...firsts].sort((a, b) => a - b) : [], keys };
    });
  }

  /** Two stretches of indices overlap only if one holds the other's first, so the firsts stand for all. */
  private namesOf(location: Location, index: Index): string[] {
    const name = this.slice.variables.get(location) as string;
    const { firsts } = this.elementsOf(location);
    if (firsts.length === 0) return [name];
    const holds = (at: number) =>
      index.kind === "constant"
        ? at === index.value
        : index.kind !== "range" || (index.from <= at && at < index.to);
    return firsts.filter(holds).map((at) => `${name.replace(/\[\]$/, "")}[${at}]`);
  }

  aliasingOf(access: Access, view: Viewpoint, { copy }: Process): Aliasing {
    const { isolation, object } = this.slice;
    const { base, location, node, context } = access;
    if (!base || !location.object) return "yes";
    if (isolation.isPrivate(base, node, view, copy === 0)) return "no";
    if (isolation.isAnothers(base, location.object, view)) return "no";
    const named = routeOf(access).find((step) => object && context.objectsOf(step).has(object));
    const aliasing = named ? isolation.of(named, view) : "maybe";
    const mayBeOther =
      named &&
      named !== base &&
      location.holder !== location.object &&
      context.objectsOf(base).size > 1 &&
      !location.heldIn;
    return mayBeOther ? "maybe" : aliasing;
  }

  /** The step itself, which `around` may put under a lock. */
  termOf(
    access: Access,
    op: "read" | "write",
    view: Viewpoint,
    process: Process,
    around = (term: Term) => term,
  ): Term {
    const { location, context } = access;
    const aliasing = this.aliasingOf(access, view, process);
    if (aliasing === "no") return SKIP;
    const index = location.field ? COMMON : this.indexOf(access, process.thread);
    const isOwn = index.kind === "own" && this.elementsOf(location).keys.get(process.thread) === index.key;
    // The element that the model follows is taken to be the first thread's.
    if (isOwn && process.copy > 0) return SKIP;
    const origin = originOf(placeOf(access), context);
    const step = around(
      choice(...this.namesOf(location, index).map((name): Term => ({ kind: op, name, origin }))),
    );
    if (index.kind === "unknown" && !isCounted(access))
      return choice(sequence(doubt("an index that differs from thread to thread", origin), step), SKIP);
    return aliasing === "maybe" ? choice(step, SKIP) : step;
  }
}
