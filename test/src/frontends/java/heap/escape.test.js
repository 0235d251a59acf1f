import { describe, expect, it } from "vitest";
import { outlineOf } from "../../../../../src/frontends/java/heap/outline.ts";
import { heapOf } from "../../../../support/java-facts.js";

const CLASSES = `
  static class Order { int mark, qty; Order next; Object note; final List<Item> items = new ArrayList<>();
    void add(Item item) { items.add(item); } List<Item> items() { return items; } void setQty(int n) { qty = n; }
    Order self() { return this; } void register() { current = this; } }
  static class Item { int mark; Order order; }
  static volatile Order current; static volatile Map<String, Order> table; static volatile Item item;
  static final BlockingQueue<Order> queue = new LinkedBlockingQueue<>();
  static final Map<String, Order> all = new ConcurrentHashMap<>();
  static final AtomicReference<Order> top = new AtomicReference<>();
  static final Order END = new Order();
  static boolean any() { return Math.random() < 0.5; }`;

/** "private" if the object is so at every write of a field `mark` and call of `clear`. Otherwise, the root of one that is not. */
async function atMarks(body, members = "") {
  const { facts, heap } = await heapOf(body, CLASSES + members);
  const all = heap.contexts.flatMap((context) =>
    [...outlineOf(context).order.keys()].map((node) => ({ node, context })),
  );
  const marks = all.flatMap(({ node, context }) => {
    const base = node.target?.name === "mark" ? node.target.base : node.name === "clear" && node.receiver;
    return base ? [[base, context, node]] : [];
  });
  expect(marks.length).toBeGreaterThan(0);
  for (const [base, context] of marks)
    expect([...context.objectsOf(base)].some((each) => facts.shared.has(each))).toBe(true);
  const open = marks.find((mark) => !facts.escapes.isAlwaysPrivate(...mark));
  if (!open) return "private";
  const origin = facts.escapes.originOf(...open);
  return origin ? `${origin.root.name ?? origin.root}${origin.isIntact ? "" : " published"}` : "unknown";
}

const NEW = "Order o = new Order();";
const consumer = (body) =>
  `new Thread(() -> { try { while (true) { Order t = queue.take(); ${body} } } catch (Exception e) {} }).start();`;
const POOL = "ExecutorService p = Executors.newCachedThreadPool();";

describe("an object that is filled and then published", () => {
  it.each([
    ["private", `${NEW} o.mark = 1; current = o;`],
    ["new published", `${NEW} current = o; o.mark = 1;`],
    ["new published", `${NEW} if (any()) all.put("", o); o.mark = 1;`],
    ["new published", `${NEW} Order alias = o.self(); alias.register(); o.mark = 1;`],
    ["new published", `${NEW} o.mark = (current = o).qty;`],
    ["new published", `${NEW} for (;;) { o.mark = 1; current = o; }`],
    ["private", `for (;;) { ${NEW} o.mark = 1; current = o; }`],
    ["private", `${NEW} for (;;) { o.mark = 1; if (any()) { current = o; o = new Order(); } }`],
    ["private", `Order last = null; for (;;) { ${NEW} current = last; o.mark = 1; last = o; }`],
    [
      "new published",
      `Order last = null; for (;;) { ${NEW} o.next = last; current = o; last.mark = 1; last = o; }`,
    ],
    [
      "new published",
      `${NEW} try { current = o; o.setQty(1); o = new Order(); } catch (Exception e) { o.mark = 1; }`,
    ],
    ["new published", `${NEW} try { if (any()) return; } finally { current = o; } o.mark = 1;`],
    ["new published", `${NEW} switch (args.length) { case 0: current = o; case 1: o.mark = 1; }`],
    ["private", `${NEW} switch (args.length) { case 0: current = o; break; case 1: o.mark = 1; }`],
    ["new published", `${NEW} out: for (;;) { for (;;) { current = o; break out; } } o.mark = 1;`],
    ["new published", `${NEW} new Thread(() -> o.setQty(1)).start(); o.mark = 1;`],
    ["private", `${NEW} Thread t = new Thread(() -> o.setQty(1)); o.mark = 1; t.start();`],
    ["new published", `${NEW} Missing.take(o); o.mark = 1; current = o;`],
    ["unknown", `current = new Order(); Missing.take(current); Order o = Missing.give(); o.mark = 1;`],
    [
      "new published",
      `${NEW} current = new Order(); AtomicReferenceFieldUpdater.newUpdater(Order.class, Order.class, "next").set(current, o); o.mark = 1;`,
    ],
    ["private", `${NEW} Item i = new Item(); o.add(i); i.mark = 1; current = o;`],
    ["new published", `${NEW} Item i = new Item(); o.add(i); current = o; i.mark = 1;`],
    [
      "private",
      `${NEW} o.add(new Item()); for (Item i : o.items()) i.mark = 1; o.items.clear(); current = o;`,
    ],
    ["unknown", `${NEW} List<Item> items = o.items(); current = o; items.clear();`],
    ["unknown", `${NEW} item = new Item(); o.add(item); o.items.get(0).mark = 1; current = o;`],
    [
      "new published",
      `${NEW} Item i = new Item(); i.order = o; o.add(i); item = o.items.get(0); o.mark = 1;`,
    ],
    ["private", `${NEW} o.note = current; all.put("", (Order) o.note); o.mark = 1; current = o;`],
    ["private", `${NEW} List.of(1, 2).forEach(n -> o.mark = n); current = o;`],
    ["new published", `${NEW} List.of(o).forEach(each -> current = each); o.mark = 1;`],
    ["new published", `${NEW} current = Stream.of(1).map(n -> o).findFirst().get(); o.mark = 1;`],
    ["unknown", `${NEW} current = o; List.of(1, 2).forEach(n -> o.mark = n);`],
    ["private", `List<Order> l = new ArrayList<>(); for (;;) { ${NEW} l.add(o); o.mark = 1; current = o; }`],
    [
      "private",
      `table = new HashMap<>(); Map<String, Order> m = new HashMap<>(table); m.put("", current); m.clear(); table = m;`,
    ],
    ["unknown", `table = Map.of("", new Order()); new HashMap<>(table).get("").mark = 1;`],
    [
      "private",
      `current = new Order(); Map<String, Order> m = Stream.of(current).collect(Collectors.toMap(x -> "", x -> x)); m.clear(); table = m;`,
    ],
    ["private", `${NEW} Order old; do { old = top.get(); o.mark = 1; } while (!top.compareAndSet(old, o));`],
    ["private", `${NEW} for (;;) { o.mark = 1; boolean ok = top.compareAndSet(null, o); if (ok) return; }`],
    ["new published", `${NEW} while (top.compareAndSet(null, o)) o.mark = 1;`],
    ["private", `${NEW} Order old = all.putIfAbsent("", o); if (old != null) o.mark = 1;`],
    ["new published", `${NEW} if (all.putIfAbsent("", o) == null) o.mark = 1;`],
  ])("is %s in %s", async (expected, body) => expect(await atMarks(body)).toBe(expected));

  it.each([
    ["private", "item = new Sub();", "static class Sub extends Item { Sub() { mark = 1; item = this; } }"],
    ["this published", "new Sub();", "static class Sub extends Item { Sub() { item = this; mark = 1; } }"],
    [
      "private",
      "item = new Sub();",
      "static class Sub extends Item { Sub() { order = new Order(); current = order; set(); } void set() { mark = 1; } }",
    ],
    [
      "private",
      "Order o = make(); o.mark = 1; current = o;",
      "static Order make() { return new Order().self(); }",
    ],
    ["new published", "make().mark = 1;", `static Order make() { ${NEW} current = o; return o; }`],
    [
      "private",
      "current = new Builder().set().build();",
      "static class Builder { Order o = new Order(); Builder set() { o.mark = 1; return this; } Order build() { return o; } }",
    ],
    [
      "this",
      "Builder b = new Builder(); current = b.build(); b.set();",
      "static class Builder { Order o = new Order(); void set() { o.mark = 1; } Order build() { return o; } }",
    ],
    [
      "private",
      "new Tree().add();",
      " static Tree tree; static class Tree { Order root; void add() { root = insert(root); root = insert(root); tree = this; } Order insert(Order n) { if (n == null) return new Order(); n.mark = 1; n.next = insert(n.next); return n; } }",
    ],
    ["b", `${NEW} both(o, o);`, "static void both(Order a, Order b) { current = a; b.mark = 1; }"],
    [
      "private",
      `${NEW} both(new Order(), o); current = o;`,
      "static void both(Order a, Order b) { current = a; b.mark = 1; }",
    ],
    [
      "new published",
      `${NEW} each(null, o); o.mark = 1;`,
      "static void each(Order... os) { current = os[1]; }",
    ],
    [
      "new published",
      `${NEW} down(3, o); o.mark = 1;`,
      "static void down(int n, Order o) { if (n > 0) up(n, o); else current = o; } static void up(int n, Order o) { down(n - 1, o); }",
    ],
  ])("is %s in %s with %s", async (expected, body, members) =>
    expect(await atMarks(body, members)).toBe(expected),
  );
});

describe("an object that changes hands", () => {
  it.each([
    ["private", `${consumer("t.mark = 1; t.items.clear();")} for (;;) { ${NEW} o.setQty(1); queue.put(o); }`],
    ["private", `${consumer("t.mark = 1; queue.put(t);")} queue.add(new Order());`],
    ["private", `${consumer('t.mark = 1; all.put("", t);')} queue.add(new Order()); all.get("").setQty(1);`],
    ["unknown", `${consumer('all.put("", t); t.mark = 1;')} queue.add(new Order());`],
    ["unknown", `${consumer("queue.put(t); t.mark = 1;")} queue.add(new Order());`],
    ["unknown", `${consumer("t.mark = 1;")} ${NEW} queue.put(o); o.setQty(1);`],
    ["unknown", `${consumer("t.mark = 1;")} ${NEW} queue.put(o); queue.put(o);`],
    ["unknown", `${consumer("t.mark = 1;")} ${NEW} current = o; queue.put(o);`],
    ["unknown", `${consumer("t.mark = 1;")} queue.put(new Order()); queue.peek().setQty(1);`],
    [
      "unknown",
      `${consumer("t.mark = 1;")} ${NEW} List<Order> l = new ArrayList<>(); l.add(o); queue.put(o); l.get(0).setQty(1);`,
    ],
    ["unknown", `${consumer("t.items.clear();")} ${NEW} List<Item> l = o.items; queue.put(o); l.size();`],
    [
      "private",
      `${consumer("if (t == END) { queue.put(t); return; } t.mark = 1;")} queue.put(new Order()); queue.put(END);`,
    ],
    ["unknown", `${consumer("t.mark = 1; if (t == END) return;")} queue.put(new Order()); queue.put(END);`],
    [
      "private",
      `queue.put(new Order()); new Thread(() -> { List<Order> l = new ArrayList<>(); queue.drainTo(l); for (Order t : l) t.mark = 1; }).start();`,
    ],
    [
      "private",
      "CompletableFuture.supplyAsync(() -> new Order()).thenApply(o -> o).thenAccept(o -> o.mark = 1);",
    ],
    [
      "o",
      "CompletableFuture.supplyAsync(() -> new Order()).thenApply(o -> current = o).thenAccept(o -> o.mark = 1);",
    ],
    ["private", `top.set(new Order()); new Thread(() -> top.getAndSet(new Order()).mark = 1).start();`],
    ["private", `${POOL} Future<Order> f = p.submit(() -> new Order()); f.get().mark = 1;`],
    ["unknown", `${POOL} Future<Order> f = p.submit(() -> current = new Order()); f.get().mark = 1;`],
    [
      "unknown",
      `${POOL} Future<Order> f = p.submit(() -> new Order()); current = f.get(); f.get().mark = 1;`,
    ],
  ])("is %s in %s", async (expected, body) => expect(await atMarks(body)).toBe(expected));
});

it("does not take an executor for the thread factory that it is given", async () => {
  const members =
    "static class Factory implements ThreadFactory { public Thread newThread(Runnable r) { return new Thread(r); } }";
  const { nodes } = await heapOf("Executors.newCachedThreadPool(new Factory());", members);
  const { node, context } = nodes.find((each) => each.node.name === "newCachedThreadPool");
  expect([...context.objectsOf(node)].filter(({ site }) => site).map(({ type }) => type.kind)).toEqual([
    "library",
  ]);
});
