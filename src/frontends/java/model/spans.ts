// The stretches of a method that act on what they have learnt, and the loops that allow for interference.
import type { Context } from "../heap/graph.js";
import { PAUSES } from "../jdk/locks.js";
import { type Call, contains, isMain, type JavaNode, type Loop } from "../program.js";
import type { AtomicSet } from "./atomic-sets.js";
import { type Dependences, dependencesOf } from "./dependences.js";
import { Idioms } from "./idioms.js";
import type { Slice } from "./slice.js";
import { stepsOf, Uses, writesLiteral } from "./uses.js";

export interface Spans {
  /** Pairs of steps that must not be interrupted, in no particular order. */
  readonly pairs: [JavaNode, JavaNode][];
  /** Loops of which only the last round counts: they poll, or retry until nobody has interfered. */
  readonly patient: Set<Loop>;
  /** Reads that a later step checks again. */
  readonly tentative: Set<JavaNode>;
  /** It looks into a cache and refills it later, and others may come in between. */
  isRefill?: boolean;
}

const isThreadBody = ({ method, threads }: Context) => threads.size > 0 || isMain(method);

export class SpanFinder {
  private readonly all: Uses;
  private readonly byVariable: readonly Uses[];

  constructor(
    private readonly slice: Slice,
    private readonly set: AtomicSet,
  ) {
    this.all = new Uses(slice, set.variables.flat());
    const areApart = set.synchronises && set.variables.length > 1;
    this.byVariable = areApart ? set.variables.map((locations) => new Uses(slice, locations)) : [this.all];
  }

  spansOf(context: Context): Spans {
    const spans: Spans = { pairs: [], patient: new Set(), tentative: new Set() };
    const all = stepsOf(context.method);
    const touching = all.filter((step) => this.all.touches(step, context));
    const loops = all.filter((step) => step.kind === "loop");
    if (touching.length === 0 || touching.length + loops.length < 2) return spans;
    const dependences = dependencesOf(context.method);
    for (const loop of loops) {
      const inside = touching.filter((step) => dependences.ancestorsOf(step).includes(loop));
      if (inside.length > 0 && !this.set.synchronises) this.notePatience(loop, inside, context, spans);
    }
    for (const uses of this.byVariable) {
      const idioms = new Idioms(this.slice, uses, touching, context);
      if (!this.set.synchronises) {
        if (idioms.isRefill()) return { ...spans, isRefill: true };
        for (const read of idioms.repeatedChecks()) spans.tentative.add(read);
      }
      for (const step of touching) {
        const sources = this.reliances(step, touching, uses, context, spans);
        const earlier = this.set.synchronises
          ? [...sources.filter((source) => !idioms.replacesEntry(step, source)), ...idioms.partnersOf(step)]
          : sources;
        for (const source of earlier) spans.pairs.push([source, step]);
      }
    }
    spans.pairs.push(
      ...(this.set.synchronises
        ? this.companions(touching, dependences, context)
        : this.combinations(touching, context, spans)),
    );
    return spans;
  }

  private notePatience(loop: Loop, inside: readonly JavaNode[], context: Context, spans: Spans): void {
    const { all } = this;
    const { tested, data } = dependencesOf(context.method);
    const [writer, other] = inside.filter((step) => all.writes(step, context));
    if (!writer) {
      const pauses = (node: JavaNode) =>
        node.kind === "call" &&
        (PAUSES.has(node.name) ||
          context.calleesOf(node).some((callee) => this.slice.analysis.locks.waiters.has(callee)));
      const isSpin =
        !contains(
          loop.body,
          (node) => node.kind === "assign" || (node.kind === "call" && !inside.includes(node)),
        ) && !contains(loop.update, ({ kind }) => kind === "assign");
      if ((isSpin || contains(loop, pauses)) && inside.some((step) => tested.has(step)))
        spans.patient.add(loop);
    } else if (
      !other &&
      tested.has(writer) &&
      writer.kind === "call" &&
      !all.acts(writer, context) &&
      !loop.over &&
      loop.start.length === 0
    ) {
      spans.patient.add(loop);
      for (const source of data.get(writer) ?? []) if (all.asks(source, context)) spans.tentative.add(source);
    }
  }

  /** The earlier steps whose results must still hold when this one runs. */
  private reliances(
    step: JavaNode,
    touching: readonly JavaNode[],
    uses: Uses,
    context: Context,
    { tentative, patient }: Spans,
  ): JavaNode[] {
    const dependences = dependencesOf(context.method);
    const { data, control, tested, used, returned } = dependences;
    const access = uses.direct(step, context);
    const among = (
      sources: ReadonlySet<JavaNode> | undefined,
      isWanted = (source: JavaNode) => uses.asks(source, context),
    ) =>
      touching.filter(
        (source) => source !== step && sources?.has(source) && !tentative.has(source) && isWanted(source),
      );
    // A later check makes up for an earlier one, as in double-checked locking.
    const checks = among(control.get(step)).slice(-1);
    const [check] = checks;
    if (!this.set.synchronises) {
      const isPolled = check && dependences.ancestorsOf(check).some((each) => patient.has(each as Loop));
      const isFollowUp =
        check?.kind === "call" &&
        step.kind === "call" &&
        step.receiverText === check.receiverText &&
        !tested.has(step);
      const relies = !isPolled && (isFollowUp || uses.acts(step, context));
      const isRead = (source: JavaNode) => source.kind === "assign" || uses.asks(source, context);
      return [
        ...(relies ? checks : []),
        ...(uses.writes(step, context) ? among(data.get(step), isRead) : []),
      ];
    }
    if (access?.mode === "read") {
      const isScalar =
        step.kind === "call" && step.args.length === 0 && /^(get|intValue|longValue)$/.test(step.name);
      const isOwnUpdate = (source: JavaNode) =>
        uses.direct(source, context)?.mode === "update" && !used.has(source);
      const before = touching.slice(0, touching.indexOf(step));
      const isDecisive = tested.has(step) && !dependences.isInLoop(step);
      const updates = isScalar
        ? (returned.has(step) ? before : isDecisive ? before.slice(-1) : []).filter(
            (source) => isOwnUpdate(source) && !dependences.areAlternatives(source, step),
          )
        : [];
      const needsElement =
        (step.kind === "field" ||
          /^(get|getFirst|getLast|peek|element|\w*[eE]lement(At)?)$/.test((step as Call).name)) &&
        used.has(step);
      const isChecked = tested.has(step) && dependences.parents.get(step)?.kind !== "call";
      return [...updates, ...(uses.mayLose && needsElement && !isChecked ? checks : [])];
    }
    const isCount = (source: JavaNode) =>
      source.kind === "call" &&
      /(ncrement|ecrement|[aA]dd)/.test(source.name) &&
      uses.direct(source, context)?.mode === "update";
    const resets = access?.mode === "write" && writesLiteral(step) ? among(control.get(step), isCount) : [];
    const stopsPolling = check && writesLiteral(step) && dependences.isInLoop(check);
    const overwrites = access ? access.mode === "write" : uses.acts(step, context);
    return [
      ...(uses.acts(step, context) && !stopsPolling ? checks : []),
      ...(overwrites ? among(data.get(step)) : []),
      ...resets,
    ];
  }

  /** Different variables that one method writes, or whose values it combines. */
  private companions(
    touching: readonly JavaNode[],
    dependences: Dependences,
    context: Context,
  ): [JavaNode, JavaNode][] {
    const variableOf = (step: JavaNode) => this.byVariable.findIndex((uses) => uses.direct(step, context));
    const own = touching.filter((step) => variableOf(step) >= 0);
    const belong = (a: JavaNode, b: JavaNode) =>
      this.all.writes(a, context)
        ? this.all.writes(b, context)
        : !this.all.writes(b, context) && dependences.combines(a, b);
    return own.flatMap((a, index) =>
      own
        .slice(index + 1)
        .flatMap((b): [JavaNode, JavaNode][] =>
          variableOf(a) !== variableOf(b) && belong(a, b) && !isMain(context.method) ? [[a, b]] : [],
        ),
    );
  }

  /** Different calls on the object in one field. A thread's own body is a series of jobs, and not one. */
  private combinations(
    touching: readonly JavaNode[],
    context: Context,
    { patient }: Spans,
  ): [JavaNode, JavaNode][] {
    if (isThreadBody(context) || patient.size > 0 || context.method.constructs || context.method.isPrivate)
      return [];
    const { object, analysis } = this.slice;
    const calls = touching.filter(
      (step): step is Call =>
        step.kind === "call" &&
        step.receiver !== null &&
        analysis.paths.source(step.receiver).kind === "field" &&
        context.calleesOf(step).some(({ receiver }) => receiver === object),
    );
    const all = stepsOf(context.method).filter(({ kind }) => kind === "call");
    const { used, tested, parents } = dependencesOf(context.method);
    const blockOf = (call: Call) => parents.get(parents.get(call) as JavaNode);
    // Two changes with other work between them, such as `enter` and `leave`, mean the state between them to be seen.
    const belong = (a: Call, b: Call) =>
      [a, b].some((call) => this.all.asks(call, context) && used.has(call))
        ? !(tested.has(b) && this.all.writes(b, context))
        : !used.has(a) && blockOf(a) === blockOf(b) && all.indexOf(b) - all.indexOf(a) === 1;
    return calls.flatMap((a, index) =>
      calls
        .slice(index + 1)
        .filter((b) => a.receiverText === b.receiverText && a.name !== b.name && belong(a, b))
        .map((b): [JavaNode, JavaNode] => [a, b]),
    );
  }
}
