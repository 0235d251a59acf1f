import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { compare } from "../../../../../src/frontends/java/heap/indices.ts";
import { heapOf } from "../../../../support/java-facts.js";
import { scaled } from "../../../../support/scale.js";

const HEAD = "int n = Integer.parseInt(args[0]), size = Integer.parseInt(args[1]); int[] a = new int[size];";
const run = (work) => `new Thread(() -> { ${work} }).start();`;
const each = (work, before = "") => `for (int t = 0; t < n; t++) { int id = t; ${before} ${run(work)} }`;
const over = (from, to, step = 1) => `for (int i = ${from}; i < ${to}; i += ${step}) a[i]++;`;
const POOL = "ExecutorService pool = Executors.newCachedThreadPool();";
const WORKER = `static class W implements Runnable { int[] a; private int id; W next;
  W(int[] a, int id) { this.a = a; this.id = id; } int id() { return id; } public void run() { a[id()]++; } }`;
const task = (left, right, test = "i < hi") => `static class T extends RecursiveAction { int[] a; int lo, hi;
  T(int[] a, int lo, int hi) { this.a = a; this.lo = lo; this.hi = hi; }
  protected void compute() { if (hi - lo < 9) { for (int i = lo; ${test}; i++) a[i]++; return; }
    int mid = (lo + hi) >>> 1; T left = new T(a, ${left}), right = new T(a, ${right}); invokeAll(left, right); } }`;
const FORK = "new ForkJoinPool().invoke(new T(a, 0, size));";

/** Whether two threads may increment the same element. The main thread counts if `withMain` is set. */
async function verdictOf(body, members, withMain = false) {
  const { heap, facts, nodes } = await heapOf(HEAD + body, members);
  const threads = [...heap.library.threads.values()];
  const uses = nodes
    .filter(({ node }) => node.operator === "++" && node.target.kind === "element")
    .flatMap(({ node, context }) =>
      [
        ...threads.filter((thread) => facts.counts.reachOf(thread).has(context)),
        ...(withMain && context.method.name === "main" ? [null] : []),
      ].map((thread) => ({ thread, index: facts.indices.indexOf(node.target, context, thread) })),
    );
  const pairs = uses.flatMap((a) =>
    uses
      .filter((b) => a.thread !== b.thread || (a.thread && facts.isMany(a.thread)))
      .map((b) => compare(a.index, b.index)),
  );
  return ["same", "unknown", "apart"].find((verdict) => pairs.includes(verdict));
}

describe("the elements that two threads use", () => {
  it.each([
    ["apart", each("a[id]++;")],
    ["same", each("a[id]++; a[id + 1]++;")],
    ["apart", each("a[2 * id]++; a[2 * id + 1]++;")],
    ["same", each("a[id % 2]++;")],
    ["same", each("a[id / 2]++;")],
    ["apart", each("a[(id + 1) % n]++;")],
    ["unknown", each("a[id * id % size]++;")],
    ["same", each("for (int i = 0; i < 99; i++) a[i % 4]++;")],
    ["same", each("a[a[id]]++;")],
    ["same", each(over(0, "id"))],
    ["apart", each("for (int k = 0; k < size; k++) a[id * size + k]++;")],
    ["same", each("for (int k = 0; k <= size; k++) a[id * size + k]++;")],
    ["apart", each(over("lo", "hi"), "int c = size / n, lo = t * c, hi = t == n - 1 ? size : lo + c;")],
    ["unknown", each(over("lo", "hi"), "int c = size / n, lo = t * c, hi = t == 0 ? size : lo + c;")],
    ["apart", each(over("id * size / n", "(id + 1) * size / n"))],
    [
      "apart",
      `for (int s = 0; s < size; s += n) { int lo = s, hi = Math.min(s + n, size); ${run(over("lo", "hi"))} }`,
    ],
    ["apart", each(over("id", "size", "n"))],
    ["same", each(over("id", "size", "n - 1"))],
    ["same", each(over("id", "size"))],
    ["unknown", each("for (int i = 0; i < size; i++) if (i % n == id) a[i]++;")],
    ["unknown", each("a[(int) Thread.currentThread().getId()]++;")],
    ["same", `for (int r = 0; r < 2; r++) ${each("a[id]++;")}`],
    ["apart", `for (int r = 0; r < 2; r++) { int[] b = new int[n]; ${each("b[id]++;")} }`],
    ["apart", `for (int r = 0; r < 2; r++) { int row = r; ${each("a[row * n + id]++;")} }`],
    [
      "apart",
      `int[][] g = new int[n][n]; for (int r = 0; r < n; r++) { int row = r; ${each("g[row][id]++;")} }`,
    ],
    ["apart", `int[][] g = new int[n][n]; for (int[] row : g) ${run("row[0]++;")}`],
    [
      "same",
      `int[][] g = new int[n][]; Arrays.fill(g, a); g[0] = a; for (int[] row : g) ${run("row[0]++;")}`,
    ],
    ["apart", run(over(0, "size / 2")) + run(over("size / 2", "size"))],
    ["apart", run(over(0, "size", 2)) + run(over(1, "size", 2))],
    ["same", run(over(0, 6)) + run(over(5, 9))],
    ["apart", "for (int r = 0; r < 9; r++) IntStream.range(0, size).parallel().forEach(i -> a[i]++);"],
    ["same", "IntStream.range(0, size).parallel().forEach(i -> a[i % 8]++);"],
    ["apart", "IntStream.range(0, size).parallel().filter(i -> i > 3).map(i -> 2 * i).forEach(i -> a[i]++);"],
    ["apart", "IntStream.range(0, size).parallel().map(i -> a[i]++).sum();"],
    ["same", "IntStream.range(0, size).parallel().map(i -> i / 2).forEach(i -> a[i]++);"],
    [
      "apart",
      `AtomicInteger next = new AtomicInteger(); ${each("int i; while ((i = next.getAndIncrement()) < size) a[i]++;")}`,
    ],
    ["apart", "new Thread(new W(a, 0)).start(); new Thread(new W(a, 1)).start();", WORKER],
    ["same", "new Thread(new W(a, 1)).start(); new Thread(new W(a, 1)).start();", WORKER],
    ["apart", `${POOL} for (int t = 0; t < n; t++) pool.submit(new W(a, t));`, WORKER],
    [
      "same",
      `${POOL} for (int t = 0; t < n; t++) { W w = new W(a, t); for (int k = 0; k < 2; k++) pool.submit(w); }`,
      WORKER,
    ],
    [
      "apart",
      `${POOL} W[] all = new W[n]; for (int t = 0; t < n; t++) all[t] = new W(a, t); for (W w : all) pool.submit(w);`,
      WORKER,
    ],
    [
      "unknown",
      `${POOL} W[] all = new W[n]; for (int t = 0; t < n; t++) all[t] = new W(a, t); for (W w : all) pool.submit(all[0]);`,
      WORKER,
    ],
    [
      "unknown",
      "W last = null; for (int t = 0; t < n; t++) { W w = new W(a, t); w.next = last; last = w; new Thread(w).start(); }",
      WORKER.replace("a[id()]", "a[next.id]"),
    ],
    [
      "unknown",
      "List<W> all = new ArrayList<>(); for (int t = 0; t < n; t++) all.add(new W(a, t)); all.parallelStream().forEach(w -> w.run());",
      WORKER,
    ],
    [
      "apart",
      `${POOL} List<Callable<Integer>> all = new ArrayList<>(); for (int t = 0; t < n; t++) { int id = t; all.add(() -> a[id]++); } for (int r = 0; r < 9; r++) pool.invokeAll(all);`,
    ],
    ["apart", "IntStream.range(0, n).mapToObj(t -> new Thread(() -> a[t]++)).forEach(Thread::start);"],
    ["apart", FORK, task("lo, mid", "mid, hi")],
    ["same", FORK, task("lo, mid", "mid, hi", "i <= hi")],
    ["apart", FORK, task("lo, mid", "mid + 1, hi", "i <= hi")],
  ])("%s: %s", async (expected, body, members) => {
    expect(await verdictOf(body, members)).toBe(expected);
  });

  const STARTS =
    "Thread[] all = new Thread[n]; for (int t = 0; t < n; t++) { int id = t; all[t] = new Thread(() -> a[id]++); all[t].start(); }";
  it.each([
    ["apart", each("a[id]++;", "a[t]++;")],
    ["same", `for (int t = 0; t < n; t++) { int id = t; ${run("a[id]++;")} a[t]++; }`],
    ["apart", `${each("a[id + 1]++;")} a[0]++;`],
    ["apart", `${STARTS} for (int t = 0; t < n; t++) { all[t].join(); a[t]++; }`],
    ["unknown", `${STARTS} for (int t = 0; t < n; t++) { all[0].join(); a[t]++; }`],
    ["same", `${STARTS} for (int t = 0; t < n; t++) { a[t]++; all[t].join(); }`],
  ])("%s, with the main thread: %s", async (expected, body) => {
    expect(await verdictOf(body, "", true)).toBe(expected);
  });
});

describe("random indices", () => {
  const oneOf = (text) => fc.constantFrom(...text.split(", "));
  const ends =
    "id, id + 1, 2 * id, id * size, id * size + 1, (id + 1) * size, id * size / n, (id + 1) * size / n, n - id, id % 2";
  const loop = fc.record({
    from: oneOf(`0, ${ends}`),
    test: oneOf("<, <, <="),
    to: oneOf(`1, 2, size, n, ${ends}`),
    step: oneOf("1, 1, 2, n, size"),
    index: oneOf(
      "i, i, i, i + 1, id, 2 * id + i, id * size + i, i * n + id, (id + 1) % n, id % 3, id - i, i / 2",
    ),
  });
  const textOf = ({ from, test, to, step, index }, use) =>
    `for (let i = ${from}; i ${test} ${to}; i += ${step}) ${use(index)};`;

  function overlap(loops) {
    const text = loops.map((each) => textOf(each, (index) => `use(${index})`)).join("");
    const runs = new Function("id", "n", "size", "use", text.replace(/\/ (\w)/g, "/ $1 >> 0"));
    return [2, 3, 5].some((n) =>
      [1, 2, 7].some((size) => {
        const users = new Map();
        let isShared = false;
        for (let id = 0; id < n; id++)
          runs(id, n, size, (at) => {
            isShared ||= (users.get(at) ?? id) !== id;
            users.set(at, id);
          });
        return isShared;
      }),
    );
  }

  it("are apart only if no two threads use the same one", async () => {
    const cases = fc.sample(fc.array(loop, { minLength: 1, maxLength: 2 }), {
      seed: 7,
      numRuns: scaled(250),
    });
    let apart = 0;
    for (const loops of cases) {
      const body = loops.map((each) => textOf(each, (index) => `a[${index}]++`)).join("");
      if ((await verdictOf(each(body.replaceAll("let", "int")))) !== "apart") continue;
      apart++;
      expect(overlap(loops), body).toBe(false);
    }
    expect(apart).toBeGreaterThan(scaled(12));
  });
});
