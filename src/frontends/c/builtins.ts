// Assertions, SV-COMP's conventions, and the library functions that leave the program's memory alone.
import { getOrAdd } from "../../../cpds/collections.js";
import type { Term } from "../../../cpds/program/terms.js";
import type { SyntaxNode } from "../syntax-tree.js";
import { number } from "./arithmetic.js";
import { isString } from "./literals.js";
import { conditionOf, evaluateAs } from "./operands.js";
import { withoutParentheses } from "./parse.js";
import type { BuiltIn, Lowering, Procedure } from "./procedure.js";
import { SYNCHRONISATION } from "./synchronisation.js";
import { THREADS } from "./threads.js";
import { BOOL, INT, type IntegerType, integer } from "./types.js";
import type { Value } from "./values.js";

/** A call of reach_error is a failure whatever its body. The others are assertions unless the file defines them. */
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

/** Functions such as printf and sleep, which write none of the program's memory. */
const harmless: Lowering = (code, operands, node, isUsed) => {
  for (const operand of operands.map(withoutParentheses)) {
    if (isString(operand)) {
      if (/%[^%a-zA-Z]*[hljzt]*n/.test(operand.text.replaceAll("%%", ""))) code.unit.refuse(operand, "%n");
    } else if (!/^(stdout|stderr|__func__)$/.test(operand.text)) code.evaluate(operand, false);
  }
  return anyValue(code, INT, node, isUsed);
};

/** Only the caller stops. That the other threads go on adds no run, since they could have moved first. */
const stop: Lowering = (code, operands) => {
  for (const operand of operands) code.evaluate(operand, false);
  code.here = code.location();
};

const assert: Lowering = (code, [operand], node) => check(code, node, conditionOf(code, operand));
const fail: Lowering = (code, _, node) => check(code, node, code.terms.false);
const assume: Lowering = (code, [operand], node) =>
  void code.step(node, { guard: conditionOf(code, operand) });

const expect: Lowering = (code, [operand, expected]) => {
  const value = evaluateAs(code, operand, integer(code.unit.word, true));
  code.evaluate(expected, false);
  return value;
};

const staticAssert: Lowering = (code, [operand], node) => {
  if (!operand || conditionOf(code, operand) !== code.terms.true)
    code.unit.fail(node, "static-assertion", "this static assertion does not hold");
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

function all(names: string, lower: Lowering, arity?: number): [string, BuiltIn][] {
  return names.split(" ").map((name) => [name, { arity, lower }]);
}

export const BUILT_INS = new Map<string, BuiltIn>([
  ...all("assert __VERIFIER_assert", assert, 1),
  ...all("reach_error __VERIFIER_error __assert_fail", fail),
  ...all("__VERIFIER_assume assume_abort_if_not __CPROVER_assume", assume, 1),
  ...all("_Static_assert static_assert", staticAssert),
  ...all("abort exit _exit _Exit", stop),
  ...all("printf fprintf puts fputs putchar perror fflush sleep usleep sched_yield pthread_yield", harmless),
  ...all("__builtin_expect", expect, 2),
  ...all("__VERIFIER_atomic_begin", (code, _, node) => code.changeAtomicDepth(node, 1), 0),
  ...all("__VERIFIER_atomic_end", (code, _, node) => code.changeAtomicDepth(node, -1), 0),
  ...NONDETERMINISTIC.flatMap(([types, width, isSigned]) => {
    const lower: Lowering = (code, _, node, isUsed) =>
      anyValue(code, integer(width || code.unit.word, isSigned), node, isUsed);
    return all(types.replace(/\w+/g, "__VERIFIER_nondet_$&"), lower, 0);
  }),
  ...Object.entries(THREADS),
  ...Object.entries(SYNCHRONISATION),
]);
