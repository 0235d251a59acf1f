import { describe, expect, test } from "vitest";
import { parseModel } from "../../../../cpds/pushdown/format/parse.js";
import { diagnosticsOf } from "../../../support/diagnostics.js";

const inProcess = (items) => `process P { init <main>; ${items} }`;
const inQuery = (clauses) => `process Stack { init idle <main>; } process W[i in 1..2] { init <own[i]>; }
  process None[i in 1..0] { init <main>; } query q { ${clauses} }`;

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
  ["unknown-process", inQuery("^W[3]: <_>;")],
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
])("warning %s: %s", (code, marked, hint) => {
  expectDiagnostic((load) => load().warnings, marked, code, hint);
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
