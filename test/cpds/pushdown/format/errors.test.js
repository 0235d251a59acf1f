import { describe, expect, test } from "vitest";
import { parseModel } from "../../../../cpds/pushdown/format/parse.js";
import { diagnosticsOf } from "../../../support/diagnostics.js";

const inProcess = (items) => `process P { init <main>; ${items} }`;
const inQuery = (clauses) => `process Stack { init idle <main>; } process W[i in 1..2] { init <own[i]>; }
  process None[i in 1..0] { init <main>; } query q { ${clauses} }`;
const CALLS = "process P[i in 1..2] { init <main>; <main> -> <inside back>; <inside> -> <>; }";
const withX = (tail) => `var x: 0..3; var a[0..1]: bool; ${inProcess(`<main> -> <> ${tail};`)}`;

/** In each text, ^ marks where the one diagnostic must point. */
function expectDiagnostic(diagnose, marked, code, hint) {
  const lines = marked.slice(0, marked.indexOf("^")).split("\n");
  const text = marked.replace("^", "");
  const place = { file: "m.cpds", line: lines.length, column: [...lines.at(-1)].length + 1 };
  const diagnostics = diagnose(() => parseModel(text, { file: "m.cpds" }));
  expect(diagnostics).toMatchObject([{ code, ...place, sourceLine: text.split("\n")[place.line - 1] }]);
  if (hint !== undefined) expect(diagnostics[0].hint).toContain(hint);
}

test.each([
  ["syntax", "^proces P {}", '"process"'],
  ["syntax", inProcess("alphabt ^a;"), '"alphabet"'],
  ["syntax", inProcess("<a> -> <b>\n^<b> -> <>;"), '";"'],
  ["syntax", inProcess("<𝒳 ^b> -> <>;")],
  ["syntax", inProcess("<a> ^→ <>;"), "ASCII"],
  ["syntax", inProcess("^/* open")],
  ["syntax", inProcess('<^"open> -> <>;')],
  ["syntax", inProcess('<^"\\q"> -> <>;')],
  ["syntax", "process P { init <a>;^"],
  ["syntax", "const N = ^9007199254740992;"],
  ["syntax", inQuery("expect ^reachble;"), '"reachable"'],
  ["overflow", "const N = 9007199254740991 ^+ 1;"],
  ["division-by-zero", inProcess("for i in 0..1 { <a[1 ^% i]> -> <>; }")],
  ["unknown-constant", `const COUNT = 1; ${inProcess("if (0) { <a[^CONT]> -> <>; }")}`, '"COUNT"'],
  ["unknown-constant", inProcess("for i in 1..2 {} <a[^i]> -> <>;")],
  ["unknown-constant", "const A = ^B; const B = 1;", "above"],
  ["unknown-constant", inQuery("W[^i]: <_>;")],
  ["duplicate-name", "const A = 1; const ^A = 2;"],
  ["duplicate-name", "process P { init <>; } process ^P[i in 1..2] { init <>; }"],
  ["duplicate-name", "process P[i in 1..2] { init <>; } process ^P[2] { init <>; }"],
  ["duplicate-name", inQuery("W: <_>; } query ^q { W: <_>;")],
  ["duplicate-expect", inQuery("W: <_>; expect reachable; ^expect reachable;")],
  ["missing-init", "process ^W[i in 1..3] {}"],
  ["duplicate-init", inProcess("^init <main>;")],
  ["missing-initial-state", "process P { ^init <a>; s <a> -> s <>; }"],
  ["one-sided-state", "process P { init s <a>; ^s <a> -> <>; }"],
  ["mixed-action", inProcess("<a> -> <> on go!; alphabet ^go;")],
  ["mixed-action", inProcess("<a> -> <> on go; <a> -> <> on ^go?;")],
  ["unknown-process", inQuery("^Stak: <main>;"), '"Stack"'],
  ["unknown-process", inQuery("^W[3]: <_>;"), 'there are "W[1]" and "W[2]"'],
  ["unknown-state", inQuery("Stack: ^idel;"), '"idle"'],
  ["unknown-state", inQuery("Stack: ^main;"), "<main _*>"],
  ["unknown-symbol", inQuery("Stack: <main (^mian)*>;"), '"main"'],
  ["unknown-symbol", inQuery('Stack: <^"_">;')],
  ["unknown-symbol", inQuery("W: <^own[1]>;"), '"some"'],
  ["unknown-symbol", inQuery("some W: <own[1] | ^own[3]>;")],
  ["impossible-target", inQuery("some ^W: <own[1] own[2]>;")],
  ["empty-array", inQuery("some ^None: <main>;")],
  ["empty-array", inQuery("^None: <main>;")],
  ["array-in-choice", inQuery("Stack: idle || ^W: <_>;")],
  ["limit", inProcess("^for i in -9007199254740991..9007199254740991 {}")],
  ["limit", inProcess("for i in 1..100000 { ^for j in 1..100000 {} }")],
  ["limit", inProcess("for i in 1..3000000 { ^<a[i]> -> <>; }")],
  ["limit", "process ^W[i in 1..1000000] { init <>; }"],
  ["unknown-variable", withX("when ^y > 0"), '"x"'],
  ["unknown-variable", withX("do ^count = 1"), "var count"],
  ["unknown-variable", withX("when ^_pid == 0"), "index"],
  ["private-variable", `process Q { var own: bool; init <>; } ${withX("when ^own")}`],
  ["private-variable", `${inProcess("var own: bool;")} query q { when ^own; }`],
  ["bad-initial-value", "var x: 0..3 = ^4;"],
  ["bad-initial-value", "var a[0..1]: bool = { true, ^2 };"],
  ["bad-initial-value", "var a[0..2]: bool = { ^true, false };"],
  ["bad-initial-value", "var ^x: 1..3;", "= 1"],
  ["bad-initial-value", "process W[i in 1..4] { var x: 0..3 = ^i; init <>; }"],
  ["empty-range", "var ^x: 3..0 = 0;"],
  ["duplicate-name", "const x = 1; var ^x: bool;"],
  ["duplicate-name", inProcess("var x: bool; var ^x: bool;")],
  ["duplicate-name", "var x: bool; query ^out_of_range { when x; }"],
  ["not-a-constant", `var x: bool; ${inProcess("if (^x) {}")}`, "when"],
  ["not-a-constant", "var x: 0..3; var y: 0..^x;"],
  ["not-a-variable", `const N = 1; ${withX("on c?^N")}`, "index"],
  ["not-a-variable", `const N = 1; ${withX("do ^N = 2")}`],
  ["wrong-indices", withX("when ^x[0]")],
  ["wrong-indices", withX("when ^a")],
  ["wrong-indices", `${withX("")} query q { ^when a[2]; }`],
  ["misplaced-variable", inProcess("if (1) { ^var y: bool; }")],
  ["mismatched-values", withX("on c!1; <b> -> <> on ^c?x, x")],
  ["mismatched-values", withX("on c?x; <b> -> <> on ^c!")],
  ["mixed-action", withX("on c!!; <b> -> <> on ^c?")],
  ["unknown-symbol", inProcess("final <^mian>;"), '"main"'],
  ["overflow", `var y: 0..1000000; ${withX("when y * y ^* y > 0")}`],
  ["limit", "var ^a[1..200000]: bool;"],
  ["limit", "var ^x: 0..4000000000;"],
  ["limit", `var y: 0..9999; var z: 0..9999; ${inProcess("^<main> -> <b[y] b[z]>;")}`],
  [
    "limit",
    `var y: 0..9999; var z: 0..9999; ${inProcess("^<main> -> <> on c[(y + z) % 2];")}`,
    "one variable",
  ],
  ["limit", withX("when ^all(j in 1..9000000: x)")],
  ["syntax", "^byte x = 0;", "var x: 0..255"],
  ["syntax", inProcess("bool ^done;"), "var flag: bool"],
  ["syntax", "^#define N 2", "const"],
  ["syntax", "^active [2] proctype P() {}", "process P["],
  ["syntax", "^chan c = [0] of { byte };", "no declaration"],
  ["syntax", "var a[2^]: bool;", "0..2"],
  ["syntax", "var x: byte ^= 0;", "0..255"],
  ["syntax", inProcess("atomic ^{ }"), "one atomic step"],
  ["syntax", inProcess("assert^(1);"), "query"],
  ["syntax", inProcess("do ^:: skip od"), "choices"],
  ["syntax", withX("when x ^-> x = 1"), "follow do"],
  ["syntax", inProcess("a ^-> b;"), "angle brackets"],
  ["syntax", inQuery("Stack^@main;"), "P: <inside>"],
  ["syntax", inQuery("Stack: <main> ^&& W: <_>;"), "semicolon"],
  ["syntax", inQuery("not ^Stack: <main>;"), "at most 0"],
  ["syntax", withX("do x^++"), "x = x + 1"],
  ["syntax", withX("do x ^:= 1"), "x = 1"],
  ["syntax", withX("do x = 1; x ^= 2"), "commas"],
  ["syntax", withX("when x ^= 1"), "=="],
  ["syntax", withX("do x =^= 1"), "x = 1"],
  ["syntax", withX("when x ^and x"), "&&"],
  ["syntax", withX("when x ^on c"), "order"],
  ["syntax", withX("^c!x"), "on c!x"],
  ["syntax", withX("on c?^1"), "index"],
  ["syntax", inQuery("x ^> 1;"), "when"],
])("%s: %s", (code, marked, hint) => {
  expectDiagnostic(diagnosticsOf, marked, code, hint);
});

test.each([
  ["lone-action", inProcess("for i in 1..50 { <main> -> <> on ^go[i]; }")],
  [
    "lone-action",
    `process W[i in 1..2] { init <>; alphabet start; } ${inProcess("alphabet ^strat;")}`,
    '"start"',
  ],
  ["unreceived-action", inProcess("<main> -> <> on ^go!;")],
  ["unsent-action", inProcess("<main> -> <> on ^go?;")],
  ["wildcard-as-name", inProcess("<main> -> <^_>;")],
  ["hidden-name", `const N = 1; ${inProcess("for ^N in 1..2 {}")}`],
  ["empty-query", "query ^q {}"],
  ["hidden-name", `var x: bool; ${inProcess("var ^x: bool;")}`],
  ["unsent-action", inProcess("<main> -> <> on ^go??;")],
  ["dead-rule", inProcess("<main> -> <withdrew>; ^<withdraw> -> <>;"), '"withdrew" does'],
  ["dead-rule", "process P { init s <a>; s <a> -> bussy <a>; ^busy <a> -> s <>; }", '"bussy" does'],
  ["dead-rule", "process P { init s <a>; s <a> -> t <b>; ^t <a> -> s <>; }", "never on top"],
  ["dead-rule", `var x: 0..9; ${inProcess("<main> -> <main> do x = 3; ^<main> -> <> when x > 3;")}`, "guard"],
  ["dead-target", `${CALLS} query q { P: <^inside>; }`, "<inside back>, which <inside _*> matches"],
  ["dead-target", `${CALLS} query q { some P: <main>, <^back inside>; }`, "<back>"],
  ["dead-target", `${CALLS} query q { at most 0 P: <^inside>; }`],
  ["dead-target", `${CALLS} query q { P: <main>; ^P[1]: <back>; }`],
  ["dead-target", `${CALLS} query q { at least 3 ^P: <main>; }`],
  ["dead-target", `var done: bool; ${CALLS} query q { ^when done; }`],
  [
    "dead-target",
    `var x: 0..3; ${inProcess("<main> -> <main> do x = x + 1;")} query q { ^when x == 1 && x == 2; }`,
  ],
  ...["mian", "mainn", "man"].map((slip) => [
    "dead-end",
    inProcess(`<main> -> <work>; ^<work> -> <${slip}>;`),
    '"main"?',
  ]),
  ["dead-end", "process P { init ready <a>; ready <a> -> busy <a>; ^busy <a> -> raady <a>; }", '"ready"?'],
  [
    "dead-end",
    `var x: 0..1; ${inProcess("^<main> -> <ret[x]> do x = 1; for v in 1..2 { <ret[v]> -> <main>; }")}`,
    "range",
  ],
  ["lone-member", "process ^P[2] { init <>; }", "P[i in"],
  ["lone-member", "const N = 2; process ^P[N] { init <>; }"],
  ["empty-array", "const N = 2; process ^P[i in N..1] { init <>; }"],
  ["early-guard", `${withX("on c?x when ^x == 1")} process Q { init <q>; <q> -> <> on c!1; }`],
  ["chained-comparison", withX("when 0 <= x ^< 2")],
  ["repeated-some", `${CALLS} query q { some P: <inside _*>; some ^P: <_ _>; }`, "at least 2 P"],
])("warning %s: %s", (code, marked, hint) => {
  expectDiagnostic((load) => load().warnings, marked, code, hint);
});

test.each([
  ["a rule that only some members take", "process P[i in 0..1] { init <a[i]>; <a[0]> -> <>; }"],
  ["a guard of constants", `const FIX = 0; ${inProcess("<main> -> <> when FIX;")}`],
  [
    "a value that another process gives",
    `${withX("when x == 3")} process Q { init <q>; <q> -> <> do x = x + 1; }`,
  ],
  [
    "an end that is another form of a word",
    inProcess("<main> -> <send>; <send> -> <sent>; <main> -> <vote>; <vote> -> <voted>;"),
  ],
  ["an end that is declared", inProcess("<main> -> <mian>; final <mian>;")],
  ["the last of a chain", inProcess("<main> -> <a[1]>; for i in 1..2 { <a[i]> -> <a[i + 1]>; }")],
  ["members that are written out", "process P[1] { init <>; } process P[2] { init <>; }"],
  [
    "a guard that waits for room",
    `${withX("on c?x when x == 0")} process Q { init <q>; <q> -> <> on c!1 do x = 0; }`,
  ],
  ["two some that exclude each other", `${CALLS} query q { some P: <main>; some P: <back>; }`],
])("%s draws no warning", (_name, text) => {
  expect(parseModel(text).warnings).toEqual([]);
});

describe("an action without a partner", () => {
  const warningsOf = (action) =>
    parseModel(`process Cell { init <c>; for v in 0..2 { <c> -> <c> on set[v]; } }
      process User { init <u>; <u> -> <u> on set[1]; <u> -> <u> on ${action}; }`).warnings.map(
      ({ message, hint }) => `${message}; ${hint}`,
    );

  test("is named with all that its loop makes, and the hint blames the misspelling", () => {
    expect(warningsOf("sett[2]")).toEqual([
      'only "Cell" knows the actions "set[0]" and "set[2]"; "User" has "sett[2]", which may be a misspelling of "set[2]"',
      'only "User" knows the action "sett[2]"; did you mean "set[2]"?',
    ]);
    expect(warningsOf("set2")[1]).toContain('did you mean "set[2]"?');
  });

  test("is never taken for one with another index", () => {
    expect(warningsOf("set[3]")[1]).toContain('the others have "set[0]", "set[1]" and "set[2]"');
    expect(warningsOf("sett[3]")[1]).toBe('only "User" knows the action "sett[3]"; undefined');
  });
});

test("a process is no partner of its own, but another member of its array is", () => {
  const warnings = (size) =>
    parseModel(`process W[i in 1..${size}] { init <a>; <a> -> <> on m!; <a> -> <> on m?; }`).warnings.length;
  expect([warnings(1), warnings(2)]).toEqual([2, 0]);
});

test("several mistakes are reported together", () => {
  const diagnostics = diagnosticsOf(() => parseModel(inQuery("Stack: busy; Other: <>;")));
  expect(diagnostics.map(({ code }) => code)).toEqual(["unknown-state", "unknown-process"]);
});

describe("size", () => {
  const many = (text) => text.repeat(50_000);

  test.each([
    ["parentheses", `const N = ${many("(")}`, "nested"],
    ["blocks", inProcess(many("if (1) {")), "nested"],
    ["patterns", inQuery(`Stack: <${many("(")}`), "nested"],
    ["long right sides", inProcess(`for i in 1..1000 { <a> -> <${many("a ")}>; }`), "pushed symbols"],
    ["long names", inProcess(`for i in 1..100000 { <${many("a")}[i]> -> <>; }`), "written out"],
    ["patterns on arrays", `process W[i in 1..99] { init <a>; } query q { W: <${many("a ")}>; }`, "patterns"],
    ["conditionals", `const N = ${many("1 ? 1 : ")}1;`, "nested"],
    ["indices", withX(`when ${many("a[")}`), "nested"],
    ["differences", withX(`when x${many(" - x")}`), "deep"],
    ["long texts", " ".repeat(100_000_001), "characters"],
  ])("refuses absurd %s", (_name, text, wording) => {
    expect(diagnosticsOf(() => parseModel(text))[0].message).toContain(wording);
  });

  test("long chains are not nesting", () => {
    const { model } = parseModel(`const N = 0${many("+1*2")}; const M = ${many("-")}1;
      process P { if (0) {} ${many("else if (0) {}")} else { init <a[N][M]>; } }
      query q { P: <_${many("+?")}>; }`);
    expect(model.processes[0].symbols).toEqual(["a[100000][1]"]);
    expect(model.queries[0].targets[0].anyOf[0].patterns[0].stack).toEqual({
      kind: "star",
      body: { kind: "any" },
    });
  });
});
