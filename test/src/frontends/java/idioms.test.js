import { expect, test } from "vitest";
import {
  loadJava,
  program,
  shared,
  TWICE,
  twinVerdicts,
  UNLOCKED,
  verdictOf,
} from "../../../support/java.js";

const COUNTER = "class C { int n; ⟦¦synchronized⟧ void inc() { n++; } }";
const STATIC = "class C { static int n; static ⟦¦synchronized⟧ int inc() { return n++; } }";
const WORKER = `${UNLOCKED} class W extends Thread { final C c; W(C c) { this.c = c; } public void run() { c.inc(); } }`;
const ATOMIC_STEPS =
  "class C { int n; synchronized int get() { return n; } synchronized void set(int v) { n = v; } }";
const LOCK = "final Lock l = new ReentrantLock();";
const twice = (classes, work, before = "") => program(classes, `C c = new C(); ${before} ${TWICE(work)}`);

test.each([
  [
    "a counter in a constructor",
    program("class C { static int n; C() { ⟦¦synchronized (C.class)⟧ { n++; } } }", TWICE("new C();")),
  ],
  [
    "a counter in a field's initialiser",
    program(
      "class C { static int n; final int id = ⟦n++¦next()⟧; static synchronized int next() { return n++; } }",
      TWICE("new C();"),
    ),
  ],
  [
    "a check in a constructor",
    program(
      "class C { static int n; C() { ⟦¦synchronized (C.class)⟧ { if (n == 0) n = 1; } } }",
      TWICE("new C();"),
    ),
  ],
  [
    "a private method as a thread",
    program(
      "class C { int n; private ⟦¦synchronized⟧ void work() { int v = n; n = v + 1; } void go() { new Thread(this::work).start(); new Thread(this::work).start(); } }",
      "new C().go();",
    ),
  ],
  [
    "a client's wrong lock",
    twice("class C { int n; }", "synchronized (⟦new Object()¦c⟧) { int v = c.n; c.n = v + 1; }"),
  ],
  [
    "a client's synchronized method",
    twice(
      "class C { int n; } class U { final C c; U(C c) { this.c = c; } synchronized void work() { int v = c.n; c.n = v + 1; } }",
      "⟦new U(c)¦u⟧.work();",
      "U u = new U(c);",
    ),
  ],
  [
    "a hidden lock field",
    program(
      "class B { int n; protected final Object lock = new Object(); void a() { synchronized (lock) { n++; } } } class C extends B { ⟦private final Object lock = new Object();¦⟧ void b() { synchronized (lock) { n++; } } }",
      `C c = new C(); ${TWICE("c.a(); c.b();")}`,
    ),
    "B.n",
  ],
  [
    "an overload that the static type hides",
    twice(
      "class B { int n; ⟦¦synchronized⟧ void add(Object o) { n++; } } class C extends B { synchronized void add(String s) { n++; } }",
      'b.add("x");',
      "B b = c;",
    ),
    "B.n",
  ],
  [
    "a long literal",
    twice(
      "class C { int n; synchronized void add(int k) { n++; } void add(long k) { n++; } }",
      "c.add(⟦1L¦1⟧);",
    ),
  ],
  [
    "an overload of a generic method",
    twice(
      "class B<T> { int n; ⟦¦synchronized⟧ void put(T t) { n++; } } class C extends B<String> { void put(int k) {} }",
      'c.put("x");',
    ),
    "B.n",
  ],
  [
    "an override of a generic method",
    twice(
      "class B<T> { int n; void put(T t) { n++; } } class C extends B<String> { ⟦¦synchronized⟧ void put(String s) { n++; } }",
      'b.put("x");',
      "B<String> b = c;",
    ),
    "B.n",
  ],
  [
    "an overload for another array",
    twice(
      "class B { int n; ⟦¦synchronized⟧ void put(int[] a) { n++; } } class C extends B { void put(String[] a) {} }",
      "c.put(new int[1]);",
    ),
    "B.n",
  ],
  [
    "the more specific default method",
    program(
      `${STATIC} interface I { default void f() {} } interface J extends I { default void f() { C.inc(); } } class K implements I, J {}`,
      TWICE("new K().f();"),
    ),
  ],
  [
    "a lambda's default method",
    program(
      `${STATIC} interface Op { void go(); default void counted() { C.inc(); go(); } }`,
      `Op op = () -> {}; ${TWICE("op.counted();")}`,
    ),
  ],
  [
    "composed functions",
    twice(
      COUNTER,
      "both.accept(c);",
      "Consumer<C> first = x -> {}; Consumer<C> both = first.andThen(x -> x.inc());",
    ),
  ],
  [
    "a comparator's key",
    twice(
      "class C { int n; ⟦¦synchronized⟧ int next() { return n++; } }",
      "new ArrayList<>(List.of(c, c)).sort(Comparator.comparing(C::next));",
    ),
  ],
  [
    "a collector's key",
    twice(
      "class C { int n; ⟦¦synchronized⟧ int next() { return n++; } }",
      "Stream.of(c).collect(Collectors.groupingBy(x -> x.next()));",
    ),
  ],
  [
    "an inner superclass, from a lambda",
    program(
      `class C { int n; class Step { void go() { ⟦¦synchronized (C.this)⟧ { n++; } } } void all() { ${TWICE("new Step() {}.go();")} } }`,
      "new C().all();",
    ),
  ],
  [
    "what a local superclass captures",
    twice(COUNTER, "new B().go();", "class A { void go() { c.inc(); } } class B extends A {}"),
  ],
  [
    "a thread-local's first value",
    program(
      STATIC,
      `ThreadLocal<Integer> id = new ThreadLocal<>() { protected Integer initialValue() { return C.inc(); } }; ${TWICE("id.get();")}`,
    ),
  ],
  [
    "an executor's hook",
    program(
      STATIC,
      "ExecutorService e = new ThreadPoolExecutor(2, 2, 0, TimeUnit.SECONDS, new LinkedBlockingQueue<>()) { protected void afterExecute(Runnable r, Throwable t) { C.inc(); } }; e.execute(() -> {}); e.execute(() -> {});",
    ),
  ],
  [
    "an observer",
    twice(
      `${COUNTER} class O implements Observer { C c; public void update(Observable o, Object x) { c.inc(); } }`,
      "news.notifyObservers();",
      "Observable news = new Observable(); O o = new O(); o.c = c; news.addObserver(o);",
    ),
  ],
  [
    "a future's later stage",
    program(
      COUNTER,
      "C c = new C(); CompletableFuture.runAsync(() -> {}).whenCompleteAsync((x, e) -> c.inc()); c.inc();",
    ),
  ],
  [
    "a stage of two futures",
    program(
      COUNTER,
      "C c = new C(); CompletableFuture<Void> f = CompletableFuture.runAsync(() -> {}); f.runAfterBoth(f, c::inc); c.inc();",
    ),
  ],
  ["parallel characters", program(COUNTER, 'C c = new C(); "ab".chars().parallel().forEach(x -> c.inc());')],
  ...[
    "Arrays.parallelSetAll(new int[9], i -> c.inc());",
    "Arrays.parallelPrefix(new int[9], (x, y) -> c.inc());",
    "Arrays.parallelSort(new Integer[9], (x, y) -> c.inc());",
    "StreamSupport.stream(List.of(1, 2).spliterator(), true).forEach(x -> c.inc());",
    "StreamSupport.intStream(Arrays.spliterator(new int[9]), args.length > 0).map(x -> c.inc()).sum();",
    "new ConcurrentHashMap<Integer, Integer>().forEach(1, (k, v) -> c.inc());",
    "new ConcurrentHashMap<Integer, Integer>().forEachKey(1, k -> c.inc());",
    "new ConcurrentHashMap<Integer, Integer>().reduceValues(1, (a, b) -> c.inc());",
    "new ConcurrentHashMap<Integer, Integer>().search(1, (k, v) -> c.inc());",
  ].map((call) => [
    call,
    program("class C { int n; ⟦¦synchronized⟧ int inc() { return n++; } }", `C c = new C(); ${call}`),
  ]),
  [
    "a stream that is made sequential",
    program(
      UNLOCKED,
      "C c = new C(); StreamSupport.stream(List.of(1).spliterator(), ⟦true¦false⟧).forEach(x -> c.inc());",
    ),
  ],
  [
    "a concurrent map's plain forEach",
    program(
      UNLOCKED,
      "C c = new C(); new ConcurrentHashMap<C, C>().forEach(⟦1, ¦⟧(k, v) -> c.inc()); c.inc();",
    ),
  ],
  [
    "what the items of a parallel stream share",
    program(
      `${COUNTER} record Item(C c) { void go() { c.inc(); } }`,
      "C c = new C(); List.of(new Item(c), new Item(c)).parallelStream().forEach(item -> item.go());",
    ),
  ],
  [
    "an object made on first use",
    program(
      WORKER,
      "C c = null; for (int i = 0; i < 4; i++) { ⟦if (c == null)¦⟧ c = new C(); new W(c).start(); }",
    ),
  ],
  [
    "one element for all",
    program(
      WORKER,
      "C[] cs = new C[4]; for (int i = 0; i < 4; i++) { cs[i] = new C(); new W(cs[⟦0¦i⟧]).start(); }",
    ),
  ],
  [
    "an object looked up again",
    program(
      WORKER,
      "List<C> all = new ArrayList<>(); for (int i = 0; i < 4; i++) { C c = new C(); all.add(c); new W(⟦all.get(0)¦c⟧).start(); }",
    ),
  ],
  [
    "an array that workers share",
    program(
      "class C extends Thread { final int[] a; C(int[] a) { this.a = a; } public void run() { a[0]++; } }",
      "int[] a = new int[1]; for (int i = 0; i < 4; i++) new C(⟦a¦new int[1]⟧).start();",
    ),
    "C.a",
  ],
  [
    "a loop that joins one thread",
    program(
      "class C { int n; synchronized void inc() { n++; } int twice() { return n + n; } }",
      "C c = new C(); Thread[] ts = new Thread[4]; for (int i = 0; i < 4; i++) { ts[i] = new Thread(c::inc); ts[i].start(); } for (int i = 0; i < ts.length; i++) ts[⟦0¦i⟧].join(); c.twice();",
    ),
  ],
  [
    "joins that catch everything",
    program(
      "class C { int n; synchronized void inc() { n++; } int twice() { return n + n; } }",
      "C c = new C(); List<Thread> ts = new ArrayList<>(); for (int i = 0; i < 4; i++) { Thread t = new Thread(c::inc); ts.add(t); t.start(); } try { for (Thread t : ts) t.join(⟦1¦⟧); } catch (Exception e) {} c.twice();",
    ),
  ],
  [
    "a future that fails",
    program(
      UNLOCKED,
      "C c = new C(); Future<?> f = Executors.newCachedThreadPool().submit(c::inc); try { f.get(⟦1, TimeUnit.SECONDS¦⟧); } catch (Exception e) {} c.inc();",
    ),
  ],
  [
    "a condition that throws",
    shared(
      'void work() { try { if (Integer.parseInt("x") > 0) {} } catch (RuntimeException e) { ⟦¦synchronized (this)⟧ { n++; } } }',
    ),
  ],
  [
    "a throw after an access",
    shared(
      'private synchronized int parse() { return Integer.parseInt("" + n); } synchronized void reset() { n = 0; } ⟦¦synchronized⟧ void work() { try { parse(); } catch (RuntimeException e) { reset(); } }',
    ),
  ],
  [
    "a guarded wait",
    shared("synchronized void work() throws Exception { ⟦if¦while⟧ (n > 3) wait(); n++; notifyAll(); }"),
  ],
  [
    "a guarded await behind a query",
    shared(
      `${LOCK} final Condition room = l.newCondition(); private boolean full() { return n > 3; } void work() { l.lock(); try { int v = ⟦n¦0⟧; while (full()) { try { room.await(); } catch (InterruptedException e) {} } n += v; } finally { l.unlock(); } }`,
    ),
  ],
  [
    "a tryLock that returns early",
    shared(
      `${LOCK} void work() { ⟦int v = n;¦⟧ if (!l.tryLock()) return; try { n++; } finally { l.unlock(); } }`,
    ),
  ],
  [
    "a lock that was checked for null",
    twice(
      "class C { int n; } class U { final Object l; final C c; U(C c, Object l) { this.c = c; this.l = Objects.requireNonNull(l); } void work() { synchronized (l) { c.n++; } } }",
      "new U(c, ⟦new Object()¦c⟧).work();",
    ),
  ],
  ["a byte order mark and CRLF", `\uFEFF${shared("// é\r\n⟦¦synchronized⟧ void work() {\r\n n++; }\r\n")}`],
  [
    "an enum with a body",
    program(
      "enum C { ONE { ⟦¦synchronized⟧ void work() { n++; } }; int n; abstract void work(); }",
      TWICE("for (C c : C.values()) c.work();"),
    ),
  ],
  [
    "a resource",
    twice(
      "class C implements AutoCloseable { int n; public ⟦¦synchronized⟧ void close() { n++; } }",
      "try (c) {}",
    ),
  ],
  [
    "a switch on a record pattern",
    twice(
      `${COUNTER} record Box(C c) {}`,
      "int k = switch (o) { case Box(C x) when x != null -> { x.inc(); yield 1; } default -> 0; };",
      "Object o = new Box(c);",
    ),
  ],
  ["a lazy holder", program(`${COUNTER} class H { static final C ONE = new C(); }`, TWICE("H.ONE.inc();"))],
  [
    "threads from a stream",
    program(
      COUNTER,
      "C c = new C(); IntStream.range(0, 4).mapToObj(i -> new Thread(c::inc)).toList().forEach(Thread::start);",
    ),
  ],
  [
    "an unstarted virtual thread",
    program(COUNTER, "C c = new C(); Thread.ofVirtual().unstarted(c::inc).start(); c.inc();"),
  ],
  [
    "a thread factory",
    program(COUNTER, "C c = new C(); Executors.defaultThreadFactory().newThread(c::inc).start(); c.inc();"),
  ],
  [
    "the current thread",
    program(
      `${COUNTER} class W extends Thread { final C c; W(C c) { this.c = c; } public void run() { ((W) Thread.currentThread()).c.inc(); } }`,
      "C c = new C(); new W(c).start(); new W(c).start();",
    ),
  ],
  [
    "a task with its own future",
    program(
      UNLOCKED,
      "C c = new C(); FutureTask<Integer> f = new FutureTask<>(() -> { c.inc(); return 1; }); new Thread(f).start(); ⟦¦f.get();⟧ c.inc();",
    ),
  ],
  [
    "an object for each thread",
    program(
      UNLOCKED,
      `C c = new C(); ThreadLocal<C> own = ThreadLocal.withInitial(⟦() -> c¦C::new⟧); ${TWICE("own.get().inc();")}`,
    ),
  ],
  ["a check and then an act", twice(ATOMIC_STEPS, "⟦¦synchronized (c)⟧ { if (c.get() > 0) c.set(0); }")],
  [
    "a check that reserves",
    twice(
      "class C { int n; synchronized boolean take() { ⟦¦n--;⟧ return n > 0; } synchronized void give() { n++; } }",
      "if (c.take()) c.give();",
    ),
  ],
  [
    "a counter in a local array",
    program("", `int[] n = {0}; ${TWICE("⟦¦synchronized (n)⟧ { n[0]++; }")}`),
    "Main.main.n",
  ],
  [
    "a flag in a local array",
    program(
      "",
      `boolean[] on = new boolean[1]; ${TWICE("⟦¦synchronized (on)⟧ { if (!on[0]) on[0] = true; }")}`,
    ),
    "Main.main.on",
  ],
  [
    "a worker's neighbour",
    program(
      "class C extends Thread { int n; C p; C(C p) { this.p = ⟦p¦null⟧; } void inc() { n++; } public void run() { inc(); if (p != null) p.inc(); } }",
      "C p = null; for (int i = 0; i < 3; i++) { p = new C(p); p.start(); }",
    ),
  ],
  [
    "a reference bound to a new object",
    program(UNLOCKED, "C c = new C(); for (int i = 0; i < 2; i++) new Thread(⟦c¦new C()⟧::inc).start();"),
  ],
  [
    "an executor that is never shut down",
    program(
      UNLOCKED,
      "C c = new C(); ExecutorService e = Executors.newCachedThreadPool(); e.execute(c::inc); ⟦¦e.shutdown();⟧ if (⟦!¦⟧e.awaitTermination(1, TimeUnit.SECONDS)) c.inc();",
    ),
  ],
  [
    "a pool of one",
    program(
      UNLOCKED,
      "C c = new C(); ExecutorService e = Executors.newFixedThreadPool(⟦10¦1⟧); e.execute(c::inc); e.execute(c::inc);",
    ),
  ],
  [
    "all of some futures",
    program(
      UNLOCKED,
      "C c = new C(); var a = CompletableFuture.runAsync(() -> {}); var b = CompletableFuture.runAsync(c::inc); CompletableFuture.allOf(a⟦¦, b⟧).join(); c.inc();",
    ),
  ],
  [
    "forEach on the program's own Iterable",
    twice(
      `${COUNTER} record Bag(C c) implements Iterable<C> { public Iterator<C> iterator() { return List.of(c).iterator(); } }`,
      "new Bag(c).forEach(x -> x.inc());",
    ),
  ],
  [
    "a list of the program's own",
    program(
      `${STATIC} class Ids extends AbstractList<Integer> { public Integer get(int i) { return C.inc(); } public int size() { return 1; } }`,
      TWICE("for (int id : new Ids()) {}"),
    ),
  ],
  [
    "a start that the outer class inherits",
    program(
      `${COUNTER} class W extends Thread { C c; public void run() { c.inc(); } void go() { new Runnable() { public void run() { start(); } }.run(); } }`,
      "C c = new C(); W w = new W(); w.c = c; w.go(); c.inc();",
    ),
  ],
  [
    "toString after a String variable",
    twice(
      "class C { int n; public ⟦¦synchronized⟧ String toString() { n++; return null; } }",
      "String s = p + c;",
      'String p = "x";',
    ),
  ],
])("%s", async (_, text, fields = "C.n") => {
  expect(await twinVerdicts(text)).toEqual([fields, "safe"]);
});

test.each([
  [
    "a field of missing code",
    program(UNLOCKED, "org.acme.Registry.current = new C();"),
    "the class Registry",
  ],
])("%s is listed and makes the verdict unknown", async (_, text, note) => {
  expect(await verdictOf(text)).toBe("unknown");
  expect((await loadJava(text)).warnings).toContainEqual(
    expect.objectContaining({ message: expect.stringContaining(note) }),
  );
});

test.each([
  ["a barrier's action", "CyclicBarrier b = new CyclicBarrier(1, c::inc);", "b.await();"],
  [
    "a phaser's hook",
    "Phaser b = new Phaser(1) { protected boolean onAdvance(int p, int n) { c.inc(); return false; } };",
    "b.arrive();",
  ],
])("%s runs on the thread that arrives", async (_, barrier, arrive) => {
  const main = `C c = new C(); ${barrier} new Thread(() -> { try { ${arrive} } catch (Exception e) {} }).start(); c.inc();`;
  const [faulty, fixed] = await twinVerdicts(program(COUNTER, main));
  expect([faulty === "safe", fixed]).toEqual([false, "safe"]);
});
