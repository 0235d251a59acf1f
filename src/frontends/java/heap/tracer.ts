// Traces the value of an expression backwards, to the polynomials that it may equal. A reference is an atom too.
import { isClient } from "../harness/nodes.js";
import {
  type Call,
  type Expression,
  type JavaNode,
  type Loop,
  NOTHING,
  THIS,
  type Variable,
} from "../program.js";
import type { Context, HeapObject, Invocation } from "./graph.js";
import { type Induction, outlineOf } from "./outline.js";
import { type Atom, distinct, ONE, only, Polynomial, ZERO } from "./polynomial.js";
import { fieldValues, sizeOf } from "./stored.js";
import { type Traced, Tracing } from "./tracing.js";

/** Past this, the result of a call is an atom of its own. */
const MAX_CALL_DEPTH = 3;

const TAKES_EACH = /^(forEach|map|flatMap|filter|peek|(any|all|none)Match)/;
const SAME_VALUE = /^(intValue|longValue|toIntExact|requireNonNull)$/;

export class Tracer extends Tracing {
  private apply(operator: string, operands: readonly Expression[], context: Context): Traced {
    const [left, right] = operands.map((operand) => this.trace(operand, context));
    const lists = left.flatMap((a) => right?.map((b) => [a, b]) ?? [[a]]);
    return lists.map((inputs) => this.ground.atoms.apply(operator, inputs));
  }

  protected evaluate(node: Expression, context: Context): Traced {
    const opaque = (...from: Expression[]) => [
      this.atom(node, context, { inputs: from.flatMap((each) => this.trace(each, context)) }),
    ];
    switch (node.kind) {
      case "plain": {
        const { literal, operator, operands } = node;
        if (literal && Number.isSafeInteger(Number(literal))) return [Polynomial.of(Number(literal))];
        return operator ? this.apply(operator, operands, context) : opaque(...operands);
      }
      case "cast":
        return "name" in node.type && /^(byte|short|char|float|double)$/.test(node.type.name)
          ? opaque(node.operand)
          : this.trace(node.operand, context);
      case "constant":
        return [this.ground.atoms.named(`literal ${node.key}`, { isFixed: true, operator: "literal" })];
      case "element":
        return this.cell(node, node.array, this.one(node.index, context), context);
      case "choice": {
        const [loop] = outlineOf(context).loopsAround(node);
        const [first] = node.options;
        if (first.kind === "element" && first.index === NOTHING && loop)
          return this.cell(node, first.array, this.counterOver(loop, ZERO, null, context), context);
        const inputs = [node.test, ...node.options].map((each) => this.one(each, context));
        const isConditional = inputs.length === 3 && inputs[0].atom?.operator !== undefined;
        return [isConditional ? this.ground.atoms.apply("?", inputs) : this.atom(node, context, { inputs })];
      }
      case "local":
        return this.local(node, context);
      case "this":
        return this.receiver(context);
      case "new":
        return [...context.objectsOf(node)].map((object) => this.reference(object));
      case "field":
        return fieldValues(this, node, context);
      case "call":
        return this.call(node, context);
      case "assign":
        return node.readsFirst ? opaque(node.target, node.value) : this.trace(node.value, context);
      case "statement":
        return opaque(...outlineOf(context).assignmentsOf(node.result));
    }
  }

  private cell(node: Expression, array: Expression, index: Polynomial, context: Context): Traced {
    return [this.atom(node, context, { cell: { array: this.one(array, context), index } })];
  }

  private counterOver(node: JavaNode, from: Polynomial, to: Polynomial | null, context: Context): Polynomial {
    const counter = { from, to, step: ONE };
    return this.atom(node, context, { counter, inputs: to ? [from, to] : [], isFixed: false }, "index");
  }

  private follows(invocation: Invocation): boolean {
    return this.focus?.follows(invocation) ?? true;
  }

  /** A client may pass anything, so what the other callers pass tells nothing more. */
  private isOpenToClients({ callers }: Context): boolean {
    return callers.length > 1 && callers.some((each) => isClient(each.from.method) && this.follows(each));
  }

  /** In the body of a thread, it is the task that was made for that thread. */
  private receiver(context: Context): Traced {
    if (!context.receiver) return [];
    const own = this.reference(context.receiver);
    if (own.isFixed) return [own];
    if (this.isOpenToClients(context)) return [];
    const tracer = this.focus?.call?.caller ?? this;
    const given = ({ from, site, isCallback }: Invocation): Traced => {
      if (site.kind === "new") return [own];
      const operands = isCallback ? site.args : [site.receiver ?? THIS];
      const fitting = operands.filter((each) => from.objectsOf(each).has(context.receiver as HeapObject));
      return fitting.length > 0
        ? fitting.flatMap((each) => tracer.trace(each, from))
        : [this.atom(THIS, context)];
    };
    const values = context.callers.filter((each) => this.follows(each)).flatMap(given);
    return [
      ...values.map((value) => (value.atom?.object ? own : value)),
      ...(context.threads.size > 0 ? [own] : []),
    ];
  }

  private local(node: Expression & { kind: "local" }, context: Context): Traced {
    const { variable } = node;
    const outline = outlineOf(context);
    const assignments = outline.assignmentsOf(variable);
    const isParameter = context.method.parameters.includes(variable);
    if (isParameter && assignments.every((each) => outline.precedes(node, each)))
      return this.parameter(variable, context);
    const definition = outline.definitionOf(node);
    if (definition !== node) return this.trace(assignments[0].value, context);
    for (const loop of outline.loopsAround(node)) {
      const induction = outline.inductionOf(loop, variable);
      if (!induction) continue;
      const counter = this.counter(loop, induction, context);
      const hasMoved = outline.isEarlier(induction.update, node);
      return [hasMoved ? counter.plus(counter.atom?.counter?.step ?? ZERO) : counter];
    }
    const isSettled = assignments.every((each) => outline.precedes(each, node));
    const isFixed = isSettled && this.ground.runsOnce(context);
    const atom = () =>
      this.atom(context.method.body as JavaNode, context, { isFixed }, `${variable.id} last`);
    const inputs = () => [
      ...assignments
        .flatMap((each) => [each.value, ...outline.testsOf(each)])
        .flatMap((each) => this.trace(each, context)),
      ...(isParameter ? this.parameter(variable, context) : []),
    ];
    const value = isSettled ? atom() : this.atom(node, context);
    (value.atom as Atom).inputs = inputs();
    return [value];
  }

  counter(loop: Loop, { variable, start, step, descends, limit }: Induction, context: Context): Polynomial {
    const sign = Polynomial.of(descends ? -1 : 1);
    const starts = start ? this.trace(start, context) : this.parameter(variable, context);
    const from = only(starts) ?? this.atom(loop, context, { inputs: starts }, `${variable.id} start`);
    const to = limit ? this.one(limit.bound, context).plus(limit.isInclusive ? sign : ZERO) : null;
    const counter = { from, to, step: sign.times(step ? this.one(step, context) : ONE) };
    const inputs = [from, counter.step, ...(to ? [to] : [])];
    return this.atom(loop, context, { counter, inputs, isFixed: false }, `${variable.id}`);
  }

  /** What a call such as `IntStream.range(a, b).forEach(f)` or `Arrays.setAll(array, f)` gives to f. */
  givenBy(call: Call, context: Context): Polynomial | undefined {
    if (/^(setAll|parallelSetAll)$/.test(call.name) && call.args.length === 2)
      return this.counterOver(call, ZERO, this.sizeOf(call.args[0], call, context), context);
    const source = outlineOf(context).sourceOf(call, true);
    if (source?.kind !== "call" || !context.libraryCalls.has(source)) return undefined;
    if (call.args.length !== 1 || !TAKES_EACH.test(call.name)) return undefined;
    const mapper = /^map(To\w+)?$/.test(source.name) ? only(context.calleesOf(source)) : undefined;
    if (mapper) return only(this.resultsOf(mapper));
    if (!/^range(Closed)?$/.test(source.name) || source.args.length !== 2) return undefined;
    const [from, to] = source.args.map((each) => this.one(each, context));
    return this.counterOver(source, from, source.name === "range" ? to : to.plus(ONE), context);
  }

  sizeOf(expression: Expression, at: JavaNode, context: Context): Polynomial {
    return sizeOf(this, expression, at, context);
  }

  private resultsOf(context: Context): Traced {
    const returns = [...outlineOf(context).order.keys()].flatMap((each) =>
      each.kind === "jump" && each.to === "return" ? this.trace(each.value, context) : [],
    );
    return distinct(returns);
  }

  private parameter(variable: Variable, context: Context): Traced {
    const { parameters, isVariadic, body } = context.method;
    const index = parameters.indexOf(variable);
    const atom = () => this.atom(body as JavaNode, context, {}, `${variable.id}`);
    return this.remember(variable, context, atom, () => {
      if ((isVariadic && index === parameters.length - 1) || this.isOpenToClients(context)) return [];
      const tracer = this.focus?.call?.caller ?? this;
      const given = ({ from, site }: Pick<Invocation, "from" | "site">) =>
        site.kind === "call" ? tracer.givenBy(site, from) : undefined;
      const values = [
        ...context.callers
          .filter((each) => (each.isCallback && context.threads.size > 0) || this.follows(each))
          .flatMap((each) =>
            each.isCallback || !each.site.args[index]
              ? given(each)
              : tracer.trace(each.site.args[index], each.from),
          ),
        // The workers of a parallel operation give its functions what its callbacks do.
        ...[...context.threads]
          .filter(() => !context.callers.some(({ isCallback }) => isCallback))
          .flatMap(({ starts }) => starts.map(given)),
      ];
      const known = values.filter((value) => value !== undefined);
      if (known.length === values.length) return known;
      return [this.atom(body as JavaNode, context, { inputs: known }, `${variable.id}`)];
    });
  }

  private call(node: Call, context: Context): Traced {
    const { name, receiver, args, type } = node;
    const invocation = only(context.invocations.get(node) ?? []);
    const depth = (this.focus?.call?.depth ?? 0) + 1;
    if (invocation && !invocation.isCallback && !context.libraryCalls.has(node) && depth <= MAX_CALL_DEPTH) {
      const { callee } = invocation;
      const call = { caller: this, name: this.atom(node, context).key, depth };
      const follows = (each: Invocation) => each === invocation;
      const inner = new Tracer(this.ground, { whole: this.whole, follows, call });
      const results = inner.resultsOf(callee);
      const result = only(results);
      const own = this.atom(node, context, { inputs: results });
      return [result && (result.isFixed || !own.isFixed) ? result : own];
    }
    if (context.calleesOf(node).length === 0) {
      const isMath = type?.kind === "library" && type.name === "Math";
      if (isMath && /^(min|max)$/.test(name) && args.length === 2) return this.apply(name, args, context);
      if (SAME_VALUE.test(name) && (args[0] ?? receiver)) return this.trace(args[0] ?? receiver, context);
      if (name === "get" && receiver && args.length === 1)
        return this.cell(node, receiver, this.one(args[0], context), context);
      if (name === "size" && receiver && args.length === 0) return [this.sizeOf(receiver, node, context)];
    }
    const inputs = [...(receiver ? [receiver] : []), ...args].flatMap((each) => this.trace(each, context));
    return [this.atom(node, context, { inputs })];
  }
}
