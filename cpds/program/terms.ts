// Bit-vector terms. A condition is a term of one bit.
import { reachableFrom } from "../collections.js";
import { compute, isComparison, type Operator } from "./operators.js";

type Shape =
  | { readonly kind: "constant"; readonly value: bigint }
  | { readonly kind: "variable"; readonly variable: number }
  /** Condition, value if 1, value if 0. */
  | { readonly kind: "if" }
  /** One operand, brought to the term's width. */
  | { readonly kind: "zeroExtend" | "signExtend" | "truncate" }
  | { readonly kind: Operator };

/** Equal terms of one table are the same object. */
export type Term = Shape & {
  readonly id: number;
  readonly width: number;
  readonly operands: readonly Term[];
};

const COMMUTATIVE: ReadonlySet<Operator> = new Set(["add", "mul", "and", "or", "xor", "eq"]);
const KEEP_UNDER_ZERO: ReadonlySet<Operator> = new Set(["add", "or", "xor", "shl", "lshr", "ashr"]);

/** Makes terms, and folds what is constant. */
export class Terms {
  private readonly table = new Map<string, Term>();
  readonly true = this.constant(1n, 1);
  readonly false = this.constant(0n, 1);

  get size(): number {
    return this.table.size;
  }

  private intern(shape: Shape, width: number, operands: readonly Term[] = []): Term {
    const detail = "value" in shape ? shape.value : "variable" in shape ? shape.variable : "";
    let key = `${shape.kind} ${width} ${detail}`;
    for (const { id } of operands) key += `,${id}`;
    let term = this.table.get(key);
    if (!term) {
      term = Object.assign(shape, { id: this.table.size, width, operands });
      this.table.set(key, term);
    }
    return term;
  }

  constant(value: bigint | number, width: number): Term {
    return this.intern({ kind: "constant", value: BigInt.asUintN(width, BigInt(value)) }, width);
  }

  variable(variable: number, width: number): Term {
    return this.intern({ kind: "variable", variable }, width);
  }

  not(term: Term): Term {
    return this.apply("xor", term, this.constant(-1, term.width));
  }

  and(...conditions: Term[]): Term {
    return conditions.reduce((all, next) => this.apply("and", all, next), this.true);
  }

  or(...conditions: Term[]): Term {
    return conditions.reduce((any, next) => this.apply("or", any, next), this.false);
  }

  equals(term: Term, value: bigint | number): Term {
    return this.apply("eq", term, this.constant(value, term.width));
  }

  apply(operator: Operator, a: Term, b: Term): Term {
    if (a.width !== b.width) throw new Error(`${operator} of ${a.width} and ${b.width} bits`);
    const width = isComparison(operator) ? 1 : a.width;
    if (a.kind === "constant" && b.kind === "constant")
      return this.constant(compute(operator, a.value, b.value, a.width), width);
    if (COMMUTATIVE.has(operator) && b.kind !== "constant" && (a.kind === "constant" || a.id > b.id))
      return this.apply(operator, b, a);
    if (a === b) {
      if (operator === "and" || operator === "or") return a;
      if (operator === "eq") return this.true;
      if (operator === "sub" || operator === "xor" || isComparison(operator)) return this.constant(0, width);
    }
    const simpler = b.kind === "constant" ? this.withConstant(operator, a, b.value) : undefined;
    return simpler ?? this.intern({ kind: operator }, width, [a, b]);
  }

  private withConstant(operator: Operator, a: Term, value: bigint): Term | undefined {
    const constant = (of: bigint) => this.constant(of, a.width);
    const isOnes = BigInt.asIntN(a.width, value) === -1n;
    const [inner, last] = a.operands;
    if (operator === "sub") return this.apply("add", a, constant(-value));
    if (value === 0n && KEEP_UNDER_ZERO.has(operator)) return a;
    if (value === 0n && (operator === "and" || operator === "mul")) return constant(0n);
    if ((isOnes && operator === "and") || (value === 1n && operator === "mul")) return a;
    if (isOnes && operator === "or") return constant(value);
    if (a.kind === operator && (operator === "add" || operator === "xor") && last.kind === "constant")
      return this.apply(operator, inner, constant(compute(operator, last.value, value, a.width)));
    if (operator !== "eq") return undefined;
    if (a.width === 1) return isOnes ? a : this.not(a);
    if (a.kind === "add" && last.kind === "constant") return this.equals(inner, value - last.value);
    if (a.kind === "zeroExtend") return value >> BigInt(inner.width) ? this.false : this.equals(inner, value);
    if (a.kind === "if" && last.kind === "constant" && a.operands[2].kind === "constant")
      return this.if(inner, this.equals(last, value), this.equals(a.operands[2], value));
    return undefined;
  }

  if(condition: Term, ifTrue: Term, ifFalse: Term): Term {
    if (condition === this.true || ifTrue === ifFalse) return ifTrue;
    if (condition === this.false) return ifFalse;
    if (ifTrue === this.true) return this.or(condition, ifFalse);
    if (ifTrue === this.false) return this.and(this.not(condition), ifFalse);
    return this.intern({ kind: "if" }, ifTrue.width, [condition, ifTrue, ifFalse]);
  }

  resize(term: Term, width: number, isSigned: boolean): Term {
    if (width === term.width) return term;
    if (term.kind === "constant")
      return this.constant(isSigned ? BigInt.asIntN(term.width, term.value) : term.value, width);
    const isExtended = term.kind === "zeroExtend" || term.kind === "signExtend";
    if (term.kind === "zeroExtend" || (isExtended && (isSigned || width < term.width)))
      return this.resize(term.operands[0], width, term.kind === "signExtend");
    const kind = width < term.width ? "truncate" : isSigned ? "signExtend" : "zeroExtend";
    return this.intern({ kind }, width, [term]);
  }

  /** Replaces variables, all at once. `done` may be shared by calls with the same replacement. */
  substitute(
    term: Term,
    replace: (variable: number) => Term | undefined,
    done = new Map<Term, Term>(),
  ): Term {
    if (term.kind === "constant") return term;
    if (term.kind === "variable") return replace(term.variable) ?? term;
    let result = done.get(term);
    if (result) return result;
    const [a, b, c] = term.operands.map((operand) => this.substitute(operand, replace, done));
    if (term.kind === "if") result = this.if(a, b, c);
    else if (term.kind === "zeroExtend" || term.kind === "signExtend" || term.kind === "truncate")
      result = this.resize(a, term.width, term.kind === "signExtend");
    else result = this.apply(term.kind, a, b);
    done.set(term, result);
    return result;
  }
}

/** The terms themselves included. */
export function subtermsOf(terms: Iterable<Term>): Set<Term> {
  return reachableFrom(terms, ({ operands }) => operands);
}

export function variablesIn(...terms: Term[]): Set<number> {
  const found = new Set<number>();
  for (const term of subtermsOf(terms)) if (term.kind === "variable") found.add(term.variable);
  return found;
}
