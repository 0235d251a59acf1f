// Escape analysis: where the object of an expression comes from, and whether another thread can have it yet.
// Each context is summarised from its callees (Whaley and Rinard 1999), and then its inputs are judged from its callers.
import { getOrAdd, reachableFrom } from "../../../../cpds/collections.js";
import type { Call, Expression, JavaNode, Site, Variable } from "../program.js";
import type { Objects } from "./containers.js";
import { Activation } from "./escape/activation.js";
import { Cells } from "./escape/cells.js";
import { CREATED, HANDED, Nodes, OUTSIDE, PART, SENTINEL } from "./escape/connections.js";
import { type Findings, Summary, type Use } from "./escape/effects.js";
import { takenOver, takes, transferCandidates } from "./escape/transfers.js";
import type { Context, HeapObject, Invocation } from "./graph.js";
import type { PointsTo } from "./points-to.js";

export type Input = "this" | Variable;

export interface Origin {
  /** "new": this thread allocated it, or took it over. Otherwise, the input through which the method got it. */
  readonly root: "new" | Input;
  /** It has not been published since it was allocated, or since the method was entered. */
  readonly isIntact: boolean;
  /** It is only reached from the root. It is private while the root is, but any thread may have allocated it. */
  readonly isPart: boolean;
}

const PRIVATE: Origin = { root: "new", isIntact: true, isPart: false };

/** Callees before their callers, as far as recursion allows. */
function bottomUp(contexts: readonly Context[]): Context[] {
  const order: Context[] = [];
  const seen = new Uint8Array(contexts.length);
  const needs = ({ invocations, starts }: Context) => {
    const needed: Context[] = [];
    for (const each of invocations.values())
      for (const { callee } of each) if (!seen[callee.id]) needed.push(callee);
    for (const threads of starts.values())
      for (const { bodies, doubt } of threads) if (!doubt) needed.push(...bodies);
    return needed;
  };
  const stack: { context?: Context; needed: Context[] }[] = [{ needed: contexts.toReversed() }];
  while (stack.length > 0) {
    const { context, needed } = stack[stack.length - 1];
    const next = needed.pop();
    if (!next) {
      stack.pop();
      if (context) order.push(context);
    } else if (!seen[next.id]) {
      seen[next.id] = 1;
      stack.push({ context: next, needed: needs(next) });
    }
  }
  return order;
}

export class Escapes {
  private readonly cells: Cells;
  private readonly queues: Set<HeapObject>;
  private readonly withSentinels = new Set<HeapObject>();
  private readonly order: readonly Context[];
  private readonly numberings: Nodes[] = [];
  /** By the number of the context, as the next two are. */
  private readonly findings: Findings[] = [];
  /** The inputs that some caller may have published, and those that some caller may not have. */
  private maybeShared: bigint[] = [];
  private maybePrivate: bigint[] = [];
  private readonly staying = new Map<Objects, boolean>();

  /** Other threads, or code that is not seen, may reach the `escaping` objects. Such code is given the `exposed` ones. */
  constructor(
    private readonly heap: PointsTo,
    escaping: Objects,
    exposed: Objects,
  ) {
    this.cells = new Cells(heap.objects, escaping);
    this.queues = transferCandidates(heap.contexts, (queue) => escaping.has(queue) && !exposed.has(queue));
    this.order = bottomUp(heap.contexts);
    // A first pass, in which nothing is a part, finds the fields that only ever get private objects.
    const summaries = this.solve(false);
    const judge = (lenient: boolean) => {
      this.judgeInputs(summaries, (use, context) => this.seemsPrivate(use, context, lenient));
      return heap.contexts.flatMap((context) =>
        [...this.findings[context.id].stores].map(
          ([cell, use]) => [cell, this.seemsPrivate(use, context, lenient)] as const,
        ),
      );
    };
    const threads = [...heap.library.threads.values()].flatMap(({ handle, pools }) => [handle, ...pools]);
    const statics = [...heap.statics.values()].flatMap(({ objects }) => [...objects]);

    this.cells.chooseParts(judge(false), judge(true), new Set([...threads, ...statics, ...exposed]));
    do this.judgeInputs(this.solve(true), (use, context) => this.isPrivate(use, context));
    while (this.reviseQueues());
  }

  /** Every `this` is one expression, so `user` says which is meant: the access or call whose operand it is. */
  originOf(expression: Expression, context: Context, user?: JavaNode): Origin | undefined {
    if (this.staysOnThread(context.objectsOf(expression))) return PRIVATE;
    const use = this.useOf(expression, context, user);
    return use && this.originOfUse(use, context);
  }

  /** The origin, in the caller, of what an invocation passes for an input of its callee. */
  originOfInput(invocation: Invocation, input: Input): Origin | undefined {
    const { from, callee } = invocation;
    const index = input === "this" ? 0 : callee.method.parameters.indexOf(input) + 1;
    const use = this.findings[from.id].inputs.get(invocation)?.[index];
    return use && this.originOfUse(use, from);
  }

  /** Whether the object is intact and new along every call path. */
  isAlwaysPrivate(expression: Expression, context: Context, user?: JavaNode): boolean {
    if (this.staysOnThread(context.objectsOf(expression))) return true;
    const use = this.useOf(expression, context, user);
    return use !== undefined && this.isPrivate(use, context);
  }

  /** Whether the call takes an item out of a queue, which no other thread then has. */
  takesOver(call: Call, context: Context): boolean {
    const queues = call.receiver && takes(call) ? [...context.objectsOf(call.receiver)] : [];
    return (
      queues.length > 0 && queues.every((each) => this.queues.has(each) && !this.withSentinels.has(each))
    );
  }

  private staysOnThread(objects: Objects): boolean {
    return getOrAdd(this.staying, objects, () => {
      const { cells } = this;
      const escapes = (each: HeapObject) => cells.escaping.has(each);
      if (![...objects].some(({ site }) => site) || [...objects].some((each) => each.site && escapes(each)))
        return false;
      return ![...reachableFrom(objects, (each) => cells.partsOf(each))].some(
        (each) => each.site && escapes(each),
      );
    });
  }

  private useOf(expression: Expression, context: Context, user?: JavaNode): Use | undefined {
    const findings = this.findings[context.id];
    const own = user && expression.kind === "this" ? findings.usesOfThis.get(user) : undefined;
    return own ?? findings.uses.get(expression);
  }

  private nodesOf({ method: { parameters } }: Context): Nodes {
    this.numberings[parameters.length] ??= new Nodes(parameters.length + 1);
    return this.numberings[parameters.length];
  }

  private isPrivate({ value, holders }: Use, context: Context): boolean {
    const { marks, held } = this.nodesOf(context);
    return !(value & marks) && !(holders & (held | this.maybeShared[context.id]));
  }

  /** Takes what a private input holds for private too: as a holder, and with `isLenient` also as the value. */
  private seemsPrivate({ value, holders }: Use, context: Context, isLenient: boolean): boolean {
    const { held } = this.nodesOf(context);
    const use = { value, holders: (holders & ~held) | ((holders & held) >> 1n) };
    return (isLenient || !(value & held)) && this.isPrivate(use, context);
  }

  private mayBePrivate({ value, holders }: Use, context: Context): boolean {
    const { marks, held, own } = this.nodesOf(context);
    return !(value & marks) && !(holders & (held | (own & ~this.maybePrivate[context.id])));
  }

  private originOfUse(use: Use, context: Context): Origin | undefined {
    const { value, holders } = use;
    const { inputs, held, allocated, marks } = this.nodesOf(context);
    if (value & (OUTSIDE | HANDED | SENTINEL | held)) return undefined;
    const rootsIn = (mask: bigint) =>
      inputs.flatMap(({ own, mark }, index) =>
        mask & (own | mark) ? [index === 0 ? ("this" as const) : context.method.parameters[index - 1]] : [],
      );
    const roots: Origin["root"][] = [
      ...rootsIn(value),
      ...(value & (allocated | CREATED) ? ["new" as const] : []),
    ];
    const isPart = (value & PART) !== 0n;
    if (this.isPrivate(use, context))
      return {
        root: roots.length === 1 ? roots[0] : "new",
        isIntact: true,
        isPart: isPart || roots.length > 1,
      };
    // It is private exactly if the one input on which it depends is.
    const [input, other] = rootsIn(holders & this.maybeShared[context.id]);
    const isOwn = roots.length === 1 && roots[0] === input;
    if (
      input &&
      !other &&
      !(value & marks) &&
      !(holders & held) &&
      (isOwn || this.mayBePrivate(use, context))
    )
      return { root: input, isIntact: true, isPart: isPart || !isOwn };
    return roots.length === 1 && !isPart ? { root: roots[0], isIntact: false, isPart } : undefined;
  }

  /** Without `isExact`, mutual recursion is followed only once. */
  private solve(isExact: boolean): Summary[] {
    const { contexts, library } = this.heap;
    const summaries = contexts.map((context) => new Summary(this.nodesOf(context)));
    const around = {
      cells: this.cells,
      queues: this.queues,
      withSentinels: this.withSentinels,
      isOpaque: (node: JavaNode) => library.opaqueCode.has(node as Site),
      summaryOf: ({ id }: Context) => summaries[id],
    };
    const stale = new Uint8Array(contexts.length).fill(1);
    do {
      for (const context of this.order) {
        while (stale[context.id]) {
          stale[context.id] = 0;
          const activation = new Activation(context, this.nodesOf(context), around);
          this.findings[context.id] = activation.findings;
          if (!activation.analyse(summaries[context.id])) continue;
          for (const { from } of context.callers) stale[from.id] = 1;
          for (const { starts, doubt } of context.threads)
            if (!doubt) for (const { from } of starts) stale[from.id] = 1;
        }
      }
    } while (isExact && stale.includes(1));
    return summaries;
  }

  private judgeInputs(
    summaries: readonly Summary[],
    isPrivate: (use: Use, context: Context) => boolean,
  ): void {
    const { contexts } = this.heap;
    const isRoot = ({ callers, threads }: Context) => callers.length === 0 || threads.size > 0;
    this.maybeShared = contexts.map((each) =>
      isRoot(each) ? this.nodesOf(each).own & ~takenOver(each, summaries) : 0n,
    );
    this.maybePrivate = contexts.map(() => 0n);
    const stale = new Set(this.order.toReversed());
    for (const from of stale) {
      stale.delete(from);
      const { inputs } = this.findings[from.id];
      // The callees of one call mostly get the same inputs.
      let latest: readonly Use[] | undefined;
      let [shared, unshared] = [0n, 0n];
      for (const invocations of from.invocations.values()) {
        for (const invocation of invocations) {
          const { callee } = invocation;
          const uses = inputs.get(invocation);
          if (!uses || uses !== latest) {
            latest = uses;
            [shared, unshared] = [0n, 0n];
            for (const [index, { own }] of this.nodesOf(callee).inputs.entries()) {
              const use = uses?.[index];
              if (!use || !isPrivate(use, from)) shared |= own;
              if (use?.value && this.mayBePrivate(use, from)) unshared |= own;
            }
          }
          if (!(shared & ~this.maybeShared[callee.id] || unshared & ~this.maybePrivate[callee.id])) continue;
          this.maybeShared[callee.id] |= shared;
          this.maybePrivate[callee.id] |= unshared;
          stale.add(callee);
        }
      }
    }
  }

  /** A queue transfers its elements only if each is private when it is put, and is left alone afterwards. */
  private reviseQueues(): boolean {
    const before = this.queues.size - this.withSentinels.size;
    for (const context of this.heap.contexts) {
      const { puts, misused } = this.findings[context.id];
      for (const queue of misused) this.queues.delete(queue);
      for (const [queue, use] of puts) {
        if (use.value & SENTINEL) this.withSentinels.add(queue);
        if (!this.isPrivate({ ...use, value: use.value & ~SENTINEL }, context)) this.queues.delete(queue);
      }
    }
    return this.queues.size - this.withSentinels.size < before;
  }
}
