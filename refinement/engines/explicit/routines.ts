// A procedure, prepared for the search: its terms are closures, which are quick on small known integers.
import { getOrAdd } from "../../../cpds/collections.js";
import { liveRegisters, registersIn, successorsOf, termsOf } from "../../../cpds/program/liveness.js";
import { isComparison, type Operator } from "../../../cpds/program/operators.js";
import type { CheckKind, Instruction, Procedure } from "../../../cpds/program/program.js";
import type { Term } from "../../../cpds/program/terms.js";
import { integerOf, type Value } from "./values.js";

/** What a term needs beyond small integers. */
export interface Evaluator {
  addressOf(staticObject: number): Value;
  apply(operator: Operator, a: Value, b: Value, width: number): Value;
  resize(value: Value, from: number, to: number, isSigned: boolean): Value;
  select(condition: Value, ifTrue: Value, ifFalse: Value, width: number): Value;
}

export type Compiled = (registers: readonly Value[], evaluator: Evaluator) => Value;

/** The operator on numbers. It gives NaN where that would not be exact. */
function onNumbers(operator: Operator, width: number): (a: number, b: number) => number {
  const shift = 32 - width;
  const limit = 2 ** Math.min(width - 1, 53);
  const wrap =
    shift < 0 ? (x: number) => (Math.abs(x) < limit ? x + 0 : NaN) : (x: number) => (x << shift) >> shift;
  const small = (operate: (a: number, b: number) => number) =>
    shift < 0 ? (a: number, b: number) => ((a | 0) === a && (b | 0) === b ? operate(a, b) : NaN) : operate;
  const isDistance = (b: number) => b >= 0 && b < Math.min(width, 32);
  switch (operator) {
    case "add":
      return (a, b) => wrap(a + b);
    case "sub":
      return (a, b) => wrap(a - b);
    case "mul":
      return shift < 0 ? (a, b) => wrap(a * b) : (a, b) => wrap(Math.imul(a, b));
    case "udiv":
    case "sdiv":
      return (a, b) => (a >= 0 && b > 0 ? (a - (a % b)) / b : NaN);
    case "urem":
    case "srem":
      return (a, b) => (a >= 0 && b > 0 ? a % b : NaN);
    case "and":
      return small((a, b) => a & b);
    case "or":
      return small((a, b) => a | b);
    case "xor":
      return small((a, b) => a ^ b);
    case "shl":
      return (a, b) => (isDistance(b) ? wrap(shift < 0 ? a * 2 ** b : a << b) : NaN);
    case "lshr":
      return (a, b) => (isDistance(b) && a >= 0 ? Math.floor(a / 2 ** b) : NaN);
    case "ashr":
      return (a, b) => (isDistance(b) ? Math.floor(a / 2 ** b) : NaN);
    case "eq":
      return (a, b) => (a === b ? -1 : 0);
    case "slt":
      return (a, b) => (a < b ? -1 : 0);
    case "ult":
      return (a, b) => ((a < 0 === b < 0 ? a < b : b < 0) ? -1 : 0);
  }
}

export function compile(term: Term, done = new Map<Term, Compiled>()): Compiled {
  return getOrAdd(done, term, (): Compiled => {
    const { width } = term;
    if (term.kind === "constant") {
      const value = integerOf(term.value, width);
      return () => value;
    }
    if (term.kind === "variable") {
      const { variable } = term;
      return variable < 0
        ? (_, evaluator) => evaluator.addressOf(~variable)
        : (registers) => registers[variable];
    }
    const [first, second, third] = term.operands.map((operand) => compile(operand, done));
    const from = term.operands[0].width;
    const { kind } = term;
    if (kind === "if")
      return (registers, evaluator) => {
        const condition = first(registers, evaluator);
        if (typeof condition === "number") return (condition ? second : third)(registers, evaluator);
        return evaluator.select(condition, second(registers, evaluator), third(registers, evaluator), width);
      };
    if (kind === "signExtend" || kind === "zeroExtend" || kind === "truncate")
      return (registers, evaluator) => {
        const value = first(registers, evaluator);
        if (typeof value === "number") {
          if (kind === "signExtend" || (kind === "zeroExtend" && value >= 0)) return value;
          if (kind === "zeroExtend" && from <= 32) return value + 2 ** from;
          if (kind === "truncate" && width <= 32) return (value << (32 - width)) >> (32 - width);
        }
        return evaluator.resize(value, from, width, kind === "signExtend");
      };
    const operate = onNumbers(kind, isComparison(kind) ? from : width);
    return (registers, evaluator) => {
      const a = first(registers, evaluator);
      const b = second(registers, evaluator);
      const result = typeof a === "number" && typeof b === "number" ? operate(a, b) : NaN;
      return Number.isNaN(result) ? evaluator.apply(kind, a, b, from) : result;
    };
  });
}

/**
 * "plain" and "atomic" accesses can race. "lock" is for locking, unlocking and the library's bookkeeping, whose order among
 * each other the locks fix. "other" is for what can tell that order but is no race: a trylock, or the end of a variable.
 */
export type Role = "plain" | "atomic" | "lock" | "other";

/** Instructions come in many shapes, so what every step reads is copied into one. */
export interface Step {
  /** "skip" where the instruction cannot matter to the search. */
  readonly op: Instruction["op"] | "skip";
  readonly instruction: Instruction;
  /** Unique in the program. */
  readonly name: string;
  /** The register that it writes, or -1 if there is none or nothing reads it. */
  readonly to: number;
  /** That of what it stores, or of its register even if nothing reads it. */
  readonly width: number;
  /** For a load or a store. */
  readonly role: Role;
  /** For a jump, and for a branch if its condition holds and if not. */
  readonly targets: readonly number[];
  /** Its terms, in the order of `operandsOf`. */
  readonly operands: readonly Compiled[];
  /** The origins of the objects for which its access has been seen to conflict with another thread's. */
  readonly conflicting: Set<number>;
}

function operandsOf(each: Instruction): readonly Term[] {
  if (each.op === "call") return [each.callee, ...each.args];
  if (each.op === "store") return [each.address, each.value];
  if (each.op === "update") return [each.address, each.when, each.value];
  if (each.op === "copy") return [each.target, each.source, each.size];
  if (each.op === "fill") return [each.target, each.byte, each.size];
  return each.op === "wait" ? [each.condition, each.mutex] : termsOf(each);
}

/** What the question changes about the search. */
export interface Aims {
  /** Such a search can only prove. */
  readonly forgetsArrays: boolean;
  /** Otherwise a wait can always end, so no signal matters; and no state is needed in which a thread waits in mid-transaction. */
  readonly findsDeadlocks: boolean;
  /** Those of the checks. */
  readonly kinds: ReadonlySet<CheckKind>;
  readonly unwind?: number;
}

const ROLES = { plain: "plain", atomic: "atomic", internal: "lock" } as const;
const PURE = ["assign", "input", "float", "self"];

export class Routine {
  readonly steps: readonly Step[];
  private readonly masks: readonly bigint[];
  private readonly live: (readonly number[])[] = [];

  constructor(
    readonly procedure: Procedure,
    readonly index: number,
    { kinds, unwind }: Aims,
  ) {
    // For leaks, a variable holds its block even if it is never read again.
    const named = procedure.registers.reduce(
      (mask, { name }, register) => (name && kinds.has("leaks") ? mask | (1n << BigInt(register)) : mask),
      0n,
    );
    this.masks = liveRegisters(procedure, unwind !== undefined).map((mask) => mask | named);
    const done = new Map<Term, Compiled>();
    this.steps = procedure.code.map((instruction, position) => {
      const to = "to" in instruction ? instruction.to : undefined;
      const isRead = to !== undefined && ((this.masks[position + 1] ?? 0n) >> BigInt(to)) & 1n;
      const isIdle =
        instruction.op === "check"
          ? instruction.fault.effect === "defined" && !kinds.has(instruction.fault.kind)
          : instruction.op === "round"
            ? unwind === undefined
            : !isRead && PURE.includes(instruction.op);
      return {
        op: isIdle ? "skip" : instruction.op,
        instruction,
        name: `${index}.${position}`,
        to: isRead ? to : -1,
        width:
          instruction.op === "store" ? instruction.value.width : (procedure.registers[to ?? -1]?.width ?? 0),
        role: ROLES["access" in instruction ? instruction.access : "plain"],
        targets: successorsOf(instruction, position),
        operands: operandsOf(instruction).map((term) => compile(term, done)),
        conflicting: new Set(),
      };
    });
  }

  liveAt(position: number): readonly number[] {
    this.live[position] ??= registersIn(this.masks[position]);
    return this.live[position];
  }
}
