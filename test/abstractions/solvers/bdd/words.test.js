import fc from "fast-check";
import { expect, test } from "vitest";
import { Kernel } from "../../../../abstractions/solvers/bdd/kernel.js";
import { EMPTY_WORD, NO_WORDS, Words } from "../../../../abstractions/solvers/bdd/words.js";
import { Budget } from "../../../../cpds/budget.js";
import { scaled } from "../../../support/scale.js";
import { setOf, sorted, stringsOf, wordOf } from "./explicit-words.js";

const strings = fc.array(fc.string({ unit: fc.constantFrom("0", "1", "2"), maxLength: 6 }), { maxLength: 7 });
const bound = fc.integer({ min: 0, max: 4 });
const range = (length) => Array.from({ length }, (_, index) => index);
const products = (a, b) => a.flatMap((u) => b.map((v) => u + v));

function fresh() {
  const budget = new Budget();
  return { budget, words: new Words(new Kernel(budget)) };
}

function expectSet(words, set, expected) {
  expect(stringsOf(words, set)).toEqual(sorted(expected));
  expect(set).toBe(setOf(words, expected));
}

test("union, concat and ofLength agree with explicit sets", () => {
  const { words } = fresh();
  let ambiguous = 0;
  fc.assert(
    fc.property(strings, strings, bound, (a, b, length) => {
      const [x, y] = [setOf(words, a), setOf(words, b)];
      const all = products(sorted(a), sorted(b));
      expectSet(words, words.union(x, y), [...a, ...b]);
      expectSet(words, words.concat(x, y), all);
      expectSet(
        words,
        words.ofLength(words.concat(x, y), length),
        all.filter((word) => word.length === length),
      );
      if (sorted(all).length < all.length) ambiguous++;
    }),
    { seed: 1, numRuns: scaled(2000) },
  );
  expect(ambiguous).toBeGreaterThan(scaled(50));
});

test.each([
  ["prefixes", bound, fc.constant(0)],
  ["suffixes", fc.constant(0), bound],
  ["both ends", bound, bound],
])("concatClipped agrees with explicit sets when it keeps %s", (_, firsts, lasts) => {
  const { words } = fresh();
  let mixed = 0;
  fc.assert(
    fc.property(strings, strings, firsts, lasts, (a, b, first, last) => {
      const isLong = (word) => word.length > first + last;
      const clip = (word) => (isLong(word) ? word.slice(0, first) + word.slice(word.length - last) : word);
      const all = products(a, b);
      for (const prepare of [clip, (word) => word]) {
        const [x, y] = [setOf(words, a.map(prepare)), setOf(words, b.map(prepare))];
        expectSet(words, words.concatClipped(x, y, first, last), all.map(clip));
      }
      if (all.some(isLong) && !all.every(isLong)) mixed++;
    }),
    { seed: 2, numRuns: scaled(2000) },
  );
  expect(mixed).toBeGreaterThan(scaled(400));
});

test("words of 100,000 letters", () => {
  const { words } = fresh();
  const n = 100_000;
  const letters = range(n).map((index) => (index * index) % 101);
  const word = wordOf(words, letters);
  const twice = [...letters, ...letters];
  expect(words.concat(word, word)).toBe(wordOf(words, twice));
  for (const [first, last] of [
    [n + 5, 0],
    [0, n + 5],
    [n / 2, n / 2],
  ]) {
    const kept = [...twice.slice(0, first), ...twice.slice(2 * n - last)];
    expect(words.concatClipped(word, word, first, last)).toBe(wordOf(words, kept));
  }
  expect(words.ofLength(words.union(word, words.concat(word, word)), n)).toBe(word);
});

test("alphabets of 100,000 letters", () => {
  const { words } = fresh();
  const letters = range(100_000);
  const any = letters.reduceRight((set, letter) => words.union(set, words.letter(letter)), NO_WORDS);
  const optional = words.union(any, EMPTY_WORD);
  const pairs = words.concat(any, any);
  expect(words.branches(pairs)).toEqual(letters.map((letter) => [letter, any]));
  expect(words.ofLength(words.concat(optional, optional), 2)).toBe(pairs);
  expect(words.concatClipped(optional, any, 1, 0)).toBe(any);
  expect(words.concatClipped(any, optional, 0, 1)).toBe(any);
  expect(words.concatClipped(pairs, pairs, 1, 1)).toBe(pairs);
});

function counterLetters(words) {
  const anyOf = (letters) =>
    letters.map((letter) => words.letter(letter)).reduce((a, b) => words.union(a, b));
  return [anyOf(range(10)), anyOf(range(10).map((letter) => letter + 10))];
}

test("the prefixes of a counter's language are closed under the product, in polynomial work", () => {
  const { words, budget } = fresh();
  const [up, down] = counterLetters(words);
  const k = 100;
  // What may follow at each depth when `room` letters are left.
  let atDepth = range(k + 1).map(() => EMPTY_WORD);
  for (let room = 1; room <= k; room++) {
    const next = atDepth;
    atDepth = range(k + 1 - room).map((depth) =>
      words.union(
        words.concat(up, next[depth + 1]),
        depth ? words.concat(down, next[depth - 1]) : EMPTY_WORD,
      ),
    );
  }
  const [balanced] = atDepth;
  expect(words.concatClipped(balanced, balanced, k, 0)).toBe(balanced);
  expect(words.ofLength(balanced, 2)).toBe(words.concat(up, down));
  expect(budget.work).toBeLessThan(10 * k ** 3);
});

test.each([
  [100, 0],
  [0, 100],
  [50, 50],
])("nested calls, clipped to %i and %i letters, reach their fixed point", (first, last) => {
  const { words } = fresh();
  const [up, down] = counterLetters(words);
  const times = (a, b) => words.concatClipped(a, b, first, last);
  let nested = EMPTY_WORD;
  for (let before; before !== nested; ) {
    before = nested;
    nested = words.union(nested, times(times(up, nested), down));
  }
  const power = (set, n) => range(n).reduce((rest) => words.concat(set, rest), EMPTY_WORD);
  const byDepth = range(101).map((n) => times(power(up, n), power(down, n)));
  expect(nested).toBe(byDepth.reduce((a, b) => words.union(a, b)));
});

test("a union with far more subproblems than nodes does not outrun the cache", () => {
  const { words, budget } = fresh();
  const digits = 60;
  // Binary numerals, each followed by what `ending` gives for its remainder.
  const numerals = (modulus, ending) => {
    let rests = range(modulus).map(ending);
    for (const _ of range(digits)) {
      const after = (remainder, digit) =>
        words.concat(words.letter(digit), rests[(2 * remainder + digit) % modulus]);
      rests = range(modulus).map((remainder) => words.union(after(remainder, 0), after(remainder, 1)));
    }
    return rests[0];
  };
  const all = numerals(101, (remainder) => words.union(EMPTY_WORD, words.letter(2 + remainder)));
  const some = numerals(97, (remainder) => (remainder % 3 ? EMPTY_WORD : NO_WORDS));
  const subproblems = 2 * digits * 101 * 97;
  budget.charge = (work) => {
    budget.work += work;
    expect(budget.work).toBeLessThan(10 * subproblems);
  };
  expect(words.union(all, some)).toBe(all);
  expect(budget.work).toBeGreaterThan(subproblems / 2);
});

test("letters and lengths out of range are refused", () => {
  const { words } = fresh();
  expect(words.branches(words.letter(2 ** 24 - 1))).toEqual([[2 ** 24 - 1, EMPTY_WORD]]);
  for (const letter of [-1, 0.5, 2 ** 24]) expect(() => words.letter(letter)).toThrow(RangeError);
  expect(() => words.ofLength(EMPTY_WORD, -1)).toThrow(RangeError);
  expect(words.ofLength(EMPTY_WORD, 2 ** 32)).toBe(NO_WORDS);
  expect(words.concatClipped(words.letter(1), words.letter(2), Infinity, Infinity)).toBe(
    wordOf(words, [1, 2]),
  );
});
