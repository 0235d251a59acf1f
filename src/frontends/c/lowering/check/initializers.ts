// Initialisers, with designators and the braces that may be left out.

import { getOrAdd } from "../../../../../cpds/collections.js";
import { didYouMean, quote } from "../../../../../cpds/diagnostics.js";
import type * as Syntax from "../../syntax/tree.js";
import { constant, convert, cutoff, notModelled } from "../build.js";
import type { Expr, Global, Initial, Local } from "../typed.js";
import { hasVariableSize, INT, isAggregate, membersOf, nameOf, sizeOf, type Type } from "../types.js";
import type { Checker } from "./checker.js";
import { requireComplete } from "./declarators.js";
import { literalIn } from "./literals.js";
import { coerce, rvalue } from "./operators.js";

const MAX_PARTS = 1 << 20;

/** The part of an aggregate that is initialised next. */
interface Cursor {
  readonly initial: Initial;
  index: number;
}

const blank = (type: Type): Initial => ({ type, parts: new Map() });
const isUnion = (type: Type) => type.kind === "record" && type.record.isUnion;

function typeAt({ initial: { type }, index }: Cursor): Type | undefined {
  if (type.kind !== "array") return membersOf(type)[index]?.type;
  return index < (type.length ?? Number.POSITIVE_INFINITY) ? type.of : undefined;
}

function advance(cursor: Cursor): void {
  cursor.index = isUnion(cursor.initial.type) ? Number.POSITIVE_INFINITY : cursor.index + 1;
}

export function noSuchMember(c: Checker, type: Type, name: string, at: number): never {
  const names = type.kind === "record" ? type.record.layout?.indices.keys() : undefined;
  const hint = names ? didYouMean(name, names) : "include the header that defines it";
  return c.fail(at, "undefined", `${quote(nameOf(type))} has no member ${quote(name)}`, hint);
}

class Filler {
  /** A range uses its initialiser many times. */
  private readonly checked = new Map<Syntax.Expression, Expr>();
  private readonly coerced = new Map<Expr, Expr>();
  private count = 0;

  constructor(private readonly c: Checker) {}

  private expression(syntax: Syntax.Expression): Expr {
    return getOrAdd(this.checked, syntax, () => this.c.expression(syntax));
  }

  /** Whether the expression is for the whole of an aggregate, and not for its first scalar. */
  private isWhole(type: Type, syntax: Syntax.Initializer): boolean {
    if (syntax.kind === "braces") return false;
    const value = this.expression(syntax);
    if (type.kind === "record") return value.type.kind === "record" && value.type.record === type.record;
    if (type.kind !== "array" || value.type.kind !== "array") return false;
    const isString = type.of.kind === "integer" && value.kind === "variable" && literalIn(value);
    return (isString || value.kind === "literal") && sizeOf(type.of) === sizeOf(value.type.of);
  }

  fill(type: Type, syntax: Syntax.Initializer): Initial {
    const { c } = this;
    if (type.kind === "unmodelled")
      return { ...blank(type), value: cutoff(notModelled(type.name), type, syntax.at) };
    if (syntax.kind !== "braces") {
      const value = this.expression(syntax);
      if (type.kind !== "array")
        return {
          ...blank(type),
          value: getOrAdd(this.coerced, value, () => coerce(c, rvalue(c, value), type)),
        };
      if (!this.isWhole(type, syntax))
        c.fail(syntax.at, "type", "an array needs a list in braces, or a string");
      return { ...blank(type), value };
    }
    const [first] = syntax.items;
    if (!isAggregate(type))
      return first
        ? this.fill(type, first.value)
        : { ...blank(type), value: convert(constant(0, INT, syntax.at), type) };
    if (type.kind === "array" && first?.designators.length === 0 && this.isWhole(type, first.value))
      return this.fill(type, first.value);
    const cursors = [{ initial: blank(type), index: 0 }];
    for (const { designators, value } of syntax.items) {
      if (designators.length > 0) cursors.length = 1;
      this.designate(cursors, designators, value);
    }
    return cursors[0].initial;
  }

  private set(cursor: Cursor, part: Initial, at: number): void {
    if (++this.count > MAX_PARTS)
      this.c.fail(at, "too-large", `this initialiser has more than ${MAX_PARTS} parts`);
    if (isUnion(cursor.initial.type)) cursor.initial.parts.clear();
    cursor.initial.parts.set(cursor.index, part);
  }

  private descend(cursors: Cursor[], at: number): void {
    const cursor = cursors[cursors.length - 1];
    const known = cursor.initial.parts.get(cursor.index);
    // A part of a struct overrides all of an expression for the whole, but a string keeps its other characters.
    const isKept = known && (!known.value || known.type.kind === "array");
    const initial = isKept ? known : blank(typeAt(cursor) ?? INT);
    this.set(cursor, initial, at);
    cursors.push({ initial, index: 0 });
  }

  private designate(cursors: Cursor[], path: readonly Syntax.Designator[], value: Syntax.Initializer): void {
    const c: Checker = this.c;
    const [designator, ...rest] = path;
    if (!designator) {
      this.put(cursors, value);
      return;
    }
    const { at } = designator;
    const depth = cursors.length;
    const cursor = cursors[depth - 1];
    const { type } = cursor.initial;
    const goOn = (index: number, remaining: readonly Syntax.Designator[]) => {
      cursors.length = depth;
      cursor.index = index;
      if (index < 0 || !typeAt(cursor)) c.fail(at, "type", "this index is outside the array");
      if (remaining.length > 0) this.descend(cursors, at);
      this.designate(cursors, remaining, value);
    };
    if ("member" in designator) {
      const index = type.kind === "record" ? type.record.layout?.indices.get(designator.member) : undefined;
      if (index === undefined) noSuchMember(c, type, designator.member, at);
      goOn(index, membersOf(type)[index].name ? rest : path);
    } else {
      if (type.kind !== "array") c.fail(at, "type", `${quote(nameOf(type))} is not an array`);
      const [first, last] = [designator.index, designator.last ?? designator.index].map((each) =>
        Number(c.integer(each)),
      );
      for (let index = first; index <= last; index++) goOn(index, rest);
    }
  }

  private put(cursors: Cursor[], value: Syntax.Initializer): void {
    for (;;) {
      const cursor = cursors[cursors.length - 1];
      const type = typeAt(cursor);
      if (!type) {
        // Compilers drop what is too much.
        if (cursors.length === 1) return;
        cursors.pop();
        advance(cursors[cursors.length - 1]);
      } else if (value.kind !== "braces" && isAggregate(type) && !this.isWhole(type, value)) {
        if (sizeOf(type) === 0) {
          advance(cursor);
          return;
        }
        this.descend(cursors, value.at);
      } else {
        this.set(cursor, this.fill(type, value), value.at);
        advance(cursor);
        return;
      }
    }
  }
}

/** The number of elements that the initialiser of an array gives. */
function lengthOf({ value, parts }: Initial): number {
  let length = (value?.type.kind === "array" && value.type.length) || 0;
  for (const index of parts.keys()) length = Math.max(length, index + 1);
  return length;
}

/** Its type is complete, also if that of the array was not. */
export function initialOf(c: Checker, type: Type, syntax: Syntax.Initializer): Initial {
  if (hasVariableSize(type) && (syntax.kind !== "braces" || syntax.items.length > 0))
    c.fail(
      syntax.at,
      "type",
      "an array of variable length cannot have an initialiser",
      "fill it with memset or a loop",
    );
  const initial = new Filler(c).fill(type, syntax);
  if (type.kind !== "array" || type.length !== undefined || type.variable) return initial;
  return { ...initial, type: { ...type, length: lengthOf(initial) } };
}

export function compoundLiteral(c: Checker, initial: Initial, at: number): Expr {
  const { type } = initial;
  requireComplete(c, type, at);
  if (type.kind === "unmodelled") return cutoff(notModelled(type.name), type, at);
  if (hasVariableSize(type)) c.fail(at, "type", "a compound literal cannot have a variable length");
  if (c.routine && c.mode !== "static") {
    const local: Local = { kind: "local", at, type, addressUses: 1, isLiteral: true };
    c.routine.extent.block.locals.push(local);
    return { kind: "literal", type, at, variable: local, initial };
  }
  const definition = { strength: "strong", initial } as const;
  const global: Global = {
    kind: "global",
    name: `(${nameOf(type)}){…}`,
    at,
    type,
    isLibrary: c.isLibrary,
    isInternal: true,
    definition,
  };
  return { kind: "literal", type, at, variable: global, initial };
}
