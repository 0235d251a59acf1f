// All functions that the front end knows by itself, and those among them that are hints to a compiler.
import { bind, constant, cutoff, nothing, sequence } from "../build.js";
import { callLibrary } from "../check/apply.js";
import { bytesIn, literalIn } from "../check/literals.js";
import { coerce } from "../check/operators.js";
import type { Expr } from "../typed.js";
import { INT, VOID } from "../types.js";
import { ARGUMENTS } from "./arguments.js";
import { ATOMICS, clangsAtomic } from "./atomics.js";
import { type BuiltIn, type Call, define } from "./built-in.js";
import { CHANNELS } from "./channels.js";
import { CONVENTIONS, NONDETERMINISTIC } from "./conventions.js";
import { allocate, INTRINSICS } from "./intrinsics.js";
import { NUMBERS } from "./numbers.js";

/** The first operand, after the others have been evaluated too. */
function first({ c, args, at }: Call, type: Expr["type"]): Expr {
  const value = coerce(c, args[0] ?? c.fail(at, "arguments", "this needs an argument"), type);
  const effects = args.slice(1).filter(({ kind }) => kind !== "constant");
  return effects.length === 0 ? value : bind(value, (bound) => sequence(effects, bound));
}

function length({ c, args, at }: Call): Expr {
  const bytes = bytesIn(args[0]);
  return bytes ? constant(bytes.length, c.platform.size, at) : callLibrary(c, "strlen", args, at);
}

const IDLE = `__builtin_prefetch __sync_synchronize __builtin_ia32_pause __builtin_ia32_mfence
  __builtin_ia32_lfence __builtin_ia32_sfence`;

const HINTS = [
  ...define("__builtin_expect __builtin_expect_with_probability", undefined, (call) =>
    first(call, call.c.platform.ranked(4, true)),
  ),
  ...define("__builtin_assume_aligned", undefined, (call) => first(call, call.c.platform.voidPointer)),
  ...define(IDLE.replace(/\s+/g, " "), undefined, ({ args, at }) => sequence(args, nothing(at))),
  ...define("__builtin_constant_p", 1, ({ args: [value], at }) =>
    constant(value.kind === "constant" || literalIn(value) !== undefined, INT, at),
  ),
  ...define(
    "__builtin_choose_expr",
    3,
    ({ c, syntax }) => c.expression(syntax[c.integer(syntax[0]) ? 1 : 2]),
    true,
  ),
  ...define("__builtin_object_size __builtin_dynamic_object_size", 2, ({ c, args, at }) =>
    constant(c.integerIn(args[1]) & 2n ? 0 : -1, c.platform.size, at),
  ),
  ...define("__builtin_unreachable", 0, ({ at }) =>
    cutoff("the behaviour at __builtin_unreachable is undefined", VOID, at),
  ),
  ...define("alloca __builtin_alloca", 1, (call) => allocate(call, "frame")),
  ...define("__builtin_strlen", 1, length),
];

const BUILT_INS = new Map([
  ...CONVENTIONS,
  ...INTRINSICS,
  ...ARGUMENTS,
  ...ATOMICS,
  ...NUMBERS,
  ...CHANNELS,
  ...HINTS,
]);

export function builtInNamed(name: string): BuiltIn | undefined {
  if (name.startsWith("__VERIFIER_nondet_")) return NONDETERMINISTIC;
  if (name.startsWith("__c11_atomic_")) return { lower: clangsAtomic };
  // GCC has a variant of each for each size, and CIL writes those.
  return BUILT_INS.get(name) ?? BUILT_INS.get(name.replace(/^(__sync_\w+)_(1|2|4|8|16)$/, "$1"));
}
