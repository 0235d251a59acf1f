// Common shapes of code whose steps belong together, or do not, although their dependences suggest otherwise.
import type { Context } from "../heap/graph.js";
import {
  type Call,
  childrenOf,
  contains,
  type Expression,
  isMain,
  type JavaNode,
  literalOf,
} from "../program.js";
import { type Dependences, definitionOf, dependencesOf } from "./dependences.js";
import type { Access } from "./locations.js";
import type { Slice } from "./slice.js";
import { stepsOf, type Uses, writesLiteral } from "./uses.js";

const isCallOf = (node: JavaNode, names: RegExp): node is Call =>
  node.kind === "call" && names.test(node.name);

const isSameLocal = (a: JavaNode | null, b: JavaNode) =>
  a?.kind === "local" && b.kind === "local" && a.variable === b.variable;

const isEquality = (node: JavaNode) =>
  isCallOf(node, /^equals/) || (node.kind === "plain" && /^[=!]=$/.test(node.operator ?? ""));

function spellingOf(node: JavaNode): string {
  if (node.kind === "local") return node.variable.name;
  const own =
    "name" in node
      ? node.name
      : node.kind === "constant"
        ? node.key
        : (node.kind === "plain" && (node.literal ?? node.operator)) || node.kind;
  return `${own}(${childrenOf(node).map(spellingOf)})`;
}

const storedBy = (step: JavaNode) =>
  step.kind === "assign" ? step.value : isCallOf(step, /^(set|lazySet)$/) ? step.args.at(-1) : undefined;

/** A write after a test of the same variable, as in lazy initialisation. */
const isChecked = ({ node, context, location }: Access) =>
  location.accesses.some((read) => dependencesOf(context.method).control.get(node)?.has(read.node));

export class Idioms {
  private readonly dependences: Dependences;
  private readonly own: readonly JavaNode[];

  constructor(
    private readonly slice: Slice,
    private readonly uses: Uses,
    touching: readonly JavaNode[],
    private readonly context: Context,
  ) {
    this.dependences = dependencesOf(context.method);
    this.own = touching.filter((step) => uses.touches(step, context));
  }

  private readonly reads = (step: JavaNode) => this.uses.direct(step, this.context)?.mode === "read";
  private readonly writes = (step: JavaNode) => this.uses.writes(step, this.context);
  private readonly sectionOf = (step: JavaNode) =>
    this.dependences.ancestorsOf(step).findLast(({ kind }) => kind === "locked");

  /** The earlier accesses of a volatile or thread-safe variable that form a unit with this one. */
  partnersOf(step: JavaNode): JavaNode[] {
    const { uses, context, dependences, own } = this;
    if (!uses.direct(step, context) || isMain(context.method)) return [];
    const before = own
      .slice(0, own.indexOf(step))
      .filter((each) => uses.direct(each, context) && !dependences.areAlternatives(each, step));
    const positions = before.filter(
      (each) => isCallOf(each, /^(size|indexOf|lastIndexOf)$/) && dependences.data.get(step)?.has(each),
    );
    if (this.reads(step))
      return [
        ...(uses.mayLose ? positions.filter((each) => !this.boundsLoop(each)) : []),
        ...before.filter((each) => this.arePartsOfOneValue(each, step)),
      ];
    const last = before.slice(-1);
    return [
      ...positions,
      ...last.filter((each) => isCallOf(each, /^clear$/) && isCallOf(step, /^(add|put)/)),
      ...(this.resets(step) ? last.filter((each) => this.takesContents(each)) : []),
      ...(this.dropsLoser(step) ? last.filter(this.reads) : []),
      ...this.uncheckedBy(step),
    ];
  }

  private boundsLoop(step: JavaNode): boolean {
    return this.dependences.tested.has(step) && this.dependences.isInLoop(step);
  }

  /** It empties something that others add to, so what they add after the last read is lost. */
  private resets(step: JavaNode): boolean {
    return (
      isCallOf(step, /^(clear|reset|removeAllElements)$/) ||
      (writesLiteral(step) && this.uses.accesses.some(({ mode }) => mode === "update"))
    );
  }

  private takesContents(step: JavaNode): boolean {
    const { used, tested } = this.dependences;
    return (
      this.reads(step) &&
      !isCallOf(step, /^(size|isEmpty)$/) &&
      (isCallOf(step, /^(forEach|hasNext|next)$/) || (used.has(step) && !tested.has(step)))
    );
  }

  /** `putIfAbsent(key, value)` whose answer is ignored, while the code goes on with a value that changes. */
  private dropsLoser(step: JavaNode): boolean {
    const { dependences, context } = this;
    if (!isCallOf(step, /^putIfAbsent$/) || dependences.used.has(step)) return false;
    const value = step.args[1];
    if (value?.kind !== "local") return false;
    const objects = context.objectsOf(value);
    if (!this.slice.analysis.memory.locations.some(({ object }) => object && objects.has(object)))
      return false;
    let isAfter = false;
    for (const [node, parent] of dependences.parents) {
      if (node === value) isAfter = true;
      else if (isAfter && isSameLocal(node, value) && !dependences.areAlternatives(node, step))
        return parent.kind !== "assign" || parent.target !== node;
    }
    return false;
  }

  /** The reads behind the new value of a compare-and-set that it does not check, or whose failure nobody notices. */
  private uncheckedBy(step: JavaNode): JavaNode[] {
    if (!isCallOf(step, /^(weakC|c)ompareAndSet/) || step.args.length < 2) return [];
    const { dependences } = this;
    const [expected, value] = step.args.slice(-2);
    const behind = (given: Expression) =>
      this.own.filter(
        (each) =>
          isCallOf(each, /^get/) &&
          each.receiverText === step.receiverText &&
          this.reads(each) &&
          dependences.sourcesOf(given).has(each),
      );
    const [checked, computed] = [behind(expected), behind(value)];
    const sum = definitionOf(value);
    const isSum = sum.kind === "plain" && /^[+-]$/.test(sum.operator ?? "");
    if (isSum && !dependences.used.has(step) && !dependences.isInLoop(step)) return computed;
    return checked.length > 0 && !computed.some((each) => checked.includes(each)) ? computed : [];
  }

  /** `holder.host + holder.port` reads the variable twice, and may get parts of two objects. */
  private arePartsOfOneValue(first: JavaNode, second: JavaNode): boolean {
    const { dependences, context, uses } = this;
    const isOpened = (read: JavaNode) => {
      const user = dependences.parents.get(read);
      return (
        this.reads(read) &&
        (read.kind === "field" || (isCallOf(read, /^get$/) && read.args.length === 0)) &&
        (user?.kind === "call"
          ? user.receiver === read
          : user?.kind === "field" || user?.kind === "element") &&
        // What is itself changed in place is no snapshot.
        !this.slice.analysis.memory.locations.some(
          ({ object }) => object && context.objectsOf(read as Expression).has(object),
        )
      );
    };
    return (
      context.method.name !== "toString" &&
      spellingOf(first) === spellingOf(second) &&
      isOpened(first) &&
      isOpened(second) &&
      (dependences.combines(first, second) ||
        [...dependences.data.values()].some((given) => given.has(first) && given.has(second))) &&
      uses.accesses.some((access) => access.mode !== "read" && !access.removes && !isChecked(access))
    );
  }

  /** Whether the method looks this key up in what it has read: by a comparison, or by a call that gives an object. */
  private looksUp(key: Expression, read: JavaNode): boolean {
    const { dependences, context } = this;
    return contains(context.method.body as JavaNode, (node) => {
      const givesObject = context
        .calleesOf(node)
        .some(({ method }) => method.returns !== undefined && method.returns.kind !== "primitive");
      return (
        (isEquality(node) || givesObject) &&
        childrenOf(node).some((operand) => isSameLocal(operand, key)) &&
        childrenOf(node).some(
          (operand) => !isSameLocal(operand, key) && dependences.sourcesOf(operand).has(read),
        )
      );
    });
  }

  /** A cache of one entry has missed, and gets a new object with the key and its value. Either thread's will do. */
  replacesEntry(step: JavaNode, check: JavaNode): boolean {
    const stored = storedBy(step);
    const entry = stored && definitionOf(stored);
    return (
      entry?.kind === "new" &&
      entry.type.kind === "class" &&
      entry.args.length > 1 &&
      !this.dependences.data.get(step)?.has(check) &&
      entry.args.some((key) => this.looksUp(key, check))
    );
  }

  /** The same with plain fields: one critical section compares the key, and a second only stores it and its value. */
  isRefill(): boolean {
    const { own, dependences } = this;
    const [first, second, third] = new Set(own.map(this.sectionOf));
    if (!first || !second || third || own.some((step) => !this.sectionOf(step))) return false;
    const [looking, storing] = [first, second].map((each) =>
      own.filter((step) => this.sectionOf(step) === each),
    );
    const isFresh = (step: JavaNode) =>
      step.kind === "assign" &&
      !step.readsFirst &&
      !looking.some((read) => dependences.data.get(step)?.has(read));
    const storesKey = (step: JavaNode) =>
      step.kind === "assign" &&
      looking.some((read) => spellingOf(read) === spellingOf(step.target) && this.looksUp(step.value, read));
    return storing.length > 1 && storing.every(isFresh) && storing.some(storesKey);
  }

  /** The checks under a lock that the method makes again before it changes anything, as after a read lock. */
  repeatedChecks(): JavaNode[] {
    const { own, dependences, context } = this;
    const { control, data, tested } = dependences;
    const changes = own.filter(this.writes);
    if (changes.length === 0) return [];
    const { locks } = this.slice.analysis;
    const isLocked = (step: JavaNode) =>
      this.sectionOf(step) !== undefined ||
      context.calleesOf(step).length > 0 ||
      stepsOf(context.method)
        .slice(0, stepsOf(context.method).indexOf(step))
        .some((each) => locks.usesAt(each, context).some(({ action }) => action === "lock"));
    const checks = own.slice(0, own.indexOf(changes[0])).filter((step) => tested.has(step));
    const isCovered = (first: JavaNode, change: JavaNode) =>
      (isCallOf(change, /IfAbsent$/) && this.asksForKeyOf(first, change)) ||
      checks.some(
        (again) =>
          again !== first &&
          (spellingOf(again) === spellingOf(first) ||
            (this.asksForKeyOf(first, again) && this.asksForKeyOf(again, first))) &&
          control.get(again)?.has(first) &&
          control.get(change)?.has(again),
      );
    return checks.filter(
      (first) =>
        isLocked(first) &&
        changes.every((change) => !data.get(change)?.has(first) && isCovered(first, change)),
    );
  }

  /** Whether all that the check asks is if the map has the key which the other call names. */
  private asksForKeyOf(check: JavaNode, other: JavaNode): boolean {
    if (!isCallOf(check, /^(get|containsKey)$/) || other.kind !== "call") return false;
    const [ours, theirs] = [check, other].map(
      ({ receiverText, args: [key] }) => key && `${receiverText} ${spellingOf(key)}`,
    );
    const looksAtValue = (node: JavaNode) =>
      (node.kind === "call" ||
        node.kind === "field" ||
        (node.kind === "plain" && !node.operands.some((each) => literalOf(each) === "null"))) &&
      childrenOf(node).some((each) => this.dependences.sourcesOf(each).has(check));
    return (
      ours !== undefined &&
      ours === theirs &&
      (check.name !== "get" || !contains(this.context.method.body as JavaNode, looksAtValue))
    );
  }
}
