import { expect, test } from "vitest";
import { program, TWICE, twinVerdicts } from "../../../../support/java.js";
import { heapOf, methodsRun } from "../../../../support/java-heap.js";

const classOf = ({ type }) => type.declared?.name ?? type.name ?? type.kind;

function describe(call, { object, field, mode, removes, guard }) {
  const held = guard === "concurrent" ? " concurrent" : guard ? ` under ${guard.label || "itself"}` : "";
  return `${call.name ?? "new"} ${mode}${removes ? "-" : ""} ${classOf(object)}${field ? `.${field.name}` : ""}${held}`;
}

async function accessesOf(main, classes = "") {
  const { heap } = await heapOf(`import java.text.*; import java.lang.invoke.*; ${program(classes, main)}`);
  const all = heap.contexts.flatMap(({ stateAccesses }) =>
    [...stateAccesses].flatMap(([call, accesses]) => accesses.map((access) => describe(call, access))),
  );
  return [...new Set(all)].sort().join(", ");
}

const LIST = "List<Object> l = new ArrayList<>();";
const SYNC = "List<Object> l = Collections.synchronizedList(new ArrayList<>());";
const LOCKED = "ArrayList under synchronizedList";

test.each([
  [
    `${LIST} l.add(1); l.remove(0); l.size(); l.trimToSize();`,
    "add write ArrayList, remove write- ArrayList, size read ArrayList, trimToSize write ArrayList",
  ],
  [`${LIST} synchronized (l) { l.notifyAll(); }`, ""],
  [`${LIST} String s = "" + l;`, "concat read ArrayList"],
  [`${LIST} String s = ""; s += l;`, "concat read ArrayList"],
  [`${LIST} new HashSet<>(l);`, "new read ArrayList"],
  [`${LIST} l.stream().filter(x -> true).map(x -> x).count();`, "count read ArrayList"],
  [`${LIST} Collections.sort(l); l.subList(0, 1).clear();`, "clear write- ArrayList, sort update ArrayList"],
  [
    `${LIST} Collections.unmodifiableList(l).add(1); Collections.unmodifiableList(l).get(0);`,
    "get read ArrayList",
  ],
  [`${LIST} Optional.of(l).map(Collections::unmodifiableList).get().size();`, "size read ArrayList"],
  [`${SYNC} l.add(1); l.forEach(x -> {});`, `add write ${LOCKED}, forEach read ${LOCKED}`],
  [`${SYNC} for (Object x : l) {}`, "hasNext read ArrayList, iterator read ArrayList, next read ArrayList"],
  [`${SYNC} l.stream().count(); new ArrayList<>(l);`, `count read ArrayList, new read ${LOCKED}`],
  ["List.of(1).get(0); Map.of(1, 2).keySet().size();", ""],
  ["new Stack<Integer>().pop();", "pop write- Stack under itself"],
  ["for (int x : new CopyOnWriteArrayList<Integer>()) {}", "iterator read CopyOnWriteArrayList concurrent"],
  [
    "var m = new ConcurrentHashMap<Integer, Integer>(); m.putIfAbsent(1, 1); m.merge(1, 1, Integer::sum);",
    "merge update ConcurrentHashMap concurrent, putIfAbsent conditional ConcurrentHashMap concurrent",
  ],
  [
    "new ConcurrentHashMap<Integer, Integer>().compute(1, (k, v) -> v > 1 ? v - 1 : null);",
    "compute update- ConcurrentHashMap concurrent",
  ],
  [
    "Map<Object, List<Object>> m = new HashMap<>(Map.of(new int[1], new LinkedList<>())); m.get(1).add(2);",
    "add write LinkedList, get read HashMap",
  ],
  [
    "new TreeMap<Integer, Integer>().entrySet().forEach(e -> e.setValue(e.getKey()));",
    "forEach read TreeMap, setValue write TreeMap",
  ],
  ["new LinkedHashMap<Integer, Integer>(9, 1, false).get(1);", "get read LinkedHashMap"],
  ["new LinkedHashMap<Integer, Integer>(9, 1, true) {}.get(1);", "get write Main.anonymous"],
  [
    "Stream.of(1).collect(Collectors.groupingBy(x -> x, TreeMap::new, Collectors.toSet())).get(1).add(1);",
    "add write HashSet, get read TreeMap",
  ],
  [
    "new StringBuilder().append(1).insert(0, 2); new StringBuffer().length();",
    "append write StringBuilder, insert write StringBuilder, length read StringBuffer under itself",
  ],
  [
    'new SimpleDateFormat("").format(new Date()); Calendar.getInstance().get(1);',
    "format read Date, format write SimpleDateFormat, get write Calendar",
  ],
  ['java.util.regex.Pattern.compile("").matcher("").find();', "find write Matcher"],
  [
    "int[] a = {}; System.arraycopy(a, 0, a.clone(), 0, 0);",
    "arraycopy read array, arraycopy write array, clone read array",
  ],
  ["System.in.read(new byte[1]);", "read write array"],
  ["Arrays.asList(new Object[1]).set(0, 1);", "set write array"],
  [
    "var a = new AtomicLong(); a.compareAndSet(0, a.incrementAndGet());",
    "compareAndSet conditional AtomicLong concurrent, incrementAndGet update AtomicLong concurrent",
  ],
  ["ThreadLocal<Integer> t = new ThreadLocal<>(); t.set(t.get());", ""],
  [
    'AtomicIntegerFieldUpdater.newUpdater(C.class, "n").getAndIncrement(new C());',
    "getAndIncrement update C.n concurrent",
  ],
  [
    'MethodHandles.lookup().findVarHandle(C.class, "n", int.class).getVolatile(new C());',
    "getVolatile read C.n concurrent",
  ],
])("the state that is used by %s", async (main, accesses) => {
  expect(await accessesOf(main, "class C { volatile int n; }")).toBe(accesses);
});

test("a static import names a method of the JDK, even in a class with a supertype there", async () => {
  const text = `import static java.util.Collections.*; ${program(
    "class C implements Comparable<C> { void f() { reverse(new ArrayList<>()); } }",
    "new C().f();",
  )}`;
  const { heap } = await heapOf(text);
  const accesses = heap.contexts.flatMap(({ stateAccesses }) => [...stateAccesses.values()].flat());
  expect(accesses.map(({ mode }) => mode)).toEqual(["update"]);
});

test.each([
  ["Map<K, V> m = new HashMap<>(); m.put(new K(), new V()); m.keySet().forEach(x -> x.f());", "K"],
  ["Map<K, V> m = new HashMap<>(); m.put(new K(), new V()); m.forEach((k, v) -> v.f());", "V"],
  ["Stream.of(new K()).map(k -> new V()).findFirst().get().f();", "V"],
  ["Stream.of(new K()).collect(Collectors.toMap(k -> k, k -> new V())).values().iterator().next().f();", "V"],
  ["Supplier<K> s = K::new; Function<K, K> g = k -> k; g.andThen(k -> k).apply(s.get()).f();", "K"],
  ["new TreeSet<K>(Comparator.comparing(k -> k.f())).add(new K());", "K"],
  ["try { Optional.empty().orElseThrow(K::new); } catch (K k) { k.f(); }", "K"],
  ["ServiceLoader.load(V.class).forEach(v -> v.f());", "V"],
  [
    "new java.io.PrintWriter(new java.io.BufferedWriter(new java.io.Writer() { public void write(int c) { new V().f(); } })).println();",
    "V",
  ],
  ["try { throw new K(); } catch (V v) { v.f(); } catch (K k) { k.f(); }", "K"],
])("the objects that come out of %s", async (main, reached) => {
  const classes =
    "class K extends Error { int f() { return 0; } } class V extends Error { int f() { return 0; } }";
  const run = methodsRun(await heapOf(program(classes, main)));
  expect(["K", "V"].filter((name) => run.has(`${name}.f`))).toEqual([reached]);
});

test("a lock has one view for each of its sides", async () => {
  const main = "ReadWriteLock l = new ReentrantReadWriteLock(); l.readLock(); l.readLock(); l.writeLock();";
  const { heap } = await heapOf(program("", main));
  expect(heap.objects.filter((each) => each.isA("Lock")).map(({ label }) => label)).toEqual([
    "readLock",
    "writeLock",
  ]);
});

test("the constants of an enum are shared, however they are found", async () => {
  const main = TWICE("for (E e : EnumSet.allOf(E.class)) e.inc();");
  const text = program("enum E { A; int n; ⟦¦synchronized⟧ void inc() { n++; } }", main);
  expect(await twinVerdicts(text, "data-race")).toEqual(["E.n", "safe"]);
});

test("an iterator has state of its own", async () => {
  const main = `List<Integer> l = List.of(1, 2); Iterator<Integer> it = l.iterator(); ${TWICE("⟦it¦l.iterator()⟧.next();")}`;
  expect(await twinVerdicts(program("", main), "data-race")).toEqual(["Main.main.it", "safe"]);
});
