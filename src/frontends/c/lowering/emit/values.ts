// Expressions become terms and instructions. Operands are evaluated from left to right.
import { getOrAdd } from "../../../../../cpds/collections.js";
import type { Fault } from "../../../../../cpds/program/program.js";
import type { Term } from "../../../../../cpds/program/terms.js";
import { isComparison } from "../build.js";
import type { Expr, Initial } from "../typed.js";
import { isAggregate, isBool, isScalar, isSigned, sizeOf, type Type, widthOf } from "../types.js";
import { convertScalar, INEXACT, OVERFLOW, operate, truth } from "./arithmetic.js";
import type { Frame } from "./frame.js";
import {
  allocateTemporary,
  copy,
  type InMemory,
  leavesOf,
  load,
  lvalueOf,
  offsetBy,
  type Place,
  store,
} from "./memory.js";
import { innerLengthOf, isPure, keepsTruth } from "./properties.js";

type Node<Kind> = Expr & { kind: Kind };

const OUTSIDE: Fault = { kind: "memory", message: "the index is outside the array", effect: "ends" };

export const valueWidth = ({ code }: Frame, type: Type) =>
  isScalar(type) ? widthOf(type) : type.kind === "void" ? 1 : code.image.pointerWidth;

/** The values, each as it was when it was evaluated. */
export function valuesOf(f: Frame, operands: readonly Expr[]): Term[] {
  return operands.map((operand) => f.code.hold(evaluate(f, operand), operand.at)).map((held) => held());
}

function elementOf(f: Frame, { base, index, type, at }: Node<"element">, mayBeEnd: boolean): Term {
  const { code } = f;
  const { terms } = code;
  const start = code.hold(memoryOf(f, base).address, at);
  const value = evaluate(f, index);
  const resized = (width: number) => terms.resize(value, width, isSigned(index.type));
  const length = innerLengthOf(base);
  if (length) {
    const wide = resized(Math.max(value.width, length < 2 ** 31 ? 32 : 64));
    code.check(
      terms.apply("ult", terms.constant(mayBeEnd ? length : length - 1, wide.width), wide),
      OUTSIDE,
      at,
    );
  }
  return terms.apply(
    "add",
    start(),
    terms.apply("mul", resized(code.image.pointerWidth), code.word(sizeOf(type))),
  );
}

/** Where an lvalue is, or the object that holds the value of an aggregate. `mayBeEnd` allows the end of an array. */
export function memoryOf(f: Frame, value: Expr, mayBeEnd = false): InMemory {
  const { type, at, text } = value;
  if (value.kind === "variable" || value.kind === "literal") {
    const place = f.placeOf(value.variable, at);
    if ("register" in place) throw new Error("a register has no address");
    if (value.kind === "literal" && value.variable.kind === "local")
      initialise(f, place, value.initial, false);
    return { ...place, type };
  }
  if (value.kind === "dereference") return { type, at, text, address: evaluate(f, value.pointer) };
  if (value.kind === "element") return { type, at, text, address: elementOf(f, value, mayBeEnd) };
  if (value.kind === "member") {
    const { offset, bits } = value.member;
    return { type, at, text, bits, address: offsetBy(f.code, memoryOf(f, value.base).address, offset) };
  }
  return { type, at, address: f.code.terms.resize(evaluate(f, value), f.code.image.pointerWidth, false) };
}

function placeOf(f: Frame, value: Expr): Place {
  return value.kind === "variable" ? f.placeOf(value.variable, value.at) : memoryOf(f, value);
}

/** The place of the target, as it was before the operand was evaluated. */
export function placeBefore<T>(f: Frame, target: Expr, operand: () => T): [Place, T] {
  const place = placeOf(f, target);
  if ("register" in place) return [place, operand()];
  const address = f.code.hold(place.address, place.at);
  const result = operand();
  return [{ ...place, address: address() }, result];
}

export function initialise(f: Frame, place: Place, initial: Initial, isZeroed: boolean): void {
  const { code } = f;
  if ("register" in place) {
    if (initial.value) store(code, place, evaluate(f, initial.value));
    return;
  }
  if (!isZeroed && startsFromZero(initial)) {
    const size = Number.isNaN(sizeOf(place.type)) ? 0 : sizeOf(place.type);
    code.emit(
      {
        op: "fill",
        target: place.address,
        byte: code.terms.constant(0, 8),
        size: code.word(size),
        ...lvalueOf(code, place),
      },
      place.at,
    );
  }
  const values = new Map<Expr, () => Term>();
  for (const [leaf, value] of leavesOf(code, place, initial)) {
    const part = { ...leaf, type: { ...leaf.type, isAtomic: undefined } };
    if (isAggregate(part.type)) {
      const isShorter = part.type.kind === "array" && !(sizeOf(value.type) >= sizeOf(part.type));
      copy(code, isShorter ? { ...part, type: value.type } : part, memoryOf(f, value));
    } else if (leaf === place || value.kind !== "constant" || value.value !== 0n)
      store(code, part, getOrAdd(values, value, () => code.hold(evaluate(f, value), value.at))());
  }
}

export const startsFromZero = ({ type, value }: Initial) => type.kind === "array" || !value;

function assign(f: Frame, { target, value }: Node<"assign">): Term {
  if (!isAggregate(target.type)) return store(f.code, ...placeBefore(f, target, () => evaluate(f, value)));
  const [place, source] = placeBefore(f, target, () => memoryOf(f, value));
  if ("register" in place) throw new Error("a register holds no aggregate");
  copy(f.code, place, source);
  return place.address;
}

export function branch(f: Frame, condition: Expr, ifTrue: number, ifFalse: number, at: number): void {
  const { code } = f;
  if (!isPure(condition)) {
    if (condition.kind === "convert" && keepsTruth(condition)) {
      branch(f, condition.operand, ifTrue, ifFalse, at);
      return;
    }
    if (condition.kind === "binary" && condition.operator === "==") {
      const { left, right } = condition;
      if (
        right.kind === "constant" &&
        right.value === 0n &&
        !right.isInexact &&
        right.overflowsAt === undefined
      ) {
        branch(f, left, ifFalse, ifTrue, at);
        return;
      }
    }
    if (condition.kind === "conditional") {
      choose(f, condition, (arm) => branch(f, arm, ifTrue, ifFalse, at), at);
      return;
    }
  }
  code.branch(truth(code.terms, evaluate(f, forSign(condition)), condition.type), ifTrue, ifFalse, at);
}

const forSign = (value: Expr) => (value.kind === "call" && value.ifSignOnly) || value;

function choose(
  f: Frame,
  { condition, ifTrue, ifFalse }: Node<"conditional">,
  lower: (arm: Expr) => void,
  at: number,
): void {
  const { code } = f;
  const [first, second, end] = [code.label(), code.label(), code.label()];
  branch(f, condition, first, second, at);
  for (const [label, arm] of [
    [first, ifTrue],
    [second, ifFalse],
  ] as const) {
    code.place(label);
    if (code.isReachable) lower(arm);
    code.jump(end, at);
  }
  code.place(end);
}

function conditional(f: Frame, value: Node<"conditional">, isUsed: boolean): Term {
  const { code } = f;
  const { terms } = code;
  const { condition, ifTrue, ifFalse, type, at } = value;
  if (f.isEager || isPure(value)) {
    const test = truth(terms, evaluate(f, condition), condition.type);
    const first = code.guarded(test, () => evaluate(f, ifTrue));
    return terms.if(
      test,
      first,
      code.guarded(terms.not(test), () => evaluate(f, ifFalse)),
    );
  }
  const to = isUsed && type.kind !== "void" ? code.temporary(valueWidth(f, type)) : undefined;
  choose(
    f,
    value,
    (arm) => (to === undefined ? evaluate(f, arm, false) : code.assign(to, evaluate(f, arm), at, true)),
    at,
  );
  return to === undefined ? terms.constant(0, valueWidth(f, type)) : code.read(to);
}

function read(f: Frame, value: Expr): Term {
  const { code } = f;
  if (value.type.kind === "void" || value.type.kind === "unmodelled") return memoryOf(f, value).address;
  if (!isAggregate(value.type)) return load(code, placeOf(f, value));
  const place = memoryOf(f, value);
  if (!value.type.isAtomic) return place.address;
  const snapshot = f.keep(allocateTemporary(code, value.type, value.at));
  copy(code, snapshot, place);
  return snapshot.address;
}

/** If the value is not used, the term means nothing. */
export function evaluate(f: Frame, value: Expr, isUsed = true): Term {
  const { code } = f;
  const { terms } = code;
  const { type, at } = value;
  switch (value.kind) {
    case "constant":
      if (value.overflowsAt !== undefined && !code.isLibrary)
        code.check(terms.true, OVERFLOW, value.overflowsAt);
      return value.isInexact ? code.guess(64, INEXACT, at) : terms.constant(value.value, valueWidth(f, type));
    case "variable":
    case "dereference":
    case "member":
    case "element":
    case "literal":
      return read(f, value);
    case "address":
      return memoryOf(f, value.operand, true).address;
    case "convert": {
      const operand = evaluate(
        f,
        isBool(type) ? forSign(value.operand) : value.operand,
        isUsed && type.kind !== "void",
      );
      if (type.kind === "void" || !isUsed) return terms.constant(0, valueWidth(f, type));
      return isScalar(type) ? convertScalar(code, operand, value.operand.type, type, at) : operand;
    }
    case "binary": {
      const operand = (own: Expr, other: Expr) =>
        isComparison(value.operator) && other.kind === "constant" && other.value === 0n ? forSign(own) : own;
      const left = code.hold(evaluate(f, operand(value.left, value.right)), at);
      const right = evaluate(f, operand(value.right, value.left));
      const result = operate(code, value.operator, value.left.type, left(), right, at);
      return isComparison(value.operator) ? terms.resize(result, widthOf(type), false) : result;
    }
    case "conditional":
      return conditional(f, value, isUsed);
    case "sequence":
      for (const effect of value.effects) evaluate(f, effect, false);
      return evaluate(f, value.value, isUsed);
    case "bound":
      return f.bindings.get(value)?.() ?? terms.false;
    case "bind":
      f.bindings.set(value.bound, code.hold(evaluate(f, value.value), at));
      return evaluate(f, value.body, isUsed);
    case "assign":
      return assign(f, value);
    case "modify":
      return f.rules.modify(f, value, isUsed);
    case "update":
      return f.rules.update(f, value);
    case "call":
      return !isUsed && value.ifUnused ? evaluate(f, value.ifUnused, false) : f.rules.call(f, value, isUsed);
    case "intrinsic":
      return value.emit(code, valuesOf(f, value.args)) ?? terms.constant(0, valueWidth(f, type));
    case "statements":
      return f.rules.statements(f, value, isUsed);
    case "cutoff":
      code.emit({ op: "cutoff", reason: value.reason }, at);
      return terms.constant(0, valueWidth(f, type));
  }
}
