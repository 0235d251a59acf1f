// A call of a function, whose operands have their types already.
import { quote } from "../../../../../cpds/diagnostics.js";
import { constant, convert, cutoff, notModelled, variable } from "../build.js";
import type { Expr, Global } from "../typed.js";
import { type FunctionType, isScalar, membersOf, type Type, unmodelled } from "../types.js";
import type { Checker } from "./checker.js";
import { requireComplete } from "./declarators.js";
import { addressOf, coerce, passedType, promoteArgument } from "./operators.js";

function argument(c: Checker, value: Expr, parameter: Type): Expr {
  const type = passedType(parameter);
  if (type.kind === "record" || value.type.kind !== "record" || parameter.kind !== "record")
    return coerce(c, value, type);
  return {
    kind: "member",
    type,
    at: value.at,
    base: coerce(c, value, parameter),
    member: membersOf(parameter)[0],
  };
}

/** The parameters in which an old-style definition receives its arguments. */
export function receivedTypes(c: Checker, { parameters, hasPrototype }: FunctionType): Type[] {
  const promoted = (type: Type) => (isScalar(type) ? promoteArgument(c, constant(0, type, 0)).type : type);
  return parameters.map((type) => passedType(hasPrototype ? type : promoted(type)));
}

/** `defined` is the type of the definition, if it is known. A declaration may say less than it does. */
export function apply(c: Checker, callee: Expr, given: readonly Expr[], at: number, defined?: Type): Expr {
  const declared = callee.type.kind === "pointer" ? callee.type.to : callee.type;
  if (declared.kind !== "function") return c.mistyped(callee, "a function");
  const { parameters, isVariadic, hasPrototype, returns } = declared;
  if (hasPrototype && (isVariadic ? given.length < parameters.length : given.length !== parameters.length)) {
    const count = `${isVariadic ? "at least " : ""}${parameters.length} argument${parameters.length === 1 ? "" : "s"}`;
    c.fail(
      at,
      "arguments",
      `${callee.text ? quote(callee.text()) : "this function"} takes ${count}, not ${given.length}`,
    );
  }
  let args = given.map((value, i) =>
    hasPrototype && i < parameters.length ? argument(c, value, parameters[i]) : promoteArgument(c, value),
  );
  let signature = declared;
  if (
    defined?.kind === "function" &&
    (!hasPrototype || isVariadic || defined.isVariadic || !defined.hasPrototype)
  ) {
    const received = receivedTypes(c, defined);
    args = args.map((value, i) =>
      received[i] && isScalar(received[i]) && isScalar(value.type) ? convert(value, received[i]) : value,
    );
    signature = { ...defined, returns };
  }
  for (const each of args) requireComplete(c, each.type, each.at);
  for (const type of [returns, ...args.map((each) => each.type)])
    if (type.kind === "unmodelled") return cutoff(notModelled(type.name), returns, at);
  if (returns.kind !== "void") requireComplete(c, returns, at);
  return { kind: "call", type: returns, at, callee, signature, args };
}

export const callOf = (c: Checker, global: Global, args: readonly Expr[], at: number) =>
  apply(c, addressOf(c, variable(global, at)), args, at, global.type);

export function callLibrary(c: Checker, name: string, args: readonly Expr[], at: number, as = name): Expr {
  const global = c.linkage.library(name);
  return global ? callOf(c, global, args, at) : cutoff(notModelled(as), unmodelled(as), at);
}
