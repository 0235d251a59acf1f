// What memory holds, part by part and in brief.
import type { DataType } from "../data-types.js";
import { floatOf } from "../floats.js";
import type { Memory } from "../memory.js";
import { type MemoryObject, plain, type Value, ZERO } from "../values.js";
import { elementOf, endOf, isScalar, type Part, partsIn } from "./parts.js";

/** A named value at one moment. */
export interface Reading {
  readonly name: string;
  readonly type: DataType;
  readonly width: number;
  readonly value: Value;
  /** Stands for the value of an array. */
  readonly brief?: string;
}

/** A read-write lock counts its readers, and has this value while it is held for writing. */
export const WRITE_LOCKED = 255n;

const MOST_PARTS = 16;
const MOST_ELEMENTS = 4;
const MOST_CHARACTERS = 40;
const WORD_BYTES = 4;

/** The whole of an object that is a variable of the user's. */
export function variableOf({ name, type, isLibrary, procedure }: MemoryObject): Part | undefined {
  const isVariable = name !== undefined && !isLibrary && procedure === undefined && /^[^"]+$/.test(name);
  return isVariable && type ? { name, type, offset: 0 } : undefined;
}

/** `value` has the bytes from `offset` on. */
export function readingOf(part: Part, value: Value, offset = part.offset): Reading {
  const { name, type, bits } = part;
  if (bits) {
    const shifted = value.bits >> BigInt(8 * (part.offset - offset) + bits.from);
    const field = { ...plain(BigInt.asUintN(bits.count, shifted)), guess: value.guess };
    return { name, type, width: bits.count, value: field };
  }
  if (type.kind !== "opaque" || type.holds === "thread") return { name, type, width: 8 * type.size, value };
  const isWritten = type.holds === "rwlock" && BigInt.asIntN(8 * WORD_BYTES, value.bits) < 0n;
  const state = isWritten ? WRITE_LOCKED : type.holds === "mutex" && value.bits ? 1n : value.bits;
  return { name, type, width: 8 * WORD_BYTES, value: plain(state) };
}

/** Undefined if a bit of it is unset. The library keeps the state of a lock in its first word. */
export function scalarIn(memory: Memory, object: MemoryObject, part: Part): Reading | undefined {
  const { type, offset, bits } = part;
  const isLock = type.kind === "opaque" && type.holds !== "thread";
  const size = isLock ? Math.min(type.size, WORD_BYTES) : endOf(part) - offset;
  const { value, unset } = memory.read({ object, offset }, size);
  return unset >> BigInt(bits?.from ?? 0) ? undefined : readingOf(part, value);
}

export function numberOf({ type, width, value: { bits } }: Reading): number | string {
  if (type.kind === "float" && (width === 32 || width === 64)) {
    const exact = floatOf(bits, width);
    if (!Number.isFinite(exact) || Object.is(exact, -0)) return exact === 0 ? "-0" : String(exact);
    for (let digits = 1; width === 32; digits++) {
      const short = Number(exact.toPrecision(digits));
      if (Math.fround(short) === exact) return short;
    }
    return exact;
  }
  const whole = type.kind === "integer" && type.isSigned ? BigInt.asIntN(width, bits) : bits;
  // JSON would round a larger one.
  return Number.isSafeInteger(Number(whole)) ? Number(whole) : String(whole);
}

/** The start of the string at that place, in quotes. Undefined if the bytes are not plain text. */
export function stringIn(memory: Memory, object: MemoryObject, from: number, to: number): string | undefined {
  const contents = memory.contentsOf(object);
  let text = "";
  for (let offset = from; offset < to; offset++) {
    const byte = contents.get(offset);
    if (byte?.bits === 0n) break;
    if (!byte || text.length === MOST_CHARACTERS) return text ? `${JSON.stringify(text)}…` : undefined;
    const character = String.fromCharCode(Number(byte.bits));
    if (byte.guess || byte.object || !/[ -~\t\r\n]/.test(character)) return undefined;
    text += character;
  }
  return JSON.stringify(text);
}

/** The first elements, such as `{1, 2, ?, …}`. */
function listOf(memory: Memory, object: MemoryObject, array: Part, end: number): string {
  const texts: string[] = [];
  for (const part of partsIn(array, array.offset, end)) {
    if (texts.length === MOST_ELEMENTS || !isScalar(part.type)) return `{${[...texts, "…"].join(", ")}}`;
    const reading = scalarIn(memory, object, part);
    const isKnown = reading && !reading.value.guess;
    texts.push(isKnown ? (reading.value.object ? "&…" : String(numberOf(reading))) : "?");
  }
  return `{${texts.join(", ")}}`;
}

/** An array of characters is one reading, and so is a long stretch of another array. */
export function briefOf(
  memory: Memory,
  object: MemoryObject,
  whole: Part,
  from: number,
  to: number,
): Reading[] {
  const readings: Reading[] = [];
  const visit = (part: Part): void => {
    const { type, name, offset } = part;
    if (isScalar(type)) {
      const reading =
        type.kind === "opaque" && type.holds === "other" ? undefined : scalarIn(memory, object, part);
      if (reading) readings.push(reading);
      return;
    }
    const end = Math.min(endOf(part), Number(object.size));
    if (type.kind === "array" && type.element.size) {
      const { element } = type;
      const text = element.size === 1 && element.kind === "integer" && stringIn(memory, object, offset, end);
      const first = Math.max(0, Math.floor((from - offset) / element.size));
      const last = Math.ceil((Math.min(to, end) - offset) / element.size) - 1;
      if (element.size === 1 || last - first >= MOST_ELEMENTS) {
        const isWhole = element.size === 1 || (first === 0 && to >= end);
        const start = isWhole ? part : { ...part, offset: elementOf(part, element, first).offset };
        const brief = text || listOf(memory, object, start, isWhole ? end : Math.min(to, end));
        readings.push({
          name: isWhole ? name : `${name}[${first}..${last}]`,
          type,
          width: 0,
          value: ZERO,
          brief,
        });
        return;
      }
    }
    for (const each of partsIn(part, from, Math.min(to, end))) {
      if (readings.length < MOST_PARTS) visit(each);
      if (type.kind === "record" && type.isUnion) break;
    }
  };
  visit(whole);
  return readings;
}
