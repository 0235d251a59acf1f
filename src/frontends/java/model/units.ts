// Which methods and statements are units of work for an atomic set.
import { getOrAdd } from "../../../../cpds/collections.js";
import type { Context } from "../heap/graph.js";
import {
  childrenOf,
  contains,
  isMain,
  type JavaNode,
  type Loop,
  type Method,
  type Statement,
} from "../program.js";
import type { AtomicSet } from "./atomic-sets.js";
import { dependencesOf } from "./dependences.js";
import type { Slice } from "./slice.js";
import { SpanFinder, type Spans } from "./spans.js";

/** The units inside one method, if it is none as a whole. */
export class Plan {
  readonly nodes = new Set<JavaNode>();
  /** Each round of these is a unit. */
  readonly rounds = new Set<Loop>();
  /** For a block, the first and the last statement of each unit in it. */
  readonly ranges = new Map<JavaNode, [first: number, last: number][]>();
  isWhole = false;

  constructor(readonly spans: Spans) {}

  addRange(block: JavaNode, first: number, last: number): void {
    if (first > last) return;
    const ranges = this.ranges.get(block) ?? [];
    const overlapping = ranges.filter(([from, to]) => from <= last && first <= to);
    const ends = [first, last, ...overlapping.flat()];
    this.ranges.set(block, [
      ...ranges.filter((range) => !overlapping.includes(range)),
      [Math.min(...ends), Math.max(...ends)],
    ]);
  }
}

export const NO_UNITS = new Plan({ pairs: [], patient: new Set(), tentative: new Set() });

/** The loop that is all of a `run` method, declarations and a `try` around it aside. */
function soleLoopOf({ name, owner, body }: Method): Loop | undefined {
  const isBusy = (node: JavaNode) =>
    node.kind === "loop" ||
    node.kind === "locked" ||
    (node.kind === "assign" && node.target.kind !== "local") ||
    (node.kind === "call" && node.name !== "iterator");
  const find = (statement: Statement): Loop | undefined => {
    if (statement.kind === "loop") return statement;
    if (statement.kind === "try") return find(statement.body);
    const [only, other] =
      statement.kind === "block" ? statement.statements.filter((each) => contains(each, isBusy)) : [];
    return only && !other ? find(only) : undefined;
  };
  return body && (name === "run" || name === "call" || owner.isLambda) ? find(body) : undefined;
}

/** Whether an update such as `x++` or a critical section in a method is a unit, if it is in no larger one. */
export const doesWork = (method: Method) =>
  method.isUnit ?? !(isMain(method) || (method.constructs && method.isStatic));

export class Units {
  private readonly finder: SpanFinder;
  private readonly plans = new Map<string, Plan>();

  constructor(
    private readonly slice: Slice,
    private readonly set: AtomicSet,
  ) {
    this.finder = new SpanFinder(slice, set);
  }

  private touches(node: JavaNode, context: Context, looksInSections: boolean): boolean {
    if (this.set.synchronises || (node.kind === "locked" && !looksInSections)) return false;
    const isOurs = this.slice.accessesAt(node, context).some(({ location }) => !location.synchronises);
    return isOurs || childrenOf(node).some((inner) => this.touches(inner, context, looksInSections));
  }

  /** A critical section is meant to be atomic, whether or not it takes the right lock. */
  isSection(body: Statement, context: Context): boolean {
    const { waiters } = this.slice.analysis.locks;
    return doesWork(context.method) && !waiters.has(context) && this.touches(body, context, true);
  }

  private isMethod(context: Context, isReceiver: boolean, isArgument: boolean): boolean {
    const { method, receiver } = context;
    const { object, analysis } = this.slice;
    if (method.isUnit !== undefined || !doesWork(method)) return doesWork(method);
    if (this.set.synchronises) return false;
    const { body, constructs } = method;
    const isHelper = method.isPrivate || constructs;
    const starts = analysis.ordering.starters.has(context);
    const isLocal = this.set.variables[0][0].method !== undefined;
    if (isArgument && !constructs && !(isLocal && starts)) return true;
    const holds = this.set.variables.flat().some(({ heldBy }) => heldBy.has(receiver ?? method.owner));
    const isHolders = holds && !heldBySet(this.set) && body !== null && this.touches(body, context, true);
    if (!isHelper && (object ? isReceiver || isHolders : method.owner === this.set.holder)) return true;
    if (body === null || (constructs && object !== null && receiver === object)) return false;
    // A helper that starts threads plays the part of main.
    if ((isHelper || isLocal) && starts) return false;
    // Other code that accesses the fields outside any critical section is treated like a public method of their class.
    return method.isSynchronized ? this.isSection(body, context) : this.touches(body, context, false);
  }

  /** `isReceiver` and `isArgument` say whether the isolated object may be this call's receiver or an argument. */
  planOf(context: Context, isReceiver: boolean, isArgument: boolean): Plan {
    return getOrAdd(this.plans, `${context.id} ${isReceiver} ${isArgument}`, () => {
      const { method } = context;
      if (method.isUnit === false) return NO_UNITS;
      const plan = new Plan(this.finder.spansOf(context));
      for (const [first, second] of plan.spans.pairs) this.join(first, second, context, plan);
      if ((plan.spans.isRefill && !method.isUnit) || !this.isMethod(context, isReceiver, isArgument))
        return plan;
      const loop = soleLoopOf(method);
      const waits = method.isUnit
        ? []
        : [...plan.spans.patient].filter((each) => this.waitsIn(each, context));
      if (waits.length > 0) this.divide(loop?.body ?? (method.body as Statement), waits, plan);
      else if (loop) plan.rounds.add(loop);
      else plan.isWhole = true;
      return plan;
    });
  }

  mayBeginIn(context: Context): boolean {
    const { object } = this.slice;
    const isArgument = context.method.parameters.some(
      (each) => object && context.variables.get(each)?.objects.has(object),
    );
    const { isWhole, nodes, rounds, ranges } = this.planOf(
      context,
      object !== null && context.receiver === object,
      isArgument,
    );
    const isDirect = context.method.body !== null && this.touches(context.method.body, context, true);
    return isWhole || isDirect || nodes.size + rounds.size + ranges.size > 0;
  }

  private waitsIn(node: JavaNode, context: Context): boolean {
    const { locks } = this.slice.analysis;
    return contains(
      node,
      (each) =>
        locks.usesAt(each, context).some(({ action }) => action === "wait") ||
        context.calleesOf(each).some((callee) => locks.waiters.has(callee)),
    );
  }

  /** A method that waits for a condition lets others in on purpose, so a new unit begins with each such loop. */
  private divide(node: JavaNode, waits: readonly JavaNode[], plan: Plan): void {
    const holdsWait = (each: JavaNode) => contains(each, (inner) => waits.includes(inner));
    if (waits.includes(node)) plan.nodes.add(node);
    else if (node.kind !== "block")
      for (const inner of childrenOf(node).filter(holdsWait)) this.divide(inner, waits, plan);
    else {
      let first = 0;
      for (const [index, statement] of node.statements.entries()) {
        if (!holdsWait(statement)) continue;
        plan.addRange(node, first, index - 1);
        first = waits.includes(statement) ? index : index + 1;
        if (first > index) this.divide(statement, waits, plan);
      }
      plan.addRange(node, first, node.statements.length - 1);
    }
  }

  /** Makes a unit of the smallest stretch that holds both steps. */
  private join(first: JavaNode, second: JavaNode, context: Context, plan: Plan): void {
    const dependences = dependencesOf(context.method);
    const [ours, theirs] = [dependences.ancestorsOf(first), dependences.ancestorsOf(second)];
    const around = ours.find((node) => theirs.includes(node)) as JavaNode;
    const { starters } = this.slice.analysis.ordering;
    const ends = [ours, theirs].map((chain) => childrenOf(around).indexOf(chain[chain.indexOf(around) - 1]));
    const [from, to] = [Math.min(...ends), Math.max(...ends)];
    const covered = around.kind === "block" ? around.statements.slice(from, to + 1) : [around];
    const starts = (node: JavaNode) =>
      (node.kind === "call" && context.starts.has(node)) ||
      context.calleesOf(node).some((callee) => starters.has(callee));
    // What main checks before it starts threads is no promise about what they do.
    if (!doesWork(context.method) && covered.some((node) => contains(node, starts))) return;
    if (around.kind === "block") plan.addRange(around, from, to);
    else if (around.kind === "loop") plan.rounds.add(around);
    else plan.nodes.add(around);
  }
}

const heldBySet = ({ variables, holder }: AtomicSet) =>
  variables.flat().some(({ heldBy }) => heldBy.has(holder));
