import { join } from "node:path";
import { expect, test } from "vitest";
import { load, replay, verify } from "../../../src/index.js";
import { root } from "../../support/cli.js";

const LOCK = "atomic_begin; assume(!m); m := T; atomic_end;";
const UNLOCK = "atomic_begin; m := F; atomic_end;";

/** The globals start false, and `main` starts one thread that runs `w`. */
const program = (main, w = "skip;", rest = "") => `decl m, x, y; ${rest}
void w() begin decl l; ${w} end
void main() begin decl l; m, x, y := F, F, F; start_thread w(); ${main} end`;

const open = (text, options) => load([{ file: "test.bp", text }], options);
const stored = (result) => JSON.parse(JSON.stringify(result));

async function ask(source, property, options) {
  const results = await verify(source, property, options);
  for (const result of results.filter(({ witness }) => witness))
    expect(await replay(source, stored(result))).toMatchObject({ ok: true, witness: result.witness });
  return results;
}

test.each([
  ["a wait that nobody ends", "violation", program("assume(x);")],
  ["a wait that the other thread ends", "safe", program("assume(x);", "x := T;")],
  ["a wait after main has ended", "violation", program("skip;", "assume(x);")],
  ["a constraint", "violation", program("y := T constrain x;")],
  ["a loop that spins", "safe", program("while !x do skip; od", "assume(x);")],
  ["an assumption about a local", "safe", program("l := F; assume(l);", "assume(x);")],
  ["an assumption that the globals cannot meet", "safe", program("l := F; assume(x & l);")],
  ["a failed assertion", "safe", program("assert(x);", "assume(x);")],
  ["the first assumptions", "safe", "decl x, y; void main() begin assume(x); assume(y); end"],
  [
    "a first assumption in a loop",
    "violation",
    "decl x; void main() begin L: assume(x); x := F; goto L; end",
  ],
  ["a choice of first values", "safe", "decl x, y; void main() begin x := *; L: y := T constrain x; end"],
  ["enforce on entry", "safe", program("f();", "skip;", "void f() begin enforce x; end")],
  ["a condition as a goto", "safe", program("goto a, b; a: assume(x); return; b: assume(!x);")],
  ["a goto without an open arm", "violation", program("goto a, b; a: assume(x); return; b: assume(y);")],
  ["nested gotos", "safe", program("goto a, b; a: goto c, d; c: assume(x); d: assume(y); b: assume(T);")],
  ["a wait after an arm's condition", "violation", program("goto a, b; a: assume(T); assume(x); b: skip;")],
  ["a way into an arm from above", "violation", program("a: assume(x); goto a, b; b: skip;")],
  ["a condition as a jump", "safe", program("if * then goto a; fi assume(x); return; a: assume(!x);")],
  ["a condition as a loop", "safe", program("while * do assume(!x); x := T; od assume(x);")],
  ["a condition as elsif", "safe", program("if * then assume(x); elsif * then assume(y); else skip; fi")],
  ["a wait after a branch", "violation", program("if * then x := T; fi assume(x);")],
  ["a wait after an empty arm", "violation", program("if * then skip; else x := T; fi assume(x);")],
  ["a wait after a loop", "violation", program("L: y := T; if * then goto L; fi assume(x);")],
  ["a lock that is released", "safe", program(LOCK + UNLOCK, LOCK + UNLOCK)],
  ["a lock that is kept", "violation", program(LOCK, `while * do ${LOCK} ${UNLOCK} od`)],
  ["a lock that is taken twice", "violation", program(LOCK + LOCK)],
  ["a later wait in a section", "violation", program("atomic_begin; l := x; assume(l); atomic_end;")],
  ["a section that meets its own condition", "safe", program("atomic_begin; x := *; assume(x); atomic_end;")],
  [
    "a wait in a call in a section",
    "violation",
    program(
      "atomic_begin; _, l := f(x); assume(l); atomic_end;",
      "skip;",
      "bool<2> f(a) begin return T, a; end",
    ),
  ],
  ["a thread that ends in a section", "violation", program("assume(y);", "atomic_begin; end_thread;")],
  [
    "a thread that starts at a label",
    "violation",
    program("l := T; start_thread goto a; return; a: assume(x & l);"),
  ],
  [
    "a section that outlasts its procedure",
    "unknown",
    program("f(); assume(x); atomic_end;", "skip;", "void f() begin atomic_begin; end"),
  ],
  ["any number of threads with a lock", "safe", program("while * do start_thread w(); od", LOCK + UNLOCK)],
  [
    "a wait for any number of threads",
    "safe",
    program("while * do start_thread w(); od assume(x);", "x := T;"),
  ],
  [
    "a deadlock of the third thread",
    "violation",
    program("while * do start_thread w(); od", "x, y := T, x constrain !y;"),
  ],
])("deadlocks, %s: %s", async (_, verdict, text) => {
  expect(await ask(await open(text), "deadlock")).toMatchObject([{ name: "deadlock", verdict }]);
});

test.each([
  ["two reads", [], program("l := x;", "l := x;")],
  ["a read and a write", ["x"], program("if x then skip; fi", "x := T;")],
  ["an argument and a result", ["x"], program("f(x);", "x := f(T);", "bool f(a) begin return a; end")],
  ["a lock", [], program(`${LOCK} x := T; ${UNLOCK}`, `${LOCK} x := F; ${UNLOCK}`)],
  ["a plain release", ["m"], program(`${LOCK} x := T; m := F;`, `${LOCK} x := F; m := F;`)],
  ["a flag that orders the data", ["y"], program("assume(y); l := x;", "x := T; y := T;")],
  [
    "a thread that the section starts",
    [],
    program("atomic_begin; start_thread f(); x := T; atomic_end;", "skip;", "void f() begin x := F; end"),
  ],
])("races, %s: %j", async (_, racing, text) => {
  const results = await ask(await open(text), "data-race");
  const expected = ["m", "x", "y"].map((name) => ({
    name,
    verdict: racing.includes(name) ? "violation" : "safe",
  }));
  expect(results).toMatchObject(expected);
});

test("a finding names its lines, and a run that stops short of it does not replay", async () => {
  const racing = await load(join(root, "models", "lazy-init.bp"));
  const [race] = await ask(racing, "data-race", { query: "ready" });
  expect(race.accesses.map(({ op, text }) => `${op} ${text}`).sort()).toEqual([
    "read if !ready then",
    "write ready := T;",
  ]);
  expect(race.witness.steps.filter(({ marked }) => marked)).toEqual(race.witness.steps.slice(-2));
  const hanging = await load(join(root, "models", "lock-order.bp"));
  const [deadlock] = await ask(hanging, "deadlock");
  expect(deadlock.waits.map(({ text, waitsFor }) => `${text} ${waitsFor}`).sort()).toEqual([
    "assume(!lockA); a change of lockA",
    "assume(!lockB); a change of lockB",
  ]);

  const without = (result, at) => ({
    ...result,
    witness: { ...result.witness, steps: result.witness.steps.toSpliced(at, 1) },
  });
  expect(await replay(racing, stored(without(race, -3)))).toMatchObject({ ok: false, step: null });
  expect(await replay(hanging, stored(without(deadlock, -1)))).toMatchObject({ ok: false, step: null });
});

test("the run of a deadlock is none where an assumption discards it", async () => {
  const [deadlock] = await ask(await open(program("assume(x);")), "deadlock");
  for (const main of ["assume(x & !x);", "assert(x);", "assume(!x);"])
    expect(await replay(await open(program(main)), stored(deadlock))).toMatchObject({
      ok: false,
      step: null,
    });
});

test("a bound that hides a deadlock gives no proof", async () => {
  const source = await open(program("start_thread w();", LOCK));
  for (const bound of [{ threads: 2 }, { contextBound: 1 }])
    expect(await ask(source, "deadlock", bound)).toMatchObject([{ verdict: "unknown", exhausted: true }]);
  for (const bound of [{ threads: 3 }, { contextBound: 2 }])
    expect(await ask(source, "deadlock", bound)).toMatchObject([{ verdict: "violation" }]);
});

test("the method cpds finds a deadlock", async () => {
  const source = await open("decl x; void main() begin x := F; assume(x); end");
  expect(await ask(source, "deadlock", { method: "cpds" })).toMatchObject([{ verdict: "violation" }]);
});

test("a wait for two long vectors to be equal is decided", async () => {
  const [a, b] = ["a", "b"].map((name) => Array.from({ length: 24 }, (_, bit) => `${name}${bit}`));
  const equal = a.map((bit, index) => `(${bit} = ${b[index]})`).join(" & ");
  const text = program(
    `assume(${equal});`,
    `atomic_begin; ${b} := ${a}; assume(!x); atomic_end;`,
    `decl ${a}, ${b};`,
  );
  expect(await ask(await open(text), "deadlock", { method: "counters" })).toMatchObject([
    { verdict: "safe" },
  ]);
});

test("a label is refused", async () => {
  const source = await open(program("L: skip;"), { label: "L" });
  await expect(verify(source, "deadlock")).rejects.toThrow("--label applies only");
});
