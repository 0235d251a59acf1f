// Calls: of built-in functions, of functions that nothing declares, and of all others.
import { didYouMean, quote } from "../../../../../cpds/diagnostics.js";
import type * as Syntax from "../../syntax/tree.js";
import { intrinsic, variable } from "../build.js";
import { isAssertion } from "../builtins/conventions.js";
import { withinMember } from "../builtins/member-bounds.js";
import { withoutOutput } from "../builtins/printing.js";
import { builtInNamed } from "../builtins/table.js";
import type { Expr, Global } from "../typed.js";
import { INT } from "../types.js";
import { apply, callLibrary } from "./apply.js";
import type { Checker } from "./checker.js";
import { addressOf, isUnmodelled } from "./operators.js";

/** As compilers do for the functions that they know, it returns what its definition returns. */
function implicit(c: Checker, name: string, at: number): Global {
  const type = {
    kind: "function",
    returns: INT,
    parameters: [],
    isVariadic: false,
    hasPrototype: false,
  } as const;
  const global: Global = { kind: "global", name, at, type, isLibrary: c.isLibrary };
  const defined = c.linkage.definitionOf(global)?.type;
  if (defined?.kind === "function") global.type = { ...type, returns: defined.returns };
  else {
    const hint = () =>
      didYouMean(name, c.globals.keys()) ?? "include its header, or add its file with --link";
    c.linkage.reporter.warn(at, "undeclared", `${quote(name)} is neither declared nor defined`, hint);
  }
  return global;
}

/** C fixes only the sign of these. */
const COMPARES = /^(strn?(case)?cmp|strcoll|memcmp|bcmp)$/;

function eitherOrder(c: Checker, difference: Expr): Expr {
  const { at } = difference;
  const place = intrinsic(INT, at, [], (code) => code.terms.constant(c.linkage.comparisons++, 32));
  const order = callLibrary(c, "__cpds_order", [difference, place], at);
  return order.kind === "call" ? { ...order, ifUnused: difference, ifSignOnly: difference } : order;
}

function callNamed(
  c: Checker,
  name: string,
  declared: Global | undefined,
  syntax: readonly Syntax.Expression[],
  at: number,
): Expr {
  const { linkage } = c;
  const stand: Global = declared ?? { kind: "global", name, at, type: INT, isLibrary: c.isLibrary };
  const isDefined = !c.isLibrary && linkage.isDefinedByUser(stand);
  const returns = declared?.type.kind === "function" ? declared.type.returns : undefined;
  const isPrivate = !c.isLibrary && name.startsWith("__cpds_main");
  const builtIn = (!isDefined || isAssertion(name, true)) && !isPrivate ? builtInNamed(name) : undefined;
  if (builtIn) {
    const { arity, lower, isLazy } = builtIn;
    if (arity !== undefined && syntax.length !== arity)
      c.fail(
        at,
        "arguments",
        `${quote(name)} takes ${arity} argument${arity === 1 ? "" : "s"}, not ${syntax.length}`,
      );
    return lower({ c, name, at, returns, syntax, args: isLazy ? [] : syntax.map((each) => c.value(each)) });
  }
  const args = syntax.map((each) => c.value(each));
  const plain = name.replace(/^__builtin_/, "");
  const global = declared ?? (plain === name ? implicit(c, name, at) : undefined);
  // To ask the library about printf would mean to read it, although most calls never get there.
  const isPrint =
    !isDefined && /^f?printf$/.test(name) && declared?.type.kind === "function" && declared.type.isVariadic;
  const isTrusted = (c.isLibrary && declared) || isPrint;
  const result =
    global && (isDefined || plain === name)
      ? apply(
          c,
          addressOf(c, variable(global, at)),
          args,
          at,
          isTrusted ? undefined : linkage.definitionOf(global)?.type,
        )
      : callLibrary(c, plain, args, at, name);
  if (result.kind !== "call" || isDefined) return result;
  if (!c.isLibrary && COMPARES.test(plain) && result.type.kind === "integer") return eitherOrder(c, result);
  return withinMember(c, plain, result) ?? { ...result, ifUnused: withoutOutput(c, plain, args, at) };
}

export function call(c: Checker, { callee, args, at }: Syntax.Expression & { kind: "call" }): Expr {
  if (callee.kind === "name") {
    const meaning = c.meaningOf(callee.name);
    if (!meaning || (meaning.kind === "global" && meaning.type.kind === "function"))
      return callNamed(c, callee.name, meaning, args, at);
  }
  const pointer = c.value(callee);
  return isUnmodelled(pointer)
    ? pointer
    : apply(
        c,
        pointer,
        args.map((each) => c.value(each)),
        at,
      );
}
