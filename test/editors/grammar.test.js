import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import oniguruma from "vscode-oniguruma";
import textmate from "vscode-textmate";
import { indexModel } from "../../src/index.js";
import { root } from "../support/cli.js";

const read = (...path) => readFileSync(join(root, ...path), "utf8");

await oniguruma.loadWASM(readFileSync(join(root, "node_modules/vscode-oniguruma/release/onig.wasm")));
const grammar = await new textmate.Registry({
  onigLib: Promise.resolve(oniguruma),
  loadGrammar: async () => JSON.parse(read("editors/vscode/cpds.tmLanguage.json")),
}).loadGrammar("source.cpds");

function highlight(text) {
  let state = textmate.INITIAL;
  const tokens = text.split("\n").flatMap((line) => {
    const { tokens, ruleStack } = grammar.tokenizeLine(line, state);
    state = ruleStack;
    return tokens.map((one) => [line.slice(one.startIndex, one.endIndex).trim(), one.scopes.at(-1)]);
  });
  const marked = (kind) => tokens.flatMap(([word, scope]) => (kind.test(scope) ? word : []));
  return { marked, depth: state.depth };
}

const KEYWORD = /^(keyword\.control|keyword\.operator\.word|storage)/;

test.each(readdirSync(join(root, "models")).filter((file) => file.endsWith(".cpds")))(
  "%s: every word has a scope, the declarations are the parser's, and nothing stays open",
  (file) => {
    const text = read("models", file);
    const { marked, depth } = highlight(text);
    expect(marked(/^source/).join("")).not.toMatch(/\w/);
    const kinds = indexModel(text).declarations.map(({ kind }) => kind);
    const withoutVariables = (words) => words.filter((word) => ["const", "process", "query"].includes(word));
    expect(withoutVariables(marked(/^storage/))).toEqual(withoutVariables(kinds));
    expect(depth).toBe(1);
  },
);

test.each([
  [
    "receivers first; var a[0..1]: bool; var n: 0..3 wrapping = 7 rem 2;",
    "receivers first var bool var wrapping rem",
  ],
  [
    "process P[i in 1..2] { for j in 1..2 { if (i < j) { init <a>; } else { final s; } } }",
    "process in for in if init else final",
  ],
  [
    "process P { alphabet a; <a> -> <>\n on a!x\n when x < 1 && all(k in 0..1: k > 0)\n do x = 1; }",
    "process alphabet on when all in do",
  ],
  [
    "query q { at least 2 P: <a>; some P: s || Q: t; when x > 1; deadlock; expect reachable; }",
    "query at least some when deadlock expect",
  ],
  [
    "process process { init init <init>; init <for> -> on <if else> on on; when <var> -> do <do>; }",
    "process init on",
  ],
  [
    "process P { <a> -> <> on when? when when == 1 do do = when; final <a> -> else <>; }",
    "process on when do",
  ],
  ["query query { some: deadlock; when: <expect>; at: some; }", "query"],
  ['process P { /* init\n<a>; */ <"if>"> -> <>; // on a\n}', "process"],
])("a word is a keyword only where it acts as one: %s", (text, keywords) => {
  expect(() => indexModel(text)).not.toThrow();
  expect(highlight(text).marked(KEYWORD).join(" ")).toBe(keywords);
});

test("states, symbols, actions and processes differ", () => {
  const { marked } = highlight("process P { s <a[i]> -> t <b> on go[1]!; } query q { P[0]: t <_* b>; }");
  expect([/state/, /symbol/, /action/, /process/, /numeric/].map(marked)).toEqual([
    ["s", "t", "t"],
    ["a", "b", "b"],
    ["go"],
    ["P", "P"],
    ["1", "0"],
  ]);
});
