// Publication through a volatile field, an atomic, or a field that is used under a lock. A test that the first value
// cannot pass follows the write of a value that can.
import { getOrAdd } from "../../../../../cpds/collections.js";
import type { Context, HeapObject } from "../../heap/graph.js";
import { outlineOf } from "../../heap/outline.js";
import { only } from "../../heap/polynomial.js";
import type { Step } from "../../heap/writes.js";
import { ADDS_NOTHING, ATOMICS, STORES } from "../../jdk/ordering.js";
import { type Expression, type Field, type FieldAccess, type JavaNode, literalOf } from "../../program.js";
import { all, type Channel, type Need, NONE, perhaps, type Signal } from "./needs.js";
import { definitionOf, factoryOf, type Sites } from "./sites.js";

/** A literal, an enum constant, or some new object. */
export type Value = string | Field;
const NEW_OBJECT = "new";

/** A comparison that has come out true. A value that is not known is undefined. */
export interface Comparison {
  readonly operator: string;
  readonly value: Value | undefined;
}

interface Write extends Signal {
  readonly value: Value | undefined;
  /** It computes the value from the old one. */
  readonly counts: boolean;
}

export interface Flag {
  readonly name: string;
  /** Set if it belongs to one of many objects. */
  readonly holder?: HeapObject;
  readonly initials: readonly (Value | undefined)[];
  readonly writes: readonly Write[];
  readonly isVolatile: boolean;
}

/** Undefined if it is not known. */
export function satisfies(given: Value | undefined, { operator, value }: Comparison): boolean | undefined {
  if (given === undefined || value === undefined) return undefined;
  const [a, b] = [given, value].map((each) =>
    typeof each === "string" && /^-?\d+$/.test(each) ? BigInt(each) : undefined,
  );
  if (a !== undefined && b !== undefined)
    return { "==": a === b, "!=": a !== b, "<": a < b, "<=": a <= b, ">": a > b, ">=": a >= b }[operator];
  if (given === NEW_OBJECT ? value !== "null" : value === NEW_OBJECT) return undefined;
  return { "==": given === value, "!=": given !== value }[operator];
}

export class Flags {
  private readonly flags = new Map<HeapObject | Field, Map<string, Flag | undefined>>();
  private readonly constants = new Map<Field, [string | undefined]>();
  private readonly channels = new Map<Flag, Map<string, Channel>>();

  constructor(private readonly sites: Sites) {}

  valueOf(given: Expression, context: Context): Value | undefined {
    const expression = definitionOf(given, context);
    if (expression.kind === "new") return NEW_OBJECT;
    const field = expression.kind === "field" ? expression.field : undefined;
    if (field?.isStatic && field.isFinal && field.owner.isEnum && field.type.kind === "class") return field;
    const constantOf = () => this.sites.facts.values.constantOf(expression, context)?.toString();
    if (field?.isStatic && field.isFinal && field.type.kind === "primitive")
      return getOrAdd(this.constants, field, () => [constantOf()])[0];
    const isNegated =
      expression.kind === "plain" && expression.operator === "-" && expression.operands.length === 1;
    return isNegated && literalOf(expression.operands[0]) ? constantOf() : literalOf(expression);
  }

  /** The flags that a read may be of; undefined for one that is no flag. */
  ofField(read: FieldAccess, context: Context): (Flag | undefined)[] {
    const { field } = read;
    if (
      field?.isFinal ||
      !(field === undefined || field.isVolatile || this.sites.isLocked({ node: read, context }))
    )
      return [];
    if (!read.base) return [this.field(undefined, field)];
    const holders = [...context.objectsOf(read.base)].filter(({ site }) => site);
    const flags = holders.map((holder) => this.field(holder, field ?? holder.fieldNamed(read.name)));
    return field || flags.every((flag) => flag?.isVolatile) || this.sites.isLocked({ node: read, context })
      ? flags
      : [];
  }

  ofAtomic(atomic: HeapObject): Flag | undefined {
    const { sites } = this;
    const { name, args } = factoryOf(atomic);
    const fallback = ATOMICS.get(name);
    if (fallback === undefined || sites.handedOn.has(atomic) || sites.isExposed(atomic)) return undefined;
    return getOrAdd(
      getOrAdd(this.flags, atomic, () => new Map<string, Flag | undefined>()),
      "",
      () => {
        const calls = sites.callsOn(atomic).filter(({ node }) => !ADDS_NOTHING.has(node.name));
        const writes = calls.map(({ node, context }): Write => {
          const stored = node.args[STORES.get(node.name) ?? -1];
          return {
            node,
            context,
            base: node.receiver ?? undefined,
            value: stored && this.valueOf(stored, context),
            counts: /crement|[aA]dd/.test(node.name),
          };
        });
        const initials = [...atomic.allocators].map((context) =>
          args[0] ? this.valueOf(args[0], context) : fallback,
        );
        return {
          name,
          holder: sites.facts.isSingle(atomic) ? undefined : atomic,
          initials,
          writes,
          isVolatile: true,
        };
      },
    );
  }

  private field(holder: HeapObject | undefined, field: Field | undefined): Flag | undefined {
    const { sites } = this;
    if (!field || field.isFinal || sites.strings.has(field.name)) return undefined;
    return getOrAdd(
      getOrAdd(this.flags, holder ?? field, () => new Map<string, Flag | undefined>()),
      field.name,
      () => {
        const isHidden = holder && (holder.label !== "" || sites.isExposed(holder));
        const steps = sites.writes.toField(holder ?? field, field.name);
        const own = steps.map(({ node, context }): Write => {
          const { base } = node.target as FieldAccess;
          const counts =
            node.readsFirst ||
            (node.value.kind === "plain" &&
              /^[+-]$/.test(node.value.operator ?? "") &&
              node.value.operands.length === 2);
          return {
            node,
            context,
            base: base ?? undefined,
            value: node.readsFirst ? undefined : this.valueOf(node.value, context),
            counts,
          };
        });
        const isInitial = ({ context: { method }, base }: Write) =>
          holder ? method.constructs && base?.kind === "this" : method === field.owner.initialiser;
        const [first, writes] = [own.filter(isInitial), own.filter((write) => !isInitial(write))];
        if (isHidden || !(field.isVolatile || writes.every((write) => sites.isLocked(write))))
          return undefined;
        const fallback =
          field.type.kind !== "primitive" ? "null" : field.type.name === "boolean" ? "false" : "0";
        const isSet = ({ node, context }: Write) =>
          outlineOf(context).isUnconditional(node) &&
          (context.method.name !== "<new>" || context.method.owner.methods.get("<new>")?.length === 1);
        return {
          name: `${field.owner.name}.${field.name}`,
          holder: holder && !sites.facts.isSingle(holder) ? holder : undefined,
          initials: [...(first.some(isSet) ? [] : [fallback]), ...first.map(({ value }) => value)],
          writes,
          isVolatile: field.isVolatile,
        };
      },
    );
  }

  /** `read` has given a value that passes. `isAwaited` if the thread was waiting for that. */
  needOf(
    flag: Flag,
    comparison: Comparison,
    read: Step,
    base: Expression | undefined,
    isAwaited: boolean,
  ): Need {
    const passing = flag.writes.filter(({ value }) => satisfies(value, comparison) !== false);
    const needsWrite = flag.initials.every((value) => satisfies(value, comparison) === false);
    if (passing.length === 0)
      return !needsWrite && this.isSetOnce(flag, read)
        ? { kind: "sole", channel: this.channelOf(flag, flag.writes), base }
        : NONE;
    const channel = this.channelOf(flag, passing);
    const some: Need = needsWrite ? { kind: "some", channel, base } : NONE;
    const what = `the value of ${flag.name}`;
    if (passing.some(({ counts }) => counts)) {
      // Threads that count up or down to a limit make a latch. A thread that goes on to count itself takes a resource.
      const { operator, value } = comparison;
      const outline = outlineOf(read.context);
      const reachesLimit =
        value === "0" ? /^(==|<=)$/.test(operator) : /^(==|>=)$/.test(operator) && value !== "1";
      const takes = flag.writes.some(
        ({ node, context }) => context === read.context && outline.isEarlier(read.node, node),
      );
      const isOwn =
        !needsWrite &&
        this.sites
          .runnersOf(read)
          .some((each) => this.sites.isMany(each) && this.sites.runnersOf(...passing).includes(each));
      const isLatch =
        reachesLimit &&
        !takes &&
        (flag.writes.some(({ node }) => node === read.node) || (isAwaited && !isOwn));
      return isLatch ? all(some, perhaps({ kind: "each process", channel }, what)) : some;
    }
    // What the writer does before it lets go of the lock comes first too, if the reader holds that lock while it waits.
    const goesOn = ({ node, context }: Step) =>
      [...outlineOf(context).order.keys()].some(
        (each) => each.kind === "assign" && outlineOf(context).isEarlier(node, each),
      );
    const isGetter = outlineOf(read.context)
      .pathOf(read.node)
      .some(({ kind }) => kind === "jump");
    if (needsWrite && !flag.isVolatile && isGetter && passing.some(goesOn)) {
      const ends = this.sites
        .runnersOf(...passing)
        .map(
          (thread): Need => (thread ? { kind: "end", thread, timing: "implied" } : { kind: "doubt", what }),
        );
      return all(some, perhaps(all(...ends), what));
    }
    const takesTurns =
      isAwaited &&
      passing.length < flag.writes.length &&
      flag.writes.every(({ value }) => value === "true" || value === "false" || comparison.operator === "==");
    return takesTurns ? all(some, { kind: "first pass", channel, what }) : some;
  }

  /** Whether, as in `if (!ready) { …; ready = true; }`, a thread that finds the first value sets the flag before it lets go of the lock. */
  private isSetOnce({ writes, holder }: Flag, { node, context }: Step): boolean {
    const { facts } = this.sites;
    const write = only([...new Set(writes.map((each) => each.node))]);
    const outline = outlineOf(context);
    if (
      !write ||
      !outline.isEarlier(node, write) ||
      writes.some(({ base }) => holder && base?.kind !== "this")
    )
      return false;
    const path = outline.pathOf(node);
    const branch = path.find(({ kind }) => kind === "branch");
    const section = path.find((each) => each.kind === "locked");
    const around = outline.pathOf(write);
    if (branch?.kind !== "branch" || (section ? !around.includes(section) : !context.method.isSynchronized))
      return false;
    const isSimple = (test: JavaNode): boolean =>
      test === node || (test.kind === "plain" && test.operands.some(isSimple));
    const option = branch.options.find((each) => around.includes(each));
    const jumpsBetween = [...outline.order.keys()].filter(
      (each) => each.kind === "jump" && outline.isEarlier(node, each) && outline.isEarlier(each, write),
    );
    const isGuard = (jump: JavaNode) => !option && outline.pathOf(jump).includes(branch.options[0]);
    const top = option ?? path.find((each) => around.includes(each));
    const isDirect = around
      .slice(1, around.indexOf(top as JavaNode))
      .every(({ kind }) => kind === "block" || kind === "expression");
    const locksOf = ({ context: each }: Step) =>
      section ? [...each.objectsOf(section.lock)] : [each.receiver];
    const locks = [...new Set(writes.flatMap(locksOf))];
    const isOwn = (lock: Expression) =>
      lock.kind === "this" || (lock.kind === "field" && !!lock.field?.isFinal && lock.base?.kind === "this");
    const isOneLock =
      (locks.length === 1 && (!locks[0] || facts.isSingle(locks[0]))) ||
      (!!holder && (!section || isOwn(section.lock)));
    return isSimple(branch.test) && isDirect && jumpsBetween.every(isGuard) && isOneLock;
  }

  private channelOf(flag: Flag, signals: readonly Write[]): Channel {
    const included = new Set(signals);
    const key = flag.writes.map((write) => Number(included.has(write))).join("");
    const known = getOrAdd(this.channels, flag, () => new Map<string, Channel>());
    return getOrAdd(known, key, () => ({ name: `${flag.name} set`, signals, holder: flag.holder }));
  }
}
