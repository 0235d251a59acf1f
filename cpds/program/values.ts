// The values of a concrete run, and what a term makes of them.
import type { DataType } from "./data-types.js";
import { compute, isComparison, type Operator } from "./operators.js";
import type { Origin } from "./queries.js";
import type { Term } from "./terms.js";

export interface MemoryObject {
  /** Objects are numbered as they are made. */
  readonly id: number;
  readonly origin: Origin;
  readonly region: "static" | "frame" | "heap" | "handle";
  readonly address: bigint;
  readonly size: bigint;
  /** The thread that made it. A thread-local variable is made by its own thread. */
  readonly thread: number;
  /** How many objects that thread had made before. Unlike `id`, it does not depend on the other threads. */
  readonly serial: number;
  readonly name?: string;
  readonly type?: DataType;
  /** The thread whose handle it is. */
  readonly handleOf?: number;
  readonly procedure?: number;
  readonly isConstant?: boolean;
  readonly isLibrary?: boolean;
  readonly missing?: string;
  readonly partial?: string;
}

/** A value that is not known, and the site that made it. */
export interface Guess {
  readonly reason: string;
  readonly site: number;
}

export interface Value {
  readonly bits: bigint;
  /** The object from whose address it was computed. */
  readonly object?: MemoryObject;
  readonly guess?: Guess;
}

export const plain = (bits: bigint): Value => ({ bits, object: undefined, guess: undefined });
export const ZERO = plain(0n);

export const addressOf = (object: MemoryObject): Value => ({
  bits: object.address,
  object,
  guess: undefined,
});

export function truncated({ bits, object, guess }: Value, width: number): Value {
  return { bits: BigInt.asUintN(width, bits), object, guess };
}

/** Whether the operand alone gives the result, so that a guess in the other does not matter. */
function decides(operator: Operator, { bits, guess }: Value, width: number): boolean {
  if (guess) return false;
  if (operator === "or") return BigInt.asIntN(width, bits) === -1n;
  return (operator === "and" || operator === "mul") && bits === 0n;
}

function apply(operator: Operator, a: Value, b: Value, width: number): Value {
  const guess = a.guess ?? b.guess;
  return {
    bits: compute(operator, a.bits, b.bits, width),
    object: isComparison(operator) || (a.object && b.object) ? undefined : (a.object ?? b.object),
    guess: guess && !decides(operator, a, width) && !decides(operator, b, width) ? guess : undefined,
  };
}

/** `known` keeps a term that shares its operands from costing as much as the tree that it stands for. */
export function evaluate(term: Term, read: (variable: number) => Value, known?: Map<Term, Value>): Value {
  if (term.kind === "constant") return plain(term.value);
  if (term.kind === "variable") return read(term.variable);
  let value = known?.get(term);
  if (value) return value;
  const { operands } = term;
  const shared = known ?? (operands.some((operand) => operand.operands.length) ? new Map() : undefined);
  const first = evaluate(operands[0], read, shared);
  if (term.kind === "if") {
    value = evaluate(operands[first.bits ? 1 : 2], read, shared);
    if (first.guess) value = { ...value, guess: first.guess };
  } else if (term.kind === "signExtend")
    value = truncated({ ...first, bits: BigInt.asIntN(operands[0].width, first.bits) }, term.width);
  else if (term.kind === "zeroExtend" || term.kind === "truncate") value = truncated(first, term.width);
  else value = apply(term.kind, first, evaluate(operands[1], read, shared), operands[0].width);
  known?.set(term, value);
  return value;
}
