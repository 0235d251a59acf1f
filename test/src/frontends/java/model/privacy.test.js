import { describe, expect, test } from "vitest";
import { program, TWICE, twinVerdicts } from "../../../../support/java.js";

const quietly = (work) => `try { ${work} } catch (Exception e) {}`;
const POOL = "ExecutorService pool = Executors.newCachedThreadPool();";
const EACH = "for (int i = 0; i < 4; i++)";
const ITEM = "class C { int n; C next; void inc() { n++; } static volatile C current; }";
const READER = `new Thread(() -> System.out.println(C.current.n)).start();`;
/** Threads work on boxes that one site makes. */
const boxes = (members, make = "new Box()", work = "all.get(k).work(all.get(1 - k));") =>
  program(
    `${ITEM} class Box { ${members} }`,
    `List<Box> all = new CopyOnWriteArrayList<>(); List<C> common = new ArrayList<>(); ${EACH} all.add(${make});
    ${TWICE(`int k = new Random().nextInt(2); ${work}`)}`,
  );

const twins = (rows) =>
  test.each(rows)("%s", async (_, text) => {
    const [faulty, fixed] = await twinVerdicts(text, "data-race");
    expect(["safe", "unknown"]).not.toContain(faulty);
    expect(fixed).toBe("safe");
  });

describe("objects that are not yet published", () =>
  twins([
    [
      "fill, then publish",
      program(ITEM, `${READER} ${TWICE("C c = new C(); ⟦C.current = c; c.inc();¦c.inc(); C.current = c;⟧")}`),
    ],
    [
      "a setter that a shared object uses under a lock",
      program(
        `${ITEM} class D { static volatile D it; private int n; D() { ⟦it = this; set(1);¦set(1); it = this;⟧ } private void set(int v) { n = v; } synchronized void put() { set(2); } }`,
        `${TWICE("D.it.put();")} new D();`,
      ),
    ],
    [
      "a lambda that fills",
      program(
        ITEM,
        `${READER} C c = new C(); ⟦C.current = c;¦⟧ List.of(1, 2).forEach(x -> c.n += x); C.current = c;`,
      ),
    ],
    [
      "copy on write",
      program(
        "class R { static volatile Map<String, String> m = new HashMap<>(); }",
        TWICE(`Map<String, String> m = new HashMap<>(R.m); ⟦R.m = m;¦⟧ m.put("a", "b"); R.m = m;`),
      ),
    ],
    [
      "a copied array",
      program(
        "class R { static volatile int[] all = {}; }",
        TWICE("int[] copy = Arrays.copyOf(R.all, 9); ⟦R.all = copy;¦⟧ copy[0] = 1; R.all = copy;"),
      ),
    ],
    [
      "a builder",
      program(
        `${ITEM} class B { final C c = new C(); B inc() { c.n++; return this; } C build() { return c; } }`,
        `${READER} B b = new B().inc(); C.current = b.build(); ⟦b.inc();¦⟧`,
      ),
    ],
    [
      "a retry loop",
      program(
        ITEM,
        `AtomicReference<C> top = new AtomicReference<>(); ${TWICE("C c = new C(); C old; do { old = top.get(); c.next = old; } while (!top.compareAndSet(old, c)); ⟦c.next = null;¦⟧ Object x = top.get().next;")}`,
      ),
    ],
    [
      "a pool of objects",
      program(
        ITEM,
        `BlockingQueue<C> q = new LinkedBlockingQueue<>(); ${EACH} q.add(new C()); ${TWICE(quietly("C c = q.take(); ⟦q.put(c); c.inc();¦c.inc(); q.put(c);⟧"))}`,
      ),
    ],
    [
      "two stages and a last item",
      program(
        `${ITEM} class S { static final C END = new C(); }`,
        `BlockingQueue<C> a = new LinkedBlockingQueue<>(), b = new LinkedBlockingQueue<>();
      ${TWICE(quietly("for (;;) { C c = a.take(); if (c == S.END) break; c.inc(); b.put(c); }"))}
      ${TWICE(quietly("for (;;) b.take().inc();"))} ${EACH} { C c = new C(); c.inc(); a.put(c); ⟦a.put(c);¦⟧ } a.put(S.END);`,
      ),
    ],
    [
      "a ThreadLocal",
      program(
        ITEM,
        `C one = new C(); ThreadLocal<C> own = ThreadLocal.withInitial(() -> ⟦one¦new C()⟧); ${TWICE("own.get().inc();")}`,
      ),
    ],
    [
      "the results of subtasks",
      program(
        `${ITEM} class T extends RecursiveTask<C> { static final C ONE = new C(); protected C compute() { if (Math.random() < 0.5) return ⟦ONE¦new C()⟧; T left = new T(); left.fork(); C c = new T().compute(); c.n += left.join().n; return c; } }`,
        "new ForkJoinPool().invoke(new T());",
      ),
    ],
    [
      "the containers of a parallel collector",
      program(
        ITEM,
        `C one = new C(); IntStream.range(0, 9).parallel().collect(() -> ⟦one¦new C()⟧, (c, x) -> c.inc(), (c, d) -> c.n += d.n);`,
      ),
    ],
  ]));

describe("parts that their owner's lock guards", () =>
  twins([
    [
      "the nodes of a list",
      boxes(
        "C head; synchronized void work(Box other) { C c = new C(); c.next = head; head = c; for (C x = ⟦other¦this⟧.first(); x != null; x = x.next) x.inc(); } synchronized C first() { return head; }",
      ),
    ],
    [
      "a list that the constructor is given",
      boxes(
        "final List<C> items; Box(List<C> given) { items = given; } synchronized void work(Box other) { items.add(null); }",
        "new Box(⟦common¦new ArrayList<>()⟧)",
      ),
    ],
    [
      "lists in a map",
      boxes(
        `final Map<String, List<String>> m = new HashMap<>(); synchronized List<String> put() { List<String> l = m.computeIfAbsent("", k -> new ArrayList<>()); l.add(""); return ⟦l¦new ArrayList<>(l)⟧; } void work(Box other) { other.put().size(); }`,
      ),
    ],
    [
      "a tree whose nodes make nodes",
      boxes(
        "static class N { N left; int size; void add() { size++; if (left == null) left = new N(); else left.add(); } } final N root = new N(); ⟦¦synchronized⟧ void work(Box other) { root.add(); }",
      ),
    ],
  ]));

describe("objects that one thread has to itself", () =>
  twins([
    [
      "the elements of a parallel stream",
      program(
        ITEM,
        `List<C> all = new ArrayList<>(); C one = new C(); ${EACH} all.add(⟦one¦new C()⟧); all.parallelStream().forEach(C::inc);`,
      ),
    ],
    [
      "an element for each index",
      program(
        ITEM,
        `C[] all = new C[4]; ${EACH} all[i] = new C(); IntStream.range(0, 4).parallel().forEach(i -> all[⟦i / 2¦i⟧].inc());`,
      ),
    ],
    [
      "one object in every slot",
      program(
        ITEM,
        `C[] all = new C[4]; C one = new C(); ${EACH} all[i] = ⟦one¦new C()⟧; ${EACH} { int id = i; new Thread(() -> all[id].inc()).start(); }`,
      ),
    ],
    [
      "a worker's slot",
      program(
        ITEM,
        `C[] all = new C[4]; ${EACH} all[i] = new C(); ${EACH} { int id = ⟦i % 2¦i⟧; new Thread(() -> all[id].inc()).start(); }`,
      ),
    ],
    [
      "a task for each item of a queue",
      program(
        ITEM,
        `${POOL} BlockingQueue<C> q = new LinkedBlockingQueue<>(); ${TWICE("C c = new C(); q.add(c); ⟦q.add(c);¦⟧")} for (;;) { C c = q.take(); pool.execute(c::inc); }`,
      ),
    ],
    [
      "a task for each item",
      program(
        ITEM,
        `${POOL} List<C> all = new ArrayList<>(); ${EACH} all.add(new C()); ⟦${EACH}¦⟧ for (C c : all) pool.execute(() -> c.inc());`,
      ),
    ],
  ]));
