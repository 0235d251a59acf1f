import { expect, test } from "vitest";
import { library, twinVerdicts, verdictOf } from "../../../../support/java.js";

const ATOMIC = "private final AtomicInteger n = new AtomicInteger();";
const MAP = "private final Map<String, Integer> n = new ConcurrentHashMap<>();";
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
    "a count of those who wait",
    "private int n; public synchronized void await() throws Exception { int v = n++; while (n > 3) wait(); n = ⟦v¦n - 1⟧; }",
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
