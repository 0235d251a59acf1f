// What can be said of an expression without knowing the values of its variables.
import {
  type Binary,
  binary,
  conditional,
  connects,
  divides,
  type Expression,
  type Interval,
  joined,
  not,
  type Operator,
  operate,
  partsOf,
  shifts,
  type Variable,
} from "./expression.js";

export const WORD: Interval = { low: -(2 ** 31), high: 2 ** 31 - 1 };
export const SHIFT_COUNTS: Interval = { low: 0, high: 31 };

export const hull = (...values: number[]): Interval => ({
  low: Math.min(...values),
  high: Math.max(...values),
});

export const includes = (outer: Interval, inner: Interval) =>
  outer.low <= inner.low && inner.high <= outer.high;
export const mayBeZero = ({ low, high }: Interval) => low <= 0 && high >= 0;
export const isZero = ({ low, high }: Interval) => low === 0 && high === 0;

const verdict = (mayHold: boolean, mayNot: boolean) => hull(Number(!mayNot), Number(mayHold));
const magnitude = ({ low, high }: Interval) => Math.max(Math.abs(low), Math.abs(high));

/** The operator is monotone in each operand. */
const atCorners = (operator: Operator, a: Interval, b: Interval) =>
  hull(...[a.low, a.high].flatMap((x) => [b.low, b.high].map((y) => operate(operator, x, y) ?? 0)));

function combined(operator: Operator, a: Interval, b: Interval): Interval {
  const arePoints = a.low === a.high && b.low === b.high;
  if (arePoints) return atCorners(operator, a, b);
  const overlap = a.low <= b.high && b.low <= a.high;
  const areNatural = a.low >= 0 && b.low >= 0 && Math.max(a.high, b.high) <= WORD.high;
  switch (operator) {
    case "&&":
      return verdict(!isZero(a) && !isZero(b), mayBeZero(a) || mayBeZero(b));
    case "||":
      return verdict(!isZero(a) || !isZero(b), mayBeZero(a) && mayBeZero(b));
    case "==":
      return verdict(overlap, true);
    case "!=":
      return verdict(true, overlap);
    case "/":
    case "quot":
      return mayBeZero(b) ? hull(areNatural ? 0 : -magnitude(a), magnitude(a)) : atCorners(operator, a, b);
    case "%":
      if (a.low >= 0 && a.high < b.low) return a;
      return hull(Math.min(0, b.low + 1), Math.max(0, b.high - 1));
    case "rem": {
      const most = Math.max(0, magnitude(b) - 1);
      return hull(Math.max(Math.min(0, a.low), -most), Math.min(Math.max(0, a.high), most));
    }
    case "&":
    case "|":
    case "^": {
      if (operator === "&" && areNatural) return hull(0, Math.min(a.high, b.high));
      if (!includes(WORD, a) || !includes(WORD, b)) return WORD;
      const limit = 2 ** (32 - Math.clz32(Math.max(a.high, b.high, ~a.low, ~b.low)));
      return hull(areNatural ? 0 : -limit, limit - 1);
    }
    case "<<":
    case ">>": {
      const factors = [b.low, b.high].map(
        (count) => 2 ** (Math.min(Math.max(count, 0), 31) * (operator === "<<" ? 1 : -1)),
      );
      const exact = hull(
        ...factors.flatMap((factor) => [a.low, a.high].map((end) => Math.floor(end * factor))),
      );
      return includes(WORD, a) && includes(WORD, exact) ? exact : WORD;
    }
    default:
      return atCorners(operator, a, b);
  }
}

const known = new WeakMap<object, Interval>();

/** It has every value that the expression can take without failing. By default a variable may have any of its own. */
export function intervalOf(expression: Expression, valuesOf?: (variable: Variable) => Interval): Interval {
  if (typeof expression === "number") return { low: expression, high: expression };
  if (expression.kind === "variable") return valuesOf?.(expression.variable) ?? expression.variable;
  const remembered = valuesOf ? undefined : known.get(expression);
  if (remembered) return remembered;
  const [a, b, c] = partsOf(expression).map((part) => intervalOf(part, valuesOf));
  const interval =
    expression.kind === "binary" ? combined(expression.operator, a, b) : hull(b.low, b.high, c.low, c.high);
  if (!valuesOf) known.set(expression, interval);
  return interval;
}

/** Whether the operator itself, and not one of its operands, may have no result. */
export function mayBeUndefined({ operator, right }: Binary): boolean {
  if (divides(operator)) return mayBeZero(intervalOf(right));
  return shifts(operator) && !includes(SHIFT_COUNTS, intervalOf(right));
}

/** Whether it may index past an array, divide by zero or shift too far. */
export function mayFail(expression: Expression): boolean {
  if (typeof expression === "number") return false;
  if (partsOf(expression).some(mayFail)) return true;
  if (expression.kind !== "variable") return expression.kind === "binary" && mayBeUndefined(expression);
  const { variable, indices } = expression;
  return indices.some((index, at) => !includes(variable.dimensions[at], intervalOf(index)));
}

/** A condition that never fails itself, and holds exactly where the expression does not fail. */
export function isDefined(expression: Expression): Expression {
  if (typeof expression === "number" || !mayFail(expression)) return 1;
  const [first, ...rest] = partsOf(expression).map(isDefined);
  const inside = (value: Expression, { low, high }: Interval) => [
    binary(">=", value, low),
    binary("<=", value, high),
  ];
  if (expression.kind === "variable") {
    const { indices, variable } = expression;
    return joined("&&", [
      first,
      ...rest,
      ...indices.flatMap((index, at) => inside(index, variable.dimensions[at])),
    ]);
  }
  if (expression.kind === "conditional")
    return joined("&&", [first, conditional(expression.test, rest[0], rest[1])]);
  const { operator, left, right } = expression;
  if (connects(operator))
    return joined("&&", [first, binary("||", operator === "&&" ? not(left) : left, rest[0])]);
  const own = divides(operator) ? [right] : shifts(operator) ? inside(right, SHIFT_COUNTS) : [];
  return joined("&&", [first, ...rest, ...own]);
}
