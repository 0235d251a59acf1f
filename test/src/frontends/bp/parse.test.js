import { expect, test } from "vitest";
import { Budget } from "../../../../cpds/budget.js";
import { parseBooleanProgram } from "../../../../src/frontends/bp/parse.js";
import { decideBoolean } from "../../../support/verify.js";

const HEAD = "decl a, b, c; bool<2> two(x) begin return x, !x; end void none() begin end\n";
const inMain = (body) => `${HEAD}void main() begin\n${body}\nend`;

async function verdictsOf(text, label) {
  const { program } = parseBooleanProgram(text, { label });
  const outcomes = await Promise.all(
    program.queries.map((query) => decideBoolean(program, query, {}, new Budget())),
  );
  return outcomes.map(({ verdict }) => verdict).join();
}

function errorOf(text, label) {
  try {
    parseBooleanProgram(text, { label });
  } catch ({ diagnostics: [{ line, column, message, hint }] }) {
    return `${line}:${column}: ${message}; ${hint}`;
  }
  return "no error";
}

test.each([
  "assert((a | b & c) = (a | (b & c)));",
  "assert((a ^ b & c) = (a ^ (b & c))); ",
  "assert((a & b = c) = (a & (b == c)));",
  "assert((a -> b => c) = (!a || !b || c));",
  "assert((a = b != c) = ((a = b) ^ c));",
  "assert((a ? b : !a ? c : b) = (a && b | !a && c));",
  "a, b := b, a constrain a & !b; assert(b & !a);",
  "a := * constrain 'a = 'b; assert(a = b);",
  "a := schoose[b, c]; assert((b -> a) & (!b & c -> !a));",
  "a, _ := two(b); assert(a = b);",
  "decl l; l, c := two(T); assert(l & !c);",
  "decl a; a := T; none(); assert(a);",
  "enforce a != b; a, b := *, *; dead a; assert(a ^ b);",
  "if a then b := T; elsif c then b := T; else b := F; fi assert(b = (a | c));",
  "while a do a := b; b := F; od; assert(!a);",
  "goto x, y; x: y: y: assume a; assert a",
  "decl {x == 0}, t$1, T; T := 0; {x == 0} := T; assert(!{x == 0});",
  "end_thread; assert(0);",
  "a := F; atomic_begin; start_thread goto w; a := T; a := F; atomic_end; return; w: assert(!a);",
])("%s holds", async (body) => {
  expect(await verdictsOf(inMain(body))).toBe("unreachable");
});

test.each([
  "assert(*);",
  "assert(* = *);",
  "decl l; assert(l);",
  "a := T; dead a; assert(a);",
  "a := schoose[F, F]; assert(a);",
  "a := F; start_thread w; a := T; return; w: assert(!a);",
])("%s can fail", async (body) => {
  expect(await verdictsOf(inMain(body))).toBe("reachable");
});

test("a failed assertion ends its run, and each assertion is a query", async () => {
  const text = inMain("assert(a); assert(a);\nassert(b);");
  expect(parseBooleanProgram(text).program.queries.map(({ name }) => name)).toEqual([
    "assert:3:1",
    "assert:3:12",
    "assert:4",
  ]);
  expect(await verdictsOf(text)).toBe("reachable,unreachable,reachable");
});

test("a label is not reached by a jump to the statement after it", async () => {
  const text = inMain("goto later; skipped: skip; later: skip;");
  expect([await verdictsOf(text, "skipped"), await verdictsOf(text, "later")]).toEqual([
    "unreachable",
    "reachable",
  ]);
  expect(errorOf(text, "latter")).toContain('did you mean "later"?');
});

test.each([
  ["a, b := T;", "3:1: this assigns 1 value to 2 variables"],
  ["a := two(T);", '3:1: "two" returns 2 values, not 1'],
  ["a := none();", '3:1: "none" returns 0 values, not 1'],
  ["two();", '3:1: "two" takes 1 argument, not 0'],
  ["start_thread none(a);", '3:14: "none" takes 0 arguments, not 1'],
  ["return a;", '3:1: "main" returns 0 values, not 1'],
  ["a, a := T, F;", '3:4: "a" is assigned twice'],
  ["assume(x);", '3:8: there is no variable "x"'],
  ["goto nowhere;", '3:6: there is no label "nowhere"'],
  ["nome();", '3:1: there is no procedure "nome"; did you mean "none"?'],
  ["l: skip; l: skip;", '3:10: there is already a label "l"'],
  ["a := 'b;", "3:7: a primed variable can only follow constrain"],
  ["ASYNC_1: a := T;", "3:1: an ASYNC label must stand before a call"],
  [`assume(${"(".repeat(5000)}`, "nested more than 500 levels"],
  ["if a then ".repeat(5000), "nested more than 100 levels"],
])("refuses a faulty statement (%#)", (body, message) => {
  expect(errorOf(inMain(body))).toContain(message);
});

test("long chains and deep parentheses within the limit work", async () => {
  const deep = `${"(".repeat(400)}a${" = b)".repeat(400)}`;
  expect(await verdictsOf(inMain(`assume(a${" & a".repeat(50_000)}); assert(${deep});`))).toBe("unreachable");
});
