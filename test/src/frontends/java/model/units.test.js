import { expect, test } from "vitest";
import { library, twinVerdicts, verdictOf } from "../../../../support/java.js";

const ATOMIC = "private final AtomicInteger n = new AtomicInteger();";
const MAP = "private final Map<String, Integer> n = new ConcurrentHashMap<>();";
const VECTOR =
  "private final List<String> n = new Vector<>(); private volatile int marker; public void add(String s) { n.add(s); }";
const PAIR = "record P(int a, int b) {} private volatile P n = new P(0, 0);";
const CELL =
  "static class Cell { int n; synchronized int get() { return n; } synchronized void set(int v) { n = v; } synchronized void inc() { n++; } synchronized boolean swap(int old, int v) { if (n != old) return false; n = v; return true; } } private final Cell c = new Cell(); private volatile int marker;";

// In each, ⟦a¦b⟧ is a in the faulty class and b in its fixed twin.
test.each([
  ["a set of what was got", `${ATOMIC} public void work() { ⟦n.set(n.get() + 1)¦n.incrementAndGet()⟧; }`],
  [
    "a get after an update",
    `${ATOMIC} public int next() { ⟦n.incrementAndGet(); return n.get();¦return n.incrementAndGet();⟧ }`,
  ],
  [
    "a check of a limit",
    `${ATOMIC} public boolean enter() { if (⟦n.get() > 9¦n.incrementAndGet() <= 9⟧) return false; n.decrementAndGet(); return true; }`,
  ],
  [
    "a check through a helper",
    `${ATOMIC} private boolean any() { return n.get() > 0; } public ⟦¦synchronized⟧ void take() { if (any()) n.decrementAndGet(); }`,
  ],
  [
    "an update of a volatile",
    "private volatile int n; public ⟦¦synchronized⟧ void work() { n++; } public int get() { return n; }",
  ],
  [
    "a count in a map",
    `${MAP} public void work(String k) { ⟦n.put(k, n.getOrDefault(k, 0) + 1)¦n.merge(k, 1, Integer::sum)⟧; }`,
  ],
  [
    "double-checked locking on a map",
    `${MAP} public int work(String k) { Integer v = n.get(k); if (v == null) synchronized (this) { ⟦¦v = n.get(k);⟧ if (v == null) n.put(k, v = 1); } return v; }`,
  ],
  [
    "double-checked locking across methods",
    "private volatile String n; private synchronized void make() { ⟦¦if (n == null)⟧ n = toString(); } public String get() { if (n == null) make(); return n; }",
  ],
  [
    "a look-up after a check",
    `${MAP} public int get(String k) { return n.containsKey(k) ? n.get(k) : 0; } public void drop(String k) { n.⟦remove(k)¦put(k, 0)⟧; }`,
  ],
  [
    "a use after a null check",
    "private volatile Runnable n; public void fire() { ⟦if (n != null) n.run();¦Runnable r = n; if (r != null) r.run();⟧ } public void clear() { n = null; }",
  ],
  [
    "put-if-absent on a synchronised list",
    "private final List<String> n = Collections.synchronizedList(new ArrayList<>()); public void put(String s) { n.add(s); } public void add(String s) { synchronized (⟦this¦n⟧) { boolean absent = !n.contains(s); if (absent) n.add(s); } }",
  ],
  [
    "an unguarded list",
    "private final List<String> n = new ArrayList<>(); private volatile int marker; public ⟦¦synchronized⟧ void add(String s) { n.add(s); }",
  ],
  [
    "the two ends of a range",
    "private volatile int low, high; public ⟦¦synchronized⟧ void low(int v) { if (v > high) throw new Error(); low = v; } public ⟦¦synchronized⟧ void high(int v) { if (v < low) throw new Error(); high = v; }",
    "C.high and C.low",
  ],
  [
    "two volatiles that belong together",
    "private volatile int a, b; public synchronized void set(int v) { a = v; b = v; } public ⟦¦synchronized⟧ int gap() { return a - b; }",
    "C.a C.b",
  ],
  [
    "calls on a field's object",
    `${CELL} public int next() { ⟦¦synchronized (c)⟧ { c.inc(); return c.get(); } }`,
    "Cell.n",
  ],
  [
    "a retry loop of the program's own",
    `${CELL} public void inc() { int v; do { v = c.get(); ⟦c.set(v + 1);¦⟧ } while (!c.swap(v, v + 1)); }`,
    "Cell.n",
  ],
  [
    "polling",
    "private int n; public synchronized int get() { return n; } public synchronized void set() { n = 1; } public void await() throws Exception { ⟦int sum = 0; for (int i = 0; i < 2; i++) sum += get();¦while (get() == 0) Thread.sleep(9);⟧ }",
  ],
  [
    "a walk hand over hand",
    `static class Node { final int key; Node next; final Lock l = new ReentrantLock(); Node(int k) { key = k; } }
      private final Node head = new Node(0); public C() { head.next = new Node(99); }
      public void add(int k) { head.l.lock(); Node p = head; Node c = p.next; c.l.lock();
        while (c.key < k) { p.l.unlock(); p = c; c = c.next; c.l.lock(); }
        Node n = new Node(k); n.next = c; ⟦p.l.unlock(); p.l.lock();¦⟧ p.next = n; c.l.unlock(); p.l.unlock(); }`,
    "Node.next",
  ],
  [
    "a count of those who wait",
    "private int n; public synchronized void await() throws Exception { int v = n++; while (n > 3) wait(); n = ⟦v¦n - 1⟧; }",
  ],
  [
    "a reset after a get",
    `${ATOMIC} public void inc() { n.incrementAndGet(); } public int flush() { ⟦int v = n.get(); n.set(0); return v;¦return n.getAndSet(0);⟧ }`,
  ],
  [
    "a clear after a copy",
    `${VECTOR} public Object drain() { ⟦¦synchronized (n)⟧ { Object all = new ArrayList<>(n); n.clear(); return all; } }`,
  ],
  [
    "a clear after a loop",
    `${VECTOR} public void drain() { ⟦¦synchronized (n)⟧ { for (String s : n) System.out.println(s); n.clear(); } }`,
  ],
  [
    "a refill after a clear",
    `${MAP} public void load(Map<String, Integer> m) { ⟦n.clear();¦⟧ n.putAll(m); } public Integer get(String k) { return n.get(k); }`,
  ],
  [
    "a test after an update",
    `${ATOMIC} public void release() { ⟦n.decrementAndGet(); if (n.get() == 0)¦if (n.decrementAndGet() == 0)⟧ System.gc(); }`,
  ],
  [
    "a switch",
    `${ATOMIC} public void go() { switch (n.get()) { case 1: ⟦n.set(2)¦n.compareAndSet(1, 2)⟧; break; default: } }`,
  ],
  [
    "a copy of an array",
    "private volatile int[] n = {}; public ⟦¦synchronized⟧ void add(int v) { int[] old = n, c = new int[9]; System.arraycopy(old, 0, c, 1, 8); c[0] = v; n = c; }",
  ],
  [
    "an index from the size",
    `${VECTOR} public void drop() { n.remove(0); } public String last() { ⟦¦synchronized (n)⟧ { return n.get(n.size() - 1); } }`,
  ],
  ["a number from the size", `${MAP} public void name(String k) { n.putIfAbsent(k, ⟦n.size()¦1⟧); }`],
  [
    "a compare-and-set of another read",
    `${ATOMIC} public void inc() { int v; do v = n.get(); while (!n.compareAndSet(⟦n.get()¦v⟧, v + 1)); }`,
  ],
  [
    "a compare-and-set that is not retried",
    `${ATOMIC} public void inc() { int v; ⟦v = n.get(); n.compareAndSet(v, v + 1);¦do v = n.get(); while (!n.compareAndSet(v, v + 1));⟧ }`,
  ],
  [
    "the loser of putIfAbsent",
    "private final Map<String, AtomicLong> n = new ConcurrentHashMap<>(); public void inc(String k) { AtomicLong c = n.get(k); if (c == null) { c = new AtomicLong(); n.putIfAbsent(k, c); ⟦¦c = n.get(k);⟧ } c.incrementAndGet(); }",
  ],
  [
    "two parts of a snapshot",
    `${PAIR} public void set(int v) { n = new P(v, v); } public int sum() { ⟦return n.a() + n.b();¦P p = n; return p.a() + p.b();⟧ }`,
  ],
  [
    "a cache of one entry",
    `${PAIR} public int get(int k) { P p = n; if (p.a() ⟦>¦==⟧ k) return p.b(); n = new P(k, k * k); return k * k; }`,
  ],
  [
    "a cache in two fields",
    "private int n, v; public int get(int k) { synchronized (this) { if (n == k) return v; } synchronized (this) { n = k; ⟦} synchronized (this) {¦⟧ v = k * k; } return k * k; }",
    "C.n C.v",
  ],
  [
    "a check that is made again under the lock",
    "private final Map<String, String> n = new HashMap<>(); public void add(String k) { synchronized (this) { if (n.containsKey(k)) return; } synchronized (this) { ⟦¦if (!n.containsKey(k))⟧ n.put(k, k); } }",
  ],
  [
    "a look-up before putIfAbsent under the lock",
    "private final Map<String, String> n = new HashMap<>(); public void add(String k) { synchronized (this) { if (n.get(k) != null) return; } synchronized (this) { n.⟦put¦putIfAbsent⟧(k, k); } }",
  ],
  [
    "a second check that asks less",
    "private final Map<String, Integer> n = new HashMap<>(); public void add(String k) { synchronized (this) { if (n.get(k) ⟦> 9¦!= null⟧) return; } synchronized (this) { if (!n.containsKey(k)) n.put(k, 1); } }",
  ],
])("%s", async (_, body, variables = "C.n") => {
  expect(await twinVerdicts(library(body))).toEqual([variables, "safe"]);
});

test.each([
  [
    "a flag that stops a loop",
    "private volatile boolean on = true; public void run() { while (on) { if (hashCode() > 0) on = false; } } public void stop() { on = false; }",
  ],
  ["independent changes of a map", `${MAP} public void work() { n.put("a", 1); n.put("b", 2); }`],
  [
    "data behind a flag",
    "private volatile int data; private volatile boolean ready; public void put() { data = 1; ready = true; } public int get() { if (ready) return data; return 0; }",
  ],
  [
    "a look-up before putIfAbsent",
    `${MAP} public int work(String k) { Integer v = n.get(k); if (v == null) n.putIfAbsent(k, 1); return n.get(k); }`,
  ],
])("%s is no violation", async (_, body) => {
  expect(await verdictOf(library(body))).toBe("safe");
});
