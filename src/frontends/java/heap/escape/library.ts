// Calls that leave the sources. The points-to sets say which operands and contents may flow where.
import { type Call, CONTENTS, type Creation, type Expression } from "../../program.js";
import {
  isNested,
  isParallelOperation,
  isView,
  keptIn,
  mayFill,
  nestedIn,
  type Objects,
} from "../containers.js";
import type { Context, HeapObject, Invocation } from "../graph.js";
import { closure, OUTSIDE, PART, SENTINEL } from "./connections.js";
import { Effects, joined } from "./effects.js";
import { givesAway, isConstant, puts, takes } from "./transfers.js";

export interface Operand {
  readonly expression: Expression;
  readonly slot: number;
}

/** Something that the JDK has in hand during a call. */
interface Source {
  readonly signature: bigint;
  readonly operand?: Operand;
  readonly isOperand?: boolean;
  value(): bigint;
}

export abstract class LibraryEffects extends Effects {
  /** Adds the result to a slot. The operands begin with the receiver, if there is one. */
  protected leave(site: Call | Creation, operands: readonly Operand[], result: number): void {
    const { context } = this;
    const callbacks = (context.invocations.get(site) ?? []).filter(({ isCallback }) => isCallback);
    const starts = site.kind === "call" && context.starts.has(site);
    const isOpaque = this.isOpaque(site);
    if (starts || isOpaque) {
      for (const { expression, slot } of operands) {
        this.touch(this.valueIn(slot), this.signatureOf(expression));
        this.publish(this.valueIn(slot));
      }
      const waits = starts && [...(context.starts.get(site) ?? [])].every(isParallelOperation);
      if (waits && !isOpaque) {
        this.exchange(site, operands, callbacks, result);
        return;
      }
      for (const each of callbacks) this.callBack(each, () => OUTSIDE, result);
      this.publish(this.valueIn(result));
      this.graph.slots[result] = (starts && this.future(site)) || OUTSIDE;
    } else if (site.kind === "new" || !this.transfer(site, operands, result))
      this.exchange(site, operands, callbacks, result);
  }

  /** Whether the call may do anything with its operands: it may reach code that is not seen, or use reflection. */
  protected isOpaque(site: Call | Creation): boolean {
    const { context, around } = this;
    if (around.isOpaque(site)) return true;
    if (site.kind === "new") return site.type.kind === "missing";
    if (site.receiver && around.cells.hasUnknown(context.objectsOf(site.receiver))) return true;
    if (!context.libraryCalls.has(site)) return !context.invocations.has(site);
    const usesField = context.stateAccesses.get(site)?.some(({ field }) => field) && site.name !== "clone";
    return usesField || /^invoke(Exact|WithArguments)?$/.test(site.name);
  }

  /** A new future, which holds the result of its task for this thread alone if the task keeps no hold on that. */
  private future(call: Call): bigint {
    const { context, around } = this;
    const threads = [...(context.starts.get(call) ?? [])];
    const handles = new Set(threads.map(({ handle }) => handle));
    const isFuture = (each: HeapObject) => !each.site || (handles.has(each) && each.site === call);
    const isPlain =
      /^(submit|supplyAsync|schedule)$/.test(call.name) && [...context.objectsOf(call)].every(isFuture);
    if (
      !isPlain ||
      !threads.every(
        ({ bodies, doubt }) => !doubt && [...bodies].every((body) => givesAway(around.summaryOf(body))),
      )
    )
      return 0n;
    // `submit(task, result)` gives what its caller has.
    if (call.name === "submit" && call.args.length > 1) return 0n;
    const future = this.allocate(call);
    const { cell, signature } = around.cells.contentsOf(handles);
    const value = future << 1n;
    this.graph.hold(value, value | OUTSIDE);
    this.store(future, cell, value | PART, signature);
    return future;
  }

  /** Returns whether all that the call does is to hand objects over or to take them over. */
  private transfer(call: Call, [, ...args]: readonly Operand[], result: number): boolean {
    const { queues, withSentinels } = this.around;
    if (!call.receiver || queues.size === 0) return false;
    const receivers = [...this.context.objectsOf(call.receiver)].filter(({ site }) => site);
    const used = receivers.filter((each) => queues.has(each));
    if (used.length === 0) return false;
    for (const { expression, slot } of puts(call) ? args : []) {
      const objects = [...this.context.objectsOf(expression)].filter(({ site }) => site);
      if (this.valueIn(slot) & OUTSIDE && objects.every(isConstant)) {
        this.publish(this.valueIn(slot));
        this.graph.slots[slot] = SENTINEL;
      }
      const value = this.valueIn(slot);
      for (const queue of used) {
        this.findings.puts.set(queue, joined(this.findings.puts.get(queue), this.useOf(value)));
        this.effects.queues.add(queue);
      }
      this.handOver(value);
    }
    if (used.length < receivers.length || this.context.invocations.has(call)) return false;
    const { cells } = this.around;
    const { signature } = cells.contentsOf(this.context.objectsOf(call.receiver));
    if (!takes(call) || !signature) return true;
    const taken = this.allocate(call);
    this.graph.hold(taken, OUTSIDE);
    const item = taken | PART | (used.some((each) => withSentinels.has(each)) ? SENTINEL : 0n);
    if (call.name !== "drainTo") this.graph.slots[result] = item;
    else
      this.store(
        this.valueIn(args[0].slot),
        cells.cellOf(this.context.objectsOf(call.args[0]), CONTENTS),
        item,
        signature,
      );
    return true;
  }

  private sourcesIn(objects: Objects, slot: number, operand?: Operand): Source[] {
    const { cells } = this.around;
    const own = cells.signatureOf(objects);
    if (!own) return [];
    const { cell, signature, deeper, deepSignature } = cells.contentsOf(objects);
    const contents = () => this.load(this.valueIn(slot), cell, signature);
    const step = (value: bigint) => this.load(value, deeper, deepSignature);
    return [
      { signature: own, operand, isOperand: operand !== undefined, value: () => this.valueIn(slot) },
      { signature, operand, value: contents },
      { signature: deepSignature, operand, value: () => closure(step(contents()), step) },
    ];
  }

  private exchange(
    site: Call | Creation,
    operands: readonly Operand[],
    callbacks: readonly Invocation[],
    result: number,
  ): void {
    const { context } = this;
    const { cells } = this.around;
    const sources = operands.flatMap((operand) =>
      this.sourcesIn(context.objectsOf(operand.expression), operand.slot, operand),
    );
    const wanted = this.signatureOf(site);
    if (sources.length + callbacks.length === 0 && !wanted) return;
    const returns = callbacks.map(({ callee }) => {
      const slot = this.keep(0n);
      sources.push(...this.sourcesIn(callee.result.objects, slot));
      return slot;
    });
    const pick = (signature: bigint, from = sources) =>
      from.reduce((value, each) => (each.signature & signature ? value | each.value() : value), 0n);
    const lacking = (signature: bigint) => sources.reduce((rest, each) => rest & ~each.signature, signature);
    const find = (signature: bigint) => pick(signature) | (lacking(signature) ? OUTSIDE : 0n);

    const here = wanted ? cells.madeAt(site, context) : [];
    const made = new Set(here.filter((each) => !isView(each)));
    const views = new Set(here.filter((each) => !made.has(each)));
    const node = made.size > 0 ? this.allocate(site) : 0n;
    const [own, nested] = [this.keep(node), this.keep(node << 1n)];
    const fill = (base: bigint, objects: Objects, from: Source[]) => {
      const { cell, signature } = cells.contentsOf(objects);
      this.store(base, cell, pick(signature, from), signature);
    };
    const others = [...sources];
    const inside = cells.contentsOf(made);
    // The JDK may make containers inside its result, as `groupingBy` does.
    const nests =
      site.kind === "call" &&
      site.name === "collect" &&
      [...made].flatMap(keptIn).some((each) => each.site === site && !made.has(each));
    const holdsOutsiders =
      site.kind === "call" &&
      (site.type?.kind === "class"
        ? site.type.declared.isEnum
        : /^(allOf|complementOf|range|getEnumConstants|shutdownNow)$/.test(site.name));
    const inner = () => this.valueIn(nested);
    sources.push(...this.sourcesIn(made, own));
    const step = () => {
      for (const [index, each] of callbacks.entries()) this.callBack(each, find, returns[index], made);
      for (const operand of operands) {
        const objects = context.objectsOf(operand.expression);
        if (!cells.signatureOf(objects) || !mayFill(site, operand.expression, context)) continue;
        fill(
          this.valueIn(operand.slot),
          objects,
          sources.filter((each) => each.operand !== operand),
        );
      }
      if (node) fill(this.valueIn(own), made, others);
      if (holdsOutsiders) this.store(this.valueIn(own), inside.cell, OUTSIDE, inside.signature);
      if (nests) {
        this.store(this.valueIn(own), inside.cell, inner(), inside.signature);
        this.store(
          inner(),
          cells.cellOf(new Set([...made].flatMap(keptIn).filter((each) => each.site === site)), CONTENTS),
          pick(inside.deepSignature, others) | inner(),
          inside.deepSignature,
        );
      }
      if (views.size === 0) return;
      const viewed = cells.signatureOf(views);
      const isViewed = ({ operand }: Source) => operand && this.signatureOf(operand.expression) & viewed;
      fill(
        pick(viewed),
        views,
        sources.filter((each) => !isViewed(each)),
      );
    };
    if (callbacks.length > 0) this.repeat(step);
    else step();
    const deep = (context.stateAccesses.get(site) ?? []).filter(isNested).map(({ object }) => object);
    if (deep.length > 0) {
      const [{ uses }, key] = [this.findings, nestedIn(site)];
      uses.set(key, joined(uses.get(key), this.useOf(find(cells.signatureOf(new Set(deep))))));
    }
    for (const clone of made) if (clone.type.kind === "class") this.copyFields(clone, own, operands[0]);
    if (!wanted) return;
    // An operand may be what this site made earlier, and yet a copy of it is new.
    const rest = site.kind === "call" && site.name === "toArray" ? wanted : wanted & ~cells.signatureOf(made);
    const given =
      pick(rest) |
      pick(
        wanted,
        sources.filter(({ isOperand }) => !isOperand),
      );
    const value = site.kind === "new" && views.size === 0 ? 0n : given | (lacking(wanted) ? OUTSIDE : 0n);
    this.graph.slots[result] = this.valueIn(result) | this.valueIn(own) | value;
  }

  private copyFields(clone: HeapObject, slot: number, original: Operand | undefined): void {
    const { cells } = this.around;
    for (const [name, { objects }] of clone.fields) {
      if (name === CONTENTS) continue;
      const signature = cells.signatureOf(objects);
      const from = original && cells.cellOf(this.context.objectsOf(original.expression), name);
      const value = from ? this.load(this.valueIn(original.slot), from, signature) : OUTSIDE;
      this.store(
        this.valueIn(slot),
        cells.cellOf(new Set([clone]), name),
        value && value | OUTSIDE,
        signature,
      );
    }
  }

  private callBack(
    invocation: Invocation,
    find: (signature: bigint) => bigint,
    result: number,
    made?: Objects,
  ) {
    const { cells } = this.around;
    const { callee } = invocation;
    const receiver = callee.receiver ? cells.bitOf(callee.receiver) : 0n;
    // A function that a shared object keeps, such as its comparator, also runs later and on other threads.
    const isKept =
      made &&
      [...made].some((each) => cells.escaping.has(each)) &&
      cells.contentsOf(made).signature & receiver;
    const runsLater = isKept && (callee.receiver?.isLambda || callee.method.name === "compare");
    if (runsLater) {
      this.touch(find(receiver), receiver);
      this.publish(find(receiver));
    }
    const fresh =
      cells.signatureOf(callee.result.objects) || this.allocates(callee) ? this.allocate(invocation) : 0n;
    const values = callee.method.parameters.map((each) => {
      const signature = cells.signatureOf(callee.variables.get(each)?.objects ?? new Set());
      return signature && find(signature) | (runsLater ? OUTSIDE : 0n);
    });
    values.unshift(receiver && find(receiver));
    this.pass(
      invocation,
      values.map((each) => this.useOf(each)),
    );
    this.apply(callee, values, fresh, result);
  }

  protected allocates(callee: Context): boolean {
    const { graph } = this.around.summaryOf(callee);
    return (graph.slots[0] & graph.nodes.allocated) !== 0n || graph.holds.size + graph.ties.size > 0;
  }
}
