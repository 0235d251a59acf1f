// Variable arguments. A va_list points into the buffer that the caller has filled.
import { assign, constant, convert, cutoff, notModelled, variable } from "../build.js";
import type { Checker } from "../check/checker.js";
import { requireComplete } from "../check/declarators.js";
import { coerce, dereference, modify, requireModifiable } from "../check/operators.js";
import { slotSize } from "../emit/calls.js";
import type { Expr } from "../typed.js";
import { type Type, VOID } from "../types.js";
import { type Call, define } from "./built-in.js";

function listIn(c: Checker, list: Expr): Expr {
  requireModifiable(c, list);
  return list.type.kind === "pointer" ? list : c.mistyped(list, "a va_list");
}

export function nextArgument(c: Checker, list: Expr, type: Type, at: number): Expr {
  requireComplete(c, type, at);
  if (type.kind === "array") c.fail(at, "type", "an argument is never an array", "ask for a pointer");
  if (type.kind === "unmodelled") return cutoff(notModelled(type.name), type, at);
  const step = constant(slotSize(type, c.platform.word), c.platform.size, at);
  return dereference(
    c,
    convert(modify(c, "+", listIn(c, list), step, at, true), c.platform.pointerTo(type)),
    at,
  );
}

function start({ c, at, syntax: [list] }: Call): Expr {
  const rest = list && c.routineAt(at).rest;
  if (!rest)
    return c.fail(at, "misplaced", "va_start needs a va_list, and a function whose parameters end with ...");
  return convert(assign(listIn(c, c.expression(list)), variable(rest, at)), VOID);
}

export const ARGUMENTS = [
  ...define("__builtin_va_start __builtin_stdarg_start __builtin_c23_va_start", undefined, start, true),
  ...define("__builtin_va_end", 1, ({ args }) => convert(args[0], VOID)),
  ...define("__builtin_va_copy", 2, ({ c, args: [to, from] }) =>
    convert(assign(listIn(c, to), coerce(c, from, to.type)), VOID),
  ),
];
