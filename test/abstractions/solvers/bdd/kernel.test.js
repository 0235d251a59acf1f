import fc from "fast-check";
import { expect, test, vi } from "vitest";
import { FALSE, Functions } from "../../../../abstractions/solvers/bdd/functions.js";
import { Kernel } from "../../../../abstractions/solvers/bdd/kernel.js";
import { Words } from "../../../../abstractions/solvers/bdd/words.js";
import { Budget, MEGABYTE } from "../../../../cpds/budget.js";
import { LimitReached } from "../../../../cpds/reason.js";
import { setOf, sorted, stringsOf, wordOf } from "./explicit-words.js";

const range = (length) => Array.from({ length }, (_, index) => index);

function fresh({ limits, maxNodes } = {}) {
  const budget = new Budget(limits);
  const kernel = new Kernel(budget, { maxNodes });
  return { budget, kernel, words: new Words(kernel), bdds: new Functions(kernel) };
}

function limitOf(action) {
  try {
    action();
  } catch (error) {
    if (error instanceof LimitReached) return error.limit;
    throw error;
  }
  return "none";
}

/** Two numbers differ; with one's bits all before the other's, that takes over 2^bits nodes. */
function differ(bdds, bits) {
  return range(bits).reduce((f, v) => bdds.or(f, bdds.xor(bdds.variable(v), bdds.variable(bits + v))), FALSE);
}

test("a collection keeps the roots of both views and frees the rest", () => {
  const { kernel, words, bdds } = fresh();
  const word = wordOf(words, [1, 2, 3]);
  const cube = bdds.cube([1, 2]);
  const garbage = differ(bdds, 16);
  const before = kernel.nodes;
  kernel.collect(() => [word, cube]);
  expect([kernel.nodes, kernel.peakNodes]).toEqual([5, before]);
  expect(() => bdds.not(garbage)).toThrow("collected");
  expect([wordOf(words, [1, 2, 3]), bdds.cube([1, 2])]).toEqual([word, cube]);
  expect(bdds.count(differ(bdds, 16), bdds.cube(range(32)))).toBe(2n ** 32n - 2n ** 16n);
  expect(stringsOf(words, word)).toEqual(["123"]);
});

test("a safe point asks for no roots until a collection is due, and not again right after it", () => {
  const { kernel, bdds } = fresh();
  let live = differ(bdds, 4);
  const roots = vi.fn(() => [live]);
  kernel.collect(roots);
  expect(roots).toHaveBeenCalledTimes(0);
  live = differ(bdds, 16);
  kernel.collect(roots);
  kernel.collect(roots);
  expect(roots).toHaveBeenCalledTimes(1);
});

test("roots that throw leave the table whole", () => {
  const { kernel, words } = fresh();
  const set = setOf(words, ["01", "2"]);
  expect(() => kernel.collectNow([set, 12345])).toThrow("does not exist");
  expect(setOf(words, ["2", "01"])).toBe(set);
});

test("sets stay right through many collections in a small table", () => {
  const { kernel, words } = fresh({ maxNodes: 600 });
  const strings = fc.array(fc.stringMatching(/^[0-3]{0,3}$/), { minLength: 1, maxLength: 4 });
  let [set, expected] = [setOf(words, [""]), [""]];
  for (const more of fc.sample(strings, { seed: 4, numRuns: 1500 })) {
    set = words.concatClipped(setOf(words, more), set, 2, 1);
    const all = more.flatMap((u) => expected.map((v) => u + v));
    expected = sorted(all.map((word) => (word.length > 3 ? word.slice(0, 2) + word.at(-1) : word)));
    kernel.collect(() => [set]);
    expect(stringsOf(words, set)).toEqual(expected);
  }
  expect(kernel.collections).toBeGreaterThan(5);
});

test("the node limit is exact, and a collection makes room again", () => {
  const { kernel, words, bdds } = fresh({ maxNodes: 5000 });
  const set = setOf(words, ["01", "2"]);
  expect(limitOf(() => differ(bdds, 14))).toBe("size");
  expect(kernel.nodes).toBe(5000);
  kernel.collect(() => [set]);
  expect(limitOf(() => wordOf(words, range(5000)))).toBe("size");
  kernel.collect(() => [set]);
  expect(stringsOf(words, words.concat(set, set))).toEqual(["0101", "012", "201", "22"]);
});

test("growth asks the budget first", () => {
  const memory = { megabytes: 1, bytesInUse: () => 0 };
  const { kernel, bdds } = fresh({ limits: { memory } });
  expect(limitOf(() => differ(bdds, 16))).toBe("memory");
  expect(kernel.nodes * 16).toBeLessThan(MEGABYTE);
  memory.megabytes = 100;
  expect(bdds.count(differ(bdds, 16), bdds.cube(range(32)))).toBe(2n ** 32n - 2n ** 16n);
});

test("an operation that is interrupted again and again still ends with the right answer", () => {
  const { budget, words } = fresh();
  const letters = range(30_000).map((index) => index % 7);
  const word = wordOf(words, letters);
  let interruptions = 0;
  for (let allowed = 1; ; allowed++) {
    let charges = 0;
    budget.charge = () => {
      if (++charges === allowed) throw new LimitReached("cancelled", "");
    };
    if (limitOf(() => words.concatClipped(word, word, 20_000, 20_000)) === "none") break;
    interruptions++;
  }
  budget.charge = () => {};
  expect(interruptions).toBeGreaterThan(5);
  const kept = [...letters.slice(0, 20_000), ...letters.slice(-20_000)];
  expect(words.concatClipped(word, word, 20_000, 20_000)).toBe(wordOf(words, kept));
});

test("cancellation reaches into a BDD operation", () => {
  const controller = new AbortController();
  const { bdds } = fresh({ limits: { signal: controller.signal } });
  const large = differ(bdds, 14);
  controller.abort();
  expect(limitOf(() => bdds.not(large))).toBe("cancelled");
});

test("the same calls give the same ids and the same work", () => {
  const [one, other] = [fresh(), fresh()].map(({ budget, kernel, bdds }) => [
    differ(bdds, 13),
    kernel.nodes,
    budget.work,
  ]);
  expect(one).toEqual(other);
  expect(one[2]).toBeGreaterThan(2 ** 13);
});
