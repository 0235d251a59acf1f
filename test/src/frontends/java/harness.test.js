import { expect, test } from "vitest";
import { library, loadJava, program, twinVerdicts, verdictOf } from "../../../support/java.js";
import { heapOf, methodsRun } from "../../../support/java-heap.js";

const COUNT = "int n; public void inc() { n++; }";
const GAUGE = "public class Gauge { int n; public synchronized void inc() { n++; } }";
const namesOf = (classes) => classes.map((each) => each.class);

test.each([
  [`@ThreadSafe class C { ${COUNT} }`, true],
  [`class C { @GuardedBy("this") ${COUNT} }`, true],
  [`@Service class C { ${COUNT} }`, true],
  [`@Service @Scope("prototype") class C { ${COUNT} }`, false],
  [`class C extends javax.servlet.http.HttpServlet { ${COUNT} }`, true],
  [`abstract class HttpServlet {} class C extends HttpServlet { ${COUNT} }`, true],
  [`class C { volatile ${COUNT} }`, true],
  [`@NotThreadSafe class C { volatile ${COUNT} }`, false],
  [`class C { static ${COUNT} }`, true],
  [`class C { static final int K = 1; ${COUNT} }`, false],
  [`class C { final java.util.Map m = new java.util.concurrent.ConcurrentHashMap(); ${COUNT} }`, true],
  [`class C { ${COUNT} } class D { void f(C c) { synchronized (c) {} } }`, true],
  [`class C { ${COUNT} }`, false],
])("clients share %s: %s", async (text, isShared) => {
  const { coverage } = await heapOf(`${text} ${GAUGE}`);
  expect(namesOf(isShared ? coverage.checked : coverage.unchecked)).toContain("C");
});

test.each([
  [
    "a constructor that picks an unsafe collection",
    library(
      `final Map<Integer, Integer> m; volatile int v; public C() { this(new ⟦HashMap¦Hashtable⟧<>()); } public C(Map<Integer, Integer> m) { this.m = m; } public void f() { m.put(1, 1); }`,
    ),
    "C.m",
  ],
  [
    "a lazy singleton",
    library(
      "private static C one; private C() {} public static ⟦¦synchronized⟧ C get() { if (one == null) one = new C(); return one; }",
    ),
    "C.one",
  ],
  ["an enum", "public enum C { ONE; int n; public ⟦¦synchronized⟧ void inc() { n++; } }", "C.n"],
  [
    "a counter of objects",
    library(
      "static ⟦int¦AtomicInteger⟧ made⟦¦ = new AtomicInteger()⟧; int own; public C() { ⟦made++¦int v = made.getAndIncrement()⟧; } ⟦public void f() { own++; }¦⟧",
    ),
    "C.made",
  ],
  [
    "an abstract class",
    "public abstract class C { int n; abstract int step(); public synchronized void f() { n += step(); } public ⟦¦synchronized⟧ int get() { return n; } }",
    "C.n",
  ],
  [
    "an injected bean",
    "class Tally { int n; } @Service class C { @Autowired Tally t; int k; @PostConstruct public void init() { k = 1; } public ⟦¦synchronized⟧ void f() { t.n += k; } }",
    "Tally.n",
  ],
  [
    "an EJB",
    "import javax.ejb.*; @Singleton ⟦@Lock(LockType.READ)¦⟧ class C { int n; public void inc() { n++; } }",
    "C.n",
  ],
  [
    "an iterator that is returned",
    library(
      "int n; public synchronized void inc() { n++; } public Iterator<Integer> iterator() { return new Iterator<>() { int at; public boolean hasNext() { at++; ⟦¦synchronized (C.this)⟧ { return at < n; } } public Integer next() { return at; } }; }",
    ),
    "C.n",
  ],
  [
    "a list that leaks",
    library(
      "final List<Integer> l = new ArrayList<>(); public synchronized void add() { l.add(1); } public synchronized List<Integer> all() { return ⟦l¦new ArrayList<>(l)⟧; }",
    ),
    "C.l",
  ],
  [
    "an argument that is shared too",
    library(
      "int n; public synchronized void inc() { n++; } public void copy(C c) { ⟦synchronized (this)¦synchronized (c)⟧ { c.n = 0; } }",
    ),
    "C.n",
  ],
  [
    "a task, which one thread runs",
    "public class C implements Runnable { ⟦¦volatile⟧ boolean stop; volatile int v; int rounds; public void run() { while (!stop) rounds++; } public void end() { stop = true; } }",
    "C.stop",
  ],
  [
    "a private class behind a factory",
    "public class C { public interface I { void f(); } private static class Impl implements I { int n; volatile int v; public ⟦¦synchronized⟧ void f() { n++; } } public static I make() { return new Impl(); } }",
    "Impl.n",
  ],
  [
    "Lombok",
    "import lombok.*; @Slf4j class C { ⟦@Getter¦⟧ private int n; @Synchronized public void inc() { log.info(null); n++; } }",
    "C.n",
  ],
])("a library with %s", async (_, text, field) => {
  expect(await twinVerdicts(text, "data-race")).toEqual([field, "safe"]);
});

test("a client's own argument is not shared", async () => {
  const text = `${library("volatile int v; public void f(Order o, List<Order> all) { o.n++; all.add(o); }")} class Order { int n; }`;
  expect(await verdictOf(text, "data-race")).toBe("safe");
});

test("clients call a method that is not public only if the class does not", async () => {
  const text =
    "class C { int n; public synchronized void f() { helper(); } void helper() { n++; } void idle() {} }";
  const start = await heapOf(text);
  expect(methodsRun(start)).toContain("C.idle");
  expect(await verdictOf(text, "data-race")).toBe("safe");
});

test("--class takes simple, nested and qualified names", async () => {
  const text = `package p; class A { static class B { ${COUNT} } } ${GAUGE}`;
  for (const name of ["B", "A.B", "A$B", "p.A.B"])
    expect(namesOf((await heapOf(text, { class: [name] })).coverage.checked)).toEqual(["p.A.B"]);
  await expect(heapOf(text, { class: ["Gauje"] })).rejects.toMatchObject({
    diagnostics: [{ code: "unknown-class", hint: expect.stringContaining("Gauge") }],
  });
});

test("it is bad input if nothing is shared", async () => {
  await expect(heapOf(`class C { ${COUNT} }`)).rejects.toMatchObject({
    diagnostics: [{ hint: expect.stringContaining("--class") }],
  });
});

test.each([
  ["", {}, null, "stray-main"],
  ["", { main: "Main" }, "Main", "unreached-class"],
  ["new Thread(() -> {}).start();", {}, "Main", "unreached-class"],
  ["new Gauge().inc();", {}, "Main", "no-threads"],
])("a main that does `%s` is not picked in silence (%j)", async (body, settings, main, code) => {
  const { coverage, warnings } = await heapOf(program(GAUGE, body), settings);
  expect([coverage.main, warnings.map((each) => each.code)]).toEqual([main, [code]]);
});

test("generated code that is not known is warned of", async () => {
  const text = "import lombok.*; class C { @With volatile int n; public void f(C c) { c.withN(1); } }";
  expect((await loadJava(text)).warnings.map(({ message }) => message)).toEqual([
    "Lombok's @With is not modelled",
    "the method withN is not modelled",
  ]);
});
