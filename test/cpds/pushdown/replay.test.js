import fc from "fast-check";
import { expect, test } from "vitest";
import { parseModel } from "../../../cpds/pushdown/format/parse.js";
import { replay } from "../../../cpds/pushdown/replay.js";
import { scaled } from "../../support/scale.js";

const run = (text, steps) => {
  const { model } = parseModel(text);
  return replay(model, model.queries[0], steps);
};
const move = (process, push, state = null, rest = {}) => ({
  process,
  state,
  push: push ? push.split(" ") : [],
  ...rest,
});
const step = (action, ...moves) => ({ action, moves });

const MODEL = `process A {
    init s <a>;
    s <a> -> t <b c> on go;
    <a> -> <a> on m!;
    <a> -> <a> on m?;
    <a> -> <>;
    t <a> -> t <c>;
  }
  process B { init <x>; <x> -> <y> on go; <x> -> <x> on m?; }
  process C { init <z>; <z> -> <z> on m?; }
  query q { A: t <b c>; }`;
const [goA, goB] = [move("A", "b c", "t"), move("B", "y")];
const [stayA, stayB, stayC] = [move("A", "a", "s"), move("B", "x"), move("C", "z")];

test("completes a legal run, with the sender first", () => {
  const { witness } = run(MODEL, [step("m", stayB, stayA), step("go", goA, goB)]);
  expect(witness.initial[0]).toEqual({ process: "A", state: "s", stack: ["a"] });
  expect(witness.steps[0].moves).toEqual([
    { ...stayA, pop: "a", line: 4 },
    { ...stayB, pop: "x", line: 9 },
  ]);
});

test.each([
  ["a participant stays behind", [step("go", goA)]],
  ["an outsider joins", [step("go", goA, goB, stayC)]],
  ["a process moves twice", [step("go", goA, goA)]],
  ["nobody moves", [step(null)]],
  ["two move internally", [step(null, move("A", "", "s"), stayB)]],
  ["an action poses as internal", [step(null, goA)]],
  ["a process sends to itself", [step("m", stayA, stayA)]],
  ["two receive", [step("m", stayB, stayC)]],
  ["three meet", [step("m", stayA, stayB, stayC)]],
  ["the new state is wrong", [step("go", move("A", "b c", "s"), goB)]],
  ["a rule that keeps the state changes it", [step(null, move("A", "", "t"))]],
  ["the rule is for another state", [step(null, move("A", "c", "t"))]],
  ["the push is reversed", [step("go", move("A", "c b", "t"), goB)]],
  ["the popped symbol is wrong", [step("go", { ...goA, pop: "b" }, goB)]],
  ["the stack is empty", [step(null, move("A", "", "s")), step(null, move("A", "", "s"))]],
  ["the process is unknown", [step(null, move("__proto__", ""))]],
  ["the action is unknown", [step("stop", goA)]],
])("refuses a run where %s", (_, steps) => {
  expect(run(MODEL, steps)).toMatchObject({ ok: false, step: steps.length - 1 });
});

test("a declared alphabet blocks an action", () => {
  const blocked = MODEL.replace("init <z>;", "init <z>; alphabet go;");
  expect(run(blocked, [step("go", goA, goB)])).toMatchObject({ ok: false, step: 0 });
});

test("a legal run can miss the target", () => {
  expect(run(MODEL, [])).toMatchObject({ ok: false, step: null });
});

test("prefers the claimed line among equal rules", () => {
  const text = "process P { init s <a>;\n<a> -> <b>;\ns <a> -> s <b>;\n<a> -> <b>; } query q { P: <b>; }";
  const lineFor = (line) =>
    run(text, [step(null, move("P", "b", "s", { line }))]).witness.steps[0].moves[0].line;
  expect([2, 3, 4].map(lineFor)).toEqual([2, 3, 4]);
  expect([2, 3, 4]).toContain(lineFor(99));
});

test("patterns agree with JavaScript's regular expressions", () => {
  const { pattern } = fc.letrec((tie) => ({
    pattern: fc.oneof(
      { maxDepth: 4 },
      fc.constantFrom("a", "b", "_"),
      fc
        .tuple(tie("pattern"), fc.constantFrom(" ", "|"), tie("pattern"))
        .map((parts) => `(${parts.join("")})`),
      fc.tuple(tie("pattern"), fc.constantFrom("*", "+", "?")).map(([body, repeat]) => `(${body}${repeat})`),
    ),
  }));
  const seen = { true: 0, false: 0 };
  const agrees = (regex, stack) => {
    const { ok } = run(`process P { init <${stack.join(" ")}>; <a> -> <b>; } query q { P: <${regex}>; }`, []);
    seen[ok]++;
    return ok === new RegExp(`^${regex.replaceAll(" ", "").replaceAll("_", ".")}$`).test(stack.join(""));
  };
  fc.assert(fc.property(pattern, fc.array(fc.constantFrom("a", "b"), { maxLength: 5 }), agrees), {
    seed: 1,
    numRuns: scaled(1000),
  });
  expect(Math.min(seen.true, seen.false)).toBeGreaterThan(scaled(100));
});

test("matches an ambiguous pattern against a very deep stack", () => {
  const steps = Array(100_000).fill(step(null, move("P", "a a")));
  const text = (tail) => `process P { init <a b>; <a> -> <a a>; } query q { P: <((a | a a)*)* ${tail}>; }`;
  expect([run(text("b"), steps).ok, run(text("b b"), steps).ok]).toEqual([true, false]);
});
