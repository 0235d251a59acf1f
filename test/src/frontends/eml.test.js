import { expect, test } from "vitest";
import { parseEml } from "../../../src/frontends/eml/parse.js";

const HEAD = "lock: a, b; var: x;\n";
const inMain = (body) => `${HEAD}process P { main {\n${body}\n} }`;

function errorOf(text) {
  try {
    parseEml(text, "t.eml");
  } catch ({ diagnostics: [{ line, column, message, hint }] }) {
    return `${line}:${column}: ${message}; ${hint}`;
  }
  return "no error";
}

test.each([
  ["unlock a;", '3:1: no process can hold the lock "a" here'],
  ["if (*) { lock a; } unlock a; unlock a;", '3:30: no process can hold the lock "a" here'],
  ["synchronized (a) { unlock a; lock a; }", '3:20: the lock "a" belongs to the block in line 3'],
  ["lock a; synchronized (a) { unlock a; }", '3:28: the lock "a" belongs to the block in line 3'],
  ["unitbegin;", "3:1: this unit is still open at the end of its function"],
  ["unitend;", "3:1: this function has no open unit"],
  ["while (*) { unitbegin; }", "3:1: one round of this loop changes which units are open"],
  ["read xx;", '3:6: there is no variable "xx"; did you mean "x"?'],
  ["alloc x;", '3:7: there is no lock "x"'],
  ["start Q;", '3:7: there is no process "Q"'],
  ["return; mian();", '3:9: there is no function "mian"; did you mean "main"?'],
  ["wrte x;", 'did you mean "write"?'],
])("refuses %s", (body, message) => {
  expect(errorOf(inMain(body))).toContain(message);
});

test.each([
  [`${HEAD}process P { f { } }`, '2:9: the process "P" has no function main'],
  [`${HEAD}f { unlock a; } process P { main { lock b; f(); } }`, "2:5: no process can hold"],
  [`${HEAD}f { unlock a; } process P { main { synchronized (a) { f(); } } }`, "2:60: no process can hold"],
  [`${HEAD}f { g(); } process P { g { } main { f(); } }`, '2:5: there is no function "g"'],
  [`${HEAD}var: x;`, '2:6: there is already a variable "x"'],
  [`${HEAD}set S: x, y;`, '2:11: there is no variable "y"'],
  [inMain("unit { ".repeat(10_000)), "nested more than 100 levels"],
  [inMain("unitbegin; ".repeat(100_000)), "at most 1000 blocks and units"],
])("refuses a faulty program (%#)", (text, message) => {
  expect(errorOf(text)).toContain(message);
});

test.each([
  "lock a;",
  "lock a; lock b; unlock a; unlock b;",
  "synchronized (a) { lock b; } unlock b;",
  "synchronized (a) { lock a; unlock a; }",
  "if (*) { lock a; } unlock a;",
  "while (*) { if (*) { lock a; } else { unlock a; } }",
  "lock a; if (*) { unlock a; return; } unlock a;",
  "if (*) { lock a; } else { lock a; } unlock a;",
  "synchronized (a) { unit { synchronized (b) { if (*) { return; } } } }",
  "unitbegin; lock a; unitend; unlock a;",
  "if (*) { read x; } else if (*) { write x; } else { skip; }",
  "while (*) { lock a; unlock a; return; }",
])("accepts %s", (body) => {
  expect(errorOf(inMain(body))).toBe("no error");
});

test("keywords and JavaScript's special names are ordinary names", () => {
  const text =
    "\uFEFFvar: __proto__, read;\r\nset { read read; } process constructor { main { set(); write __proto__; } }";
  const { program } = parseEml(text);
  expect([program.variables, program.procedures.map(({ name }) => name)]).toEqual([
    ["__proto__", "read"],
    ["set", "main"],
  ]);
});

test.each(["\r", "\r\n", "\f\n"])("lines may end in %j, and the file in Ctrl-Z", (end) => {
  const text = inMain("// write x;\nread x; /* one\ntwo */ write x;");
  const { program } = parseEml(`${text.replaceAll("\n", end)}\x1a`);
  const steps = program.points.flatMap(({ edges }) => edges).filter(({ op }) => op !== "skip");
  expect(steps.map(({ op, line }) => `${op} ${line}`)).toEqual(["read 4", "write 5"]);
});
