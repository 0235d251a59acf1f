// Assertions, SV-COMP's conventions, and the library functions that leave the program's memory alone.
import { getOrAdd } from "../../../cpds/collections.js";
import type { Term } from "../../../cpds/program/terms.js";
import type { SyntaxNode } from "../syntax-tree.js";
import { convert, number } from "./arithmetic.js";
import { changeAtomicDepth } from "./atomic.js";
import { isString } from "./literals.js";
import { conditionOf } from "./operands.js";
import { withoutParentheses } from "./parse.js";
import type { BuiltIn, Procedure } from "./procedure.js";
import { SYNCHRONISATION } from "./synchronisation.js";
import { THREADS } from "./threads.js";
import { BOOL, INT, type IntegerType, integer } from "./types.js";
import type { Value } from "./values.js";

/** A call of reach_error is the failure itself, whatever its body; the others yield to a definition. */
export function isAssertion(name: string, isDefined: boolean): boolean {
  if (name === "reach_error" || name === "__VERIFIER_error") return true;
  return !isDefined && (name === "assert" || name === "__VERIFIER_assert" || name === "__assert_fail");
}

function check(code: Procedure, node: SyntaxNode, holds: Term): undefined {
  const [passed, failed] = [code.location(), code.location()];
  getOrAdd(code.unit.failures, node, (): number[] => []).push(failed);
  code.branch(node, holds, passed, failed);
  code.here = passed;
}

function anyValue(code: Procedure, type: IntegerType, node: SyntaxNode, isUsed: boolean): Value {
  if (!isUsed) return number(code, 0, type);
  const cell = code.temporary(type, node);
  code.step(node, { inputs: [cell] });
  return code.contents(cell, type);
}

const HARMLESS: BuiltIn = {
  lower(code, operands, node, isUsed) {
    for (const operand of operands.map(withoutParentheses)) {
      if (isString(operand)) {
        if (/%[^%a-zA-Z]*[hljzt]*n/.test(operand.text.replaceAll("%%", ""))) code.unit.refuse(operand, "%n");
      } else if (!/^(stdout|stderr|__func__)$/.test(operand.text)) code.evaluate(operand, false);
    }
    return anyValue(code, INT, node, isUsed);
  },
};

/** Other threads run on, which adds no run: they could have moved first. */
const STOP: BuiltIn = {
  lower(code, operands) {
    for (const operand of operands) code.evaluate(operand, false);
    code.here = code.location();
    return undefined;
  },
};

const ASSERT: BuiltIn = {
  arity: 1,
  lower: (code, [operand], node) => check(code, node, conditionOf(code, operand)),
};
const FAIL: BuiltIn = { lower: (code, _, node) => check(code, node, code.terms.false) };
const ASSUME: BuiltIn = {
  arity: 1,
  lower: (code, [operand], node) => void code.step(node, { guard: conditionOf(code, operand) }),
};

const EXPECT: BuiltIn = {
  arity: 2,
  lower(code, [operand, expected]) {
    const value = convert(code, code.evaluate(operand), integer(code.unit.word, true), operand);
    code.evaluate(expected, false);
    return value;
  },
};

const STATIC_ASSERT: BuiltIn = {
  lower(code, [operand], node) {
    if (!operand || conditionOf(code, operand) !== code.terms.true)
      code.unit.fail(node, "static-assertion", "this static assertion does not hold");
    return undefined;
  },
};

/** A width of 0 is that of the machine's word. */
const NONDETERMINISTIC: readonly (readonly [string, number, boolean])[] = [
  ["bool _Bool", BOOL.width, false],
  ["char", 8, true],
  ["uchar u8", 8, false],
  ["short", 16, true],
  ["ushort u16", 16, false],
  ["int", 32, true],
  ["uint unsigned u32", 32, false],
  ["long", 0, true],
  ["ulong size_t", 0, false],
  ["longlong", 64, true],
  ["ulonglong", 64, false],
];

function all(names: string, builtIn: BuiltIn, prefix = ""): [string, BuiltIn][] {
  return names.split(" ").map((name) => [prefix + name, builtIn]);
}

export const BUILT_INS = new Map<string, BuiltIn>([
  ...all("assert __VERIFIER_assert", ASSERT),
  ...all("reach_error __VERIFIER_error __assert_fail", FAIL),
  ...all("__VERIFIER_assume assume_abort_if_not __CPROVER_assume", ASSUME),
  ...all("_Static_assert static_assert", STATIC_ASSERT),
  ...all("abort exit _exit _Exit", STOP),
  ...all("printf fprintf puts fputs putchar perror fflush sleep usleep sched_yield pthread_yield", HARMLESS),
  ["__builtin_expect", EXPECT],
  ["__VERIFIER_atomic_begin", { arity: 0, lower: (code, _, node) => changeAtomicDepth(code, node, 1) }],
  ["__VERIFIER_atomic_end", { arity: 0, lower: (code, _, node) => changeAtomicDepth(code, node, -1) }],
  ...NONDETERMINISTIC.flatMap(([names, width, isSigned]) => {
    const lower: BuiltIn["lower"] = (code, _, node, isUsed) =>
      anyValue(code, integer(width || code.unit.word, isSigned), node, isUsed);
    return all(names, { arity: 0, lower }, "__VERIFIER_nondet_");
  }),
  ...Object.entries(THREADS),
  ...Object.entries(SYNCHRONISATION),
]);
