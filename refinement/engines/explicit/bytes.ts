// Values to and from the bytes of a block.
import type { Arithmetic } from "./arithmetic.js";
import { codeAt, setCode } from "./memory.js";
import type { Block } from "./states.js";
import {
  Bytes,
  boxIn,
  codeOf,
  indexIn,
  integerOf,
  isBoxed,
  Pointer,
  UNSET,
  type Value,
  WIDEST_BOX,
} from "./values.js";

export function codesAt(block: Block, offset: number, size: number): number[] {
  const codes: number[] = [];
  for (let index = 0; index < size; index++) codes.push(codeAt(block, offset + index));
  return codes;
}

/** The usual case, without a list of codes: a known integer that a number holds exactly. */
export function numberAt(block: Block, offset: number, size: number): number | undefined {
  let value = 0;
  for (let index = size - 1; index >= 0; index--) {
    const code = codeAt(block, offset + index);
    if (code === UNSET || isBoxed(code)) return undefined;
    value = index === size - 1 ? (code << 24) >> 24 : value * 256 + code;
  }
  return Math.abs(value) < 2 ** 52 ? value : undefined;
}

export function setCodes(block: Block, offset: number, codes: readonly number[]): void {
  for (let index = 0; index < codes.length; index++) setCode(block, offset + index, codes[index]);
}

export function encode(value: Value, size: number, arithmetic: Arithmetic): readonly number[] {
  const { boxes } = arithmetic.model;
  if (value instanceof Bytes) return value.codes;
  const codes: number[] = [];
  if (typeof value === "number") {
    for (let rest = value; codes.length < size; rest = Math.floor(rest / 256)) codes.push(rest & 255);
  } else if (typeof value === "bigint") {
    for (let rest = value; codes.length < size; rest >>= 8n) codes.push(Number(rest & 255n));
  } else if (size <= WIDEST_BOX) {
    for (const box = boxes.boxOf(value); codes.length < size; ) codes.push(codeOf(box, codes.length));
  } else {
    while (codes.length < size) {
      const byte = arithmetic.resize(
        arithmetic.apply("lshr", value, 8 * codes.length, 8 * size),
        8 * size,
        8,
        false,
      );
      codes.push(...encode(byte, 1, arithmetic));
    }
  }
  return codes;
}

/** No code may be UNSET. */
export function decode(codes: readonly number[], arithmetic: Arithmetic): Value {
  const { boxes, program } = arithmetic.model;
  const size = codes.length;
  if (!codes.some(isBoxed)) {
    const bits = codes.reduceRight((high, low) => (high << 8n) | BigInt(low), 0n);
    return integerOf(bits, 8 * size);
  }
  const boxedIn = (code: number) => (isBoxed(code) ? boxes.values[boxIn(code)] : 0);
  const whole = boxedIn(codes[0]);
  if (
    typeof whole === "object" &&
    indexIn(codes[0]) === 0 &&
    codes.every((code, at) => code === codes[0] + at)
  ) {
    const width = whole instanceof Pointer || whole instanceof Bytes ? program.pointerWidth : whole.width;
    if (width === 8 * size) return whole;
  }
  const bytes = new Bytes(codes);
  const hasPointer = codes.some((code) => boxedIn(code) instanceof Pointer);
  return hasPointer ? bytes : arithmetic.valueOf(arithmetic.termOf(bytes, 8 * size));
}
