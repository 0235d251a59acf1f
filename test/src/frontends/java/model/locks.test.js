import { expect, test } from "vitest";
import { library, program, shared, TWICE, twinVerdicts, verdictOf } from "../../../../support/java.js";

const LOCK = "final Lock l = new ReentrantLock();";
const READ_WRITE = "final ReadWriteLock rw = new ReentrantReadWriteLock();";
const NODES = (walk) =>
  library(`static class Node { int n; Node next; final Lock l = new ReentrantLock(); void lock() { l.lock(); } void unlock() { l.unlock(); } }
    private final Node head = new Node(); private volatile int marker;
    public void add() { Node node = new Node(); head.lock(); try { node.next = head.next; head.next = node; } finally { head.unlock(); } }
    public void walk() { ${walk} }`);

// In each, ⟦a¦b⟧ is a in the faulty program and b in its fixed twin.
test.each([
  [
    "a write under a read lock",
    shared(
      `${READ_WRITE} void work() { rw.⟦read¦write⟧Lock().lock(); try { n++; } finally { rw.⟦read¦write⟧Lock().unlock(); } }`,
    ),
  ],
  [
    "the sides of a lock in fields of a library",
    library(`int n; ${READ_WRITE} final Lock r = rw.readLock(), w = rw.writeLock();
      public void put() { w.lock(); try { n++; } finally { w.unlock(); } }
      public int get() { ⟦¦r.lock();⟧ try { return n; } finally { ⟦¦r.unlock();⟧ } }`),
  ],
  [
    "a write lock that is downgraded",
    shared(
      `${READ_WRITE} void work() { rw.writeLock().lock(); n = 1; rw.readLock().lock(); rw.writeLock().unlock(); ⟦rw.readLock().unlock(); int v = n;¦int v = n; rw.readLock().unlock();⟧ }`,
    ),
  ],
  [
    "a tryLock whose answer is dropped",
    shared(`${LOCK} void work() { l.⟦tryLock¦lock⟧(); try { n++; } finally { l.unlock(); } }`),
  ],
  [
    "a tryLock whose answer is kept",
    shared(
      `${LOCK} void work() throws Exception { boolean has = l.tryLock(1, TimeUnit.SECONDS); try { if (⟦!¦⟧has) n++; } finally { if (has) l.unlock(); } }`,
    ),
  ],
  [
    "a loop of tries",
    shared(`${LOCK} void work() { ⟦if¦while⟧ (!l.tryLock()) Thread.yield(); n++; l.unlock(); }`),
  ],
  [
    "a lock that helpers take and release",
    library(`int n; ${LOCK} private void enter() { l.lock(); } private void leave() { l.unlock(); }
      public void work() { enter(); ⟦leave(); n++;¦n++; leave();⟧ }`),
  ],
  [
    "a helper that lets go of its caller's lock",
    shared(
      `${LOCK} void pause() { l.unlock(); ⟦n++;¦⟧ l.lock(); } void work() { l.lock(); try { pause(); n++; } finally { l.unlock(); } }`,
    ),
  ],
  [
    "two locks hand over hand",
    shared(
      `${LOCK} final Lock m = new ReentrantLock(); void work() { l.lock(); m.lock(); l.unlock(); ⟦m.unlock(); n++;¦n++; m.unlock();⟧ }`,
    ),
  ],
  [
    "a list hand over hand",
    NODES(
      "Node at = head; at.lock(); try { while (at.next != null) { Node next = at.next; next.lock(); at.unlock(); ⟦at¦next⟧.n++; at = next; } } finally { at.unlock(); }",
    ),
    "Node.n",
  ],
  [
    "a sorted list with two ends, hand over hand",
    library(`static class Node { final int key; Node next; final Lock l = new ReentrantLock(); Node(int k) { key = k; } }
      private final Node head = new Node(0); public C() { head.next = new Node(99); }
      public void add(int k) { head.l.lock(); Node p = head; try { Node c = p.next; c.l.lock(); try {
        while (c.key < k) { p.l.unlock(); ⟦Node seen = p.next;¦⟧ p = c; c = c.next; c.l.lock(); }
        Node n = new Node(k); n.next = c; p.next = n; } finally { c.l.unlock(); } } finally { p.l.unlock(); } }`),
    "Node.next",
  ],
  [
    "a semaphore's permits",
    shared(
      "final Semaphore s = new Semaphore(⟦2¦1⟧); void work() { s.acquireUninterruptibly(); try { n++; } finally { s.release(); } }",
    ),
  ],
  [
    "a spin lock",
    shared(
      "final AtomicBoolean busy = new AtomicBoolean(); void work() { while (!busy.compareAndSet(false, true)) {} ⟦busy.set(false); n++;¦n++; busy.set(false);⟧ }",
    ),
  ],
  [
    "a stamped lock",
    shared(
      "final StampedLock s = new StampedLock(); void work() { long stamp = s.⟦read¦write⟧Lock(); try { n++; } finally { s.unlock⟦Read¦Write⟧(stamp); } }",
    ),
  ],
  [
    "a lock from a getter",
    library(
      "int n; private final Object l = new Object(); Object lock() { return ⟦new Object()¦l⟧; } public void work() { synchronized (lock()) { n++; } }",
    ),
  ],
  [
    "a static field under an instance's lock",
    library("static int n; public ⟦¦static⟧ synchronized void work() { n++; }"),
  ],
  [
    "a callback under the lock",
    library(
      "int n; final List<String> all = List.of(); public ⟦¦synchronized⟧ void work() { all.forEach(each -> n++); } public synchronized int get() { return n; }",
    ),
  ],
  [
    "a function that a helper runs under the lock",
    library(
      `int n; ${LOCK} private void locked(Runnable job) { ⟦job.run();¦⟧ l.lock(); try { job.run(); } finally { l.unlock(); } } public void work() { locked(() -> n++); }`,
    ),
  ],
  [
    "iteration over a synchronised list",
    library(`private final List<String> n = Collections.synchronizedList(new ArrayList<>());
      public void add(String s) { n.add(s); } public void show() { synchronized (⟦this¦n⟧) { for (String s : n) System.out.println(s); } }`),
  ],
  [
    "a value that is changed inside compute",
    program(
      "class C { int n; }",
      `Map<String, C> m = new ConcurrentHashMap<>(); m.put("k", new C()); ${TWICE('⟦m.get("k").n++;¦m.compute("k", (k, c) -> { c.n++; return c; });⟧')}`,
    ),
  ],
  ["a loop that never ends", shared("void work() { while (true) { ⟦¦synchronized (this)⟧ { n++; } } }")],
])("races: %s", async (_, text, variables = "C.n") => {
  expect(await twinVerdicts(text, "data-race")).toEqual([variables, "safe"]);
});

test.each([
  [
    "striped locks",
    "final Object[] all = { new Object(), new Object() }; final int[] slots = new int[4]; void work() { int h = hashCode(); synchronized (all[h % 2]) { slots[h % 4]++; } }",
  ],
  [
    "a lock of the program's own making",
    "boolean taken; synchronized void lock() throws Exception { while (taken) wait(); taken = true; } synchronized void unlock() { taken = false; notify(); } void work() throws Exception { lock(); n++; unlock(); }",
  ],
  [
    "an optimistic read",
    "final StampedLock s = new StampedLock(); void work() { long t = s.tryOptimisticRead(); int v = n; t = s.writeLock(); n = 1; s.unlockWrite(t); }",
  ],
])("a race that %s may prevent is unknown", async (_, body) => {
  expect(await verdictOf(shared(body), "data-race")).toBe("unknown");
});

const MOVE = (choice) =>
  `final int id = hashCode(); int n; public static void move(C a, C b) { ${choice} synchronized (x) { synchronized (y) { a.n--; b.n++; } } }`;
const BUFFER =
  "private List<String> n = new ArrayList<>(); public synchronized void add(String s) { n.add(s); }";

test.each([
  [
    "two locks that one test chooses",
    MOVE("C x = a.id < b.id ? a : b, y = a.id < b.id ? ⟦a : b¦b : a⟧;"),
    "C.n",
  ],
  ["a lock that is not the other one", MOVE("C x = a.id < b.id ? a : b, y = x ⟦!=¦==⟧ a ? b : a;"), "C.n"],
  ["two locks that are swapped", MOVE("C x = a, y = b; if (a.id > b.id) { x = b; ⟦¦y = a;⟧ }"), "C.n"],
  [
    "the lock of a loop's variable",
    "static class S { int n; final Object l = new Object(); } private final List<S> all = new ArrayList<>(); public C() { for (int i = 0; i < 9; i++) all.add(new S()); } public void inc() { for (S s : all) { Object l = ⟦all.get(0)¦s⟧.l; synchronized (l) { s.n++; } } }",
    "S.n",
  ],
  [
    "a buffer that is replaced",
    `${BUFFER} public void flush() { List<String> old; synchronized (this) { old = n; ⟦if (n.size() > 9)¦⟧ n = new ArrayList<>(); } for (String s : old) s.length(); }`,
    "C.n[]",
  ],
  [
    "a buffer that is handed to the client",
    `${BUFFER} public synchronized List<String> drain() { List<String> old = n; ⟦if (n.isEmpty()) return old;¦⟧ n = new ArrayList<>(); return old; }`,
    "C.n[]",
  ],
  [
    "an object that a client reads",
    "public static class S { private int n; public int get() { return n; } } private final S s = new S(); public synchronized void inc() { s.n++; } public synchronized S get() { S c = new S(); c.n = s.n; return ⟦s¦c⟧; }",
    "S.n",
  ],
  [
    "a lock for each key",
    "private final Map<String, Object> locks = new ConcurrentHashMap<>(); private final Map<String, Integer> n = new HashMap<>(); public void inc(String k) { synchronized (⟦locks.computeIfAbsent(k, x -> new Object())¦locks⟧) { n.put(k, 1); } }",
    "C.n",
  ],
  [
    "a buffer that is handed to a task",
    `${BUFFER} public synchronized void flush() { List<String> old = n; ⟦if (n.size() > 9)¦⟧ n = new ArrayList<>(); new Thread(() -> old.size()).start(); }`,
    "C.n[]",
  ],
  [
    "the locks of nodes from two sites",
    "private static class S { int n; final Lock l = new ReentrantLock(); } private final Map<String, S> all = new ConcurrentHashMap<>(); public void a(String k) { all.put(k, new S()); } public void b(String k) { all.put(k, new S()); } public void inc(String k) { S s = all.get(k), t = all.get(k); s.l.lock(); t.l.lock(); s.l.unlock(); ⟦s¦t⟧.n++; t.l.unlock(); }",
    "S.n",
  ],
])("in a library: %s", async (_, body, name) => {
  expect(await twinVerdicts(library(body), "data-race")).toEqual([name, "safe"]);
});
