// Where the program calls each JDK object, which threads run that code, and whether they hold a lock there.
import { getOrAdd, reachableFrom } from "../../../../../cpds/collections.js";
import { isHarness } from "../../harness/nodes.js";
import { type Count, sum } from "../../heap/counts.js";
import { type HeapFacts, objectsFrom } from "../../heap/facts.js";
import type { Context, HeapObject, ThreadKind } from "../../heap/graph.js";
import { outlineOf } from "../../heap/outline.js";
import type { PointsTo } from "../../heap/points-to.js";
import { roleOf } from "../../heap/threads.js";
import { calleesOf, isRoot, type Step, Writes } from "../../heap/writes.js";
import { assigns, type Call, type Expression, type Method } from "../../program.js";
import type { Runner } from "./needs.js";

/** The expression that a local stands for, through casts and assignments. */
export function definitionOf(expression: Expression, context: Context): Expression {
  const outline = outlineOf(context);
  const found = outline.definitionOf(expression);
  if (found.kind === "assign" && !found.readsFirst) return definitionOf(found.value, context);
  if (found.kind !== "local") return found;
  // Of several assignments, the last one before the use is the only one that reaches it, if it is on every path there.
  const last = outline.assignmentsOf(found.variable).findLast((each) => outline.isEarlier(each, found));
  const path = outline.pathOf(found);
  const around = last && outline.pathOf(last).find((each) => path.includes(each));
  if (!last || last.readsFirst || around?.kind !== "block") return found;
  const below = outline.pathOf(last).slice(1, outline.pathOf(last).indexOf(around));
  const loops = outline.loopsAround(found).filter((loop) => !outline.pathOf(last).includes(loop));
  const isPlain = below.every(
    (each) => each.kind === "expression" || (each.kind === "block" && each.label === undefined),
  );
  return isPlain && !loops.some((loop) => assigns(loop, found.variable))
    ? definitionOf(last.value, context)
    : found;
}

/** What an expression may be, by the assignment that reaches it. */
export function objectsAt(expression: Expression, context: Context): HeapObject[] {
  const defined = context.objectsOf(definitionOf(expression, context));
  return [...context.objectsOf(expression)].filter((each) => defined.has(each));
}

/** A variable that holds one thread after another does not start them all. */
export const mayStart = ({ node, context }: Step<Call>, { handle }: ThreadKind) =>
  !node.receiver ||
  !context.objectsOf(node.receiver).has(handle) ||
  objectsAt(node.receiver, context).includes(handle);

export function startsOf(thread: ThreadKind): Step<Call>[] {
  const all = thread.starts.map(({ from, site }) => ({ node: site, context: from }));
  const possible = all.filter((step) => mayStart(step, thread));
  return possible.length > 0 ? possible : all;
}

/** The name of the method or the class that made a JDK object, and its arguments. */
export function factoryOf({ site, label, outsideTypes }: HeapObject): {
  name: string;
  args: readonly Expression[];
} {
  const made = site as Expression | undefined;
  if (made?.kind === "call") return made;
  return { name: label || (outsideTypes[0]?.name ?? ""), args: made?.kind === "new" ? made.args : [] };
}

export class Sites {
  readonly writes: Writes;
  /** The calls of the JDK. */
  readonly calls: Step<Call>[] = [];
  /** The objects that are handed to the JDK, which may use them unseen. */
  readonly handedOn = new Set<HeapObject>();
  /** The string literals, by which reflection may name a field. */
  readonly strings = new Set<string>();
  private readonly byReceiver = new Map<HeapObject, Step<Call>[]>();
  private readonly runners = new Map<Context, Runner[]>();
  private readonly parents = new Map<ThreadKind, Runner[]>();
  private interrupted: ReadonlySet<Runner> | undefined;
  private exposed: ReadonlySet<HeapObject> | undefined;
  private readonly lockCalls = new Map<Method, Call[]>();
  private readonly locked = new Map<Context, boolean>();

  constructor(
    readonly heap: PointsTo,
    readonly facts: HeapFacts,
  ) {
    this.writes = new Writes(heap.contexts, (context) => facts.runsOnce(context));
    for (const context of heap.contexts) for (const node of context.values.keys()) this.add(node, context);
    const roots = heap.contexts.filter((context) => context.id === 0 || isRoot(context));
    for (const runner of [null, ...heap.library.threads.values()])
      for (const context of runner ? facts.counts.reachOf(runner) : reachableFrom(roots, calleesOf))
        getOrAdd(this.runners, context, () => []).push(runner);
  }

  private add(node: Expression, context: Context): void {
    if (node.kind === "constant") this.strings.add(node.key.slice(1, -1));
    const isCall = node.kind === "call" && context.libraryCalls.has(node);
    if (isCall) this.calls.push({ node, context });
    if (isCall && node.receiver)
      for (const receiver of context.objectsOf(node.receiver))
        getOrAdd(this.byReceiver, receiver, () => []).push({ node, context });
    const isHandedOn = isCall
      ? !/^(concat|print|requireNonNull)/.test(node.name)
      : node.kind === "new" && node.type.kind === "library";
    if (isHandedOn && "args" in node)
      for (const arg of node.args) for (const object of context.objectsOf(arg)) this.handedOn.add(object);
  }

  callsOn(object: HeapObject, names?: { has(name: string): boolean }): readonly Step<Call>[] {
    const calls = this.byReceiver.get(object) ?? [];
    return names ? calls.filter(({ node }) => names.has(node.name)) : calls;
  }

  /** The threads that may run one of these steps. */
  runnersOf(...steps: readonly { readonly context: Context }[]): Runner[] {
    return [...new Set(steps.flatMap(({ context }) => this.runners.get(context) ?? []))];
  }

  parentsOf(thread: ThreadKind): Runner[] {
    return getOrAdd(this.parents, thread, () => this.runnersOf(...startsOf(thread)));
  }

  /** Whether code that is not seen may get hold of it. */
  isExposed(object: HeapObject): boolean {
    this.exposed ??= objectsFrom(
      [...this.heap.library.opaqueCode.values()].flatMap(({ given }) => [...given.objects]),
    );
    return this.exposed.has(object) || object.isForeign;
  }

  /** Whether it is a plain JDK object, and all its uses are calls in the sources. */
  isOurs(object: HeapObject): boolean {
    return object.type.kind === "library" && object.label === "" && !!object.site && !this.isExposed(object);
  }

  /** How often the steps run in one thread, or else in the whole program. */
  countOf(steps: readonly Step[], within?: Runner): Count | undefined {
    const { counts } = this.facts;
    return sum(
      steps.map(({ node, context }) =>
        within ? counts.runsWithin(node, context, within) : counts.runsOf(node, context),
      ),
    );
  }

  /** Whether a thread that runs the step may be interrupted. */
  mayBeInterrupted(step: Step): boolean {
    this.interrupted ??= new Set(this.calls.flatMap((call) => this.interruptedBy(call)));
    const isClient = (runner: Runner) => [...(runner?.bodies ?? [])].some(({ method }) => isHarness(method));
    return (
      this.heap.library.interrupts &&
      this.runnersOf(step).some((each) => isClient(each) || this.interrupted?.has(each))
    );
  }

  private interruptedBy({ node, context }: Step<Call>): Runner[] {
    const { threads } = this.heap.library;
    if (/^(shutdownNow|cancel)$/.test(node.name)) return [...threads.values()].filter(roleOf);
    if (node.name !== "interrupt" || !node.receiver) return [];
    if (node.receiver.kind === "call" && node.receiver.name === "currentThread") {
      // In a handler, this only restores an interrupt that came from elsewhere.
      const path = outlineOf(context).pathOf(node);
      const restores = path.some(
        (each) =>
          each.kind === "try" &&
          each.handlers.some(
            ({ types, body }) => path.includes(body) && types.includes("InterruptedException"),
          ),
      );
      return restores ? [] : this.runnersOf({ context });
    }
    const targets = [...context.objectsOf(node.receiver)].map((each) => threads.get(each));
    return targets.every((each) => each !== undefined) ? targets : [null, ...threads.values()];
  }

  isMany(runner: Runner): boolean {
    return runner !== null && this.facts.isMany(runner);
  }

  /** Whether it runs at most once in the whole program. */
  runsOnce({ node, context }: Step): boolean {
    return this.facts.runsOnce(context) && outlineOf(context).loopsAround(node).length === 0;
  }

  /** Whether some lock is held whenever it runs. */
  isLocked({ node, context }: Step): boolean {
    const outline = outlineOf(context);
    if (context.method.isSynchronized || outline.pathOf(node).some(({ kind }) => kind === "locked"))
      return true;
    const calls = getOrAdd(this.lockCalls, context.method, () =>
      [...outline.order.keys()].filter(
        (each): each is Call => each.kind === "call" && /^(lock|lockInterruptibly|unlock)$/.test(each.name),
      ),
    );
    const last = calls.findLast((each) => outline.isEarlier(each, node));
    if (last) return last.name !== "unlock";
    return getOrAdd(this.locked, context, () => {
      this.locked.set(context, false);
      const { callers, threads } = context;
      const isCalled = callers.length > 0 && threads.size === 0;
      return isCalled && callers.every(({ from, site }) => this.isLocked({ node: site, context: from }));
    });
  }
}
