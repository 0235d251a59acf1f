// Random isolation (Kidd 2009, section 5.3): one object of a site is singled out, and each expression may or may
// not denote it. Where a lock or a unit of work depends on which, the model branches and remembers the answer.
import { getOrAdd } from "../../../../cpds/collections.js";
import type { HeapFacts } from "../heap/facts.js";
import type { Context, HeapObject } from "../heap/graph.js";
import {
  ancestryOf,
  assigns,
  CONSTRUCTOR,
  childrenOf,
  type Expression,
  type JavaNode,
  type Variable,
} from "../program.js";

/** For some access paths, whether they denote the isolated object. */
export type AliasFacts = ReadonlyMap<string, boolean>;

/** A context, with what is known there about the isolated object. */
export interface Viewpoint {
  readonly context: Context;
  readonly known: AliasFacts;
}

export type Aliasing = "yes" | "no" | "maybe";

/** The two cases: the path denotes the isolated object, or it does not. */
export const splitOn = (known: AliasFacts, path: string) =>
  [true, false].map((is) => new Map(known).set(path, is));

export const pathOfVariable = ({ id }: Variable) => `v${id}`;

export class Isolation {
  private readonly leaking = new Map<Context, boolean>();

  constructor(
    /** null in a model of static fields. */
    readonly object: HeapObject | null,
    private readonly facts: HeapFacts,
    private readonly reassigned: ReadonlySet<string>,
  ) {}

  /** Looks through casts, and through a local that is assigned once, from an access path whose value cannot change. */
  source(expression: Expression): Expression {
    if (expression.kind === "cast") return this.source(expression.operand);
    if (expression.kind !== "local") return expression;
    const { assignments, initial } = expression.variable;
    if (assignments !== 1 || !initial) return expression;
    const origin = this.source(initial);
    const root = rootOf(origin);
    const lasts = root?.kind !== "local" || root.variable.assignments <= (root.variable.initial ? 1 : 0);
    return lasts && this.pathOf(origin) !== null ? origin : expression;
  }

  /** The access path of an expression; null if its value may change while its root variable stays the same. */
  pathOf(given: Expression): string | null {
    const expression = this.source(given);
    if (expression.kind === "this") return "this";
    if (expression.kind === "local") return pathOfVariable(expression.variable);
    if (expression.kind !== "field" || (!expression.field?.isFinal && this.reassigned.has(expression.name)))
      return null;
    const { field, name } = expression;
    if (!expression.base) return `static ${field?.owner.place.source.file} ${field?.owner.place.at} ${name}`;
    const base = this.pathOf(expression.base);
    // A field that hides another is a different one.
    const hides = field && ancestryOf(field.owner).filter(({ fields }) => fields.has(name)).length > 1;
    return base && `${base}.${name}${hides ? ` of ${field.owner.name}` : ""}`;
  }

  aliasing(objects: ReadonlySet<HeapObject>, path: string | null, known: AliasFacts): Aliasing {
    if (!this.object || !objects.has(this.object)) return "no";
    const told = path === null ? undefined : known.get(path);
    if (told !== undefined) return told ? "yes" : "no";
    return objects.size === 1 && this.facts.isSingle(this.object) ? "yes" : "maybe";
  }

  of(expression: Expression, { context, known }: Viewpoint): Aliasing {
    return this.aliasing(context.objectsOf(expression), this.pathOf(expression), known);
  }

  /** Whether the expression denotes one and the same object all through `region`. */
  lastsThrough(expression: Expression, region: JavaNode): boolean {
    const root = rootOf(this.source(expression));
    return this.pathOf(expression) !== null && !(root?.kind === "local" && assigns(region, root.variable));
  }

  /** What is known of an argument and of the paths from it, under the callee's name for it. */
  handedOver(argument: Expression, name: string, view: Viewpoint): [string, boolean][] {
    const path = this.pathOf(argument);
    const mayBe = this.object && view.context.objectsOf(argument).has(this.object);
    const own = mayBe ? this.of(argument, view) : "maybe";
    const deeper = [...view.known]
      .filter(([other]) => path !== null && other.startsWith(`${path}.`))
      .map(([other, is]): [string, boolean] => [name + other.slice(path?.length), is]);
    return own === "maybe" ? deeper : [[name, own === "yes"], ...deeper];
  }

  /** Whether other code may get hold of `this` while a node runs. */
  leaks(node: JavaNode, context: Context): boolean {
    if (node.kind === "this") return true;
    const inner = childrenOf(node);
    const isOnThis =
      inner[0]?.kind === "this" &&
      (node.kind === "field" || node.kind === "locked" || (node.kind === "call" && node.receiver !== null));
    if (isOnThis && node.kind === "call") {
      const invocations = context.invocations.get(node);
      if (context.starts.has(node) || invocations?.some(({ callee }) => this.bodyLeaks(callee))) return true;
      if (!invocations && !context.libraryCalls.has(node) && node.name !== CONSTRUCTOR) return true;
    }
    return inner.slice(isOnThis ? 1 : 0).some((each) => this.leaks(each, context));
  }

  private bodyLeaks(context: Context): boolean {
    return getOrAdd(this.leaking, context, () => {
      this.leaking.set(context, true);
      return context.method.body !== null && this.leaks(context.method.body, context);
    });
  }
}

function rootOf(expression: Expression): Expression | null {
  if (expression.kind === "cast") return rootOf(expression.operand);
  return expression.kind === "field" ? expression.base && rootOf(expression.base) : expression;
}
