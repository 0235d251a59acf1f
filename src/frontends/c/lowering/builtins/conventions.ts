// Assertions, and the conventions of SV-COMP and CBMC.
import type { Fault } from "../../../../../cpds/program/program.js";
import { constant, convert, cutoff, intrinsic, notModelled } from "../build.js";
import { allocateTemporary } from "../emit/memory.js";
import type { Expr } from "../typed.js";
import { BOOL, dataTypeOf, INT, isBool, isScalar, type Platform, type Type, widthOf } from "../types.js";
import { type BuiltIn, type Call, define, effect, testing } from "./built-in.js";

const FAILED: Fault = { kind: "assertions", message: "the assertion fails", effect: "ends" };
const ERRORS = "reach_error __VERIFIER_error";
const FAILURES = "__assert_fail __assert_perror_fail __assert";
const TESTS = "assert __VERIFIER_assert";
const ALWAYS = new Set(ERRORS.split(" "));
const UNLESS_DEFINED = new Set(`${FAILURES} ${TESTS} __CPROVER_assert`.split(" "));

/** A call of reach_error is a failure whatever its body. The others are assertions unless the program defines them. */
export const isAssertion = (name: string, isDefined: boolean) =>
  ALWAYS.has(name) || (!isDefined && UNLESS_DEFINED.has(name));

const assert = (call: Call, condition = call.args[0]) =>
  testing(call, condition, (holds, code) => code.check(code.terms.not(holds), FAILED, call.at));

const assume = (call: Call) =>
  testing(call, call.args[0], (condition, code) => code.emit({ op: "assume", condition }, call.at));

export const CONVENTIONS = [
  ...define(TESTS, 1, assert),
  ...define("__CPROVER_assert", 2, assert),
  ...define(`${ERRORS} ${FAILURES}`, undefined, (call) => assert(call, constant(0, INT, call.at))),
  ...define("__VERIFIER_assume assume_abort_if_not __CPROVER_assume", 1, assume),
  ...define("__VERIFIER_atomic_begin __CPROVER_atomic_begin", 0, ({ at }) =>
    effect(at, [], () => ({ op: "atomic", enters: true })),
  ),
  ...define("__VERIFIER_atomic_end __CPROVER_atomic_end", 0, ({ at }) =>
    effect(at, [], () => ({ op: "atomic", enters: false })),
  ),
];

const RANKS = new Map(Object.entries({ char: 1, short: 2, int: 3, long: 4, longlong: 5, int128: 6 }));

function typeNamed(platform: Platform, suffix: string): Type | undefined {
  if (suffix === "char" || suffix === "float" || suffix === "double") return platform[suffix];
  if (suffix === "bool" || suffix === "_Bool") return BOOL;
  if (suffix === "pointer" || suffix === "pchar") return platform.voidPointer;
  if (suffix === "size_t" || suffix === "pthread_t") return platform.size;
  if (suffix === "unsigned" || suffix === "loff_t")
    return platform.ranked(suffix === "unsigned" ? 3 : 5, suffix !== "unsigned");
  if (/^[us](8|16|32|64)$/.test(suffix))
    return platform.integer(Number(suffix.slice(1)) / 8, suffix[0] === "s");
  const rank = RANKS.get(suffix.replace(/^u(nsigned_)?/, ""));
  return rank ? platform.ranked(rank, suffix[0] !== "u") : undefined;
}

export function anyValue(type: Type, at: number): Expr {
  const width = isBool(type) ? 1 : widthOf(type);
  return intrinsic(type, at, [], (code) =>
    code.terms.resize(code.choose(width, dataTypeOf(type), at), widthOf(type), false),
  );
}

/** The name says which values there are, and the declaration in which type they arrive. */
export const NONDETERMINISTIC: BuiltIn = {
  lower({ c, name, at, returns }) {
    const type = typeNamed(c.platform, name.replace("__VERIFIER_nondet_", "")) ?? returns;
    if (type?.kind === "record" && type.record.layout) {
      return intrinsic(type, at, [], (code) => allocateTemporary(code, type, at).address);
    }
    if (!type || !isScalar(type)) return cutoff(notModelled(name), type ?? INT, at);
    return convert(anyValue(type, at), returns && isScalar(returns) ? returns : type);
  },
};
