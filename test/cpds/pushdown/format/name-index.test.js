import { expect, test } from "vitest";
import { InputError, indexModel } from "../../../../src/index.js";

// The cursor is at ‸, and each definition is between « and ».
test.each([
  ["a constant", "const «N» = 1; const M = ‸N;"],
  ["the end of a word", "const «Größe» = 1; const M = Größe‸;"],
  ["the inner of two loops", "process P[i in 1..2] { for «i» in 1..i { init <a[‸i]>; } }"],
  ["the outer, in the bounds of the inner", "process P[«i» in 1..2] { for i in 1..‸i { } }"],
  ["a quantifier", "const k = 1; query q { when all(«k» in 0..1: ‸k); }"],
  ["a private variable", "var x: bool; process P { <a> -> <> do ‸x = 1; var «x»: bool; }"],
  ["a shared variable", "process P { var x: bool; } query q { when ‸x; } var «x»: bool;"],
  ["a member of an array", "process «P»[i in 1..2] { } process Q { } query q { ‸P[1]: a; }"],
  ["a quoted process", 'process «"a b"» { } query q { some "a ‸b": a; }'],
  [
    "a symbol",
    "process P { init <‸a>; <«a»> -> <a>; if (0) { } else { a <«a»> -> a <>; } } process Q { <a> -> <>; }",
  ],
  ["a symbol without rules", "query q { P: <_ (‸b | a)*>; } process P { <a> -> <«b»>; <c> -> <b>; }"],
  ["a state", "process P { «s» <s> -> s <>; } process Q { s <a> -> s <>; } query q { P: ‸s; }"],
  [
    "indices",
    "process P { init <‸s[1]>; <«s»[1]> -> <>; <s[2]> -> <>; <«s»[i]> -> <>; <s> -> <>; <«s»[ 1 ]> -> <>; }",
  ],
  ["a plain action", "process P { <a> -> <> on ‸go; } process Q { <a> -> <> on «go»; alphabet «go»; }"],
  [
    "a message",
    "process P { <a> -> <> on ‸m!; <b> -> <> on m?; } process Q { <a> -> <> on «m»?; <b> -> <> on m!; }",
  ],
  ["a broadcast in an array", "process P[i in 1..2] { <a> -> <> on «m»!!; <a> -> <> on ‸m??; }"],
  [
    "after many errors",
    `const «N» = ${"x + ".repeat(30)}1; process P { if (1) { var v: bool; } init <a[‸N]>; }`,
  ],
  ["nothing for a keyword", "process P { in‸it <init>; }"],
  ["nothing for an unknown name", "process P { init <a>; } query q { Q: <‸a>; }"],
])("definitions: %s", (_, marked) => {
  const text = marked.replace(/[‸«»]/g, "");
  const spans = indexModel(text).definitionsAt(marked.replace(/[«»]/g, "").indexOf("‸"));
  const shown = spans.reduceRight(
    (all, { start, end }) => `${all.slice(0, start)}«${all.slice(start, end)}»${all.slice(end)}`,
    text,
  );
  expect(shown).toBe(marked.replace("‸", ""));
});

test("a mistake of syntax is an InputError", () => {
  expect(() => indexModel("process {")).toThrow(InputError);
});
