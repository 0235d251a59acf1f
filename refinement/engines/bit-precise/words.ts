// A value as one 32-bit word: most are the number itself, sign-extended; the rest index a table of terms.

import { Numbering } from "../../../cpds/collections.js";
import { compute } from "../../../cpds/program/operators.js";
import type { Term, Terms } from "../../../cpds/program/terms.js";
import { LimitReached, setOption } from "../../../cpds/reason.js";

const FIRST_BOX = -(2 ** 31);
const MAX_BOXES = 2 ** 20;
const LEAST_NUMBER = FIRST_BOX + MAX_BOXES;
/** What a compiled term gives when its value, or one on the way, is no plain number. */
const NO_NUMBER = LEAST_NUMBER - 1;

export const isNumber = (word: number): boolean => word >= LEAST_NUMBER;
const checked = (value: number) => (value >= LEAST_NUMBER && value < 2 ** 31 ? value | 0 : NO_NUMBER);
const numberOf = (value: bigint, width: number) => checked(Number(BigInt.asIntN(width, value)));

export class Words {
  private readonly boxed = new Numbering<Term>();

  constructor(private readonly terms: Terms) {}

  wordOf(term: Term): number {
    const word = term.kind === "constant" ? numberOf(term.value, term.width) : NO_NUMBER;
    if (isNumber(word)) return word;
    const box = this.boxed.numberOf(term, term);
    if (box >= MAX_BOXES)
      throw new LimitReached("size", "the search met too many different values", setOption("contextBound"));
    return FIRST_BOX + box;
  }

  termOf(word: number, width: number): Term {
    return isNumber(word) ? this.terms.constant(word, width) : this.boxed.values[word - FIRST_BOX];
  }
}

export type Compiled = (state: Int32Array) => number;

/** Compiled terms are trees, so one that shares many subterms is left to the slow path. */
const MAX_NODES = 1000;

function wrapping(width: number): (value: number) => number {
  const shift = 32 - width;
  return shift < 0 ? checked : (value) => checked((value << shift) >> shift);
}

function operation(term: Term): (a: number, b: number) => number {
  const { kind, width } = term;
  const from = term.operands[0].width;
  const wrap = wrapping(width);
  const unsigned = (value: number) => BigInt.asUintN(from, BigInt(value));
  switch (kind) {
    case "add":
      return (a, b) => wrap(a + b);
    case "sub":
      return (a, b) => wrap(a - b);
    case "mul":
      return (a, b) => wrap(width > 32 ? a * b : Math.imul(a, b));
    case "and":
      return (a, b) => checked(a & b);
    case "or":
      return (a, b) => checked(a | b);
    case "xor":
      return (a, b) => checked(a ^ b);
    case "eq":
      return (a, b) => (a === b ? -1 : 0);
    case "slt":
      return (a, b) => (a < b ? -1 : 0);
    case "ult":
      return (a, b) => (a >>> 0 < b >>> 0 ? -1 : 0);
    case "signExtend":
    case "truncate":
      return wrap;
    case "zeroExtend":
      return (a) => (a >= 0 ? a : checked(a + 2 ** from));
    case "constant":
    case "variable":
    case "if":
      throw new Error(`${kind} is no operation`);
    default:
      return (a, b) => numberOf(compute(kind, unsigned(a), unsigned(b), from), width);
  }
}

/** Evaluates a term on a state. A result that fails `isNumber` means that it must be evaluated symbolically. */
export function compile(whole: Term, slotOf: (variable: number) => number): Compiled {
  let nodes = 0;
  function visit(term: Term): Compiled {
    if (++nodes > MAX_NODES) return () => NO_NUMBER;
    if (term.kind === "constant") {
      const word = numberOf(term.value, term.width);
      return () => word;
    }
    if (term.kind === "variable") {
      const slot = slotOf(term.variable);
      return (state) => state[slot];
    }
    const [first, second = () => 0, third] = term.operands.map(visit);
    if (term.kind === "if") {
      return (state) => {
        const condition = first(state);
        return isNumber(condition) ? (condition ? second : third)(state) : NO_NUMBER;
      };
    }
    const operate = operation(term);
    return (state) => {
      const a = first(state);
      const b = second(state);
      return isNumber(a) && isNumber(b) ? operate(a, b) : NO_NUMBER;
    };
  }
  return visit(whole);
}
