// In code that runs for an owner, which values may be another concrete owner, or one of another's members.
// Such a value strays. Each goal below is bad if its value may stray.
import { getOrAdd } from "../../../../../cpds/collections.js";
import {
  type Call,
  CONTENTS,
  type Creation,
  childrenOf,
  type Expression,
  type Variable,
} from "../../program.js";
import { creatorOf, isView, keptIn, mayFill, type Objects, unpacked, withBacking } from "../containers.js";
import type { Context, HeapObject, Invocation } from "../graph.js";
import { outlineOf } from "../outline.js";
import { Members } from "./members.js";
import { type Dependencies, type Goal, Search } from "./search.js";

export class Domain extends Members {
  private readonly strays = new Search();
  private readonly reaches = new Map<Objects, Objects>();

  stays(expression: Expression, context: Context): boolean {
    if (!this.runsFor(context) || this.strays.findsBad(this.value(expression, context))) return false;
    return this.hasOwn(context.objectsOf(expression));
  }

  /** Whether the callee runs for the same concrete owner as the caller. */
  keepsOwner(invocation: Invocation): boolean {
    return !this.strays.findsBad(this.invocation(invocation));
  }

  private value(expression: Expression, context: Context): Goal | boolean {
    const pointer = context.values.get(expression);
    if (!pointer || expression.kind === "this" || !this.hasOwn(pointer.objects)) return false;
    if (expression.kind === "assign") return this.value(expression.value, context);
    const { objects } = pointer;
    const of = (inner: Expression) => this.value(inner, context);
    const expand = (): true | Dependencies => {
      switch (expression.kind) {
        case "local":
          return this.variable(expression.variable, context);
        case "statement":
          return this.variable(expression.result, context);
        case "cast":
          return [
            of(expression.operand),
            this.hasUnexplained(objects, context.objectsOf(expression.operand)),
          ];
        case "choice":
          return expression.options.map(of);
        case "field":
          return expression.base && !expression.field?.isStatic
            ? this.load(expression.base, expression.name, context)
            : true;
        case "element":
          return this.load(expression.array, CONTENTS, context);
        case "new":
          return [...objects].flatMap((each) => this.made(each, expression, context));
        case "call":
          return this.result(expression, context);
        default:
          return true;
      }
    };
    return { key: pointer, expand };
  }

  private hasUnexplained(objects: Iterable<HeapObject>, sources: Objects): boolean {
    return [...objects].some((each) => !sources.has(each) && this.isOwn(each));
  }

  private made(object: HeapObject, site: Call | Creation, context: Context): Dependencies {
    if (object === this.owner || this.adopted.has(object)) return [true];
    return isView(object) ? this.fromLibrary(site, context, withBacking([object])) : [];
  }

  private variable(variable: Variable, context: Context): true | Dependencies {
    const assignments = outlineOf(context).assignmentsOf(variable);
    const assigned = assignments.map(({ value }) => this.value(value, context));
    const { parameters, isVariadic } = context.method;
    const index = parameters.indexOf(variable);
    // A variable that nothing assigns is that of a handler.
    if (index < 0)
      return (
        assignments.length === 0 ||
        (variable.initial === undefined && this.catches(variable, context)) ||
        assigned
      );
    const objects = context.variables.get(variable)?.objects ?? new Set<HeapObject>();
    if (this.runners?.bodies.has(context)) {
      const { elements } = this.runners;
      return [...assigned, this.hasUnexplained(objects, new Set(elements))];
    }
    if (context.threads.size > 0 || (isVariadic && index === parameters.length - 1)) return true;
    const passed = context.callers.flatMap((invocation): Dependencies => {
      const { from, site, isCallback } = invocation;
      if (isCallback) return [this.invocation(invocation), ...this.fromLibrary(site, from, objects)];
      const arg = site.args[index];
      if (!arg || !this.hasOwn(from.objectsOf(arg)) || this.isGift(arg, from)) return [];
      return [this.invocation(invocation), this.runsFor(from) && this.value(arg, from)];
    });
    return [...assigned, ...passed];
  }

  private catches(variable: Variable, context: Context): boolean {
    return [...outlineOf(context).order.keys()].some(
      (node) => node.kind === "try" && node.handlers.some((each) => each.variable === variable),
    );
  }

  private invocation(invocation: Invocation): Goal | boolean {
    const { from, site, callee, isCallback, doubt } = invocation;
    const { receiver } = callee;
    if (doubt !== undefined || !this.runsFor(from) || !this.runsFor(callee)) return true;
    if (!receiver) return false;
    if (!this.isOwn(receiver)) return true;
    const expand = (): Dependencies => {
      if (isCallback) return this.fromLibrary(site, from, new Set([receiver]));
      return [this.value(site.kind === "new" ? site : (site.receiver as Expression), from)];
    };
    return { key: invocation, expand };
  }

  private returned(invocation: Invocation): Dependencies {
    const { callee } = invocation;
    if (!this.hasOwn(callee.result.objects)) return [];
    const expand = () =>
      [...outlineOf(callee).order.keys()].map(
        (node) => node.kind === "jump" && node.to === "return" && this.value(node.value, callee),
      );
    return [this.invocation(invocation), this.runsFor(callee) && { key: callee.result, expand }];
  }

  private result(call: Call, context: Context): Dependencies {
    const direct = (context.invocations.get(call) ?? []).filter(({ isCallback }) => !isCallback);
    const explained = new Set(direct.flatMap(({ callee }) => [...callee.result.objects]));
    const objects = context.objectsOf(call);
    const returned = direct.flatMap((each) => this.returned(each));
    if (!context.libraryCalls.has(call)) return [...returned, this.hasUnexplained(objects, explained)];
    return [...returned, ...this.fromLibrary(call, context, objects, explained)];
  }

  private reachOf(objects: Objects): Objects {
    return getOrAdd(this.reaches, objects, () => unpacked(objects));
  }

  /** The JDK may take the wanted objects from the operands, from what these hold, and from the functions that it calls. */
  private fromLibrary(
    site: Call | Creation,
    context: Context,
    wanted: Iterable<HeapObject>,
    explained?: Objects,
  ): Dependencies {
    const own = [...withBacking(wanted)].filter((each) => !isView(each) && this.isOwn(each));
    if (own.length === 0) return [];
    if (!this.runsFor(context)) return [true];
    const dependencies: (Goal | boolean)[] = [];
    const reaches: Objects[] = explained ? [explained] : [];
    const draw = (objects: Objects, source: () => Dependencies) => {
      const reach = this.reachOf(objects);
      if (!own.some((each) => reach.has(each))) return;
      reaches.push(reach);
      dependencies.push(...source());
      const leadsOn = (container: HeapObject) => {
        const kept = keptIn(container);
        const inside = kept.length > 0 && unpacked(kept);
        return inside && own.some((each) => inside.has(each));
      };
      for (const container of reach)
        if (leadsOn(container)) dependencies.push(this.cell(container, CONTENTS));
    };
    for (const operand of childrenOf(site) as Expression[])
      draw(context.objectsOf(operand), () => [this.value(operand, context)]);
    for (const invocation of context.invocations.get(site) ?? [])
      if (invocation.isCallback) draw(invocation.callee.result.objects, () => this.returned(invocation));
    const isNew = (each: HeapObject) => each.site === site && each !== this.owner && !this.adopted.has(each);
    return [...dependencies, own.some((each) => !isNew(each) && !reaches.some((reach) => reach.has(each)))];
  }

  private load(base: Expression, name: string, context: Context): Dependencies {
    const holders = [...withBacking(context.objectsOf(base))];
    const cells = holders.map(
      (each) =>
        each.fieldNamed(name)?.isStatic || (this.hasOwn(each.objectsIn(name)) && this.cell(each, name)),
    );
    return [this.value(base, context), ...cells];
  }

  /** All that the JDK keeps in an object counts as its contents. */
  private cell(holder: HeapObject, name: string): Goal | boolean {
    if (!isView(holder) && !this.isOwn(holder)) return true;
    const held = () => (name === CONTENTS ? keptIn(holder) : holder.objectsIn(name));
    const stored = (value: Expression, base: Expression, context: Context): Dependencies => {
      if (!this.hasOwn(context.objectsOf(value)) || this.isGift(value, context)) return [];
      return this.runsFor(context) ? [this.value(value, context), this.value(base, context)] : [true];
    };
    const initial = (context: Context): Dependencies => {
      const site = creatorOf(holder);
      if (!site) return [true];
      if (site.kind === "new" && (name !== CONTENTS || site.type.kind === "array")) {
        const values =
          name === CONTENTS
            ? site.args
            : site.hidden.flatMap(([each, value]) => (each === name ? value : []));
        return values.flatMap((value) => stored(value, site, context));
      }
      if (this.collected.get(holder)?.every((each) => this.adopted.has(each))) return [];
      // A clone has what the original had.
      if (holder.type.kind === "class") return [site.kind === "call"];
      const isGiven = (operand: Expression) =>
        this.isGift(operand, context) || !this.hasOwn(this.reachOf(context.objectsOf(operand)));
      const operands = childrenOf(site) as Expression[];
      if (!context.invocations.has(site) && operands.every(isGiven)) return [];
      return [this.adopted.has(holder), ...this.fromLibrary(site, context, held())];
    };
    const expand = () => [
      ...[...holder.allocators].flatMap(initial),
      ...this.uses.of(holder).flatMap(({ context, expression, user }): Dependencies => {
        if (user.kind === "assign") {
          const written = user.target.kind === "field" ? user.target.name : CONTENTS;
          return written === name ? stored(user.value, expression, context) : [];
        }
        if (user.kind !== "call" || !context.libraryCalls.has(user) || !mayFill(user, expression, context))
          return [];
        // An updater or a VarHandle.
        if (name !== CONTENTS)
          return [(context.stateAccesses.get(user) ?? []).some(({ field }) => field?.name === name)];
        if (user.args.length === 0 && !context.invocations.has(user)) return [];
        return [
          this.runsFor(context) && this.value(expression, context),
          ...this.fromLibrary(user, context, held()),
        ];
      }),
    ];
    return { key: name === CONTENTS ? holder : (holder.fields.get(name) as object), expand };
  }
}
