// IEEE 754 arithmetic on the bits of floats (32) and doubles (64), rounded to nearest.

const ARITHMETIC = {
  add: (a: number, b: number) => a + b,
  sub: (a: number, b: number) => a - b,
  mul: (a: number, b: number) => a * b,
  div: (a: number, b: number) => a / b,
  rem: (a: number, b: number) => a % b,
  sqrt: Math.sqrt,
  floor: Math.floor,
  ceil: Math.ceil,
  trunc: Math.trunc,
  convert: (a: number) => a,
};
const COMPARISONS = {
  eq: (a: number, b: number) => a === b,
  lt: (a: number, b: number) => a < b,
  le: (a: number, b: number) => a <= b,
};

export type FloatOperation =
  | keyof typeof ARITHMETIC
  | keyof typeof COMPARISONS
  | "fromSigned"
  | "fromUnsigned"
  | "toSigned"
  | "toUnsigned";

const view = new DataView(new ArrayBuffer(8));

export function floatOf(bits: bigint, width: number): number {
  view.setBigUint64(0, bits, true);
  return width === 32 ? view.getFloat32(0, true) : view.getFloat64(0, true);
}

export function bitsOfFloat(value: number, width: number): bigint {
  if (width === 32) view.setFloat32(0, value, true);
  else view.setFloat64(0, value, true);
  return BigInt.asUintN(width, view.getBigUint64(0, true));
}

/** Keeps a trace of the bits that a double drops, so that rounding again to a float gives what rounding once would. */
function roundedToOdd(value: bigint): number {
  if (value < 0n) return -roundedToOdd(-value);
  const dropped = BigInt(Math.max(0, value.toString(2).length - 53));
  const kept = value >> dropped;
  return Number((kept << dropped === value ? kept : kept | 1n) << dropped);
}

/** `from` is the width of the operands and `to` that of the result. Undefined if an integer cannot hold the result. */
export function computeFloat(
  operation: FloatOperation,
  operands: readonly bigint[],
  from: number,
  to: number,
): bigint | undefined {
  if (operation === "fromSigned" || operation === "fromUnsigned") {
    const value = operation === "fromSigned" ? BigInt.asIntN(from, operands[0]) : operands[0];
    return bitsOfFloat(to === 32 ? roundedToOdd(value) : Number(value), to);
  }
  const [a, b] = operands.map((bits) => floatOf(bits, from));
  if (operation === "eq" || operation === "lt" || operation === "le")
    return BigInt(COMPARISONS[operation](a, b));
  if (operation !== "toSigned" && operation !== "toUnsigned")
    return bitsOfFloat(ARITHMETIC[operation](a, b), to);
  if (!Number.isFinite(a)) return undefined;
  const whole = BigInt(Math.trunc(a));
  const fits = (operation === "toSigned" ? BigInt.asIntN : BigInt.asUintN)(to, whole) === whole;
  return fits ? BigInt.asUintN(to, whole) : undefined;
}
