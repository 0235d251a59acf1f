// Operations on values that are not small known integers. A pointer gets an address only when an operation needs its bits.
// That address is a symbol, so a proof holds wherever the objects lie.
import { compute, isComparison, type Operator } from "../../../cpds/program/operators.js";
import { UNMAPPED_BYTES } from "../../../cpds/program/program.js";
import type { Term, Terms } from "../../../cpds/program/terms.js";
import type { Memory } from "./memory.js";
import type { Model } from "./model.js";
import type { Path } from "./path.js";
import type { Evaluator } from "./routines.js";
import { FREED } from "./states.js";
import { Bytes, boxIn, indexIn, integerOf, isBoxed, isKnown, Pointer, type Value } from "./values.js";

/** What arithmetic needs of the running thread. */
export interface Surroundings {
  threadLocal(staticObject: number): Pointer;
  /** Notes undefined behaviour past which the run goes on. */
  doubt(message: string): void;
}

const REUSED = "a freed pointer can be compared with one to a block that may have taken its address";

export class Arithmetic implements Evaluator {
  private readonly terms: Terms;
  private readonly word: number;

  constructor(
    readonly model: Model,
    private readonly path: Path,
    private readonly memory: Memory,
    private readonly surroundings: Surroundings,
  ) {
    this.terms = model.terms;
    this.word = model.program.pointerWidth;
  }

  addressOf(staticObject: number): Value {
    const { program, pointers } = this.model;
    return program.statics[staticObject].isThreadLocal
      ? this.surroundings.threadLocal(staticObject)
      : pointers[staticObject];
  }

  apply(operator: Operator, a: Value, b: Value, width: number): Value {
    if (isKnown(a) && isKnown(b)) {
      const [x, y] = [a, b].map((each) => BigInt.asUintN(width, BigInt(each)));
      return integerOf(compute(operator, x, y, width), isComparison(operator) ? 1 : width);
    }
    const exact =
      a instanceof Pointer && b instanceof Pointer
        ? this.onPointers(operator, a, b)
        : a instanceof Pointer
          ? this.onPointer(operator, a, b, true)
          : b instanceof Pointer
            ? this.onPointer(operator, b, a, false)
            : undefined;
    return exact ?? this.valueOf(this.terms.apply(operator, this.termOf(a, width), this.termOf(b, width)));
  }

  resize(value: Value, from: number, to: number, isSigned: boolean): Value {
    if (from === to) return value;
    if (isKnown(value)) return integerOf(isSigned ? BigInt(value) : BigInt.asUintN(from, BigInt(value)), to);
    return this.valueOf(this.terms.resize(this.termOf(value, from), to, isSigned));
  }

  select(condition: Value, ifTrue: Value, ifFalse: Value, width: number): Value {
    const test = this.termOf(condition, 1);
    if (ifTrue instanceof Pointer || ifFalse instanceof Pointer)
      return this.path.decide(test) ? ifTrue : ifFalse;
    return this.valueOf(this.terms.if(test, this.termOf(ifTrue, width), this.termOf(ifFalse, width)));
  }

  /** Forks unless the condition is known. */
  holds(condition: Value): boolean {
    return typeof condition === "number" ? condition !== 0 : this.path.decide(this.termOf(condition, 1));
  }

  termOf(value: Value, width: number): Term {
    const { terms } = this;
    if (isKnown(value)) return terms.constant(value, width);
    if (value instanceof Pointer)
      return terms.apply("add", this.expose(value.object), this.termOf(value.offset, width));
    if (!(value instanceof Bytes)) return value;
    const shifted = value.codes.map((code, index) =>
      terms.apply("shl", terms.resize(this.byteOf(code), width, false), terms.constant(8 * index, width)),
    );
    return shifted.reduce((all, next) => terms.apply("or", all, next));
  }

  valueOf(term: Term): Value {
    if (term.kind === "constant") return integerOf(term.value, term.width);
    const [base, offset] = term.kind === "add" ? term.operands : [term];
    const object = this.model.addressed.get(base);
    if (object !== undefined) return this.pointerTo(object, offset ? this.valueOf(offset) : 0);
    // It throws if the term has grown too deep.
    this.model.conditions.symbolsIn(term);
    this.model.budget.charge(20);
    return term;
  }

  /** Whether the value was computed from the bits of an address. */
  isFromAddress(value: Value): boolean {
    const { boxes, addressed } = this.model;
    return (
      value instanceof Bytes || boxes.referencesOf(value).symbols.some((symbol) => addressed.has(symbol))
    );
  }

  private byteOf(code: number): Term {
    const { terms } = this;
    if (!isBoxed(code)) return terms.constant(code, 8);
    const whole = this.termOf(this.model.boxes.values[boxIn(code)], this.word);
    return terms.resize(terms.apply("lshr", whole, terms.constant(8 * indexIn(code), whole.width)), 8, false);
  }

  private pointerTo(object: number, offset: Value): Pointer {
    return new Pointer(object, typeof offset === "number" ? offset : this.termOf(offset, this.word));
  }

  private offsetOf({ offset }: Pointer): Value {
    return typeof offset !== "number" && offset.kind === "constant"
      ? integerOf(offset.value, this.word)
      : offset;
  }

  private onPointers(operator: Operator, a: Pointer, b: Pointer): Value | undefined {
    const [x, y] = [this.offsetOf(a), this.offsetOf(b)];
    if (a.object === b.object) {
      if (operator === "sub" || operator === "eq" || operator === "xor")
        return operator === "xor" && x !== y ? undefined : this.apply(operator, x, y, this.word);
      return operator === "ult" || operator === "slt" ? this.apply("slt", x, y, this.word) : undefined;
    }
    if (operator !== "eq" || this.isFromAddress(x) || this.isFromAddress(y)) return undefined;
    const blocks = [a, b].filter(({ object }) => this.model.objects.infoOf(object).region === "heap");
    if (blocks.length === 2 && blocks.some(({ object }) => this.memory.get(object).status === FREED))
      this.surroundings.doubt(REUSED);
    return 0;
  }

  private onPointer(operator: Operator, pointer: Pointer, other: Value, isLeft: boolean): Value | undefined {
    const { word } = this;
    const { object, offset } = pointer;
    if (typeof offset === "number" && typeof other === "number" && operator === "add")
      if (Math.abs(offset + other) < 2 ** 31) return new Pointer(object, offset + other);
    const onOffset = (op: Operator, operand = other) => this.apply(op, this.offsetOf(pointer), operand, word);
    if (operator === "add" || (operator === "sub" && isLeft))
      return this.isFromAddress(other) ? undefined : this.pointerTo(object, onOffset(operator));
    if (typeof other !== "number") return undefined;
    if (Math.abs(other) < UNMAPPED_BYTES) {
      if (operator === "eq") return 0;
      if (operator === "ult") return other < 0 === isLeft ? -1 : 0;
    }
    // The low bits of an address are those of its offset, which is where tags go.
    const { alignment } = this.model.objects.infoOf(object);
    const isLow = (bits: number) => bits >= 0 && bits < alignment;
    if (operator === "and" && isLow(other)) return onOffset(operator);
    if (operator === "and" ? isLow(-other - 1) : (operator === "or" || operator === "xor") && isLow(other))
      return this.pointerTo(object, onOffset(operator));
    // Rounding down past the object's alignment, as an arena does, leaves an offset that depends on the address.
    if (operator === "and" && other < 0 && -other < UNMAPPED_BYTES) {
      const dropped = this.terms.apply("and", this.termOf(pointer, word), this.termOf(~other, word));
      return this.pointerTo(object, onOffset("sub", dropped));
    }
    const isModulus = operator === "urem" && isLeft && other > 0 && alignment % other === 0;
    return isModulus ? onOffset("and", other - 1) : undefined;
  }

  /** The symbol for the object's address. The first use says where it may lie. */
  private expose(object: number): Term {
    const { terms, model, path, memory, word } = this;
    const base = model.addressSymbol(object);
    const known = model.conditions.symbolsOfSet(path.set);
    if (known.has(base)) return base;
    memory.share({ objects: object < 0 ? [] : [object], symbols: [] });
    const constant = (value: number | bigint) => terms.constant(value, word);
    const below = (a: Term, b: Term) => terms.apply("ult", a, b);
    const endOf = (start: Term, each: number) =>
      terms.apply("add", start, this.termOf(memory.get(each).size, word));
    const end = endOf(base, object);
    const top = constant(2 ** Math.min(word, 47) - UNMAPPED_BYTES);
    const lowBits = terms.apply("and", base, constant(model.objects.infoOf(object).alignment - 1));
    const facts = [below(constant(UNMAPPED_BYTES - 1), base), terms.not(below(end, base)), below(end, top)];
    for (const symbol of known) {
      const other = model.addressed.get(symbol);
      if (other === undefined || [object, other].some((each) => memory.get(each).status === FREED)) continue;
      const apart = terms.or(terms.not(below(symbol, end)), terms.not(below(base, endOf(symbol, other))));
      facts.push(apart, terms.not(terms.apply("eq", base, symbol)));
    }
    path.add(terms.and(terms.equals(lowBits, 0), ...facts));
    return base;
  }
}
