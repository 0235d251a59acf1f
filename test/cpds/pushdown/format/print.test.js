import fc from "fast-check";
import { expect, test } from "vitest";
import { buildModel } from "../../../../cpds/pushdown/format/build.js";
import { printDot } from "../../../../cpds/pushdown/format/dot.js";
import { parseModel } from "../../../../cpds/pushdown/format/parse.js";
import { printModel } from "../../../../cpds/pushdown/format/print.js";
import { scaled } from "../../../support/scale.js";

const reparse = (model) => parseModel(printModel(model)).model;

test("any name survives printing, and nothing invisible is printed", () => {
  const odd = ["_", "on", "init", "some", "a[01]", "a[-0]", "a[-1][2]", "if[1]", "a[9007199254740993]", ""];
  const unit = fc.constantFrom(
    ...'ae_1[]"\\ \n/*',
    "\u0301",
    "é",
    "\u001B",
    "\u202E",
    "\uD800",
    "\u2028",
    "😀",
  );
  const names = fc.oneof(fc.constantFrom(...odd), fc.string({ unit }), fc.string({ unit: "binary" }));
  const survives = fc.property(names, (name) => {
    const rule = { from: name, top: name, to: name, push: [name, name], action: name, line: 3 };
    const { model } = buildModel({
      processes: [{ name, initial: { state: name, stack: [name] }, rules: [rule] }],
      queries: [{ name, targets: [{ process: name, state: name, stack: name }], line: 6 }],
    });
    expect(reparse(model)).toEqual(model);
    expect(printModel(model).replaceAll("\n", "")).not.toMatch(/\p{C}/u);
  });
  fc.assert(survives, { seed: 1, numRuns: scaled(600) });
});

const MARKS = { star: "*", plus: "+", optional: "?" };

function toRegExp(pattern, symbols) {
  if (pattern.kind === "symbol") return symbols[pattern.symbol];
  if (pattern.kind === "any") return ".";
  if (pattern.body) return `(${toRegExp(pattern.body, symbols)})${MARKS[pattern.kind]}`;
  return `(${pattern.parts.map((part) => toRegExp(part, symbols)).join(pattern.kind === "choice" ? "|" : "")})`;
}

const wordsOfLength = (length) =>
  length === 0 ? [""] : wordsOfLength(length - 1).flatMap((word) => [`${word}a`, `${word}b`]);
const WORDS = [0, 1, 2, 3].flatMap(wordsOfLength);
const language = (sources) =>
  WORDS.filter((word) => sources.some((one) => new RegExp(`^(${one})$`).test(word)));

test("a pattern under `some` means what the same regular expression does, before and after printing", () => {
  const { pattern } = fc.letrec((tie) => ({
    pattern: fc.oneof(
      { maxDepth: 3 },
      fc.constantFrom("a", "b", "_"),
      fc.array(tie("pattern"), { maxLength: 3 }).map((parts) => parts.join(" ")),
      fc.tuple(tie("pattern"), tie("pattern")).map((parts) => parts.join("|")),
      fc.tuple(tie("pattern"), fc.constantFrom("", "*", "+", "?")).map(([body, mark]) => `(${body})${mark}`),
    ),
  }));
  let nonTrivial = 0;
  const agrees = fc.property(pattern, (text) => {
    const { model } = parseModel(`process W[i in 0..1] { if (i) { init <b a>; } else { init <a>; } }
      query q { some W: <${text}>; }`);
    const expected = language([text.replaceAll(" ", "").replaceAll("_", ".")]);
    if (expected.length > 1 && expected.length < WORDS.length) nonTrivial++;
    for (const { processes, queries } of [model, reparse(model)]) {
      const [withoutB, withB] = processes.map(({ symbols }, index) => {
        const patterns = queries[0].targets[0].anyOf.find((each) => each.process === index)?.patterns ?? [];
        return language(patterns.map(({ stack }) => toRegExp(stack, symbols)));
      });
      expect(withB).toEqual(expected);
      expect(withoutB.filter((word) => !word.includes("b"))).toEqual(
        expected.filter((word) => !word.includes("b")),
      );
    }
  });
  fc.assert(agrees, { seed: 1, numRuns: scaled(1000) });
  expect(nonTrivial).toBeGreaterThan(scaled(300));
});

test("DOT draws calls, returns and pops, and names stay text", () => {
  const { model } = parseModel(String.raw`process "P\"]; x" {
    init s <main>;
    s <main> -> t <"\\N&lt;" main> on go!;
    <"\\N&lt;"> -> <> on "a\nb";
  }`);
  expect(printDot(model)).toBe(String.raw`digraph model {
  node [shape=box, style=rounded];
  subgraph cluster_p0 {
    label="P\"]; x";
    p0_start [shape=point];
    p0_0 [label="main"];
    p0_1 [label="\\N&amp;lt;"];
    p0_pop [shape=doublecircle, label="pop"];
    p0_start -> p0_0 [label="s"];
    p0_0 -> p0_1 [label="go!\ns → t\n<\\N&amp;lt; main>"];
    p0_0 -> p0_0 [style=dashed];
    p0_1 -> p0_pop [label="a${"\\\\"}u000ab"];
  }
}
`);
});
