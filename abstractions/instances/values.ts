// The program's terms as terms over the instance's variables. No address is ever fixed: what would depend on one is a doubt.
import { getOrAdd } from "../../cpds/collections.js";
import { compute, isComparison, type Operator } from "../../cpds/program/operators.js";
import { UNMAPPED_BYTES } from "../../cpds/program/program.js";
import type { Term, Terms } from "../../cpds/program/terms.js";
import { moved } from "./offsets.js";
import {
  ANY,
  BASE_WIDTH,
  constantIn,
  exactly,
  INTEGER,
  mayPoint,
  NOTHING,
  type Numbers,
  numbersOf,
  OPEN,
  type Range,
  STALE,
  unite,
} from "./ranges.js";
import type { Block, Holder, Unit } from "./unit.js";

export interface Value {
  readonly base: Term;
  readonly bits: Term;
  readonly range: Range;
}

const MOST_PAIRS = 256;

/** In pairs, so that a long array gives a shallow term. */
export function anyOf(terms: Terms, conditions: readonly Term[]): Term {
  if (conditions.length <= 2) return terms.or(...conditions);
  const half = conditions.length >> 1;
  return terms.or(anyOf(terms, conditions.slice(0, half)), anyOf(terms, conditions.slice(half)));
}

export class Values {
  readonly terms: Terms;
  /** Conditions under which a value that was made is not the program's. */
  private doubts: Term[] = [];

  constructor(private readonly unit: Unit) {
    this.terms = unit.terms;
  }

  takeDoubt(): Term {
    return anyOf(this.terms, this.doubts.splice(0));
  }

  /** What the range fixes becomes a constant. */
  of(base: Term | undefined, bits: Term, range: Range): Value {
    const [only = INTEGER] = range.keys();
    const constant = constantIn(range);
    return {
      base: base && range.size > 1 ? base : this.terms.constant(only, BASE_WIDTH),
      bits: constant === undefined ? bits : this.terms.constant(constant, bits.width),
      range,
    };
  }

  heldBy({ base, bits }: Holder, range: Range): Value {
    return this.of(base, bits, range);
  }

  integer(bits: Term, numbers: Numbers = OPEN): Value {
    if (bits.kind === "constant") return this.of(undefined, bits, exactly(INTEGER, bits.value));
    return this.of(undefined, bits, numbers === OPEN ? ANY : new Map([[INTEGER, numbers]]));
  }

  constant(value: bigint | number, width: number): Value {
    return this.integer(this.terms.constant(value, width));
  }

  addressOf({ base }: Block): Value {
    return this.of(undefined, this.terms.constant(0, this.unit.program.pointerWidth), exactly(base, 0n));
  }

  evaluate(term: Term, lookUp: (variable: number) => Value, done = new Map<Term, Value>()): Value {
    const of = (operand: Term) => this.evaluate(operand, lookUp, done);
    const [a, b, c] = term.operands;
    return getOrAdd(done, term, () => {
      const { kind, width } = term;
      if (kind === "constant") return this.constant(term.value, width);
      if (kind === "variable") return lookUp(term.variable);
      if (kind === "if") return this.choose(of(a).bits, of(b), of(c));
      if (kind === "zeroExtend" || kind === "signExtend" || kind === "truncate")
        return this.resize(of(a), width, kind === "signExtend");
      return this.apply(kind, of(a), of(b));
    });
  }

  choose(condition: Term, a: Value, b: Value): Value {
    const { terms } = this;
    if (condition.kind === "constant") return condition.value ? a : b;
    return this.of(
      terms.if(condition, a.base, b.base),
      terms.if(condition, a.bits, b.bits),
      unite(a.range, b.range),
    );
  }

  resize(value: Value, width: number, isSigned = false): Value {
    const from = value.bits.width;
    if (from === width) return value;
    const { values, isOpen } = this.asNumbers(value);
    const fitted = [...values].map((each) =>
      BigInt.asUintN(width, isSigned ? BigInt.asIntN(from, each) : each),
    );
    return this.integer(this.terms.resize(value.bits, width, isSigned), numbersOf(INTEGER, fitted, isOpen));
  }

  /** For a use that is exact only if the value refers to no object. */
  asNumbers(value: Value): Numbers {
    if (mayPoint(value.range)) this.doubts.push(this.terms.not(this.terms.equals(value.base, INTEGER)));
    return value.range.get(INTEGER) ?? OPEN;
  }

  apply(operator: Operator, a: Value, b: Value): Value {
    const { terms } = this;
    const [isLeft, isRight] = [mayPoint(a.range), mayPoint(b.range)];
    if (operator === "add" && isRight && (!isLeft || !b.range.has(INTEGER))) return this.move(operator, b, a);
    if (isLeft && (operator === "add" || (operator === "sub" && !isRight))) return this.move(operator, a, b);
    if (operator === "eq" && (isLeft || isRight)) return this.integer(this.equal(a, b));
    const bits = terms.apply(operator, a.bits, b.bits);
    if (isLeft && isRight && (operator === "sub" || operator === "ult")) {
      const isKnown = (value: Value) =>
        this.where(value, (base, below) =>
          base === INTEGER
            ? terms.true
            : base === STALE
              ? terms.false
              : below(this.unit.blocks[base].size + 1),
        );
      this.doubts.push(terms.not(terms.and(terms.apply("eq", a.base, b.base), isKnown(a), isKnown(b))));
      return this.integer(bits);
    }
    return this.integer(bits, this.combine(operator, this.asNumbers(a), this.asNumbers(b), a.bits.width));
  }

  private combine(operator: Operator, a: Numbers, b: Numbers, width: number): Numbers {
    if (a.isOpen || b.isOpen) return isComparison(operator) ? numbersOf(INTEGER, [0n, 1n]) : OPEN;
    return numbersOf(
      INTEGER,
      [...a.values].flatMap((x) => [...b.values].map((y) => compute(operator, x, y, width))),
    );
  }

  private move(operator: "add" | "sub", pointer: Value, distance: Value): Value {
    const by = this.asNumbers(distance);
    const { width } = pointer.bits;
    let range = NOTHING;
    for (const [base, from] of pointer.range) {
      const block = this.unit.blocks[base];
      const to =
        base === INTEGER
          ? this.combine(operator, from, by, width)
          : block
            ? moved(block, from, operator, distance.bits, by)
            : OPEN;
      range = unite(range, new Map([[base, to]]));
    }
    return this.of(pointer.base, this.terms.apply(operator, pointer.bits, distance.bits), range);
  }

  /** A condition that is given for each base. `below` says whether the bits, plus a shift, are less than a limit. */
  where(
    value: Value,
    condition: (base: number, below: (limit: number, shift?: number) => Term) => Term,
  ): Term {
    const { terms } = this;
    const { width } = value.bits;
    const parts = [...value.range].map(([base, { values, isOpen }]) => {
      const holds = condition(base, (limit, shift = 0) => {
        const below = (bits: Term) =>
          terms.apply(
            "ult",
            terms.apply("add", bits, terms.constant(shift, width)),
            terms.constant(limit, width),
          );
        const [one, ...others] = new Set(
          isOpen ? [] : [...values].map((each) => below(terms.constant(each, width))),
        );
        return limit <= 0 ? terms.false : one && others.length === 0 ? one : below(value.bits);
      });
      return { base, holds };
    });
    if (parts.every(({ holds }) => holds === terms.true)) return terms.true;
    return anyOf(
      terms,
      parts.map(({ base, holds }) => terms.and(terms.equals(value.base, base), holds)),
    );
  }

  /** An integer that is the address of nothing, wherever the objects lie. */
  isUnmapped(value: Value): Term {
    return this.where(value, (base, below) =>
      base === INTEGER ? below(2 * UNMAPPED_BYTES, UNMAPPED_BYTES) : this.terms.false,
    );
  }

  /** Whether it is the start of this object, or 0 for INTEGER. */
  isAt(value: Value, base: number): Term {
    return this.where(value, (each, below) => (each === base ? below(1) : this.terms.false));
  }

  private equal(a: Value, b: Value): Term {
    const { terms } = this;
    const split = ({ bits, range }: Value) =>
      [...range].map((part) => this.of(undefined, bits, new Map([part])));
    const isAlwaysKnown =
      a.range.size * b.range.size <= MOST_PAIRS &&
      split(a).every((x) => split(b).every((y) => this.canCompare(x, y) === terms.true));
    if (!isAlwaysKnown) this.doubts.push(terms.not(this.canCompare(a, b)));
    // Where both are pointers into the same object, the bits often need no look.
    const bitsUnder = (value: Value, other: Value) => {
      const common = constantIn(new Map([...value.range].filter(([base]) => other.range.has(base))));
      return common === undefined ? value.bits : terms.constant(common, value.bits.width);
    };
    return terms.and(this.haveSameBase(a, b), terms.apply("eq", bitsUnder(a, b), bitsUnder(b, a)));
  }

  private haveSameBase(a: Value, b: Value): Term {
    const mayHave = [...a.range.keys()].some((base) => b.range.has(base));
    return mayHave ? this.terms.apply("eq", a.base, b.base) : this.terms.false;
  }

  /** Values with different bases differ for certain only inside live objects, or if one is an address that nothing has. */
  private canCompare(a: Value, b: Value): Term {
    const { terms } = this;
    const { blocks } = this.unit;
    const is = (value: Value, base: number) =>
      value.range.has(base) ? terms.equals(value.base, base) : terms.false;
    const isInside = (value: Value) =>
      this.where(value, (base, below) => {
        const block = blocks[base];
        if (!block || block.missing) return terms.false;
        const size = block.procedure === undefined ? block.size : 1;
        return terms.and(below(size), terms.not(block.isDead ?? terms.false));
      });

    const isMappedOrInteger = (value: Value) =>
      this.where(value, (base, below) => {
        const size = blocks[base]?.size ?? 0;
        return base === INTEGER ? terms.true : below(Math.max(1, size));
      });
    const isNonNull = (value: Value) =>
      this.where(value, (base, below) =>
        base === INTEGER ? terms.true : below((blocks[base]?.size ?? 0) + UNMAPPED_BYTES - 1),
      );
    const isKnownBeside = (integer: Value, other: Value) =>
      terms.and(
        this.isUnmapped(integer),
        constantIn(integer.range) === 0n ? isNonNull(other) : isMappedOrInteger(other),
      );
    return terms.or(
      terms.and(this.haveSameBase(a, b), terms.not(terms.and(is(a, STALE), is(b, STALE)))),
      terms.and(isInside(a), isInside(b)),
      isKnownBeside(a, b),
      isKnownBeside(b, a),
    );
  }
}
