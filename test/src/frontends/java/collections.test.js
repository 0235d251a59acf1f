import { expect, test } from "vitest";
import { program, TWICE, twinVerdicts, verdictOf } from "../../../support/java.js";

const METHODS = {
  hashCode: "int hashCode() { n++; return 0; }",
  equals: "boolean equals(Object o) { n++; return false; }",
  compareTo: "int compareTo(C o) { n++; return 0; }",
  inc: "int inc() { return n++; }",
};
const using = (method, work, lock = "⟦¦synchronized⟧") =>
  program(
    `class C implements Comparable<C> { int n; public ${lock} ${METHODS[method]} }`,
    `C c = new C(); ${TWICE(work)}`,
  );

test.each([
  ["hashCode", "new HashMap<C, String>().put(c, null);"],
  ["hashCode", "new HashMap<C, String>().get(c);"],
  ["equals", "new HashSet<C>().add(c);"],
  ["hashCode", "new HashSet<C>(List.of(c));"],
  ["hashCode", "Set.of(c);"],
  ["hashCode", "ConcurrentHashMap.newKeySet().add(c);"],
  ["compareTo", "Collections.synchronizedSet(new TreeSet<C>()).add(c);"],
  ["compareTo", "new PriorityQueue<C>().offer(c);"],
  ["compareTo", "List<C> l = new ArrayList<>(); l.add(c); l.sort(null);"],
  ["equals", "List.of(c).stream().distinct().count();"],
])("the JDK calls %s in %s", async (method, work) => {
  expect(await twinVerdicts(using(method, work))).toEqual(["C.n", "safe"]);
});

test("a comparator runs in the thread that adds", async () => {
  const text = program(
    `class C { int n; ⟦¦synchronized⟧ ${METHODS.inc} }`,
    `C c = new C(); Set<C> s = new TreeSet<>((x, y) -> x.inc()); ${TWICE("s.contains(c);")}`,
  );
  expect(await twinVerdicts(text)).toEqual(["C.n", "safe"]);
});

test.each(["new ArrayList<C>().add(c);", 'new HashMap<String, C>().put("k", c);'])(
  "nothing is hashed in %s",
  async (work) => {
    expect(await verdictOf(using("hashCode", work, ""))).toBe("safe");
  },
);

const MAKE = "Thread t = new Thread(c::inc);";
test.each([
  ["a condition", `${MAKE} t.start(); ⟦if (i > 0)¦⟧ ts.add(t);`, ""],
  ["a jump", `${MAKE} t.start(); ⟦if (i == 0) continue;¦⟧ ts.add(t);`, ""],
  ["a start outside the condition", `${MAKE} ⟦t.start();¦⟧ if (i > 0) { ⟦¦t.start();⟧ ts.add(t); }`, ""],
  ["a removal", `${MAKE} t.start(); ts.add(t);`, "⟦ts.remove(0);¦⟧"],
  [
    "a partial copy",
    `${MAKE} t.start(); all.add(t);`,
    "for (Thread u : all) ⟦if (u.isDaemon())¦⟧ ts.add(u);",
  ],
])("a join loop misses the threads that %s leaves out", async (_, round, then) => {
  const text = program(
    "class C { int n; synchronized void inc() { n++; } void twice() { inc(); inc(); } }",
    `C c = new C(); List<Thread> ts = new ArrayList<>(), all = new ArrayList<>();
    for (int i = 0; i < 4; i++) { ${round} } ${then} for (Thread each : ts) each.join(); ts.clear(); c.twice();`,
  );
  expect(await twinVerdicts(text)).toEqual(["C.n", "safe"]);
});
