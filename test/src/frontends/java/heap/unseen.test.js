import { expect, test } from "vitest";
import { library, loadJava, program, TWICE, twinVerdicts, verdictOf } from "../../../../support/java.js";
import { heapOf, methodsRun } from "../../../../support/java-heap.js";

const COUNTER = "class C { private int n; ⟦¦synchronized⟧ void inc() { n++; } }";

test.each([
  ["is handed to missing code", "org.acme.Runner.go(new C());"],
  ["is in a list that is handed over", "new org.acme.Runner(List.of(new C()));"],
  [
    "a function uses that an unknown method of the JDK gets",
    "C c = new C(); javax.acme.Bus.listen(() -> c.inc());",
  ],
  [
    "reflection calls by a name that is no literal",
    `C c = new C(); ${TWICE("C.class.getMethod(args[0]).invoke(c);")}`,
  ],
])("an object that %s is safe only with its lock", async (_, main) => {
  expect(await twinVerdicts(program(COUNTER, main), "data-race")).toEqual(["unknown", "safe"]);
});

const PROXY = `interface I { void inc(); } ${COUNTER.replace("class C", "class C implements I")}`;
test.each([
  ["a literal name", COUNTER, `C c = new C(); ${TWICE('c.getClass().getMethod("inc").invoke(c);')}`],
  ["newInstance", COUNTER, `C c = (C) Class.forName(args[0]).newInstance(); ${TWICE("c.inc();")}`],
  ["a result of missing code", COUNTER, `C c = org.acme.Beans.get(); ${TWICE("c.inc();")}`],
  [
    "a proxy",
    PROXY,
    `C c = new C(); I proxy = (I) java.lang.reflect.Proxy.newProxyInstance(null, null, (p, m, a) -> m.invoke(c, a)); ${TWICE("proxy.inc();")}`,
  ],
])("a race is found through %s", async (_, classes, main) => {
  expect(await twinVerdicts(program(classes, main), "data-race")).toEqual(["C.n", "safe"]);
});

test("missing code calls only what overrides its own type", async () => {
  const classes =
    "class L implements org.acme.Listener { @Override public void on() {} public void other() {} }";
  const run = methodsRun(await heapOf(program(classes, "org.acme.Bus.add(new L());")));
  expect([run.has("L.on"), run.has("L.other")]).toEqual([true, false]);
});

test.each([
  ['getDeclaredField("n")', "C.n"],
  ["getDeclaredFields()[0]", "C.n"],
  ['getDeclaredField("other")', "safe"],
  ["getDeclaredField(args[0])", "unknown"],
])("reflection reads the field %s", async (field, verdict) => {
  const classes = "class C { private int n, other; synchronized void inc() { n++; } }";
  const main = `C c = new C(); ${TWICE(`c.inc(); C.class.${field}.get(c);`)}`;
  expect(await verdictOf(program(classes, main), "data-race")).toBe(verdict);
});

test("a logger is known, and what a client supplies is assumed to be thread-safe", async () => {
  const text = library(`
    interface Store { void save(); }
    final org.slf4j.Logger log = org.slf4j.LoggerFactory.getLogger(C.class);
    final Store store; final List<String> names; final java.io.Writer out; volatile int n;
    public C(Store s, List<String> l, java.io.Writer w) { store = s; names = l; out = w; }
    public void add() { log.info("{}", this); store.save(); names.add(""); out.flush(); }`);
  expect((await loadJava(text)).warnings.map(({ code, message }) => `${code}: ${message}`).sort()).toEqual([
    "assumed: it is assumed that a client's own Store is thread-safe and does not call back",
    "assumed: it is assumed that the List in C.names is thread-safe",
    "assumed: it is assumed that the Writer in C.out is thread-safe",
  ]);
  expect(await verdictOf(text, "data-race")).toBe("safe");
});
