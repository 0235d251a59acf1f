// The offsets that pointer arithmetic may give.
import { compute } from "../../cpds/program/operators.js";
import type { Term } from "../../cpds/program/terms.js";
import { shapeAt } from "./layout.js";
import { MOST_OFFSETS, type Numbers, numbersOf } from "./ranges.js";
import type { Block } from "./unit.js";

const gcd = (a: bigint, b: bigint): bigint => (b === 0n ? a : gcd(b, a % b));

/** A number that probably divides the term. */
function strideOf(term: Term, depth = 6): bigint {
  const { kind, operands, width } = term;
  if (kind === "constant")
    return term.value >> BigInt(width - 1) ? BigInt.asUintN(width, -term.value) : term.value;
  if (depth === 0) return 1n;
  const [a, b] = operands.map((operand) => strideOf(operand, depth - 1));
  if (kind === "mul") return a * b;
  if (kind === "shl" && operands[1].kind === "constant" && b < 32n) return a << b;
  if (kind === "add" || kind === "sub") return gcd(a, b);
  return kind === "zeroExtend" || kind === "signExtend" || kind === "truncate" ? a : 1n;
}

/** An index is taken to stay in its array. Where it does not, the access is a cutoff. */
export function moved(
  { base, size, type }: Block,
  { values, isOpen }: Numbers,
  operator: "add" | "sub",
  distance: Term,
  by: Numbers,
): Numbers {
  const { width } = distance;
  const isFixed = distance.kind === "constant";
  const stride = Number(strideOf(distance)) || 1;
  const [found, tried] = [new Set<bigint>(), new Set<string>()];
  let isPartial = isOpen || by.isOpen;
  for (const offset of values) {
    const shape = isFixed || offset >= size ? undefined : shapeAt(type, Number(offset));
    const fits = (to: bigint) =>
      to <= size && (!shape || to === BigInt(size) || shapeAt(type, Number(to)) === shape);
    for (const step of by.values) {
      const to = compute(operator, offset, step, width);
      if (fits(to) || (isFixed && values.size === 1)) found.add(to);
      else isPartial = true;
    }
    const first = Number(BigInt.asUintN(width, offset) % BigInt(stride));
    if (!by.isOpen || tried.has(`${first} ${shape}`)) continue;
    tried.add(`${first} ${shape}`);
    for (let to = first; to <= Math.min(size, 64 * MOST_OFFSETS) && found.size <= MOST_OFFSETS; to += stride)
      if (fits(BigInt(to))) found.add(BigInt(to));
  }
  return numbersOf(base, found, isPartial);
}
