// The parts of a typed object, under the names that C gives them.
import type { DataType, Field } from "../data-types.js";
import type { Lvalue } from "../program.js";

export interface Part extends Pick<Field, "name" | "type" | "bits"> {
  /** In the object. */
  readonly offset: number;
}

export const BYTE: DataType = { kind: "integer", isSigned: true, size: 1 };

export const isScalar = ({ kind }: DataType) => kind !== "array" && kind !== "record";

/** An array of unknown length goes on to the end of its object. */
export function endOf({ offset, type, bits }: Part): number {
  if (bits) return offset + Math.ceil((bits.from + bits.count) / 8);
  return type.kind === "array" && !type.size ? Infinity : offset + type.size;
}

const operand = (name: string) => (/^[*&]/.test(name) ? `(${name})` : name);

function memberOf({ name, offset }: Part, field: Field): Part {
  const owner = name.startsWith("*") ? `${operand(name.slice(1))}->` : `${name}.`;
  return { ...field, name: field.name ? owner + field.name : name, offset: offset + field.offset };
}

export function elementOf({ name, offset }: Part, type: DataType, index: number): Part {
  return { name: `${operand(name)}[${index}]`, type, offset: offset + index * type.size };
}

/** The members or elements that have a byte from `from` up to `to`. */
export function* partsIn(whole: Part, from: number, to: number): Generator<Part> {
  const { type, offset } = whole;
  if (type.kind === "record")
    for (const field of type.fields) {
      const member = memberOf(whole, field);
      if (member.offset + ((member.bits?.from ?? 0) >> 3) < to && from < endOf(member)) yield member;
    }
  if (type.kind !== "array" || !type.element.size) return;
  const { size } = type.element;
  const end = Math.min(to, endOf(whole)) - offset;
  for (let index = Math.max(0, Math.floor((from - offset) / size)); index * size < end; index++)
    yield elementOf(whole, type.element, index);
}

function* scalarsIn(whole: Part, from: number, to: number): Generator<Part> {
  if (isScalar(whole.type)) yield whole;
  else for (const part of partsIn(whole, from, to)) yield* scalarsIn(part, from, to);
}

const lastMember = (name: string) => /\w*(?=(\[.*\])?$)/.exec(name)?.[0];

/** The scalar that an access is to. The lvalue tells the members of a union apart. */
export function scalarAt(whole: Part, offset: number, size: number, lvalue?: Lvalue): Part | undefined {
  const firstBit = (at: number, bits: Field["bits"]) => 8 * at + (bits?.from ?? 0);
  const fitting: Part[] = [];
  for (const part of scalarsIn(whole, offset, offset + size)) {
    if (part.type.kind === "opaque" && part.offset <= offset && offset + size <= endOf(part)) return part;
    const hasSize = lvalue?.bits
      ? part.bits?.count === lvalue.bits.count
      : !part.bits && part.type.size === size;
    if (hasSize && firstBit(part.offset, part.bits) === firstBit(offset, lvalue?.bits)) fitting.push(part);
  }
  if (fitting.length < 2 || !lvalue) return fitting[0];
  return (
    fitting.find(({ name }) => lastMember(name) === lastMember(lvalue.text)) ??
    fitting.find(({ type }) => type.kind === lvalue.type.kind) ??
    fitting[0]
  );
}

/** What a pointer to that byte most likely means: the largest part that starts there and is no array. */
export function pointeeAt(whole: Part, offset: number): Part | undefined {
  const { type } = whole;
  if (whole.offset === offset && type.kind !== "array") return whole.bits ? undefined : whole;
  if (type.kind === "array" && offset === endOf(whole) && type.element.size)
    return elementOf(whole, type.element, type.size / type.element.size);
  for (const part of partsIn(whole, offset, offset + 1)) {
    const found = pointeeAt(part, offset);
    if (found) return found;
  }
  return undefined;
}

/** The variable in a name such as `queue.items[2]`. */
export const rootOf = (name: string) => /^[^.[]*/.exec(name)?.[0] ?? name;

export function partNamed(whole: Part, name: string): Part | undefined {
  const { type } = whole;
  if (!name.startsWith(whole.name)) return undefined;
  if (name === whole.name) return whole;
  if (type.kind === "array") {
    const index = /^\[(\d+)\]/.exec(name.slice(whole.name.length));
    return index ? partNamed(elementOf(whole, type.element, Number(index[1])), name) : undefined;
  }
  for (const field of type.kind === "record" ? type.fields : []) {
    const found = partNamed(memberOf(whole, field), name);
    if (found) return found;
  }
  return undefined;
}
