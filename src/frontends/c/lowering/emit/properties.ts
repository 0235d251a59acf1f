// What the form of an expression tells about how to lower it.
import { getOrAdd } from "../../../../../cpds/collections.js";
import type { Expr } from "../typed.js";
import { isBool, isScalar, membersOf, widthOf } from "../types.js";
import { isRegister } from "./frame.js";

const known = new WeakMap<Expr, boolean>();

function hasPureAddress(place: Expr): boolean {
  if (place.kind === "element") return hasPureAddress(place.base) && isPure(place.index);
  if (place.kind === "member") return hasPureAddress(place.base);
  return place.kind === "dereference" ? isPure(place.pointer) : place.kind === "variable";
}

function decide(value: Expr): boolean {
  switch (value.kind) {
    case "variable":
      return value.variable.kind === "local" && isRegister(value.variable);
    case "address":
      return hasPureAddress(value.operand);
    case "convert":
      return (
        isScalar(value.type) &&
        isPure(value.operand) &&
        (isBool(value.type) || (value.type.kind !== "float" && value.operand.type.kind !== "float"))
      );
    case "binary":
      return value.left.type.kind !== "float" && isPure(value.left) && isPure(value.right);
    case "conditional":
      // A pointer that may refer to either of two objects is harder on a search than a branch.
      return (
        value.type.kind !== "pointer" &&
        isPure(value.condition) &&
        isPure(value.ifTrue) &&
        isPure(value.ifFalse)
      );
    case "bind":
      return isPure(value.value) && isPure(value.body);
    case "intrinsic":
      return value.isPure === true && value.args.every(isPure);
    default:
      return value.kind === "bound" || (value.kind === "constant" && !value.isInexact);
  }
}

/** Whether it becomes one term, and no instruction but checks. */
export function isPure(value: Expr): boolean {
  const hasOperands = value.kind === "binary" || value.kind === "conditional";
  return hasOperands ? getOrAdd(known, value, () => decide(value)) : decide(value);
}

/** Whether a conversion is zero exactly when its operand is. */
export const keepsTruth = ({ type, operand }: Expr & { kind: "address" | "convert" }) =>
  isBool(type) ||
  (type.kind !== "float" && operand.type.kind !== "float" && widthOf(type) >= widthOf(operand.type));

/** An array at the end of what a pointer points to may be longer than it is declared. */
function isTrailing(place: Expr): boolean {
  if (place.kind !== "member") return place.kind === "dereference";
  const { type } = place.base;
  const isLast = (type.kind === "record" && type.record.isUnion) || membersOf(type).at(-1) === place.member;
  return isLast && isTrailing(place.base);
}

/** The length of an array, if an index beyond it may still lie in the enclosing object, where no access would notice. */
export function innerLengthOf(array: Expr): number | undefined {
  const isInner =
    array.kind === "member" ? !isTrailing(array) : array.kind === "element" || array.kind === "dereference";
  return (isInner && array.type.kind === "array" && array.type.length) || undefined;
}
