import { readdirSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { printModel } from "../../../cpds/pushdown/format/print.js";
import { load } from "../../../src/frontends/cfg/index.js";
import { checkModel, modelOf, visibleActions } from "../../support/checking.js";
import { cpds, cpdsJson, root } from "../../support/cli.js";
import { scaled } from "../../support/scale.js";

function read(text) {
  const { models, warnings } = load({ file: "g.cfg", text });
  return { model: models[0].model, warnings };
}

const wordOf = async (model) => {
  const result = await checkModel(model);
  return result.witness ? visibleActions(result).join(" ") : result.verdict;
};

const LONGEST = 5;

/** The oracle: a grammar's short words, as a least fixed point. Upper case is a nonterminal. */
function shortWords(grammar) {
  const words = Object.fromEntries(Object.keys(grammar).map((left) => [left, new Set()]));
  const total = () => Object.values(words).reduce((sum, { size }) => sum + size, 0);
  const extend = (starts, item) =>
    [...new Set(starts.flatMap((start) => [...(words[item] ?? [item])].map((end) => start + end)))].filter(
      (word) => word.length <= LONGEST,
    );
  for (let before = -1; before < total(); ) {
    before = total();
    for (const [left, alternatives] of Object.entries(grammar))
      for (const word of alternatives.flatMap((items) => items.reduce(extend, [""]))) words[left].add(word);
  }
  return words.S;
}

function textOf(grammar) {
  const side = (items) => items.map((item) => (item in grammar ? item : `"${item}"`)).join(" ");
  return `(${Object.entries(grammar)
    .map(([left, all]) => `${left} -> [${all.map(side)}];`)
    .join("\n")})`;
}

test("random grammars agree with an enumeration of their short words", async () => {
  const items = fc.array(fc.constantFrom(..."aaabbbSAB"), { maxLength: 4 });
  const alternatives = fc.array(items, { minLength: 2, maxLength: 3 });
  const grammar = fc.record({ S: alternatives, A: alternatives, B: alternatives });
  const seen = { words: 0, unreachable: 0 };
  for (const pair of fc.sample(fc.tuple(grammar, grammar), { seed: 7, numRuns: scaled(200) })) {
    const text = pair.map(textOf).join("\n");
    const [first, second] = pair.map(shortWords);
    const common = [...first].filter((word) => second.has(word));
    const result = await checkModel(read(text).model, { limits: { seconds: common.length > 0 ? 20 : 0.1 } });
    if (common.length > 0) expect(result.verdict, text).toBe("reachable");
    if (result.verdict === "unreachable") seen.unreachable++;
    const word = result.witness && visibleActions(result).join("");
    if (word === undefined || word.length > LONGEST) continue;
    expect(common, text).toContain(word);
    if (word.length > 1) seen.words++;
  }
  expect(seen.words).toBeGreaterThan(scaled(15));
  expect(seen.unreachable).toBeGreaterThan(scaled(15));
});

test.each([
  ["a terminal spelt like a nonterminal", '(S -> ["S" A]; A -> ["A"])', "S A"],
  ["a terminal that one grammar lacks", '(S -> ["a" "b"]) (S -> ["a"])', "unreachable"],
  ["no terminals", "(S -> [])(T -> [T T,])", ""],
  ["no words", "(S -> [S]) (S -> [])", "unreachable"],
  ["a mark, CRLF, comments and a trailing ;", '\uFEFF; (\r\n(S -> ["x;"];\r\n) ; )\r\n', "x;"],
  ["odd names", '(__proto__ -> ["constructor" init]; init -> ["a b\\"])', "constructor a b\\"],
])("%s, also once converted", async (_, text, word) => {
  const { model, warnings } = read(text);
  expect(warnings).toEqual([]);
  expect(await wordOf(model)).toBe(word);
  expect(await wordOf(modelOf(printModel(model)))).toBe(word);
});

test("a grammar that recurses only by tail calls has step rules only, on its own lines", () => {
  const { rules } = read('(S -> [A "b" S];\nS -> [];\nA -> ["a" "a" A, "c"])').model.processes[0];
  expect(new Set(rules.map(({ push }) => push.length))).toEqual(new Set([1]));
  expect(new Set(rules.map(({ line }) => line))).toEqual(new Set([1, 2, 3]));
});

test("long productions and exponentially many stacks stay small", () => {
  expect(read(`(S -> [${'"a" S '.repeat(50_000)}])`).model.processes[0].rules).toHaveLength(50_000);
  const levels = Array.from({ length: 7 }, (_, i) => `A${i} -> [${`A${i + 1} `.repeat(30)}];`);
  expect(read(`(${levels.join("")} A7 -> ["a"])`).model.processes[0].rules.length).toBeLessThan(300);
});

test.each([
  ["(Start -> [];\n Start -> [Strat])", { line: 2, column: 12, hint: 'did you mean "Start"?' }],
  ["(A -> []) (S -> [A])", { column: 18, code: "unknown-nonterminal" }],
  ["(S -> []))", { column: 10, code: "syntax" }],
  ['(S -> ["a])', { column: 8, message: "this terminal is not closed on its line" }],
  ['(S -> [""])', { column: 8, code: "syntax" }],
  ["; nothing", { code: "syntax" }],
])("refuses %j", (text, diagnostic) => {
  expect(() => read(text)).toThrow(
    expect.objectContaining({ diagnostics: [expect.objectContaining(diagnostic)] }),
  );
});

test("every grammar in models/ has its known answer, and its word replays", async () => {
  const files = readdirSync(join(root, "models")).filter((file) => file.endsWith(".cfg"));
  const { json, stdout } = await cpdsJson(["check", ...files.map((file) => `models/${file}`)]);
  expect(json.warnings).toBeUndefined();
  expect(Object.fromEntries(json.queries.map(({ file, word, verdict }) => [file, word ?? verdict]))).toEqual({
    "models/brackets.cfg": "unreachable",
    "models/palindromes.cfg": ["hello", "go", "stop", "stop", "go", "hello"],
  });
  const replayed = await cpds(["replay", "models/palindromes.cfg", "-"], { input: stdout });
  expect(replayed.stdout).toContain("the witness replays");
});

test("the empty word is said in words", async () => {
  const { stdout } = await cpds(["check", "-", "--format", "cfg"], { input: "(S -> [])" });
  expect(stdout).toContain("Every grammar has the empty word.");
});
