// What the steps of a method do to the locations of an atomic set.
import { getOrAdd, reachableFrom } from "../../../../cpds/collections.js";
import type { Context } from "../heap/graph.js";
import { type Call, childrenOf, type JavaNode, literalOf, type Method } from "../program.js";
import { dependencesOf } from "./dependences.js";
import type { Access, Location } from "./locations.js";
import type { Slice } from "./slice.js";

/** How many levels of callees are read to see what a call does. Deeper ones are taken to ask and to act. */
const MAX_DEPTH = 6;

const steps = new WeakMap<Method, JavaNode[]>();

/** Its calls, accesses and loops, in the order in which they end. */
export function stepsOf(method: Method): JavaNode[] {
  return getOrAdd(steps, method, () => {
    const found: JavaNode[] = [];
    const visit = (node: JavaNode) => {
      for (const inner of childrenOf(node)) visit(inner);
      if (/^(call|new|field|element|assign|loop)$/.test(node.kind)) found.push(node);
    };
    if (method.body) visit(method.body);
    return found;
  });
}

/** What steps do to some locations, by themselves or in their callees. */
export class Uses {
  private readonly readers: ReadonlySet<Context>;
  private readonly writers: ReadonlySet<Context>;
  private readonly answers = new Map<Context, boolean>();
  private readonly actors = new Map<Context, boolean>();
  readonly accesses: readonly Access[];
  readonly mayLose: boolean;

  constructor(
    private readonly slice: Slice,
    private readonly locations: readonly Location[],
  ) {
    const accesses = locations.flatMap(({ accesses }) => accesses);
    const { nearby } = slice;
    const contextsOf = (isWanted: (access: Access) => boolean) =>
      reachableFrom(
        accesses.filter(isWanted).map(({ context }) => context),
        ({ callers }) => callers.flatMap(({ from }) => (nearby?.has(from) === false ? [] : from)),
      );
    this.readers = contextsOf(({ mode }) => mode === "read");
    this.writers = contextsOf(({ mode }) => mode !== "read");
    this.accesses = accesses;
    this.mayLose = accesses.some(({ removes }) => removes);
  }

  direct(node: JavaNode, context: Context): Access | undefined {
    const own = this.slice
      .accessesAt(node, context)
      .filter(({ location }) => this.locations.includes(location));
    return own.find(({ mode }) => mode !== "read") ?? own[0];
  }

  writes(node: JavaNode, context: Context): boolean {
    const mode = this.direct(node, context)?.mode ?? "read";
    return mode !== "read" || context.calleesOf(node).some((callee) => this.writers.has(callee));
  }

  touches(node: JavaNode, context: Context): boolean {
    const reaches = (callee: Context) => this.readers.has(callee) || this.writers.has(callee);
    return this.direct(node, context) !== undefined || context.calleesOf(node).some(reaches);
  }

  /** Whether it only reads, and its result tells what it saw. */
  asks(node: JavaNode, context: Context, depth = 0): boolean {
    const access = this.direct(node, context);
    if (access) return access.mode === "read" && !(node.kind === "call" && ITERATING.test(node.name));
    const answers = (callee: Context) =>
      getOrAdd(this.answers, callee, () => {
        this.answers.set(callee, false);
        const { returned, control } = dependencesOf(callee.method);
        const sources =
          returned.size > 0
            ? [...returned].flatMap((each) => [each, ...(control.get(each) ?? [])])
            : dependencesOf(callee.method).tested;
        return depth > MAX_DEPTH || [...sources].some((source) => this.asks(source, callee, depth + 1));
      });
    return (
      !this.writes(node, context) &&
      context.calleesOf(node).some((callee) => this.readers.has(callee) && answers(callee))
    );
  }

  /** Whether it changes the locations without testing them again. */
  acts(node: JavaNode, context: Context, depth = 0): boolean {
    const access = this.direct(node, context);
    if (access) {
      const isBlind =
        access.mode !== "conditional" ||
        (access.removes && (node as Call).args.length === 0 && dependencesOf(context.method).used.has(node));
      return access.mode !== "read" && isBlind && !dependencesOf(context.method).tested.has(node);
    }
    const acts = (callee: Context) =>
      getOrAdd(this.actors, callee, () => {
        this.actors.set(callee, false);
        const { control } = dependencesOf(callee.method);
        const isChecked = (step: JavaNode) =>
          [...(control.get(step) ?? [])].some((source) => this.touches(source, callee));
        return (
          depth > MAX_DEPTH ||
          stepsOf(callee.method).some((step) => !isChecked(step) && this.acts(step, callee, depth + 1))
        );
      });
    return context.calleesOf(node).some((callee) => this.writers.has(callee) && acts(callee));
  }
}

const ITERATING = /^(iterator|listIterator|hasNext|next|keySet|values|entrySet|getKey|forEach|stream)$/;

export const writesLiteral = (node: JavaNode) =>
  node.kind === "assign"
    ? !node.readsFirst && literalOf(node.value) !== undefined
    : node.kind === "call" && node.name === "set" && node.args.every((arg) => literalOf(arg) !== undefined);
