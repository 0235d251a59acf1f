// Reads and writes of the atomic set.
import { getOrAdd } from "../../../../cpds/collections.js";
import { BACKING, type Context, type ThreadKind } from "../heap/graph.js";
import { contains, type Expression, type JavaNode, type Position } from "../program.js";
import { Elements } from "./elements.js";
import type { Aliasing, Viewpoint } from "./isolation.js";
import type { Access, Location } from "./locations.js";
import type { Process, Threads } from "./ordering/threads.js";
import type { Slice } from "./slice.js";
import { choice, doubt, originOf, SKIP, sequence, type Term } from "./terms.js";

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
  const counts = (each: JavaNode) => each.kind === "assign" && each.target.kind !== "local";
  return target.kind === "element" && contains(target.index, counts);
}

/** Of alike processes, one is taken to make the isolated object. */
export const mayMake = ({ copy, isMaker = copy === 0 }: Process) => isMaker;

export class Accesses {
  private readonly elements = new Map<Location, Elements>();
  private readonly followed = new Map<ThreadKind, string>();

  constructor(
    private readonly slice: Slice,
    private readonly threads: Threads,
  ) {}

  get variables(): string[] {
    return [
      ...new Set([...this.slice.variables.keys()].flatMap((location) => this.elementsOf(location).names)),
    ];
  }

  private elementsOf(location: Location): Elements {
    const { analysis, variables } = this.slice;
    const { threads } = this;
    // The fields of one object go to one thread together.
    const followed = location.field ? this.followed : new Map<ThreadKind, string>();
    const name = variables.get(location) as string;
    return getOrAdd(
      this.elements,
      location,
      () => new Elements(location, name, threads.processes, analysis.facts, followed),
    );
  }

  aliasingOf(access: Access, view: Viewpoint, process: Process): Aliasing {
    const { isolation, object } = this.slice;
    const { base, location, node, context } = access;
    if (!base || !location.object) return "yes";
    if (isolation.isPrivate(access.nested ?? base, node, view, mayMake(process))) return "no";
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

  /** Whether the processes differ in which elements the access uses. */
  isPersonal(access: Access): boolean {
    const elements = this.elementsOf(access.location);
    const uses = this.threads.processes.map((process) => JSON.stringify(elements.usedBy(access, process)));
    return uses.some((use) => use !== uses[0]);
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
    const { names, isDoubtful } = this.elementsOf(location).usedBy(access, process);
    if (names.length === 0) return SKIP;
    const origin = originOf(placeOf(access), context);
    const step = around(choice(...names.map((name): Term => ({ kind: op, name, origin }))));
    if (isDoubtful && !isCounted(access))
      return choice(sequence(doubt("an index that differs from thread to thread", origin), step), SKIP);
    return aliasing === "maybe" ? choice(step, SKIP) : step;
  }
}
