import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import {
  analyseJava,
  loadJava,
  program,
  shared,
  TWICE,
  twinVerdicts,
  UNLOCKED,
  verdictOf,
} from "../../../support/java.js";

const model = (name) => readFileSync(new URL(`../../../../models/${name}.java`, import.meta.url), "utf8");

test.each([
  ["Tickets", "Pool.left"],
  ["TicketsFixed", "safe"],
  ["Range", "Range.high Range.low"],
  ["Confined", "safe"],
  ["Accounts", "safe"],
])("%s is %s", async (name, verdict) => {
  expect(await verdictOf(model(name))).toBe(verdict);
});

test("the thesis's stack violates pattern 11 until the wrapper locks it", async () => {
  const violations = await analyseJava(model("SafeWrap"));
  expect(violations).toContainEqual(
    expect.objectContaining({ pattern: 11, locations: ["Stack.count", "Stack.data"] }),
  );
  expect(
    await verdictOf(model("SafeWrap").replace(/return stack.size.*;/, "synchronized (stack) { $& }")),
  ).toBe("safe");
});

// In each, ⟦a¦b⟧ is a in the faulty program and b in its fixed twin.
test.each([
  ["a missing lock", shared("⟦¦synchronized⟧ void work() { n++; }")],
  [
    "two sections",
    shared(
      "⟦¦synchronized⟧ void work() { int v; synchronized (this) { v = n; } synchronized (this) { n = v; } }",
    ),
  ],
  [
    "a fresh lock",
    shared("final Object l = new Object(); void work() { synchronized (⟦new Object()¦l⟧) { n++; } }"),
  ],
  [
    "a lock that is replaced",
    shared(
      "/* cpds: ignore */ Object l = new Object(); void work() { synchronized (l) { n++; } ⟦l = new Object();¦⟧ }",
    ),
  ],
  [
    "an instance lock for a static",
    program(
      "class C { static int n; ⟦¦static⟧ synchronized void work() { n++; } }",
      TWICE("new C().work();"),
    ),
  ],
  [
    "a class literal",
    program(
      "class C { static int n; static synchronized void a() { n++; } static void b() { synchronized (⟦Main¦C⟧.class) { n++; } } }",
      TWICE("C.a(); C.b();"),
    ),
  ],
  [
    "an early unlock",
    shared(
      "final Lock l = new ReentrantLock(); void work() { l.lock(); int v = n; ⟦l.unlock(); l.lock();¦⟧ try { n = v; } finally { l.unlock(); } }",
    ),
  ],
  [
    "tryLock",
    shared(
      "final Lock l = new ReentrantLock(); void work() { if (l.tryLock()) { try { n++; } finally { l.unlock(); } } ⟦else n++;¦⟧ }",
    ),
  ],
  [
    "a wait",
    shared(
      "synchronized void work() { try { ⟦int v = n; wait();¦wait(); int v = n;⟧ n = v; } catch (InterruptedException e) {} }",
    ),
  ],
  [
    "a wait in a helper",
    shared(
      "private void pause() { try { wait(); } catch (Exception e) {} } synchronized void work() { ⟦int v = n; pause();¦pause(); int v = n;⟧ n = v; }",
    ),
  ],
  [
    "a condition",
    shared(
      "final Lock l = new ReentrantLock(); final Condition c = l.newCondition(); void work() { l.lock(); try { ⟦int v = n; c.awaitUninterruptibly();¦c.awaitUninterruptibly(); int v = n;⟧ n = v; } finally { l.unlock(); } }",
    ),
  ],
  [
    "a handler",
    shared(
      "void fail() { throw new Error(); } void work() { try { fail(); } catch (Error e) { ⟦¦synchronized (this)⟧ { n++; } } }",
    ),
  ],
  [
    "a finally block after a throw",
    shared("void work() { try { throw new Error(); } finally { ⟦¦synchronized (this)⟧ { n++; } } }"),
  ],
  [
    "code after a break",
    shared("void work() { out: while (true) { for (;;) { break out; } } ⟦¦synchronized (this)⟧ { n++; } }"),
  ],
  [
    "a fall through",
    shared(
      "void work() { int v = 0; switch (v) { case 0: synchronized (this) { v = n; } ⟦¦break;⟧ case 1: synchronized (this) { n = v; } } }",
    ),
  ],
  [
    "an override",
    program(
      "class B { int n; synchronized void work() { n++; } } class C extends B { ⟦¦synchronized⟧ void work() { n++; } }",
      `B b = new C(); ${TWICE("b.work();")}`,
    ),
    "B.n",
  ],
  [
    "an overload",
    program(
      "class C { int n; synchronized void add(int k) { n++; } void add(String s) { n++; } }",
      `C c = new C(); ${TWICE('c.add(⟦"1"¦1⟧);')}`,
    ),
  ],
  [
    "an array's elements",
    shared("final int[] a = new int[2]; ⟦¦synchronized⟧ void work() { int[] b = a; b[0]++; }"),
    "C.a",
  ],
  [
    "another object's field",
    program(
      "class C { int n; synchronized void inc() { n++; } static void give(C to) { ⟦to.n++;¦to.inc();⟧ } }",
      `C[] all = new C[9]; for (int k = 0; k < 9; k++) all[k] = new C(); ${TWICE("C.give(all[1]);")}`,
    ),
  ],
  [
    "a final lock of one of many",
    program(
      "class C { int n; final Object l = new Object(), m = new Object(); void a() { synchronized (l) { n++; } } void b() { synchronized (⟦m¦l⟧) { n++; } } }",
      `List<C> all = new ArrayList<>(); for (int k = 0; k < 9; k++) all.add(new C()); ${TWICE("for (C c : all) { c.a(); c.b(); }")}`,
    ),
  ],
  [
    "a map and a callback",
    program(
      UNLOCKED,
      `Map<String, C> map = new HashMap<>(); map.put("k", new C()); ${TWICE("map.values().forEach(⟦C::inc¦c -> { synchronized (c) { c.inc(); } }⟧);")}`,
    ),
  ],
  [
    "a record",
    program(
      `${UNLOCKED} record Job(C c) implements Runnable { public void run() { c().inc(); } }`,
      "C c = new C(); new Thread(new Job(c)).start(); new Thread(new Job(⟦c¦new C()⟧)).start();",
    ),
  ],
  [
    "a local class",
    program(
      UNLOCKED,
      "C c = new C(); class T extends Thread { public void run() { c.inc(); } } new T().start(); ⟦new T().start();¦⟧",
    ),
  ],
  [
    "a late start",
    program(
      UNLOCKED,
      "C c = new C(); Thread t = new Thread(c::inc); ⟦t.start(); c.inc();¦c.inc(); t.start();⟧",
    ),
  ],
  [
    "a join",
    program(
      UNLOCKED,
      "C c = new C(); Thread t = new Thread(c::inc); t.start(); try { t.join(⟦10¦⟧); } catch (InterruptedException e) {} c.inc();",
    ),
  ],
  [
    "a join before the start",
    program(
      UNLOCKED,
      "C c = new C(); Thread t = new Thread(c::inc); ⟦t.join(); t.start();¦t.start(); t.join();⟧ c.inc();",
    ),
  ],
  [
    "a join of a thread that may not start",
    program(
      UNLOCKED,
      "C c = new C(); Thread a = new Thread(c::inc), b = new Thread(c::inc); if (args == null) a.start(); a.join(); b.start(); ⟦¦b.join();⟧ c.inc();",
    ),
  ],
  [
    "a loop of joins",
    program(
      "class C { int n; synchronized void inc() { n++; } int twice() { return n + n; } }",
      "C c = new C(); Thread[] ts = new Thread[4]; for (int i = 0; i < 4; i++) { ts[i] = new Thread(c::inc); ts[i].start(); } for (int i = ⟦1¦0⟧; i < 4; i++) ts[i].join(); c.twice();",
    ),
  ],
  [
    "a future",
    program(
      UNLOCKED,
      "C c = new C(); Future<?> f = Executors.newCachedThreadPool().submit(c::inc); ⟦¦f.get();⟧ c.inc();",
    ),
  ],
  [
    "an executor's end",
    program(
      UNLOCKED,
      "C c = new C(); ExecutorService e = Executors.newCachedThreadPool(); e.execute(c::inc); e.shutdown(); ⟦¦e.awaitTermination(Long.MAX_VALUE, TimeUnit.DAYS);⟧ c.inc();",
    ),
  ],
  [
    "an executor's width",
    program(
      UNLOCKED,
      "C c = new C(); ExecutorService e = Executors.⟦newCachedThreadPool¦newSingleThreadExecutor⟧(); e.execute(c::inc); e.execute(c::inc);",
    ),
  ],
  [
    "a parallel stream",
    program(UNLOCKED, "C c = new C(); List.of(1, 2).⟦parallelStream¦stream⟧().forEach(x -> c.inc());"),
  ],
  [
    "a tally for each worker",
    program(
      `${UNLOCKED} class W extends Thread { final C c; int own; W(C c) { this.c = c; } public void run() { own++; c.inc(); } }`,
      "C c = new C(); for (int i = 0; i < 4; i++) new W(⟦c¦new C()⟧).start();",
    ),
  ],
  [
    "one task for each thread",
    program(
      "class C implements Runnable { int n; public void run() { n++; } }",
      "C c = new C(); for (int i = 0; i < 4; i++) new Thread(⟦c¦new C()⟧).start();",
    ),
  ],
  [
    "a constructor that escapes",
    program(
      "class C { int n; C() { ⟦new Thread(this::look).start(); n = 1;¦n = 1; new Thread(this::look).start();⟧ } int look() { return n + n; } }",
      "for (int i = 0; i < 2; i++) new C();",
    ),
  ],
  [
    "the rounds of a run loop",
    program(
      "class C implements Runnable { int n; public void run() { while (true) { synchronized (this) { n++; } ⟦synchronized (this) { n--; }¦⟧ } } }",
      "C c = new C(); new Thread(c).start(); new Thread(c).start();",
    ),
  ],
  [
    "a declared unit",
    program(
      "class C { int n; synchronized void inc() { n++; } } class U { C c = new C(); ⟦@Unit¦⟧ void both() { c.inc(); c.inc(); } }",
      `U u = new U(); ${TWICE("u.both();")}`,
    ),
  ],
  ...["if (c.get() > 0) c.dec();", "int v = c.get(); if (v > 0) c.dec();"].map((work) => [
    `a check and then an act: ${work}`,
    program(
      `class C { int n; synchronized int get() { return n; } synchronized void dec() { n--; } }
       class U { C c = new C(); void use() { ⟦¦synchronized (c)⟧ { ${work} } } }`,
      `U u = new U(); ${TWICE("u.use();")}`,
    ),
  ]),
  [
    "a check that claims what it finds",
    program(
      `class C { int n; synchronized boolean has() { return ⟦n¦n--⟧ > 0; } synchronized void give() { n++; } }
       class U { C c = new C(); void use() { if (c.has()) c.give(); } }`,
      `U u = new U(); ${TWICE("u.use();")}`,
    ),
  ],
  ["a silenced method", shared('⟦¦@SuppressWarnings("cpds")⟧ void work() { n++; }')],
  [
    "declared sets",
    program(
      "class C { int n; ⟦¦@atomic(other)⟧ int m; void work() { synchronized (this) { n = 1; } synchronized (this) { m = 1; } } }",
      `C c = new C(); ${TWICE("c.work();")}`,
    ),
    "C.m C.n",
  ],
])("%s", async (_, text, fields = "C.n") => {
  expect(await twinVerdicts(text)).toEqual([fields, "safe"]);
});

test("names are resolved across packages and files", async () => {
  const counter = (name, modifier) =>
    `package ${name}; public class C { int n; public ${modifier} void inc() { n++; } }`;
  const main = (name) => `import ${name}.*; ${program("", `C c = new C(); ${TWICE("c.inc();")}`)}`;
  const classes = [counter("good", "synchronized"), counter("bad.inner", "")];
  expect([
    await verdictOf([main("good"), ...classes]),
    await verdictOf([main("bad.inner"), ...classes]),
  ]).toEqual(["safe", "C.n"]);
});

test.each([
  ["missing code", program(UNLOCKED, "org.acme.Runner.go(new C());"), "the method go"],
  [
    "a missing superclass",
    program("class C extends Acme { int n; public void step() { n++; } }", "new C().begin();"),
    "the class Acme",
  ],
  [
    "reflection",
    program(UNLOCKED, `C c = new C(); ${TWICE("C.class.getMethod(args[0]).invoke(c);")}`),
    "reflection",
  ],
])("%s is listed and makes the verdict unknown", async (_, text, note) => {
  expect(await verdictOf(text)).toBe("unknown");
  expect((await loadJava(text)).warnings).toContainEqual(
    expect.objectContaining({ line: 1, message: expect.stringContaining(note) }),
  );
});

test.each([
  ["class A {\n  int x = ;\n}", "F0.java:2:"],
  ["class A {\n  void f() { g() }\n}", "F0.java:2:14: there is a syntax error"],
  ["class A {}", "no class has a static main"],
  [`${program("", "")} class B { public static void main(String[] a) {} }`, "several classes have a main"],
  [program("", `int x = ${"(".repeat(5000)}1${")".repeat(5000)};`), "nested more than"],
])("refuses a faulty program (%#)", async (text, message) => {
  await expect(loadJava(text)).rejects.toThrow(message);
});
