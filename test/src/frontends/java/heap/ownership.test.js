import { describe, expect, it } from "vitest";
import { heapOf } from "../../../../support/java-facts.js";

const nameOf = ({ type }) => type.declared?.name ?? type.name ?? "array";
const named = (heap, name) => heap.objects.filter((each) => each.site && nameOf(each).endsWith(name));

/** The owners of the objects of a class, when threads call `use` on two objects of the class Box. */
async function ownersOf(part, members, make = "new Box()", before = "") {
  const body = `${before} List<Box> boxes = new CopyOnWriteArrayList<>(); for (int i = 0; i < 2; i++) boxes.add(${make});
    for (int i = 0; i < 2; i++) new Thread(() -> boxes.get(0).use(boxes.get(1))).start();`;
  const { heap, facts } = await heapOf(
    body,
    `static class Node { Node next; int value; } static class Box { ${members} }`,
  );
  const objects = named(heap, part);
  expect(objects.length).toBeGreaterThan(0);
  const owners = objects.map((each) =>
    facts.owners.ownersOf(each).map((owner) => nameOf(owner).split(".").at(-1)),
  );
  return [...new Set(owners.map(String))].join(" or ");
}

const PUSH = "Node head; void push() { Node n = new Node(); n.next = head; head = n; }";
const SUM = "for (Node n = head; n != null; n = n.next) n.value++;";
const LIST =
  'final List<String> names; Box(List<String> given) { names = given; } void use(Box other) { names.add(""); }';

describe("the owners of an object", () => {
  it.each([
    ["Box", `${PUSH} void use(Box other) { push(); ${SUM} }`],
    ["Box", `${PUSH} void use(Box other) { push(); other.push(); ${SUM} }`],
    [
      "Box",
      `${PUSH} void use(Box other) { push(); bump(head); } static void bump(Node n) { n.value++; bump(n.next); }`,
    ],
    [
      "Box",
      `${PUSH} class Cursor { Node at = head; void step() { at.value++; at = at.next; } } void use(Box other) { push(); other.cursor().step(); } Cursor cursor() { return new Cursor(); }`,
    ],
    [
      "Box",
      'Map<String, Node> nodes = new HashMap<>(); void use(Box other) { nodes.computeIfAbsent("", k -> new Node()).value++; nodes.values().forEach(n -> n.value++); }',
    ],
    [
      "Box",
      "Node[] table = new Node[2]; void use(Box other) { table[0] = new Node(); table = Arrays.copyOf(table, 4); table[1].value++; }",
    ],
    [
      "Shelf,Box",
      "static class Shelf { Node n = new Node(); void bump() { n.value++; } } Shelf shelf = new Shelf(); void use(Box other) { shelf.bump(); }",
    ],
    [
      "Box",
      "static class Shelf { Node n = new Node(); } Shelf shelf = new Shelf(); void use(Box other) { shelf.n.value++; }",
    ],
    ["", `${PUSH} void use(Box other) { push(); other.head.value++; }`],
    ["", `${PUSH} void use(Box other) { push(); other.head = head; ${SUM} }`],
    [
      "",
      `${PUSH} void use(Box other) { push(); other.adopt(head); ${SUM} } void adopt(Node n) { head = n; }`,
    ],
    [
      "",
      `${PUSH} void use(Box other) { push(); head.next = other.first(); ${SUM} } Node first() { return head; }`,
    ],
    ["", `${PUSH} static Node spare; void use(Box other) { push(); spare = head; spare.value++; }`],
    [
      "",
      "List<Node> nodes = new ArrayList<>(); void use(Box other) { nodes.add(new Node()); nodes.addAll(other.nodes); nodes.get(0).value++; }",
    ],
    [
      "",
      "List<Node> nodes = new ArrayList<>(); void use(Box other) { nodes.add(new Node()); other.each(n -> n.value++); } void each(java.util.function.Consumer<Node> c) { nodes.forEach(c); }",
    ],
  ])("are %j for the nodes of %s", async (expected, members) =>
    expect(await ownersOf("Node", members)).toBe(expected),
  );

  it.each([
    ["Box", LIST, "new Box(new LinkedList<>())", ""],
    ["Box", LIST, "new Box(Collections.synchronizedList(new LinkedList<>()))", ""],
    [
      "Box",
      `${LIST} static Box make() { List<String> l = new LinkedList<>(); l.add(""); return new Box(l); }`,
      "Box.make()",
      "",
    ],
    ["", LIST, "new Box(l)", "List<String> l = new LinkedList<>();"],
    [
      "Box",
      'Map<String, List<String>> m = new HashMap<>(); void use(Box other) { m.computeIfAbsent("", k -> new LinkedList<>()).add(""); }',
      undefined,
      "",
    ],
    [
      "",
      'List<String> l = new LinkedList<>(); List<String> all() { return Collections.unmodifiableList(l); } void use(Box other) { l.add(""); other.all().size(); }',
      undefined,
      "",
    ],
  ])("are %j for the list of %s made by %s", async (expected, members, make, before) =>
    expect(await ownersOf("LinkedList", members, make, before)).toBe(expected),
  );
});

const CLASSES = `static class Buffer { int size; Buffer next; void fill() { size++; } }
  static class Worker extends Thread { Buffer buffer; Worker peer; Worker(Buffer b) { buffer = b; }
    public void run() { buffer.fill(); if (peer != null) peer.buffer.fill(); } }
  static class Task implements Runnable, Callable<Object> { final Buffer buffer = new Buffer();
    public void run() { buffer.fill(); } public Object call() { run(); return null; } }`;
const EACH = "for (int i = 0; i < 4; i++)";
const POOL = "ExecutorService p = Executors.newCachedThreadPool();";
const TASKS = `List<Task> tasks = new ArrayList<>(); ${EACH} tasks.add(new Task());`;
const BUFFERS = `Buffer[] all = new Buffer[4]; ${EACH} all[i] = new Buffer();`;

describe("a thread's own buffer", () => {
  it.each([
    [true, `${EACH} new Worker(new Buffer()).start();`],
    [true, `${EACH} { Buffer b = new Buffer(); new Thread(() -> b.fill()).start(); }`],
    [true, `${EACH} { Worker w = new Worker(null); w.buffer = new Buffer(); w.start(); }`],
    [true, `${POOL} ${EACH} p.submit((Runnable) new Task());`],
    [true, `${BUFFERS} ${EACH} new Worker(all[i]).start();`],
    [true, `${TASKS} for (Task t : tasks) new Thread(t).start();`],
    [true, `${TASKS} ${POOL} tasks.forEach(t -> p.execute(t));`],
    [true, `${TASKS} ${POOL} p.invokeAll(tasks);`],
    [true, `${TASKS} for (;;) tasks.parallelStream().forEach(t -> t.run());`],
    [false, `Buffer b = new Buffer(); ${EACH} new Worker(b).start();`],
    [false, `Buffer b = null; ${EACH} { if (i % 2 == 0) b = new Buffer(); new Worker(b).start(); }`],
    [false, `${EACH} { Task t = new Task(); for (int j = 0; j < 2; j++) new Thread(t).start(); }`],
    [
      false,
      `Worker last = null; ${EACH} { Worker w = new Worker(new Buffer()); w.peer = last; last = w; w.start(); }`,
    ],
    [
      false,
      `Worker last = null; ${EACH} { Buffer b = new Buffer(); Worker w = new Worker(b); if (i > 0) last.buffer = b; last = w; w.start(); }`,
    ],
    [false, `${BUFFERS} ${EACH} new Worker(all[i / 2]).start();`],
    [false, `${BUFFERS} all[1] = all[0]; ${EACH} new Worker(all[i]).start();`],
    [false, `${TASKS} for (int j = 0; j < 2; j++) for (Task t : tasks) new Thread(t).start();`],
    [false, `${TASKS} tasks.add(tasks.get(0)); tasks.parallelStream().forEach(t -> t.run());`],
    [false, `${TASKS} tasks.parallelStream().forEach(t -> tasks.get(0).run());`],
    [false, `${POOL} ${TASKS} ${EACH} p.invokeAll(List.of(tasks.get(0)));`],
  ])("is confined: %s, in %s", async (expected, body) => {
    const { heap, facts } = await heapOf(body, CLASSES);
    const [buffer] = named(heap, "Buffer");
    expect(facts.shared.has(buffer)).toBe(true);
    expect(facts.confines([...heap.library.threads.values()].at(-1), buffer)).toBe(expected);
  });
});
