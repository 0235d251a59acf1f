// What the functions that the front end knows by itself have in common.
import type { Operation } from "../../../../../cpds/program/program.js";
import type { Term } from "../../../../../cpds/program/terms.js";
import type * as Syntax from "../../syntax/tree.js";
import { convert, intrinsic } from "../build.js";
import type { Checker } from "../check/checker.js";
import { textIn } from "../check/literals.js";
import { coerce, scalar } from "../check/operators.js";
import type { Code } from "../emit/code.js";
import type { Expr } from "../typed.js";
import { BOOL, type Type, VOID, widthOf } from "../types.js";

export interface Call {
  readonly c: Checker;
  readonly name: string;
  readonly at: number;
  readonly args: readonly Expr[];
  readonly syntax: readonly Syntax.Expression[];
  /** What the program's own declaration says. */
  readonly returns?: Type;
}

export interface BuiltIn {
  readonly arity?: number;
  /** It gets no `args`, and reads their syntax itself. */
  readonly isLazy?: boolean;
  lower(call: Call): Expr;
}

export type Entry = readonly [name: string, BuiltIn];

/** `names` are separated by spaces. */
export function define(
  names: string,
  arity: number | undefined,
  lower: BuiltIn["lower"],
  isLazy = false,
): Entry[] {
  return names.split(" ").map((name) => [name, { arity, lower, isLazy }]);
}

/** One instruction without a result. */
export function effect(at: number, args: readonly Expr[], operation: (values: Term[]) => Operation): Expr {
  return intrinsic(VOID, at, args, (code, values) => void code.emit(operation(values), at));
}

/** One instruction with a result. */
export function result(
  type: Type,
  at: number,
  args: readonly Expr[],
  operation: (to: number, values: Term[]) => Operation,
): Expr {
  return intrinsic(type, at, args, (code, values) =>
    code.compute(widthOf(type), at, (to) => operation(to, values)),
  );
}

/** Gives the condition to `use` as one bit. */
export function testing({ c, at }: Call, condition: Expr, use: (holds: Term, code: Code) => void): Expr {
  return intrinsic(
    VOID,
    at,
    [convert(scalar(c, condition), BOOL)],
    (code, [value]) => void use(code.terms.not(code.terms.equals(value, 0)), code),
  );
}

export const pointerAt = ({ c, args }: Call, index: number) => coerce(c, args[index], c.platform.voidPointer);
export const sizeAt = ({ c, args }: Call, index: number) => coerce(c, args[index], c.platform.size);
export const flagAt = ({ c, args }: Call, index: number) => c.integerIn(args[index]) !== 0n;

export function textAt({ c, args }: Call, index: number): string {
  return textIn(args[index]) ?? c.mistyped(args[index], "a string literal");
}

/** The same bits, as another type of their width. */
export const reinterpret = (value: Expr, type: Type) =>
  intrinsic(type, value.at, [value], (_, [bits]) => bits, true);
