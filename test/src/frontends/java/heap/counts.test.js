import { describe, expect, it } from "vitest";
import { sum } from "../../../../../src/frontends/java/heap/counts.ts";
import { heapOf } from "../../../../support/java-facts.js";

const N = "int n = Integer.parseInt(args[0]);";
const latch = (count) => `CountDownLatch l = new CountDownLatch(${count});`;
const START = "new Thread(() -> l.countDown()).start();";
const LIST = "List<Integer> all = new ArrayList<>();";
const WORKER = `static class W extends Thread { final CountDownLatch l; private int k;
  W(CountDownLatch l, int k) { this.l = l; this.k = k; } int k() { return k; }
  public void run() { for (int i = 0; i < k(); i++) l.countDown(); } }`;

/** How the latch's count compares with the calls of countDown. */
async function compared(body, members) {
  const { heap, facts, nodes } = await heapOf(body, members);
  const count = facts.values.argumentOf(heap.objects.find((object) => object.isA("CountDownLatch")));
  const calls = nodes.filter(({ node }) => node.name === "countDown");
  const runs = sum(calls.map(({ node, context }) => facts.counts.runsOf(node, context)));
  if (!count || !runs) return "unknown";
  if (count.equals(runs.bound)) return runs.isExact ? "equal" : "enough";
  return count.isLessThan(runs.bound) ? "less" : "unknown";
}

describe("a latch's count and its calls of countDown", () => {
  it.each([
    ["equal", `${latch(2)} ${START} ${START}`],
    ["less", `${latch(1)} for (int i = 0; i < 2; i++) ${START}`],
    ["equal", `${N} ${latch("n")} for (int i = 1; i <= n; ++i) ${START}`],
    ["less", `${N} ${latch("n")} for (int i = 0; i <= n; i++) ${START}`],
    ["equal", `${N} ${latch("n")} for (int i = n; i > 0; i--) ${START}`],
    ["equal", `${N} ${latch("n")} int i = 0; while (n > i) { ${START} i += 1; }`],
    ["equal", `${latch(4)} for (int i = 0; i < 10; i += 3) ${START}`],
    ["equal", `${N} ${latch("n * 2")} for (int i = 0; i < n; i++) for (int j = 0; j < 2; j++) ${START}`],
    ["equal", `${latch("args.length")} for (String s : args) ${START}`],
    [
      "equal",
      `${N} Thread[] all = new Thread[n]; ${latch("n")} for (int i = 0; i < all.length; i++) ${START}`,
    ],
    ["equal", `int[] all = {4, 5, 6}; ${latch(3)} for (int each : all) ${START}`],
    ["equal", `int n = 4; if (args.length > 0) n = 8; ${latch("n")} for (int i = 0; i < n; i++) ${START}`],
    ["unknown", `int n = 4; ${latch("n")} n++; for (int i = 0; i < n; i++) ${START}`],
    ["unknown", `${latch(4)} for (int i = 0; i < 4; i++) { ${START} if (args.length > 0) i--; }`],
    ["unknown", `${latch(4)} int i = 0; while (i < 4) { ${START} if (args.length > 0) continue; i++; }`],
    ["unknown", `${latch(4)} int i = 0; if (args.length > 0) i = -2; for (; i < 4; i++) ${START}`],
    ["enough", `${latch(4)} for (int i = 0; i < 4; i++) if (args.length > i) ${START}`],
    ["enough", `${latch(4)} for (int i = 0; i < 4; i++) { ${START} if (args.length > i) break; }`],
    ["equal", `${N} ${latch("n")} IntStream.range(0, n).forEach(i -> { ${START} });`],
    ["equal", `${N} ${latch("n")} IntStream.range(0, n).parallel().forEach(i -> l.countDown());`],
    [
      "equal",
      `${N} ${latch("n")} ExecutorService p = Executors.newCachedThreadPool(); for (int i = 0; i < n; i++) p.execute(l::countDown);`,
    ],
    [
      "equal",
      `${latch("K + 1")} for (int i = 0; i < K; i++) ${START} l.countDown();`,
      "static final int K = 3;",
    ],
    ["equal", `k = args.length; ${latch("k")} for (int i = 0; i < k; i++) ${START}`, "static int k;"],
    ["unknown", `${latch("k")} k = args.length; for (int i = 0; i < k; i++) ${START}`, "static int k;"],
    ["equal", `${N} ${latch("3 * n")} for (int i = 0; i < 3; i++) new W(l, n).start();`, WORKER],
    ["unknown", `${latch(3)} for (int i = 0; i < 3; i++) new W(l, i).start();`, WORKER],
    [
      "equal",
      `${N} ${LIST} for (int i = 0; i < n; i++) all.add(i); ${latch("n")} for (int each : all) ${START}`,
    ],
    ["equal", `${LIST} all.addAll(List.of(1, 2)); ${latch("all.size()")} all.forEach(each -> { ${START} });`],
    ["unknown", `${LIST} ${latch("all.size()")} all.add(1); for (int each : all) ${START}`],
    ["unknown", `${latch("all.size()")} all.add(1); for (int each : all) ${START}`, `static ${LIST}`],
    [
      "unknown",
      `A.k = args.length; B.k = 9; A.k++; B.k++; ${latch("A.k")} for (int i = 0; i < B.k; i++) ${START}`,
      "static class A { static int k; } static class B { static int k; }",
    ],
    ["unknown", `${latch(1)} f(l);`, "static void f(CountDownLatch l) { l.countDown(); f(l); }"],
    [
      "unknown",
      `${latch("f()")} int n = f(); for (int i = 0; i < n; i++) ${START}`,
      "static int c; static int f() { return ++c; }",
    ],
  ])("%s: %s", async (expected, body, members) => {
    expect(await compared(body, members)).toBe(expected);
  });

  it("counts within one thread, and the threads", async () => {
    const { heap, facts, nodes } = await heapOf(
      `${latch(6)} for (int i = 0; i < 3; i++) new W(l, 2).start();`,
      WORKER,
    );
    const [thread] = heap.library.threads.values();
    const { node, context } = nodes.find((each) => each.node.name === "countDown");
    expect(facts.counts.threadsOf(thread).bound.constant).toBe(3);
    expect(facts.counts.runsWithin(node, context, thread).bound.constant).toBe(2);
  });
});
