// Whether an operand denotes another object each time that its site runs.
import { getOrAdd } from "../../../../../cpds/collections.js";
import {
  assigns,
  type Call,
  contains,
  type Expression,
  type JavaNode,
  type Loop,
  literalOf,
  type Variable,
} from "../../program.js";
import { creatorOf, isView, mayFill, type Objects } from "../containers.js";
import type { Escapes } from "../escape.js";
import type { Context, HeapObject } from "../graph.js";
import { type Assignment, outlineOf } from "../outline.js";
import type { Use, Uses } from "./uses.js";

const APPENDS = /^(add|addLast|addElement|offer|offerLast|put)$/;
const TAKES_EACH = /^(forEach|forEachOrdered|map|mapToObj|peek)$/;
const KEEPS_DISTINCT = /^(sort|shuffle|reverse|swap|size|isEmpty)$/;
/** The stages of a stream, and the views, that give each element at most once. */
const NEVER_REPEATS =
  /^(stream|parallelStream|parallel|sequential|unordered|filter|sorted|distinct|limit|skip|peek|values|asList|unmodifiable\w+)$/;

function hasSite(objects: Objects): boolean {
  for (const { site } of objects) if (site) return true;
  return false;
}

export class Distinctness {
  private readonly containers = new Map<HeapObject, boolean>();
  private readonly open = new Set<Context>();

  constructor(
    private readonly uses: Uses,
    private readonly facts: { readonly escapes: Escapes; runsOnce(context: Context): boolean },
  ) {}

  /** `at` is the node that takes the value. */
  isDistinct(value: Expression, context: Context, at: JavaNode, returnsIt = false): boolean {
    const outline = outlineOf(context);
    const again = (inner: Expression) => this.isDistinct(inner, context, at, returnsIt);
    if (literalOf(value) !== undefined || !hasSite(context.objectsOf(value))) return true;
    switch (value.kind) {
      case "new":
        return true;
      case "cast":
        return again(value.operand);
      case "assign":
        return again(value.value);
      case "choice": {
        const loop = outline.loopsAround(value)[0];
        const [element] = value.options;
        const isNext =
          element.kind === "element" &&
          element.array.kind === "local" &&
          element.array.variable === loop?.over;
        return isNext ? this.visitsOnce(element.array, context, loop) : value.options.every(again);
      }
      case "local": {
        const { variable } = value;
        const [loop] = outline.loopsAround(at);
        const assignments = outline.assignmentsOf(variable);
        if (context.method.parameters.includes(variable))
          return !returnsIt && !loop && assignments.length === 0 && this.isGivenOnce(variable, context);
        const inRound = assignments.filter((each) => !loop || outline.pathOf(each).includes(loop));
        const earlier = inRound.filter((each) => outline.isEarlier(each, at));
        // Java requires a variable to be assigned on every path, so only one that is set before the loop may be stale.
        const isRenewed =
          inRound.length === assignments.length || earlier.some((each) => this.isBefore(each, at, context));
        const isNew = (each: Assignment) =>
          outline.loopsAround(each)[0] === loop && this.isDistinct(each.value, context, each, returnsIt);
        return earlier.length > 0 && isRenewed && earlier.every(isNew);
      }
      case "element":
        return this.isIndexed(value.array, value.index, context, at);
      case "call":
        return this.isMade(value, context, at);
      default:
        return false;
    }
  }

  /** Whether the statement of `first` has always run, in the same round, when `second` does. */
  private isBefore(first: JavaNode, second: JavaNode, context: Context): boolean {
    const outline = outlineOf(context);
    const common = outline.pathOf(first).find((each) => outline.pathOf(second).includes(each));
    return common?.kind === "block" && outline.isUnconditional(first, common);
  }

  private isGivenOnce(parameter: Variable, context: Context): boolean {
    const [caller, other] = context.callers;
    if (!caller || other || context.threads.size > 0 || context.method.isVariadic || this.open.has(context))
      return false;
    const { from, site, isCallback } = caller;
    const index = context.method.parameters.indexOf(parameter);
    if (!isCallback) return this.within(context, () => this.isDistinct(site.args[index], from, site));
    if (site.kind !== "call" || !site.receiver || !TAKES_EACH.test(site.name)) return false;
    if (!context.receiver || !from.objectsOf(site.args[0]).has(context.receiver)) return false;
    // A map gives its key first.
    return index === context.method.parameters.length - 1 && this.visitsOnce(site.receiver, from, site);
  }

  private within(context: Context, decide: () => boolean): boolean {
    this.open.add(context);
    const answer = decide();
    this.open.delete(context);
    return answer;
  }

  private returnsNew(callee: Context): boolean {
    const isNew = (node: JavaNode) =>
      node.kind !== "jump" || node.to !== "return" || this.isDistinct(node.value, callee, node, true);
    return (
      !this.open.has(callee) && this.within(callee, () => [...outlineOf(callee).order.keys()].every(isNew))
    );
  }

  private isMade(call: Call, context: Context, at: JavaNode): boolean {
    const invocations = context.invocations.get(call) ?? [];
    for (const { callee, isCallback } of invocations)
      if (!isCallback && !this.returnsNew(callee)) return false;
    if (!context.libraryCalls.has(call)) return invocations.length > 0;
    if (call.name === "get" && call.receiver && call.args.length === 1)
      return this.isIndexed(call.receiver, call.args[0], context, at);
    if (call.name === "getValue" && call.receiver) return this.isEachEntry(call.receiver, context, at);
    if (this.facts.escapes.takesOver(call, context)) return true;
    if (call.name === "requireNonNull") return this.isDistinct(call.args[0], context, at);
    const objects = [...context.objectsOf(call)].filter(({ site }) => site);
    const wrapsNew = () => !call.receiver && call.args.every((arg) => this.isDistinct(arg, context, at));
    return objects.every((each) => each.site === call) && (!objects.some(isView) || wrapsNew());
  }

  /** The variable of `for (var entry : map.entrySet())`, if the map's values are distinct. */
  private isEachEntry(entry: Expression, context: Context, at: JavaNode): boolean {
    const outline = outlineOf(context);
    const [loop] = outline.loopsAround(at);
    const [value, entries] = [outline.definitionOf(entry), loop?.over?.initial];
    const isNext =
      value.kind === "choice" &&
      contains(value, (each) => each.kind === "local" && each.variable === loop?.over);
    const map = isNext && entries?.kind === "call" && entries.name === "entrySet" && entries.receiver;
    return !!map && this.visitsOnce(map, context, loop);
  }

  private isIndexed(container: Expression, index: Expression, context: Context, at: JavaNode): boolean {
    const outline = outlineOf(context);
    const [loop] = outline.loopsAround(at);
    const counts = loop && index.kind === "local" && outline.inductionOf(loop, index.variable);
    if (!counts || (counts.step && !Number(literalOf(counts.step)))) return false;
    return this.visitsOnce(container, context, loop);
  }

  /** Whether a loop or a call goes over distinct elements, and never over the same ones again. */
  private visitsOnce(container: Expression, context: Context, visit: Loop | Call): boolean {
    if (!this.givesDistinct(container, context)) return false;
    if (this.facts.runsOnce(context) && outlineOf(context).loopsAround(visit).length === 0) return true;
    return this.isDistinct(this.sourceOf(container, context), context, visit);
  }

  private sourceOf(expression: Expression, context: Context): Expression {
    const source = outlineOf(context).definitionOf(expression);
    if (source.kind !== "call" || !NEVER_REPEATS.test(source.name) || !context.libraryCalls.has(source))
      return expression;
    const inner = source.receiver ?? (source.args.length === 1 ? source.args[0] : undefined);
    return inner ? this.sourceOf(inner, context) : expression;
  }

  /** Whether no object is twice in the array, the collection or the stream, nor in two of them. */
  givesDistinct(expression: Expression, context: Context): boolean {
    const containers: Objects = context.objectsOf(this.sourceOf(expression, context));
    const [container, other] = [...containers].filter(({ site }) => site);
    return container !== undefined && !other && this.holdsDistinct(container);
  }

  private holdsDistinct(container: HeapObject): boolean {
    return getOrAdd(this.containers, container, () => {
      this.containers.set(container, false);
      if (container.type.kind === "class" || isView(container)) return false;
      const site = creatorOf(container);
      if (!site) return false;
      const stores: { value: Expression; context: Context; at: JavaNode }[] = [];
      for (const context of container.allocators) {
        if (site.kind === "call" && !/^(of|asList)$/.test(site.name)) {
          if (groups(site) || this.collectedBy(site, context).length > 0) continue;
          return false;
        }
        const copies = site.kind === "new" && site.type.kind !== "array";
        for (const value of site.args) {
          if (copies && hasSite(context.objectsOf(value))) return false;
          // `List.of(array)` has the elements of the array.
          if (site.kind === "call" && [...context.objectsOf(value)].some(({ type }) => type.kind === "array"))
            return false;
          stores.push({ value, context, at: site });
        }
      }
      for (const { context, expression, user } of this.uses.of(container)) {
        if (user.kind === "assign") stores.push({ value: user.value, context, at: user });
        else if (
          user.kind === "call" &&
          mayFill(user, expression, context) &&
          !KEEPS_DISTINCT.test(user.name)
        ) {
          const isStream = [...context.objectsOf(expression)].some((each) => each.isA("BaseStream"));
          if (isStream || NEVER_REPEATS.test(user.name) || user.args.length === 0) continue;
          if (!APPENDS.test(user.name) || user.args.length !== (container.isA("Map") ? 2 : 1)) return false;
          stores.push({ value: user.args[user.args.length - 1], context, at: user });
        }
      }
      // Two stores could be of one object.
      const objects = stores.flatMap(({ value, context }) =>
        [...context.objectsOf(value)].filter(({ site }) => site),
      );
      return (
        (new Set(objects).size === objects.length || stores.every(({ value }) => value.kind === "new")) &&
        stores.every(({ value, context, at }) => this.isDistinct(value, context, at))
      );
    });
  }

  /** The new objects of which a call makes a collection, as in `….mapToObj(i -> new Item(i)).toList()`. */
  collectedBy({ name, receiver, args: [collector] }: Call, context: Context): HeapObject[] {
    const stage = receiver && outlineOf(context).definitionOf(this.sourceOf(receiver, context));
    const how = name === "collect" && collector?.kind === "call" ? collector.name : name;
    const isPlain = /^(toList|toUnmodifiableList|toArray)$/.test(how);
    if (!isPlain || stage?.kind !== "call" || !/^(map|mapToObj|generate)$/.test(stage.name)) return [];
    const callees = context.calleesOf(stage);
    return callees.every((callee) => this.returnsNew(callee))
      ? callees.flatMap(({ result }) => [...result.objects])
      : [];
  }

  /** Whether one such object is plainly put at several indices of an array. */
  isRepeated(element: HeapObject): boolean {
    const repeats = ({ user, context }: Use) => {
      if (user.kind === "call") return user.name === "fill";
      if (
        user.kind !== "assign" ||
        user.value.kind !== "local" ||
        !context.objectsOf(user.value).has(element)
      )
        return false;
      const outline = outlineOf(context);
      const [loop] = outline.loopsAround(user);
      return loop !== undefined && !assigns(loop, user.value.variable);
    };
    return [...this.uses.holdersOf(element)].some(
      (each) => each.type.kind === "array" && this.uses.of(each).some(repeats),
    );
  }
}

/** Each group of such a collector is a new list. */
const groups = ({ args: [collector] }: Call) =>
  collector?.kind === "call" &&
  /^(groupingBy|partitioningBy)$/.test(collector.name) &&
  collector.args.length === 1;
