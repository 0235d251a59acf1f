// The bytes that a variable with static storage starts with.
import { quote, type Reporter } from "../../../../../cpds/diagnostics.js";
import type { StaticObject } from "../../../../../cpds/program/program.js";
import type { Term } from "../../../../../cpds/program/terms.js";
import type { Expr, Global, Initial } from "../typed.js";
import { dataTypeOf, isAggregate, preferredAlignmentOf, sizeOf, type Type, widthOf } from "../types.js";
import { Code, type Image } from "./code.js";
import { Frame } from "./frame.js";
import { type InMemory, leavesOf, withField } from "./memory.js";
import { RULES } from "./procedures.js";
import { evaluate } from "./values.js";

const isConstant = (type: Type): boolean =>
  type.kind === "array" ? isConstant(type.of) : type.isConst === true;

/** The initialiser of a string, a compound literal or a constant that is used as a whole. */
function contentsOf(value: Expr): Initial | undefined {
  if (value.kind === "literal") return value.initial;
  if (value.kind === "convert" && isAggregate(value.type)) return contentsOf(value.operand);
  if (value.kind !== "variable" || value.variable.kind !== "global") return undefined;
  return value.variable.key || isConstant(value.type) ? value.variable.definition?.initial : undefined;
}

export function staticObjectOf(
  global: Global,
  image: Image,
  addressOf: (global: Global) => Term,
  reporter: Reporter,
): StaticObject {
  const { name, at, definition } = global;
  const type =
    global.type.kind === "array" && global.type.length === undefined
      ? { ...global.type, length: 1 }
      : global.type;
  const code = new Code(image, true);
  const frame = new Frame(code, addressOf, RULES);
  frame.isEager = true;
  const pieces = new Map<number, Term>();
  const open = new Set<Initial>();
  let size = sizeOf(type) || 0;
  let missing =
    type.kind === "record" && !type.record.layout ? `the size of ${quote(name)} is not known` : undefined;
  const add = (place: InMemory, initial: Initial, end: number) => {
    open.add(initial);
    for (const [leaf, value] of leavesOf(code, place, initial)) {
      const offset = leaf.address.kind === "constant" ? Number(leaf.address.value) : 0;
      const contents = contentsOf(value);
      if (offset >= end) continue;
      if (contents && !open.has(contents)) {
        const limit = offset + (Number.isNaN(sizeOf(leaf.type)) ? sizeOf(value.type) : sizeOf(leaf.type));
        if (!leaf.bits) size = Math.max(size, limit);
        add(leaf, contents, limit);
        continue;
      }
      const term = evaluate(frame, value);
      const instruction = code.slots
        .splice(0)
        .find((each) => each && (each.op !== "check" || each.fault.kind !== "memory"));
      if (instruction && "reason" in instruction) missing ??= instruction.reason;
      if (missing) continue;
      if (instruction || isAggregate(value.type) || code.registers.length > 0)
        reporter.fail(
          value.at,
          "not-constant",
          "the initialiser of a static variable must be a constant",
          "assign it in a function",
        );
      const { bits } = leaf;
      pieces.set(
        offset,
        bits
          ? withField(code, pieces.get(offset) ?? code.terms.constant(0, 8 * bits.size), bits, term)
          : term,
      );
      // A flexible array member makes the object larger than its type.
      size = Math.max(size, offset + (bits?.size ?? (sizeOf(leaf.type) || 0)));
    }
    open.delete(initial);
  };
  const unit = type.kind === "array" ? widthOf(type.of) : 0;
  for (const [i, value] of global.units?.entries() ?? [])
    pieces.set((i * unit) / 8, code.terms.constant(value, unit));
  if (definition?.initial && !global.units)
    add({ type, at, address: code.word(0) }, definition.initial, Number.POSITIVE_INFINITY);
  const isZero = (value: Term) => value.kind === "constant" && value.value === 0n;
  return {
    name,
    at,
    size,
    alignment: Math.max(global.alignment ?? 1, preferredAlignmentOf(type)),
    type: dataTypeOf(type),
    initial: missing
      ? []
      : [...pieces].flatMap(([offset, value]) => (isZero(value) ? [] : { offset, value })),
    ...((global.key || isConstant(type)) && { isConstant: true }),
    ...(global.isThreadLocal && { isThreadLocal: true }),
    ...(global.isLibrary && { isLibrary: true }),
    ...(missing && { missing }),
  };
}
