import { describe, expect, test } from "vitest";
import { load, verify } from "../../../../../src/index.js";

const IMPORTS = ["util", "util.concurrent", "util.concurrent.atomic", "util.stream"]
  .map((path) => `import java.${path}.*;`)
  .join(" ");
const HELPERS = `static int x, y;
  static synchronized void inc() { x++; }
  static void use(Object value) {}
  interface Work { void run() throws Exception; }`;

/** `go {{ … }}` starts a thread, and `task {{ … }}` is a Runnable. */
const expanded = (text) =>
  text
    .replace(/\bgo \{\{(.*?)\}\}/gs, "new Thread(task {{$1}}).start();")
    .replace(/\btask \{\{(.*?)\}\}/gs, "() -> { try { $1 } catch (InterruptedException e) {} }");
const sourceOf = (main, members = "") =>
  expanded(
    `${IMPORTS} class Main { ${HELPERS} ${members}\n public static void main(String[] args) throws Exception { ${main} } }`,
  );

async function verdictOf(text, property = "data-race") {
  const verdicts = (await verify(await load([{ file: "Main.java", text }]), property)).map(
    ({ verdict }) => verdict,
  );
  return ["violation", "unknown"].find((each) => verdicts.includes(each)) ?? "safe";
}

/** ⟦a¦b⟧ is a in the faulty program and b in its fixed twin. */
function twins(rows, fixed = "safe", property = undefined) {
  test.each(rows)("%s", async (_, main, members) => {
    const verdicts = [];
    for (const side of ["$1", "$2"])
      verdicts.push(await verdictOf(sourceOf(main, members).replace(/⟦(.*?)¦(.*?)⟧/gs, side), property));
    expect(verdicts).toEqual(["violation", fixed]);
  });
}

const POOL = "ExecutorService pool = Executors.newFixedThreadPool(4);";
const CF = "CompletableFuture";
const WORKER = "static class W extends Thread { int result; public void run() { result = 1; } }";
const FORKED = (
  leaf,
  split,
) => `static class T extends RecursiveAction { final int n; int result; T(int n) { this.n = n; }
  protected void compute() { if (n < 2) { ${leaf} return; } T a = new T(n - 1); T b = new T(n - 2); ${split} } }`;

describe("what starts threads", () =>
  twins([
    ["a parallel stream", "IntStream.range(0, 9).parallel().forEach(i -> { ⟦x++¦inc()⟧; }); use(x);"],
    [
      "a stream that goes parallel late",
      "IntStream.range(0, 9).map(i -> x++).parallel()⟦¦.sequential()⟧.sum();",
    ],
    [
      "two stages of one stream",
      "IntStream.range(0, 9).parallel().peek(i -> inc()).forEach(i -> use(⟦x¦y⟧));",
    ],
    [
      "a stream from a method",
      "items().forEach(i -> x++);",
      "static Stream<Integer> items() { return List.of(1, 2).⟦parallelStream¦stream⟧(); }",
    ],
    [
      "a list that was streamed in parallel",
      "List<Integer> l = List.of(1, 2); l.parallelStream().count(); l.⟦parallelStream().¦⟧forEach(i -> x++);",
    ],
    ["forEachOrdered", "IntStream.range(0, 9).parallel().⟦forEach¦forEachOrdered⟧(i -> x++); use(x);"],
    ["a collector", "List.of(1, 2).⟦parallelStream¦stream⟧().collect(Collectors.groupingBy(i -> x++));"],
    [
      "parallel streams in a loop",
      "for (int r = 0; r < 5; r++) { y++; IntStream.range(0, 9).parallel().forEach(i -> use(⟦y++¦y⟧)); }",
    ],
    ["Arrays.parallelSetAll", "Arrays.⟦parallelSetAll¦setAll⟧(new int[9], i -> x++); use(x);"],
    [
      "a concurrent map",
      "ConcurrentHashMap<String, String> m = new ConcurrentHashMap<>(); m.forEach(⟦1, ¦⟧(k, v) -> x++); use(x);",
    ],
    [
      "fork and join",
      "new ForkJoinPool().invoke(new T(9)); use(x);",
      FORKED("⟦x++¦inc()⟧;", "a.fork(); b.compute(); a.join();"),
    ],
    [
      "a timer",
      "Timer t = new Timer(); t.schedule(new K(), 0, 5); ⟦new Timer()¦t⟧.schedule(new K(), 7);",
      "static class K extends TimerTask { public void run() { x++; } }",
    ],
    [
      "a periodic task",
      "ScheduledExecutorService s = Executors.newScheduledThreadPool(2); ⟦for (int i = 0; i < 2; i++)¦⟧ s.scheduleAtFixedRate(() -> x++, 0, 1, TimeUnit.SECONDS);",
    ],
    [
      "an executor with one thread",
      "ExecutorService e = Executors.newFixedThreadPool(⟦2¦1⟧); for (int i = 0; i < 5; i++) e.execute(() -> x++); e.submit(() -> y++).get(); use(x);",
    ],
    [
      "a shutdown hook",
      "Runtime.getRuntime().addShutdownHook(new Thread(() -> use(x))); go {{ x++; }} y++; ⟦System.exit(0);¦⟧",
    ],
    [
      "a hook and a daemon",
      "Runtime.getRuntime().addShutdownHook(new Thread(() -> use(x))); Thread t = new Thread(() -> x++); ⟦t.setDaemon(true);¦⟧ t.start();",
    ],
    [
      "virtual threads",
      'Thread t = Thread.ofVirtual().name("a").start(() -> x++); ⟦¦t.join();⟧ Thread.startVirtualThread(() -> x++);',
    ],
    [
      "an unstarted thread",
      "Thread t = Thread.ofPlatform().unstarted(() -> x++); ⟦t.start(); x++;¦x++; t.start();⟧",
    ],
    [
      "a task scope",
      "try (var s = new StructuredTaskScope.ShutdownOnFailure()) { s.fork(() -> x++); ⟦¦s.join();⟧ use(x); }",
    ],
    ["a cleaner", "java.lang.ref.Cleaner.create().register(new Object(), () -> ⟦x¦y⟧++); x++;"],
    [
      "the event thread",
      "javax.swing.SwingUtilities.invokeLater(() -> x++); javax.swing.SwingUtilities.⟦invokeLater¦invokeAndWait⟧(() -> x++); use(x);",
    ],
  ]));

describe("joins and futures", () =>
  twins([
    ["a timed join", "Thread t = new Thread(() -> x++); t.start(); t.join(⟦10¦Long.MAX_VALUE⟧); use(x);"],
    [
      "a join in each round",
      "for (int i = 0; i < 5; i++) { Thread t = new Thread(() -> x++); t.start(); ⟦x++; t.join();¦t.join(); x++;⟧ }",
    ],
    [
      "a thread that a later round meets",
      "for (int i = 0; i < 5; i++) { Thread t = new Thread(() -> x++); t.start(); t.join(); go {{ use(⟦x¦y⟧); }} }",
    ],
    [
      "batches in rounds",
      "for (int r = 0; r < 5; r++) { y++; List<Thread> ts = new ArrayList<>(); for (int i = 0; i < 4; i++) { Thread t = new Thread(() -> use(y)); ts.add(t); t.start(); } ⟦¦for (Thread t : ts) t.join();⟧ }",
    ],
    [
      "a join by another thread",
      "Thread t = new Thread(() -> x++); t.start(); go {{ ⟦¦t.join();⟧ use(x); }}",
    ],
    [
      "each worker's result",
      "List<W> ws = new ArrayList<>(); for (int i = 0; i < 4; i++) { W w = new W(); ws.add(w); w.start(); } for (W w : ws) { ⟦y += w.result; w.join();¦w.join(); y += w.result;⟧ }",
      WORKER,
    ],
    [
      "a total while others run",
      "Thread[] ts = new Thread[4]; for (int i = 0; i < 4; i++) { ts[i] = new Thread(() -> inc()); ts[i].start(); } for (int i = 0; i < 4; i++) { ts[i].join(); ⟦use(x);¦⟧ } use(x);",
    ],
    [
      "isAlive",
      "Thread t = new Thread(() -> x++); t.start(); ⟦if¦while⟧ (t.isAlive()) Thread.sleep(1); use(x);",
    ],
    ["isDone", `${POOL} Future<?> f = pool.submit(() -> x++); ⟦f.cancel(false);¦⟧ if (f.isDone()) use(x);`],
    [
      "a timed get",
      `${POOL} Future<?> f = pool.submit(() -> x++); try { f.get(1, TimeUnit.SECONDS); } catch (TimeoutException e) { ⟦¦return;⟧ } use(x);`,
    ],
    [
      "awaitTermination",
      `${POOL} pool.execute(() -> x++); pool.shutdown(); ⟦pool.awaitTermination(1, TimeUnit.SECONDS);¦if (pool.awaitTermination(1, TimeUnit.SECONDS))⟧ use(x);`,
    ],
    [
      "close",
      `for (int r = 0; r < 3; r++) { try (ExecutorService e = Executors.newCachedThreadPool()) { e.execute(() -> inc()); ⟦use(x);¦⟧ } use(x); }`,
    ],
    [
      "invokeAll",
      `${POOL} List<Callable<Integer>> l = new ArrayList<>(); l.add(() -> x++); l.add(() -> ⟦x¦y⟧++); pool.invokeAll(l); use(x + y);`,
    ],
    [
      "invokeAll with a limit",
      `${POOL} pool.invokeAll(List.<Callable<Integer>>of(() -> x++)⟦, 1, TimeUnit.SECONDS¦⟧); use(x);`,
    ],
    [
      "a completion service",
      `${POOL} CompletionService<Integer> s = new ExecutorCompletionService<>(pool); for (int i = 0; i < 4; i++) s.submit(() -> { inc(); return 1; }); for (int i = 0; i < ⟦3¦4⟧; i++) s.take().get(); use(x);`,
    ],
    [
      "stages",
      `${CF}<Void> f = ${CF}.runAsync(() -> x++); ⟦f.thenRunAsync(() -> x++); f¦f.thenRunAsync(() -> x++)⟧.thenRunAsync(() -> x++).join();`,
    ],
    [
      "either or both",
      `${CF}.runAsync(() -> x++).runAfter⟦Either¦Both⟧(${CF}.runAsync(() -> y++), () -> use(x + y));`,
    ],
    [
      "anyOf or allOf",
      `${CF}.⟦anyOf¦allOf⟧(${CF}.runAsync(() -> x++), ${CF}.runAsync(() -> y++)).join(); use(x + y);`,
    ],
    [
      "allOf a list",
      `List<${CF}<Void>> fs = new ArrayList<>(); for (int i = 0; i < 4; i++) fs.add(${CF}.runAsync(() -> inc())); ${CF}.allOf(fs.toArray(new ${CF}[0]))⟦¦.join()⟧; use(x);`,
    ],
    [
      "forEach join",
      `List<${CF}<Void>> fs = IntStream.range(0, 4).mapToObj(i -> ${CF}.runAsync(() -> inc())).toList(); fs⟦.stream().limit(1)¦⟧.forEach(${CF}::join); use(x);`,
    ],
    [
      "chains in a loop",
      `for (int i = 0; i < 4; i++) ${CF}.runAsync(() -> x++).thenRun(() -> x++)⟦¦.join()⟧;`,
    ],
    [
      "a composed future",
      `${CF}.runAsync(() -> y++).⟦thenApply¦thenCompose⟧(v -> ${CF}.runAsync(() -> x++)).join(); use(x);`,
    ],
    [
      "complete",
      `${CF}<Integer> f = new ${CF}<>(); go {{ ⟦f.complete(1); x++;¦x++; f.complete(1);⟧ }} f.join(); use(x);`,
    ],
    [
      "a stage that is left out",
      `${CF}.runAsync(() -> y++).exceptionally(e -> { System.exit(1); return null; }).join(); go {{ ⟦x¦y⟧++; }} x++;`,
    ],
  ]));

describe("synchronisers", () => {
  const LATCH = (count) => `CountDownLatch l = new CountDownLatch(${count});`;
  twins([
    [
      "a latch that is too short",
      `${LATCH("⟦2¦3⟧")} for (int i = 0; i < 3; i++) go {{ inc(); l.countDown(); }} l.await(); use(x);`,
    ],
    [
      "a latch of any size",
      `int n = Integer.parseInt(args[0]); ${LATCH("n")} for (int i = 0; i < n; i++) go {{ ⟦x++¦inc()⟧; l.countDown(); }} l.await(); use(x);`,
    ],
    [
      "work after the count",
      `${LATCH(1)} go {{ ⟦l.countDown(); x++;¦x++; l.countDown();⟧ }} l.await(); use(x);`,
    ],
    [
      "two counts by one thread",
      `${LATCH("⟦1¦2⟧")} go {{ l.countDown(); x++; l.countDown(); }} l.await(); use(x);`,
    ],
    [
      "a starting gate",
      `${LATCH(1)} for (int i = 0; i < 3; i++) go {{ l.await(); use(x); }} ⟦l.countDown(); x++;¦x++; l.countDown();⟧`,
    ],
    [
      "a timed await",
      `${LATCH(1)} go {{ x++; l.countDown(); }} boolean ok = l.await(1, TimeUnit.SECONDS); if (⟦!¦⟧ok) use(x);`,
    ],
    [
      "a thread in between",
      `${LATCH(1)} CountDownLatch m = new CountDownLatch(1); go {{ x++; l.countDown(); }} go {{ ⟦¦l.await();⟧ m.countDown(); }} m.await(); use(x);`,
    ],
    [
      "a semaphore",
      "Semaphore s = new Semaphore(0); for (int i = 0; i < 3; i++) go {{ inc(); s.release(); }} s.acquire(⟦¦3⟧); use(x);",
    ],
    [
      "a queue",
      'BlockingQueue<String> q = new LinkedBlockingQueue<>(); ⟦q.add("");¦⟧ go {{ x++; q.put(""); }} q.take(); use(x);',
    ],
    [
      "a queue that is drained",
      'BlockingQueue<String> q = new LinkedBlockingQueue<>(); for (int i = 0; i < 3; i++) go {{ ⟦x++¦inc()⟧; q.put(""); }} for (int i = 0; i < 3; i++) q.take(); use(x);',
    ],
    [
      "a map's key",
      'Map<String, String> m = new ConcurrentHashMap<>(); go {{ m.put("a", ""); x++; m.put("b", ""); }} if (m.get("⟦a¦b⟧") != null) use(x);',
    ],
    [
      "a barrier's phases",
      "CyclicBarrier b = new CyclicBarrier(2); go {{ meet(b); x++; meet(b); }} b.await(); ⟦¦b.await();⟧ use(x);",
      "static void meet(CyclicBarrier b) { try { b.await(); } catch (Exception e) { throw new Error(e); } }",
    ],
    [
      "a barrier's action",
      "CyclicBarrier b = new CyclicBarrier(3, () -> x++); for (int i = 0; i < 3; i++) new Thread(() -> { try { inc(); b.await(); ⟦inc();¦⟧ use(x); } catch (InterruptedException | BrokenBarrierException e) {} }).start();",
    ],
    [
      "a phaser",
      "Phaser p = new Phaser(2); go {{ ⟦p.arriveAndAwaitAdvance(); x++;¦x++; p.arriveAndAwaitAdvance();⟧ }} p.arriveAndAwaitAdvance(); use(x);",
    ],
    [
      "an exchanger",
      'Exchanger<String> e1 = new Exchanger<>(); go {{ ⟦e1.exchange(""); x++;¦x++; e1.exchange("");⟧ }} e1.exchange(""); use(x);',
    ],
  ]);
});

describe("publication", () => {
  const PUBLISH = "go {{ x = 1; ready = true; }}";
  twins([
    ["a volatile flag", `${PUBLISH} if (⟦!¦⟧ready) use(x);`, "static volatile boolean ready;"],
    [
      "a flag that starts set",
      `${PUBLISH} while (!ready) Thread.yield(); use(x);`,
      "static volatile boolean ready = ⟦true¦false⟧;",
    ],
    [
      "a flag under a lock",
      "go {{ x = 1; set(); }} await(); use(x);",
      "static boolean ready; static synchronized void set() { ready = true; Main.class.notifyAll(); } static synchronized void await() throws Exception { ⟦if¦while⟧ (!ready) Main.class.wait(); }",
    ],
    [
      "a getter",
      `${PUBLISH} if (isReady() ⟦||¦&&⟧ args.length > 0) use(x);`,
      "static volatile boolean ready; static boolean isReady() { return ready; }",
    ],
    [
      "a reference",
      "go {{ ⟦box = new Object(); x = 1;¦x = 1; box = new Object();⟧ }} Object seen = box; if (seen != null) use(x);",
      "static volatile Object box;",
    ],
    [
      "a state",
      "go {{ state = S.BUSY; x = 1; state = S.DONE; }} if (state ⟦!= S.NEW¦== S.DONE⟧) use(x);",
      "enum S { NEW, BUSY, DONE } static volatile S state = S.NEW;",
    ],
    [
      "an atomic",
      "AtomicBoolean done = new AtomicBoolean(⟦true¦⟧); go {{ x = 1; done.set(true); }} if (done.get()) use(x);",
    ],
    [
      "two writers",
      `⟦for (int i = 0; i < 2; i++)¦⟧ go {{ inc(); ready = true; }} if (ready) use(x);`,
      "static volatile boolean ready;",
    ],
    [
      "a third thread's signal",
      "for (int i = 0; i < 3; i++) go {{ if (ready) ⟦x++¦inc()⟧; else ready = true; }}",
      "static volatile boolean ready;",
    ],
    [
      "the flag of each object",
      "for (int i = 0; i < 3; i++) { Job j = new Job(); jobs.add(j); new Thread(j).start(); } for (Job j : jobs) j.show();",
      "static List<Job> jobs = new ArrayList<>(); static class Job implements Runnable { int result; volatile boolean done; public void run() { result = 1; done = true; } void show() { if (⟦!¦⟧done) use(result); } }",
    ],
    [
      "double-checked locking on a flag",
      "for (int i = 0; i < 3; i++) go {{ init(); use(x); }}",
      "static volatile boolean ready; static void init() { if (!ready) synchronized (Main.class) { if (!ready) { ⟦ready = true; x = 1;¦x = 1; ready = true;⟧ } } }",
    ],
    [
      "initialisation under a lock",
      "go {{ init(); use(x); }} ⟦¦init();⟧ use(x);",
      "static boolean ready; static synchronized void init() { if (ready) return; x = 1; ready = true; }",
    ],
  ]);
});

describe("less plain forms", () =>
  twins([
    [
      "a join of a field that may be null",
      "Svc s = new Svc(); s.start(); ⟦¦s.stop();⟧ use(s.n);",
      "static class Svc { int n; Thread t; void start() { t = new Thread(() -> n++); t.start(); } void stop() throws Exception { if (t != null) t.join(); } }",
    ],
    [
      "a helper that starts and joins, called twice",
      "Main m = new Main(); m.all(); x++; m.all(); x++;",
      "void all() throws Exception { Thread[] ts = new Thread[3]; for (int i = 0; i < ts.length; i++) { ts[i] = new Thread(() -> inc()); ts[i].start(); } for (int i = ⟦1¦0⟧; i < ts.length; i++) ts[i].join(); }",
    ],
    [
      "different tasks from one site",
      "run(() -> x++, () -> ⟦x¦y⟧++); use(x + y);",
      "static void run(Runnable... rs) throws Exception { List<Thread> ts = new ArrayList<>(); for (Runnable r : rs) { Thread t = new Thread(r); ts.add(t); t.start(); } for (Thread t : ts) t.join(); }",
    ],
    [
      "subtasks that nobody joins",
      "new T(9).invoke(); use(x);",
      FORKED("inc();", "a.fork(); b.fork(); ⟦¦a.join(); b.join();⟧"),
    ],
    [
      "a local that is read again and again",
      "go {{ ⟦box = new Object(); x = 1;¦x = 1; box = new Object();⟧ }} Object o; do { o = box; } while (o == null); use(x);",
      "static volatile Object box;",
    ],
    [
      "a variable that holds each stage in turn",
      `${CF}<Void> f = ${CF}.runAsync(() -> x++); f = f.thenRun(() -> x++); ⟦¦f.join();⟧ x++;`,
    ],
    [
      "threads that are started from the list that is joined",
      "List<Thread> ts = Stream.generate(() -> new Thread(() -> inc())).limit(3).collect(Collectors.toList()); ts.forEach(Thread::start); ⟦¦for (Thread t : ts) t.join();⟧ use(x);",
    ],
    [
      "a child of each of many threads",
      "for (int i = 0; i < 2; i++) go {{ synchronized (Main.class) { Thread u = new Thread(() -> x++); u.start(); ⟦¦u.join();⟧ } }}",
    ],
    [
      "a barrier in lockstep",
      "CyclicBarrier b = new CyclicBarrier(2); new Thread(() -> { try { for (int i = 0; i < 100; i++) { x++; b.await(); ⟦¦b.await();⟧ } } catch (InterruptedException | BrokenBarrierException e) {} }).start(); for (int i = 0; i < 100; i++) { b.await(); use(x); b.await(); }",
    ],
    [
      "a subtask's result",
      "use(new ForkJoinPool().invoke(new T(9)));",
      FORKED(
        "result = 1;",
        "a.fork(); b.fork(); ⟦int r = a.result; a.join(); b.join();¦a.join(); b.join(); int r = a.result;⟧ result = r + b.result;",
      ),
    ],
    [
      "the latch of each object",
      "for (int i = 0; i < 3; i++) { J j = new J(); new Thread(j).start(); use(j.get()); }",
      "static class J implements Runnable { int v; final CountDownLatch d = new CountDownLatch(1); public void run() { v = 1; d.countDown(); } int get() throws Exception { ⟦¦d.await();⟧ return v; } }",
    ],
    [
      "a variable that holds one thread after another",
      "Thread t = new Thread(() -> x++); t.start(); ⟦¦t.join();⟧ t = new Thread(() -> x++); t.start(); t.join(); x++;",
    ],
    [
      "a queue that starts as a copy",
      "BlockingQueue<Integer> q = new LinkedBlockingQueue<>(⟦List.of(1, 2)¦5⟧); go {{ x++; q.put(1); }} q.take(); use(x);",
    ],
    [
      "a map that is filled through its keys",
      'ConcurrentHashMap<String,Integer> m = new ConcurrentHashMap<>(); ⟦m.keySet(1).add("a");¦⟧ go {{ x++; m.put("a", 1); }} if (m.containsKey("a")) use(x);',
    ],
    [
      "a join loop that is interrupted",
      "List<Thread> ts = new ArrayList<>(); for (int i = 0; i < 2; i++) { Thread t = new Thread(() -> inc()); ts.add(t); t.start(); } ⟦Thread.currentThread().interrupt();¦⟧ for (Thread t : ts) try { t.join(); } catch (InterruptedException e) {} use(x);",
    ],
    [
      "a stage after a cancelled future",
      `${CF}<Integer> f = ${CF}.supplyAsync(() -> x++); f.whenComplete((v, e) -> x++); ⟦f.cancel(true);¦⟧`,
    ],
    [
      "a stream that goes parallel in place",
      "Stream<Integer> s = Stream.of(1, 2); ⟦s.parallel();¦⟧ s.forEach(i -> x++);",
    ],
    [
      "a handler of uncaught exceptions",
      "Thread t = new Thread(() -> { throw new Error(); }); t.setUncaughtExceptionHandler((a, e) -> x++); t.start(); ⟦¦t.join();⟧ x++;",
    ],
    [
      "an executor of the program's own",
      `Executor e = r -> { ⟦y++;¦⟧ new Thread(r).start(); }; go {{ y++; }} ${CF}.runAsync(() -> x++, e).join(); x++;`,
    ],
    [
      "a flag that is cleared again",
      "for (int i = 0; i < 3; i++) go {{ init(); use(x); ⟦reset();¦⟧ }}",
      "static boolean ready; static synchronized void init() { if (!ready) { x = 1; ready = true; } } static synchronized void reset() { ready = false; }",
    ],
  ]));

describe("what is not modelled is a doubt, which hides no certain race", () =>
  twins(
    [
      [
        "a latch of unknown size",
        "CountDownLatch l = new CountDownLatch(Integer.parseInt(args[0])); for (int i = 0; i < 3; i++) go {{ ⟦x++¦inc()⟧; l.countDown(); }} l.await(); use(x);",
      ],
      [
        "a phaser whose parties register",
        "Phaser p = new Phaser(1); for (int i = 0; i < 3; i++) { p.register(); new Thread(() -> { ⟦x++¦inc()⟧; p.arriveAndDeregister(); }).start(); } p.arriveAndAwaitAdvance(); use(x);",
      ],
      [
        "a counter as a latch",
        "AtomicInteger left = new AtomicInteger(3); for (int i = 0; i < 3; i++) go {{ ⟦x++¦inc()⟧; left.decrementAndGet(); }} while (left.get() > 0) Thread.yield(); use(x);",
      ],
      [
        "taking turns",
        "go {{ while (true) { ⟦¦while (full);⟧ x++; full = true; } }} while (true) { while (!full); use(x); full = false; }",
        "static volatile boolean full;",
      ],
      [
        "joins one by one",
        "Thread[] ts = new Thread[2]; for (int i = 0; i < 2; i++) { ts[i] = new Thread(() -> inc()); ts[i].start(); } ts[0].join(); ⟦¦ts[1].join();⟧ use(x);",
      ],
    ],
    "unknown",
  ));

describe("atomicity", () =>
  twins(
    [
      [
        "a latch",
        "CountDownLatch l = new CountDownLatch(1); go {{ x++; l.countDown(); }} ⟦¦l.await();⟧ x++;",
      ],
      ["stages", `${CF}<Void> f = ${CF}.runAsync(() -> x++); ⟦${CF}.runAsync¦f.thenRun⟧(() -> x++);`],
      ["rounds", `${POOL} for (int i = 0; i < 5; i++) pool.submit(() -> x++)⟦¦.get()⟧;`],
    ],
    "safe",
    "atomicity",
  ));

test("a join loop is assumed to miss no thread only where that cannot be shown", async () => {
  const warningsOf = async (index) => {
    const main = `Thread[] ts = new Thread[4]; for (int i = 0; i < 4; i++) { Thread t = new Thread(() -> inc()); ts[${index}] = t; t.start(); }
      for (Thread t : ts) t.join(); use(x);`;
    return (await load([{ file: "Main.java", text: sourceOf(main) }])).warnings.map(({ message }) => message);
  };
  expect(await warningsOf("i")).toEqual([]);
  expect(await warningsOf("i / 2")).toEqual([expect.stringContaining("waits for every thread")]);
});
