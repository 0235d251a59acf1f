// Gives variables their slots, and checks their ranges and first values.
import { type Name, quote, type Reporter } from "../../diagnostics.js";
import { countOf, type Interval, sizeOf, type Variable } from "../data/expression.js";
import { includes } from "../data/intervals.js";
import { GREATEST_VALUE, LIMITS, tooMany } from "./limits.js";

interface PlacedValue {
  readonly at: number;
  readonly value: number;
}

export interface VariableDeclaration {
  readonly dimensions: readonly Interval[];
  readonly type: Interval | "bool";
  readonly wraps: boolean;
  /** One for all elements, one for each, or a function of the element's position. By default 0. */
  readonly initial?: PlacedValue | readonly PlacedValue[] | ((element: number) => number);
  readonly isHidden?: true;
}

const VALUES = { low: -GREATEST_VALUE, high: GREATEST_VALUE };

export class VariableAssembler {
  readonly all: Variable[] = [];
  /** Where the first is declared. */
  firstAt: number | undefined;
  private slots = 0;

  constructor(private readonly reporter: Reporter) {}

  /** Scopes are the caller's business. Throws InputError. */
  add({ text, at }: Name, owner: number | null, declaration: VariableDeclaration): Variable {
    const { reporter } = this;
    const { dimensions, type, wraps, initial = { at, value: 0 }, isHidden } = declaration;
    const { low, high } = type === "bool" ? { low: 0, high: 1 } : type;
    const name = quote(text);
    for (const range of [...dimensions, { low, high }]) {
      const shown = `the range ${range.low}..${range.high} of ${name}`;
      if (sizeOf(range) < 1) reporter.fail(at, "empty-range", `${shown} is empty`, "both ends are included");
      if (!includes(VALUES, range)) reporter.fail(at, "limit", `${shown} goes beyond ±${GREATEST_VALUE}`);
    }
    const length = countOf(dimensions);
    const slot = this.slots;
    this.slots += length;
    if (this.slots > LIMITS.slots.most) reporter.fail(at, "limit", tooMany("slots"));

    const given =
      typeof initial === "function"
        ? Array.from({ length }, (_, element) => ({ at, value: initial(element) }))
        : "value" in initial
          ? Array.from({ length }, () => initial)
          : initial;
    if (given.length !== length) {
      const message = `${name} has ${length} element${length === 1 ? "" : "s"}, but the list has ${given.length}`;
      reporter.fail(
        given[0]?.at ?? at,
        "bad-initial-value",
        message,
        "give one value for each, or one for all",
      );
    }
    const outside = given.find(({ value }) => value < low || value > high);
    if (outside) {
      const message = `${name} starts at ${outside.value}, which is outside its range ${low}..${high}`;
      const hint = declaration.initial ? undefined : `give it a first value, as in: = ${low}`;
      reporter.error(outside.at, "bad-initial-value", message, hint);
    }
    const values = given.map(({ value }) => value);
    const shape = { low, high, dimensions, isBoolean: type === "bool", wraps, ...(isHidden && { isHidden }) };
    const variable = { name: text, owner, slot, initial: values, ...shape };
    this.firstAt ??= at;
    this.all.push(variable);
    return variable;
  }
}
