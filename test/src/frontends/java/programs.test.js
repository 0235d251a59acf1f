import { expect, test } from "vitest";
import { loadJava, program, TWICE, twinVerdicts } from "../../../support/java.js";

const POOL = "ExecutorService pool = Executors.newCachedThreadPool();";
const PARALLEL = "IntStream.range(0, 9).parallel()";
const COUNTER = "class C { static int n; }";
const inMain = (main) => program(COUNTER, main);

// In each, ⟦a¦b⟧ is a in the faulty program and b in its fixed twin.
test.each([
  [
    "the hook of an executor",
    program(
      "class P extends ThreadPoolExecutor { int n; P() { super(4, 4, 0, TimeUnit.SECONDS, new LinkedBlockingQueue<>()); } protected ⟦¦synchronized⟧ void afterExecute(Runnable r, Throwable t) { n++; } }",
      "P p = new P(); for (int i = 0; i < 9; i++) p.execute(() -> {});",
    ),
    "P.n",
  ],
  [
    "a visitor of files",
    program(
      "import java.nio.file.*; class V extends SimpleFileVisitor<Path> { int n; public FileVisitResult visitFile(Path p, Object a) { n++; return null; } }",
      `V v = new V(); ${TWICE("Files.walkFileTree(null, ⟦v¦new V()⟧);")}`,
    ),
    "V.n",
  ],
  [
    "a logger's handler",
    program(
      "import java.util.logging.*; class H extends Handler { int n; public ⟦¦synchronized⟧ void publish(LogRecord r) { n++; } }",
      `Logger log = Logger.getLogger("a"); log.addHandler(new H()); ${TWICE('log.info("b");')}`,
    ),
    "H.n",
  ],
  [
    "the function of an accumulator",
    inMain(
      `LongAccumulator a = new LongAccumulator((x, y) -> { ⟦C.n++;¦⟧ return x; }, 0); ${TWICE("a.accumulate(1);")}`,
    ),
    "C.n",
  ],
  [
    "a collector that is supplied an existing list",
    inMain(
      `List<Integer> all = new ArrayList<>(); ${PARALLEL}.boxed().collect(Collectors.toCollection(() -> ⟦all¦new ArrayList<>()⟧));`,
    ),
    "Main.main.all",
  ],
  [
    "a matcher that appends",
    program(
      "import java.util.regex.*;",
      `StringBuilder out = new StringBuilder(); ${TWICE('Pattern.compile("a").matcher("b").appendTail(⟦out¦new StringBuilder()⟧);')}`,
    ),
    "Main.main.out",
  ],
  [
    "a formatter on a builder",
    inMain(
      `StringBuilder out = new StringBuilder(); ${TWICE('new Formatter(⟦out¦new StringBuilder()⟧).format("a");')}`,
    ),
    "Main.main.out",
  ],
  [
    "buffers on one array",
    program(
      "import java.nio.*;",
      `byte[] b = new byte[8]; ${TWICE("ByteBuffer.wrap(b).⟦putInt(1)¦getInt()⟧;")}`,
    ),
    "Main.main.b",
  ],
  [
    "different keys of a map in access order",
    inMain(
      `Map<Integer, String> m = new LinkedHashMap<>(9, 1, ⟦true¦false⟧); ${PARALLEL}.forEach(i -> m.get(i));`,
    ),
    "Main.main.m",
  ],
  [
    "one row at every index",
    inMain(
      `int[][] m = new int[9][]; ⟦int[] row = new int[9]; Arrays.fill(m, row);¦for (int r = 0; r < 9; r++) m[r] = new int[9];⟧ ${PARALLEL}.forEach(i -> m[i][0]++);`,
    ),
    "Main.main.row",
  ],
  [
    "a permit that is given back without being taken",
    inMain(
      `Semaphore s = new Semaphore(1); ${TWICE("⟦try { if (s.tryAcquire()) C.n++; } finally { s.release(); }¦if (s.tryAcquire()) try { C.n++; } finally { s.release(); }⟧")}`,
    ),
    "C.n",
  ],
  [
    "a failed task that ends the loop of joins",
    inMain(`${POOL} List<Future<?>> all = new ArrayList<>();
      for (String a : args) all.add(pool.submit(() -> { if (a.isEmpty()) throw new Error(); synchronized (all) { C.n++; } }));
      ⟦try { for (Future<?> f : all) f.get(); }¦for (Future<?> f : all) try { f.get(); }⟧ catch (ExecutionException e) {} int n = C.n;`),
    "C.n",
  ],
  [
    "a pool of one with a handler",
    inMain(
      "Executor pool = new ThreadPoolExecutor(1, 1, 0, TimeUnit.SECONDS, new SynchronousQueue<>(), new ThreadPoolExecutor.⟦CallerRuns¦Discard⟧Policy()); for (String a : args) pool.execute(() -> C.n++);",
    ),
    "C.n",
  ],
  [
    "a task for each element of a stream",
    program(
      "class I { int n; }",
      "List<I> all = Stream.generate(I::new).limit(9).toList(); all.stream().map(i -> CompletableFuture.runAsync(() -> ⟦all.get(0)¦i⟧.n++)).toList();",
    ),
    "I.n",
  ],
  ...[
    '"" + List.of(part)',
    "Stream.of(part).flatMap(List::stream).count()",
    "Stream.of(1).flatMap(i -> part.stream()).count()",
    "Stream.of(part).collect(Collectors.flatMapping(List::stream, Collectors.counting()))",
    "Arrays.deepToString(new Object[] { new Object[] { part } })",
  ].map((read) => [
    `a shared list inside a private one: ${read}`,
    inMain(
      `List<Integer> part = new ArrayList<>(); Thread t = new Thread(() -> part.add(1)); t.start(); ⟦¦t.join();⟧ Object o = ${read};`,
    ),
    "Main.main.part",
  ]),
  ...[
    "m.forEach((k, v) -> pool.execute(() -> ⟦m.get(0)¦v⟧.n++));",
    "for (var e : m.entrySet()) { I v = ⟦m.get(0)¦e.getValue()⟧; pool.execute(() -> v.n++); }",
  ].map((tasks) => [
    `a task for each value of a map: ${tasks}`,
    program(
      "class I { int n; }",
      `${POOL} Map<Integer, I> m = new HashMap<>(); for (int i = 0; i < 9; i++) m.put(i, new I()); ${tasks}`,
    ),
    "I.n",
  ]),
  ...["Base64.getEncoder().encode(b);", "new java.io.ByteArrayInputStream(b).read();"].map((read) => [
    `an array that a class without a table reads: ${read}`,
    inMain(`byte[] b = new byte[1]; Thread t = new Thread(() -> b[0]++); t.start(); ⟦¦t.join();⟧ ${read}`),
    "Main.main.b",
  ]),
  [
    "one row at every index of many matrices",
    inMain(
      `for (String a : args) { int[][] m = new int[9][]; int[] row = new int[9]; for (int r = 0; r < 9; r++) m[r] = ⟦row¦new int[9]⟧; ${PARALLEL}.forEach(i -> m[i][0]++); }`,
    ),
    "Main.main.row",
  ],
  [
    "a copy for each thread",
    program(
      "class I { int n; I copy() { return new I(); } }",
      "List<I> all = List.of(new I()); for (String a : args) { List<I> own = all.stream().map(i -> i⟦¦.copy()⟧).toList(); new Thread(() -> own.forEach(i -> i.n++)).start(); }",
    ),
    "I.n",
  ],
  ...["setCorePoolSize(2)", "setRejectedExecutionHandler(new ThreadPoolExecutor.CallerRunsPolicy())"].map(
    (change) => [
      `a pool of one after ${change}`,
      inMain(
        `var pool = (ThreadPoolExecutor) Executors.newFixedThreadPool(1); ⟦pool.${change};¦⟧ for (String a : args) pool.execute(() -> C.n++);`,
      ),
      "C.n",
    ],
  ),
  [
    "a helper that throws before a join",
    program(
      "class C { static int n; static void check(int i) { if (i == 0) throw new Error(); } }",
      "Thread t = new Thread(() -> C.n++); t.start(); try { ⟦C.check(args.length); t.join();¦t.join(); C.check(args.length);⟧ } finally { C.n++; }",
    ),
    "C.n",
  ],
  [
    "a handler of exceptions that a lambda gives to a pool's threads",
    inMain(`ThreadFactory f = r -> { Thread t = new Thread(r); t.setUncaughtExceptionHandler((u, e) -> { ⟦¦synchronized (C.class)⟧ { C.n++; } }); return t; };
      Executor pool = Executors.newFixedThreadPool(2, f); for (String a : args) pool.execute(() -> { throw new Error(); });`),
    "C.n",
  ],
  [
    "the groups of a collector",
    inMain(
      `List<String> all = new ArrayList<>(); all.stream().collect(Collectors.groupingBy(s -> s)).values().parallelStream().forEach(l -> ⟦all¦l⟧.clear());`,
    ),
    "Main.main.all",
  ],
  [
    "a collector of the program's own",
    program(
      `${COUNTER} abstract class K implements Collector<Integer, int[], int[]> { public Supplier<int[]> supplier() { return () -> new int[1]; } public BiConsumer<int[], Integer> accumulator() { return (a, i) -> ⟦C.n¦a[0]⟧++; } }`,
      `${PARALLEL}.boxed().collect(new K() {});`,
    ),
    "C.n",
  ],
  [
    "a builder of streams",
    inMain(`IntStream.Builder b = IntStream.builder(); ${PARALLEL}.⟦forEach¦forEachOrdered⟧(b::add);`),
    "Main.main.b",
  ],
  [
    "a generator that is split",
    inMain(
      "SplittableRandom root = new SplittableRandom(); for (String a : args) { var own = root⟦¦.split()⟧; new Thread(() -> own.nextInt()).start(); }",
    ),
    "Main.main.root",
  ],
  ...[
    ["its last step", "⟦again(); n++;¦n++; again();⟧", "s.execute(c::run);"],
    ["once", "n++; ⟦again();¦⟧ again();", "s.execute(c::run);"],
    ["from one start", "try { n++; } finally { again(); }", "⟦c.again();¦⟧ c.again();"],
  ].map(([how, run, start]) => [
    `a task that schedules itself: ${how}`,
    program(
      `class C { int n; ScheduledExecutorService s; C(ScheduledExecutorService s) { this.s = s; } void run() { ${run} } void again() { s.schedule(this::run, 1, TimeUnit.SECONDS); } }`,
      `ScheduledExecutorService s = Executors.newScheduledThreadPool(2); C c = new C(s); ${start}`,
    ),
    "C.n",
  ]),
  [
    "the neighbour of an element that parallelSetAll sets",
    inMain("int[] a = new int[99]; Arrays.parallelSetAll(a, i -> i == 0 ? 0 : a[⟦i - 1¦i⟧] + 1);"),
    expect.stringContaining("Main.main.a"),
  ],
  [
    "the rows that parallelSetAll sets",
    inMain(`int[][] m = new int[9][9]; ${PARALLEL}.forEach(r -> Arrays.parallelSetAll(m[⟦0¦r⟧], i -> i));`),
    expect.stringContaining("array"),
  ],
  [
    "statistics as the consumer of a parallel stream",
    inMain(`var all = new IntSummaryStatistics(); ${PARALLEL}.⟦forEach¦forEachOrdered⟧(all);`),
    "Main.main.all",
  ],
  ...[
    "new BufferedInputStream(new DigestInputStream(System.in, ⟦md¦own⟧)).read();",
    "java.nio.file.Files.copy(new DigestInputStream(System.in, ⟦md¦own⟧), null);",
  ].map((use) => [
    `a digest behind a stream: ${use}`,
    program(
      "import java.io.*; import java.security.*;",
      `var md = MessageDigest.getInstance("MD5"); ${TWICE(`var own = MessageDigest.getInstance("MD5"); ${use}`)}`,
    ),
    "Main.main.md",
  ]),
  ...[
    ["new Deflater()", "deflate(new byte[9])"],
    ["new CRC32()", "update(1)"],
    ['javax.crypto.Mac.getInstance("a")', "doFinal()"],
    ["javax.xml.parsers.DocumentBuilderFactory.newInstance().newDocumentBuilder()", 'parse("a")'],
    ["javax.xml.transform.TransformerFactory.newInstance().newTransformer()", "transform(null, null)"],
  ].map(([make, use]) => [
    `a shared ${make}`,
    program("import java.util.zip.*;", `var one = ${make}; ${TWICE(`⟦one¦${make}⟧.${use};`)}`),
    "Main.main.one",
  ]),
  ...["execute", "submit"].map((name) => [
    `the tasks of ${name} that shutdownNow returns`,
    inMain(
      `var pool = Executors.newSingleThreadExecutor(); for (String a : args) pool.${name}(() -> { C.n++; }); for (Runnable r : pool.shutdownNow()) ⟦r.run()¦System.out.println(r)⟧;`,
    ),
    "C.n",
  ]),
  ...[
    ["", "⟦one¦new C()⟧"],
    ["for (String a : args) map.put(a, ⟦one¦new C()⟧);", "new C()"],
  ].map(([fill, first]) => [
    `one value under several keys: ${fill} ${first}`,
    program(
      "class C { int n; }",
      `C one = new C(); var map = new ConcurrentHashMap<Object, C>(); ${fill} ${PARALLEL}.forEach(i -> map.compute(args[i], (k, c) -> { if (c == null) c = ${first}; c.n++; return c; }));`,
    ),
    "C.n",
  ]),
  ...["new ProcessBuilder(list)", "Map.of(1, list).equals(Map.of(1, List.of()))"].map((use) => [
    `a list in ${use}`,
    inMain(
      `List<String> list = new ArrayList<>(); Thread t = new Thread(() -> list.add("a")); t.start(); ⟦¦t.join();⟧ ${use};`,
    ),
    "Main.main.list",
  ]),
  [
    "a stream that ends outside the lock under which it was built",
    program(
      "class C { static int n; static synchronized Stream<Integer> all() { return Stream.of(1).map(i -> n++)⟦¦.toList().stream()⟧; } }",
      TWICE("C.all().forEach(i -> {});"),
    ),
    "C.n",
  ],
])("a race: %s", async (_, text, name) => {
  expect(await twinVerdicts(text, "data-race")).toEqual([name, "safe"]);
});

test.each([
  [
    "no task fails",
    `${POOL} List<Future<?>> all = new ArrayList<>(); for (String a : args) all.add(pool.submit(() -> Integer.parseInt(a))); try { for (Future<?> f : all) f.get(); } catch (ExecutionException e) { ⟦¦throw e;⟧ }`,
  ],
  [
    "the consumer",
    `IntConsumer all = new IntSummaryStatistics(); ${PARALLEL}.⟦forEach¦forEachOrdered⟧(all);`,
  ],
  [
    "no two keys",
    `var map = new ConcurrentHashMap<String, int[]>(); for (String a : args) { int[] row = new int[1]; for (String b : args) map.put(a + b, ⟦row¦new int[1]⟧); } ${PARALLEL}.forEach(i -> map.compute(args[i], (k, v) -> { v[0]++; return v; }));`,
  ],
])("a warning says it is assumed that %s", async (words, main) => {
  const warns = async (side) => {
    const { warnings } = await loadJava(inMain(main).replace(/⟦(.*?)¦(.*?)⟧/g, side));
    return warnings.some(({ code, message }) => code === "assumed" && message.includes(words));
  };
  expect([await warns("$1"), await warns("$2")]).toEqual([true, false]);
});

test.each(["execute", "submit"])(
  "a task of %s that shutdownNow returns is not said to race with itself",
  async (name) => {
    const text = program(
      "class T implements Runnable { int n; public void run() { n++; } }",
      `${POOL} for (String a : args) pool.${name}(new T()); for (Runnable r : pool.shutdownNow()) ⟦r.run()¦r.hashCode()⟧;`,
    );
    expect(await twinVerdicts(text, "data-race")).toEqual(["unknown", "safe"]);
  },
);

test("threads that sort ranges of one array race only if the ranges start alike", async () => {
  const text = inMain(
    `int[] a = new int[90]; ${PARALLEL}.forEach(i -> Arrays.sort(a, ⟦0¦10 * i⟧, 10 * i + 10));`,
  );
  expect(await twinVerdicts(text, "data-race")).toEqual(["Main.main.a", "unknown"]);
});

test("a captured object of a class without a table is only assumed to be thread-safe", async () => {
  const main = `DocumentBuilderFactory factory = DocumentBuilderFactory.newInstance(); ${TWICE("factory.setValidating(true);")}`;
  const { warnings } = await loadJava(program("import javax.xml.parsers.*;", main));
  expect(JSON.stringify(warnings.map(({ message }) => message))).toContain(
    "the DocumentBuilderFactory in factory is thread-safe",
  );
});

test("a concurrent collector shares its container", async () => {
  const text = inMain(
    `${PARALLEL}.boxed().collect(Collector.of(ArrayList::new, List::add, (a, b) -> a, Collector.Characteristics.⟦CONCURRENT¦UNORDERED⟧));`,
  );
  expect(await twinVerdicts(text, "data-race")).toEqual(["unknown", "safe"]);
});

const holding = (wait) =>
  program(
    `class C { synchronized int get() { return 1; } ⟦synchronized¦⟧ void run() throws Exception { ${POOL} ${wait} } }`,
    "new C().run();",
  );

test.each([
  ["a later stage", holding("CompletableFuture.supplyAsync(this::get).thenApply(x -> x).join();")],
  [
    "a future that another completes",
    holding("var f = new CompletableFuture<Integer>(); pool.execute(() -> f.complete(get())); f.join();"),
  ],
  ["a parallel stream", holding(`${PARALLEL}.forEach(i -> get());`)],
  [
    "an executor's end",
    holding("pool.submit(this::get); pool.shutdown(); pool.awaitTermination(Long.MAX_VALUE, TimeUnit.DAYS);"),
  ],
  [
    "a task behind it on an executor with one thread",
    inMain(
      `${POOL} ExecutorService one = Executors.newSingleThreadExecutor(); one.submit(() -> ⟦one¦pool⟧.submit(() -> 1).get());`,
    ),
  ],
])("a deadlock of a thread that waits for %s", async (_, text) => {
  expect(await twinVerdicts(text, "deadlock")).toEqual(["deadlock", "safe"]);
});
