// One spelling for equations that differ only by moving summands, so that they are one predicate.
import type { Term, Terms } from "../../cpds/program/terms.js";

/** `a - b` as multiples of terms that are no sums, oldest first, and a constant. */
export function difference(a: Term, b: Term): { summands: [term: Term, factor: bigint][]; offset: bigint } {
  const { width } = a;
  const factors = new Map([[a, 1n]]);
  const add = (term: Term, factor: bigint) =>
    factors.set(term, BigInt.asUintN(width, (factors.get(term) ?? 0n) + factor));
  add(b, -1n);
  const summands: [Term, bigint][] = [];
  let offset = 0n;
  // A term is newer than its operands, so taking the newest first expands a shared sum only once.
  while (factors.size > 0) {
    const [term, factor] = [...factors].reduce((young, other) => (other[0].id > young[0].id ? other : young));
    factors.delete(term);
    const [x, y] = term.operands;
    if (term.kind === "constant") offset += factor * term.value;
    else if (term.kind === "add" || term.kind === "sub") {
      add(x, factor);
      add(y, term.kind === "add" ? factor : -factor);
    } else if (term.kind === "mul" && y.kind === "constant") add(x, factor * y.value);
    else if (factor !== 0n) summands.unshift([term, factor]);
  }
  return { summands, offset };
}

/** The equation `a == b`, modulo the width, with the constant on the right. */
export function equation(terms: Terms, a: Term, b: Term): Term {
  const { width } = a;
  const { summands, offset } = difference(a, b);
  const isPositive = (factor: bigint) => BigInt.asUintN(width, factor) <= 1n << BigInt(width - 1);
  const sign = summands.length === 0 || isPositive(summands[0][1]) ? 1n : -1n;
  const sides = [terms.constant(0, width), terms.constant(0, width)];
  for (const [term, factor] of summands) {
    const side = isPositive(sign * factor) ? 0 : 1;
    const product = terms.apply("mul", term, terms.constant((side ? -sign : sign) * factor, width));
    sides[side] = terms.apply("add", sides[side], product);
  }
  return terms.apply("eq", sides[0], terms.apply("add", sides[1], terms.constant(-sign * offset, width)));
}
