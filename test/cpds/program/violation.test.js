import { expect, test } from "vitest";
import { confirmViolation } from "../../../cpds/program/violation.js";
import { confirmRun } from "../../../cpds/replay.js";
import {
  allocate,
  assemble,
  assign,
  call,
  free,
  load,
  plus,
  r0,
  r1,
  spawn,
  store,
  terms,
  word,
  x,
  y,
} from "../../support/assembly.js";

const runOf = (threads) => ({ moves: [...threads].map((thread) => ({ thread: +thread })) });
const judge = (question, threads, ...codes) =>
  confirmViolation({ ...question, model: assemble(...codes) }, runOf(threads));
const check = (kind, ...sites) => ({ property: "reachability", query: { check: { kind, sites }, all: [] } });
const race = (origin, ...listed) => ({ property: "data-race", query: { origin, listed: new Set(listed) } });
const deadlock = { property: "deadlock" };
const guess = { op: "input", to: 0, source: "guess", reason: "why" };
const fails = (failure, kind, effect) => ({
  op: "check",
  failure,
  fault: { kind, message: "it fails", effect },
});

test("a fault counts if the last move makes it, at a site and of the kind that is asked about", async () => {
  const code = [fails(terms.true, "overflow", "defined"), load(0, r1)];
  expect(judge(check("overflow", 0), "0", code).fault.message).toBe("it fails");
  expect(judge(check("memory", 1), "00", code).kind).toBe("fault");
  for (const query of [check("overflow", 0), check("overflow", 1), check("memory", 0)])
    expect(judge(query, "00", code).kind).toBe("none");
  expect(judge(check("memory", 1), "000", code).message).toBe("thread 0 cannot make move 3");
  const problem = { kind: "program", model: assemble(code), ...check("memory", 1) };
  await confirmRun(problem, runOf("00"));
  await expect(confirmRun(problem, runOf("0"))).rejects.toThrow("does not replay");
});

test("a run that rests on a guess is none, but a check that cannot stop the thread needs no guess to be passed", () => {
  const after = (instruction) => judge(check("memory", 2), "000", [guess, instruction, load(0, r1)]);
  const isZero = terms.equals(r0, 0);
  expect(after({ op: "branch", condition: isZero, ifTrue: 2, ifFalse: 2 }).guess).toEqual({
    reason: "why",
    site: 0,
  });
  expect(after(fails(terms.not(isZero), "division", "ends")).guess).toBeDefined();
  expect(after(fails(isZero, "overflow", "defined")).kind).toBe("fault");
  expect(
    judge(check("overflow", 1), "00", [guess, fails(isZero, "overflow", "defined")]).guess,
  ).toBeDefined();
});

test.each([
  ["nothing reads its register again", "leak", "0", []],
  ["its register is read again", "none", "0", [free(r0)]],
  ["a caller reads its register again", "none", "00", [call(1), free(r0)]],
  ["the result of a call replaces it", "leak", "00", [call(1, 0), free(r0)]],
  ["a variable points into it", "none", "00", [store(x, plus(r0, 3))]],
  ["that variable is overwritten", "leak", "000", [store(x, r0), store(x, r1)]],
  ["it points to itself", "leak", "00", [store(r0, r0)]],
  ["a block that is held holds it", "none", "0000", [allocate(1, 4), store(r1, r0), store(x, r1)]],
  ["that block is freed", "leak", "00000", [allocate(1, 4), store(r1, r0), store(x, r1), free(r1)]],
  ["it is the result of a thread that nobody can join", "leak", "00", [{ op: "end", result: r0 }]],
  [
    "it is the result of a thread whose handle is kept",
    "none",
    "0000",
    [{ op: "self", to: 1 }, store(x, r1), { op: "end", result: r0 }],
  ],
])("a block of which %s: %s", (_, kind, threads, code) => {
  expect(judge(check("leaks", 0), threads, [allocate(0, 4), ...code], [{ op: "return" }]).kind).toBe(kind);
});

const enter = { op: "atomic", enters: true };
test.each([
  ["a write and a read", "race", [store(x, r0)], [load(0, plus(x, 3))]],
  ["two reads", "none", [load(0, x)], [load(0, x)]],
  ["neighbours", "none", [store(x, r0)], [store(plus(x, 4), r0)]],
  ["a plain and an atomic write", "race", [store(x, r0)], [store(x, r0, "atomic")]],
  ["two atomic writes", "none", [store(x, r0, "atomic")], [store(x, r0, "atomic")]],
  ["a plain write and one in a section", "race", [store(x, r0)], [enter, store(x, r0)]],
  ["a write and a lock", "none", [store(x, word(0))], [{ op: "lock", mutex: x }]],
  ["an earlier write and a read", "none", [store(x, r0), assign(0, r1)], [load(0, x)]],
  ["writes of another object", "none", [store(y, r0)], [store(y, r0)]],
])("%s: %s", (_, kind, first, second) => {
  const threads = `00${"1".repeat(first.length)}${"2".repeat(second.length)}`;
  for (const query of [race(~0, ~0, ~1), race(null, ~1)])
    expect(judge(query, threads, [spawn(0, 1), spawn(0, 2)], first, second).kind).toBe(kind);
});

test("a deadlock needs every thread that has not ended to be blocked", () => {
  const lock = { op: "lock", mutex: x };
  const other = (last) => judge(deadlock, "0011", [spawn(0, 1), lock, lock], [assign(0, r1), last]);
  expect(other({ op: "end", result: r0 }).waiting).toMatchObject([
    { thread: 0, site: 2, blocker: { owner: 0 } },
  ]);
  for (const last of [assign(0, r1), { op: "exit" }, { op: "assume", condition: terms.false }, load(0, r1)])
    expect(other(last).kind).toBe("none");
  expect(judge(deadlock, "0", []).kind).toBe("none");
});

test("a wait is a deadlock unless it is timed, and one for a guessed value is not known to be", () => {
  const wait = (isTimed) => [
    { op: "wait", condition: y, mutex: x },
    { op: "wake", isTimed },
  ];
  expect([false, true].map((isTimed) => judge(deadlock, "0", wait(isTimed)).kind)).toEqual([
    "deadlock",
    "none",
  ]);
  const down = {
    op: "update",
    to: 1,
    address: x,
    when: terms.equals(r1, 1),
    value: r0,
    waitsFor: "the semaphore",
  };
  expect(judge(deadlock, "", [down]).waiting[0].blocker.waitsFor).toBe("the semaphore");
  expect(judge(deadlock, "00", [guess, store(x, r0), down]).guess.reason).toBe("why");
});
