// Inline assembly and pragmas.
import type * as Syntax from "../../syntax/tree.js";
import { cutoff, nothing, notModelled, sequence } from "../build.js";
import type { Expr } from "../typed.js";
import { VOID } from "../types.js";
import type { Checker } from "./checker.js";

/** Memory is sequentially consistent, so fences do nothing. */
const IDLE_INSTRUCTION =
  /^(|[mls]fence|pause|nop|rep|yield|isb|d[ms]b( \w+)?|rep nop|lock|(lock )?(add|or)[lq]? \$0, ?(-?\d+)?\(%%?[er]sp\))$/;

export function assembly(c: Checker, { template, operands, at }: Syntax.Assembly): Expr {
  const instructions = template.replaceAll("\\t", " ").split(/;|\\n/);
  const isIdle = instructions.every((each) =>
    IDLE_INSTRUCTION.test(each.trim().replace(/\s+/g, " ").toLowerCase()),
  );
  if (!isIdle || operands.some(({ constraint }) => constraint.includes("=")))
    return cutoff(notModelled("this inline assembly"), VOID, at);
  const values = operands.flatMap(({ constraint, value }) =>
    constraint.includes("m") ? [] : c.value(value),
  );
  return sequence(values, nothing(at));
}

export const unknownPragma = ({ text }: Syntax.Pragma) =>
  notModelled(`#pragma ${/^\w*( \w+)?/.exec(text)?.[0]}`);
