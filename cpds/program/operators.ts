// The meaning of the operators on bit-vectors, which is SMT-LIB's. Values are unsigned.

export type Arithmetic =
  "add" | "sub" | "mul" | "udiv" | "urem" | "sdiv" | "srem" | "and" | "or" | "xor" | "shl" | "lshr" | "ashr";
/** The result has one bit. */
export type Comparison = "eq" | "ult" | "slt";
export type Operator = Arithmetic | Comparison;

export function isComparison(operator: string): operator is Comparison {
  return operator === "eq" || operator === "ult" || operator === "slt";
}

const signed = BigInt.asIntN;
const distance = (by: bigint, width: number) => (by < width ? by : BigInt(width));

const MEANINGS: Record<Operator, (a: bigint, b: bigint, width: number) => bigint> = {
  add: (a, b) => a + b,
  sub: (a, b) => a - b,
  mul: (a, b) => a * b,
  udiv: (a, b) => (b === 0n ? -1n : a / b),
  urem: (a, b) => (b === 0n ? a : a % b),
  sdiv: (a, b, width) => (b !== 0n ? signed(width, a) / signed(width, b) : signed(width, a) < 0n ? 1n : -1n),
  srem: (a, b, width) => (b === 0n ? a : signed(width, a) % signed(width, b)),
  and: (a, b) => a & b,
  or: (a, b) => a | b,
  xor: (a, b) => a ^ b,
  shl: (a, b, width) => a << distance(b, width),
  lshr: (a, b, width) => a >> distance(b, width),
  ashr: (a, b, width) => signed(width, a) >> distance(b, width),
  eq: (a, b) => (a === b ? 1n : 0n),
  ult: (a, b) => (a < b ? 1n : 0n),
  slt: (a, b, width) => (signed(width, a) < signed(width, b) ? 1n : 0n),
};

/** `width` is that of the operands. */
export function compute(operator: Operator, a: bigint, b: bigint, width: number): bigint {
  return BigInt.asUintN(width, MEANINGS[operator](a, b, width));
}
