// The least and the greatest value of an index, and whether two indices can be equal.
import { type Atom, ONE, type Polynomial, type Progression, ZERO } from "./polynomial.js";

/**
 * `constant` and `range` (from `from` up to, but without, `to`) hold for every thread of the kind.
 * `own`: no two threads use the same index, among all accesses with this key.
 * `common`: it does not depend on the thread, or plainly can be the same for two.
 * `unknown`: it depends on the thread in a way that is not decided.
 */
export type Index = (
  | { readonly kind: "constant"; readonly value: number }
  | { readonly kind: "range"; readonly from: number; readonly to: number }
  | { readonly kind: "own"; readonly key: string }
  | { readonly kind: "common" | "unknown" }
) & {
  /** Its values lie in these, which are fixed and ascend. */
  readonly spans?: readonly Progression[];
};

export const COMMON: Index = { kind: "common" };
export const UNKNOWN: Index = { kind: "unknown" };

const isPositive = (value: Polynomial) => value.terms.length > 0 && value.isAtLeast(ZERO);

/**
 * Bounds of a value, both included, in which no counter is left but the kept ones. Each one that is given holds.
 * `chosen` may tell which option of a `?:` to go by.
 */
export function boundsOf(
  value: Polynomial,
  isUpper: boolean,
  isKept: (atom: Atom) => boolean = () => false,
  chosen: (atom: Atom) => Polynomial | undefined = () => undefined,
): Polynomial[] {
  for (const atom of value.atoms) {
    if (isKept(atom) || atom.isFixed) continue;
    const { slope, rest } = value.split(atom);
    const rises = isPositive(slope);
    if (slope.atoms.some(({ id }) => id === atom.id) || !(rises || isPositive(ZERO.minus(slope)))) continue;
    const option = chosen(atom);
    const ends = option ? [option] : endsOf(atom, rises === isUpper);
    if (ends) return ends.flatMap((end) => boundsOf(slope.times(end).plus(rest), isUpper, isKept, chosen));
  }
  return [value];
}

function endsOf({ counter, operator, inputs }: Atom, isUpper: boolean): readonly Polynomial[] | undefined {
  if (operator === (isUpper ? "min" : "max")) return inputs;
  if (!counter) return undefined;
  const { from, to, step } = counter;
  const ascends = isPositive(step);
  if (!ascends && !isPositive(ZERO.minus(step))) return undefined;
  if (ascends !== isUpper) return [from];
  return to ? [ascends ? to.minus(ONE) : to.plus(ONE)] : [];
}

export function spanOf(value: Polynomial): Progression | undefined {
  const [from, last] = [false, true].map((isUpper) =>
    boundsOf(value, isUpper).find(({ isFixed }) => isFixed),
  );
  if (!from) return undefined;
  const [atom, other] = value.atoms.filter(({ isFixed }) => !isFixed);
  const stride =
    atom?.counter?.from.isFixed && !other ? value.split(atom).slope.times(atom.counter.step) : ONE;
  const step = stride.isFixed && isPositive(stride) && isPositive(atom?.counter?.step ?? ONE) ? stride : ONE;
  return { from, to: last?.plus(ONE) ?? null, step };
}

function areApart(a: Progression, b: Progression): boolean {
  if ((a.to && b.from.isAtLeast(a.to)) || (b.to && a.from.isAtLeast(b.to))) return true;
  const isPoint = ({ from, to }: Progression) => to?.equals(from.plus(ONE));
  if (isPoint(a) && isPoint(b) && [a, b].every(({ from }) => from.atom?.operator === "literal"))
    return !a.from.equals(b.from);
  const step = isPoint(a) ? b.step : isPoint(b) || a.step.equals(b.step) ? a.step : ONE;
  const [distance, stride] = [a.from.minus(b.from).constant, step.constant];
  return distance !== undefined && stride !== undefined && distance % stride !== 0;
}

/** Whether two different threads that use these indices may use the same one. */
export function compare(a: Index, b: Index): "apart" | "same" | "unknown" {
  if (a.kind === "own" && b.kind === "own" && a.key === b.key) return "apart";
  if (a.spans?.every((one) => b.spans?.every((other) => areApart(one, other)))) return "apart";
  return a.kind === "unknown" || b.kind === "unknown" ? "unknown" : "same";
}

/** An index that is alike for all threads of a kind. */
export function indexIn(spans: readonly Progression[]): Index {
  const [from, to] = [spans.map((span) => span.from.constant), spans.map((span) => span.to?.constant)];
  if (![...from, ...to].every((end) => end !== undefined)) return { kind: "common", spans };
  const [least, limit] = [Math.min(...(from as number[])), Math.max(...(to as number[]))];
  return limit === least + 1
    ? { kind: "constant", value: least, spans }
    : { kind: "range", from: least, to: limit, spans };
}
