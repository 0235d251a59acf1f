// Guards and assignments as JavaScript functions on a state vector. The code is made of numbers and operators alone.
import {
  type Binary,
  compares,
  connects,
  divides,
  type Expression,
  fixedSlotOf,
  type Interval,
  isAssociative,
  operandsOf,
  type Reference,
  sizeOf,
  type Variable,
} from "../../../../cpds/pushdown/data/expression.js";
import {
  includes,
  intervalOf,
  mayBeUndefined,
  SHIFT_COUNTS,
  WORD,
} from "../../../../cpds/pushdown/data/intervals.js";
import type { RuleData } from "../../../../cpds/pushdown/model.js";

export const [FALSE, TRUE, FAILS] = [0, 1, 2];

/** Gives FALSE, TRUE or FAILS. */
export type Test = (state: Int32Array) => number;

/** Each part is false if it goes out of range. It is null if the rule has no such part. */
export interface Operation {
  readonly send: ((state: Int32Array, message: Float64Array) => boolean) | null;
  readonly receive: ((state: Int32Array, message: Float64Array, next: Int32Array) => boolean) | null;
  /** It reads and writes one vector. */
  readonly assign: ((next: Int32Array) => boolean) | null;
}

const FAIL = "(f = true, 0)";
const minus = (code: string, amount: number) => (amount === 0 ? code : `(${code} - (${amount}))`);

/** The code reads the vector `s`, and sets `f` if it fails. A variable's entry holds its distance from its least value. */
class Writer {
  private temporaries = 0;

  /** `base` is the entry of slot 0. */
  constructor(private readonly base: number) {}

  compile<F>(parameters: string, statements: readonly string[], result = "!f"): F {
    const names = Array.from({ length: this.temporaries }, (_, at) => `, t${at} = 0`).join("");
    return new Function(
      parameters,
      `let f = false${names};\n${statements.join("\n")}\nreturn ${result};`,
    ) as F;
  }

  test(expression: Expression): string {
    if (typeof expression === "number" || expression.kind !== "binary")
      return `(${this.value(expression)} !== 0)`;
    const { operator, left, right } = expression;
    if (connects(operator))
      return `(${operandsOf(operator, expression)
        .map((one) => this.test(one))
        .join(` ${operator} `)})`;
    if (!compares(operator)) return `(${this.value(expression)} !== 0)`;
    return `(${this.value(left)} ${operator === "==" || operator === "!=" ? `${operator}=` : operator} ${this.value(right)})`;
  }

  value(expression: Expression): string {
    if (typeof expression === "number") return `(${expression})`;
    if (expression.kind === "variable")
      return minus(`s[${this.entry(expression)}]`, -expression.variable.low);
    if (expression.kind === "conditional")
      return `(${this.test(expression.test)} ? ${this.value(expression.ifTrue)} : ${this.value(expression.ifFalse)})`;
    const { operator, left, right } = expression;
    if (connects(operator) || compares(operator)) return `(${this.test(expression)} ? 1 : 0)`;
    if (divides(operator)) return this.division(expression);
    const isPlain = isAssociative(operator) || operator === "-" || operator === "*";
    return `(${this.value(left)} ${operator} ${isPlain ? this.value(right) : this.within(right, SHIFT_COUNTS)})`;
  }

  private division(expression: Binary): string {
    const { operator, left, right } = expression;
    const [a, b] = [this.temporary(), this.temporary()];
    const areNatural = [left, right].every((one) => includes({ low: 0, high: WORD.high }, intervalOf(one)));
    const isOff = `(${a} % ${b} !== 0 && ${a} < 0 !== ${b} < 0)`;
    const truncated = areNatural ? `(${a} / ${b} | 0)` : `(${a} - ${a} % ${b}) / ${b}`;
    const result =
      operator === "/" || operator === "quot"
        ? truncated + (operator === "/" && !areNatural ? ` - (${isOff} ? 1 : 0)` : "")
        : `${a} % ${b}${operator === "%" && !areNatural ? ` + (${isOff} ? ${b} : 0)` : ""}`;
    const checked = mayBeUndefined(expression) ? `${b} === 0 ? ${FAIL} : ${result}` : result;
    return `(${a} = ${this.value(left)}, ${b} = ${this.value(right)}, ${checked})`;
  }

  /** The distance of the value from the low end. */
  private within(expression: Expression, range: Interval): string {
    return this.checked(this.value(expression), intervalOf(expression), range);
  }

  private checked(code: string, possible: Interval, range: Interval): string {
    if (includes(range, possible)) return minus(code, range.low);
    const t = this.temporary();
    return `((${t} = ${code}) >= ${range.low} && ${t} <= ${range.high} ? ${minus(t, range.low)} : ${FAIL})`;
  }

  private entry(place: Reference): string {
    const { slot, dimensions } = place.variable;
    const fixed = fixedSlotOf(place);
    if (fixed !== undefined) return String(this.base + fixed);
    const offsets = place.indices.map((index, at) => this.within(index, dimensions[at]));
    return `${this.base + slot} + ${offsets.reduce((outer, inner, at) => `(${outer}) * ${sizeOf(dimensions[at])} + ${inner}`)}`;
  }

  private fitted(code: string, possible: Interval, variable: Variable): string {
    if (!variable.wraps || includes(variable, possible)) return this.checked(code, possible, variable);
    const size = sizeOf(variable);
    return `(${minus(`${code} % ${size}`, variable.low)} % ${size} + ${size}) % ${size}`;
  }

  /** After a failure the entry may be anything, so nothing is written. */
  store(vector: string, place: Reference, code: string, possible: Interval): string {
    const value = this.fitted(code, possible, place.variable);
    return `{ const at = ${this.entry(place)}, value = ${value}; if (f) return false; ${vector}[at] = value; }`;
  }

  private temporary(): string {
    return `t${this.temporaries++}`;
  }
}

const ANYTHING = { low: -Infinity, high: Infinity };

export function compileTest(condition: Expression, base: number): Test {
  const writer = new Writer(base);
  return writer.compile(
    "s",
    [`const holds = ${writer.test(condition)};`],
    `f ? ${FAILS} : holds ? ${TRUE} : ${FALSE}`,
  );
}

export function compileOperation({ sends, receives, assignments }: RuleData, base: number): Operation {
  function part<T, F>(
    parameters: string,
    items: readonly T[],
    write: (writer: Writer, item: T, at: number) => string,
  ): F | null {
    const writer = new Writer(base);
    return items.length === 0
      ? null
      : writer.compile<F>(
          parameters,
          items.map((item, at) => write(writer, item, at)),
        );
  }
  return {
    send: part("s, m", sends, (writer, value, at) => `m[${at}] = ${writer.value(value)};`),
    receive: part("s, m, n", receives, (writer, place, at) => writer.store("n", place, `m[${at}]`, ANYTHING)),
    assign: part("s", assignments, (writer, { place, value }) =>
      writer.store("s", place, writer.value(value), intervalOf(value)),
    ),
  };
}
