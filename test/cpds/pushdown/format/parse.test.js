import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { parseModel } from "../../../../cpds/pushdown/format/parse.js";
import { ANY_STATE, INTERNAL } from "../../../../cpds/pushdown/model.js";
import { diagnosticsOf } from "../../../support/diagnostics.js";

const symbolsOf = (items, options) =>
  parseModel(`process P { ${items} }`, options).model.processes[0].symbols;
const evaluate = (expression) => symbolsOf(`init <v[${expression}]>;`)[0].slice(2, -1);
const symbol = (number) => ({ kind: "symbol", symbol: number });

test("numbers names in order of appearance, and keeps each rule's line", () => {
  const { model, warnings } = parseModel(`process A {
      init idle <main end>;
      idle <main> -> busy <work main> on go;
      <work> -> <>;
      <end> -> <end> on ping!;
    }
    query q { A: busy <work? (main | _)+>, idle; expect reachable; }
    process B { alphabet go; init <>; <b> -> <> on ping?; }`);
  const anyState = { from: ANY_STATE, to: ANY_STATE };
  expect(warnings.map(({ code, line }) => `${code} ${line}`)).toEqual(["dead-rule 5", "dead-rule 8"]);
  expect(model.actions).toEqual([
    { name: "go", pairwise: false },
    { name: "ping", pairwise: true },
  ]);
  expect(model.processes[0]).toEqual({
    name: "A",
    states: ["idle", "busy"],
    symbols: ["main", "end", "work"],
    initial: { state: 0, stack: [0, 1] },
    alphabet: [0],
    rules: [
      { from: 0, top: 0, to: 1, push: [2, 0], action: 0, role: "plain", line: 3 },
      { ...anyState, top: 2, push: [], action: INTERNAL, role: "plain", line: 4 },
      { ...anyState, top: 1, push: [1], action: 1, role: "send", line: 5 },
    ],
  });
  expect(model.processes[1]).toMatchObject({ states: [], initial: { state: 0, stack: [] }, alphabet: [0] });
  const parts = [
    { kind: "optional", body: symbol(2) },
    { kind: "plus", body: { kind: "choice", parts: [symbol(0), { kind: "any" }] } },
  ];
  const patterns = [
    { state: 1, stack: { kind: "sequence", parts } },
    { state: 0, stack: { kind: "star", body: { kind: "any" } } },
  ];
  expect(model.queries).toEqual([
    { name: "q", line: 7, expected: "reachable", targets: [{ anyOf: [{ process: 0, patterns }] }] },
  ]);
});

test("writes out loops and conditions", () => {
  const items = `init <>;
    for i in 1..0 { <never> -> <>; }
    for i in -1..1 { for j in i..0 { <s[i][j]> -> <>; } }
    for i in 1..3 { if (i == 1) { <one> -> <>; } else if (i == 2) { <two> -> <>; } else { <n[i]> -> <>; } }`;
  expect(symbolsOf(items)).toEqual(["s[-1][-1]", "s[-1][0]", "s[0][0]", "one", "two", "n[3]"]);
});

test("a define replaces its constant, and the constants that follow from it", () => {
  const defines = new Map(Object.entries({ N: 4, Other: 1 }));
  const text = "const N = 1 / 0; process W[i in 1..M] { init <a>; } const M = N - 2;";
  const { model, constants } = parseModel(text, { defines });
  expect(model.processes.map(({ name }) => name)).toEqual(["W[1]", "W[2]"]);
  expect(constants).toEqual(["N", "M"]);
  expect(diagnosticsOf(() => parseModel(text, { defines: new Map([["N", 0.5]]) }))[0].code).toBe(
    "bad-define",
  );
});

describe("targets on arrays", () => {
  const array = "process W[i in 1..2] { init <own[i] a>; }";
  const targetsOf = (target) =>
    parseModel(`${array} query q { ${target}; }`).model.queries[0].targets.map(({ anyOf }) =>
      anyOf.map((condition) => [condition.process, ...condition.patterns.map(({ stack }) => stack)]),
    );

  test("a bare name is every member, and `some` is one of them", () => {
    expect(targetsOf("W: <a>")).toEqual([[[0, symbol(1)]], [[1, symbol(1)]]]);
    expect(targetsOf("some W: <a>")).toEqual([targetsOf("W: <a>").flat()]);
    expect(targetsOf("W[1]: <a> || W[2]: <a>")).toEqual(targetsOf("some W: <a>"));
  });

  test("under `some`, a name matches nothing in the members that lack it", () => {
    expect(targetsOf("some W: <own[2]>")).toEqual([[[0], [1, symbol(0)]]]);
    expect(targetsOf("some W: <own[2] | a>")[0][0]).toEqual([0, symbol(1)]);
    expect(targetsOf("some W: <own[2]*>")[0][0]).toEqual([0, { kind: "sequence", parts: [] }]);
  });
});

describe("arithmetic", () => {
  test.each([
    ["1 + 2 * 3 - 4", "3"],
    ["10 - 3 - 2", "5"],
    ["2 * 7 / 4 % 2", "1"],
    ["1 || 0 && 0", "1"],
    ["2 < 1 == 0", "1"],
    ["3 >= 3 && 3 <= 3 && 2 != 3 && !(2 > 3)", "1"],
    ["-!0", "-1"],
    ["0 * -1", "0"],
    ["007", "7"],
    ["0 && 1 / 0", "0"],
    ["5 || 1 / 0", "1"],
  ])("%s is %s", (expression, value) => {
    expect(evaluate(expression)).toBe(value);
  });

  test("division rounds down and agrees with the remainder, over all exact integers", () => {
    const integer = fc.oneof(fc.integer({ min: -9, max: 9 }), fc.maxSafeInteger()).map(BigInt);
    const divisor = integer.filter((value) => value !== 0n);
    const agrees = fc.property(integer, divisor, (a, b) => {
      const remainder = ((a % b) + b) % b;
      expect([evaluate(`${a} / ${b}`), evaluate(`${a} % ${b}`)]).toEqual([
        `${(a - remainder) / b}`,
        `${remainder}`,
      ]);
    });
    fc.assert(agrees, { seed: 1, numRuns: 1000 });
  });
});

describe("spelling", () => {
  const text =
    '// note\nprocess Café {\n  init <é>; /* é */\n  <é> -> <"é" x>;\n}\nquery q { Café: <é x>; }\n';

  test.each([
    ["a byte-order mark", `\uFEFF${text}`],
    ["CRLF", text.replaceAll("\n", "\r\n")],
    ["CR", text.replaceAll("\n", "\r")],
    ["other spaces", text.replaceAll(" ", "\u00A0\u2003\u200B\u3000\t")],
    ["decomposed accents", text.normalize("NFD")],
    ["one decomposed accent", text.replace("é", "e\u0301")],
  ])("%s changes nothing", (_name, variant) => {
    const { model, warnings } = parseModel(text);
    expect(parseModel(variant)).toMatchObject({ model, warnings });
  });

  test("one name has several spellings", () => {
    expect(symbolsOf('init <a[2] a[1+1] a [ 02 ] "a[2]" "\\u0061[2]">;')).toEqual(["a[2]"]);
  });

  test("names of object properties, and keywords, are ordinary names", () => {
    const { model } = parseModel(`const __proto__ = 1;
      process constructor { init init <__proto__ on>; init <on> -> for <toString[__proto__]> on on; }
      query reachable { constructor: for <__proto__>; }`);
    expect(model.processes[0]).toMatchObject({
      states: ["init", "for"],
      symbols: ["__proto__", "on", "toString[1]"],
    });
  });
});
