import { expect, test } from "vitest";
import { library, program, twinVerdicts, verdictOf } from "../../../../support/java.js";

const threads = (...works) => works.map((work) => `new Thread(() -> { ${work} }).start();`).join(" ");
const both = (a, b) => `synchronized (${a}) { synchronized (${b}) {} }`;
const OBJECTS = "Object a = new Object(), b = new Object(), c = new Object();";
const LOCKS = "Lock a = new ReentrantLock(), b = new ReentrantLock();";
const accounts = (move, members = "") =>
  program(
    `class A { final int id; int money; final Lock l = new ReentrantLock(); A(int id) { this.id = id; } ${members} static void move(A x, A y) { ${move} } }`,
    "A[] all = new A[9]; for (int i = 0; i < 9; i++) all[i] = new A(i); Random r = new Random(); for (int i = 0; i < 4; i++) new Thread(() -> A.move(all[r.nextInt(9)], all[r.nextInt(9)])).start();",
  );
const table = (forks) =>
  program(
    "class P extends Thread { final Object l, r; P(Object l, Object r) { this.l = l; this.r = r; } public void run() { while (true) synchronized (l) { synchronized (r) {} } } }",
    `Object[] f = new Object[5]; for (int i = 0; i < 5; i++) f[i] = new Object(); for (int i = 0; i < 5; i++) { int j = (i + 1) % 5; ${forks} }`,
  );

// In each, ⟦a¦b⟧ is a in the faulty program and b in its fixed twin.
test.each([
  [
    "a cycle of three",
    program("", `${OBJECTS} ${threads(both("a", "b"), both("b", "c"), both("⟦c¦a⟧", "⟦a¦c⟧"))}`),
  ],
  [
    "an outer lock",
    program(
      "",
      `${OBJECTS} ${threads(`synchronized (c) { ${both("a", "b")} }`, `⟦¦synchronized (c)⟧ { ${both("b", "a")} }`)}`,
    ),
  ],
  [
    "threads one after the other",
    program(
      "",
      `${OBJECTS} Thread t = new Thread(() -> { ${both("a", "b")} }); t.start(); ⟦¦t.join();⟧ ${both("b", "a")}`,
    ),
  ],
  [
    "a join under a lock",
    program(
      "",
      `${OBJECTS} Thread t = new Thread(() -> { synchronized (a) {} }); t.start(); synchronized (⟦a¦b⟧) { t.join(); }`,
    ),
  ],
  [
    "a future under a lock",
    program(
      "",
      `${OBJECTS} Future<?> f = Executors.newCachedThreadPool().submit(() -> { synchronized (a) {} }); synchronized (⟦a¦b⟧) { f.get(); }`,
    ),
  ],
  [
    "a try for the second lock",
    program(
      "",
      `${LOCKS} ${threads("a.lock(); b.lock(); b.unlock(); a.unlock();", "b.lock(); ⟦a.lock();¦if (a.tryLock())⟧ { a.unlock(); } b.unlock();")}`,
    ),
  ],
  [
    "a lock that is not released",
    program(
      "",
      `${LOCKS} ${threads("a.lock(); if (args.length > 0) { ⟦¦a.unlock();⟧ return; } a.unlock();", "a.lock(); a.unlock();")}`,
    ),
  ],
  [
    "an upgrade of a read lock",
    library(
      "final ReadWriteLock l = new ReentrantReadWriteLock(); public void work() { l.readLock().lock(); ⟦¦l.readLock().unlock();⟧ l.writeLock().lock(); l.writeLock().unlock(); ⟦l.readLock().unlock();¦⟧ }",
    ),
  ],
  [
    "the monitor of a Vector",
    program(
      "",
      `${OBJECTS} Vector<String> v = new Vector<>(); ${threads(both("v", "a"), "⟦¦v.clear();⟧ synchronized (a) { ⟦v.clear();¦⟧ }")}`,
    ),
  ],
  [
    "the order of two keys",
    accounts(`if (x.id < y.id) { ${both("x", "y")} } else { ⟦${both("x", "y")}¦${both("y", "x")}⟧ }`),
  ],
  [
    "a key that changes",
    accounts(
      `A p = x.⟦money¦id⟧ < y.⟦money¦id⟧ ? x : y; A q = p == x ? y : x; p.l.lock(); try { q.l.lock(); try { x.money++; } finally { q.l.unlock(); } } finally { p.l.unlock(); }`,
    ),
    "unknown",
  ],
  [
    "hash codes and a tie lock",
    accounts(
      `int i = System.identityHashCode(x), j = System.identityHashCode(y); if (i < j) { ${both("x", "y")} } else if (i > j) { ⟦${both("x", "y")}¦${both("y", "x")}⟧ } else synchronized (A.class) { ${both("x", "y")} }`,
    ),
  ],
  [
    "a swap",
    accounts(
      `⟦¦if (x.compareTo(y) > 0) { A t = x; x = y; y = t; }⟧ ${both("x", "y")}`,
      "int compareTo(A o) { return id - o.id; }",
    ),
  ],
  ["philosophers", table("new P(f[⟦i¦Math.min(i, j)⟧], f[⟦j¦Math.max(i, j)⟧]).start();")],
  [
    "two objects of a library",
    library(
      "public synchronized void take() {} public ⟦synchronized¦⟧ void give(C to) { take(); to.take(); }",
    ),
  ],
  [
    "arguments of a library",
    library(
      `public static class A { int n; } public void move(A x, A y) { ⟦¦synchronized (C.class)⟧ { ${both("x", "y")} } }`,
    ),
  ],
  [
    "two locks of one object",
    library(
      `private final Object a = new Object(), b = new Object(); public synchronized void f() { ${both("a", "b")} } public ⟦¦synchronized⟧ void g() { ${both("b", "a")} }`,
    ),
  ],
  [
    "a parent",
    library(
      "private ⟦¦final⟧ C parent; public C(C parent) { this.parent = parent; } ⟦public void adopt(C p) { parent = p; }¦⟧ public synchronized void up() { if (parent != null) parent.up(); }",
    ),
  ],
  [
    "a wait that takes its lock back",
    program(
      "",
      `${OBJECTS} ${threads(`synchronized (a) { synchronized (b) { try { ⟦a¦b⟧.wait(9); } catch (Exception e) {} } }`, both("a", "b"))}`,
    ),
  ],
])("%s", async (_, text, faulty = "deadlock") => {
  expect(await twinVerdicts(text, "deadlock")).toEqual([faulty, "safe"]);
});

test("a way of choosing locks that may be an order is unknown", async () => {
  const text = table("P p; if (i == 4) p = new P(f[j], f[i]); else p = new P(f[i], f[j]); p.start();");
  expect(await verdictOf(text, "deadlock")).toBe("unknown");
});

test.each([
  [
    "two calls of one method",
    "public synchronized void add() {} public ⟦synchronized¦⟧ void move(C to) { ((C) (Object) to).add(); add(); }",
  ],
  [
    "a call outside a section and one inside",
    "final Object a = new Object(), b = new Object(); private void log() { synchronized (b) {} } private void one() { log(); } private void two() { log(); } public void x() { one(); synchronized (a) { ⟦two();¦⟧ } one(); } public void y() { synchronized (b) { synchronized (a) {} } }",
  ],
  [
    "an argument that a pattern binds",
    "public synchronized int get() { return 1; } public ⟦synchronized¦⟧ boolean equals(Object o) { return o instanceof C c && c.get() == get(); }",
  ],
  [
    "two conditional expressions",
    "final int id = hashCode(); public static void move(C a, C b) { C x = a.id < b.id ? a : b, y = a.id < b.id ? b : a; synchronized (⟦a¦x⟧) { synchronized (⟦b¦y⟧) {} } }",
  ],
])("in a library: %s", async (_, body) => {
  expect(await twinVerdicts(library(body), "deadlock")).toEqual(["deadlock", "safe"]);
});

test("indices that are swapped into order are no deadlock", async () => {
  const body =
    "final Object[] f = new Object[5]; public C() { for (int i = 0; i < 5; i++) f[i] = new Object(); } public void eat(int l, int r) { ⟦¦if (l > r) { int t = l; l = r; r = t; }⟧ synchronized (f[l]) { synchronized (f[r]) {} } }";
  expect(await twinVerdicts(library(body), "deadlock")).toEqual(["deadlock", "unknown"]);
});

test("a wait that keeps a lock which the notifier needs is not proved safe", async () => {
  const text = library(`private final Object m = new Object(); private boolean on;
    public ⟦synchronized¦⟧ void await() throws Exception { synchronized (m) { while (!on) m.wait(); } }
    public synchronized void open() { synchronized (m) { on = true; m.notifyAll(); } }`);
  const [faulty, fixed] = await twinVerdicts(text, "deadlock");
  expect([faulty === "safe", fixed]).toEqual([false, "safe"]);
});
