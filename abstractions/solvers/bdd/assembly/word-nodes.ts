// A word node stands for low ∪ letter·high, where the letters that start `low` are larger.
// It knows the lengths of its shortest and longest word, which end most recursions early.
import { LENGTHS_BYTES, lengthsBase } from "./layout";
import { intern, label } from "./table";

export const NO_WORDS: u32 = 0;
export const EMPTY_WORD: u32 = 1;
/** Longer than any word, which needs a node for each letter. */
export const UNBOUNDED: u32 = 1 << 30;
/** Keeps the labels of letters apart from those of variables, whose nodes have no lengths. */
const LETTER: u32 = 1 << 24;

export function shortest(words: u32): u32 {
  return load<u32>(lengthsBase + words * LENGTHS_BYTES);
}

export function longest(words: u32): u32 {
  return load<u32>(lengthsBase + words * LENGTHS_BYTES, 4);
}

export function createWordTerminals(): void {
  store<u32>(lengthsBase + NO_WORDS * LENGTHS_BYTES, UNBOUNDED);
}

export function wordNode(letterLabel: u32, others: u32, rest: u32): u32 {
  if (rest === NO_WORDS) return others;
  const node = intern(letterLabel, others, rest);
  const lengths = lengthsBase + node * LENGTHS_BYTES;
  store<u32>(lengths, min(shortest(others), shortest(rest) + 1));
  store<u32>(lengths, max(longest(others), longest(rest) + 1), 4);
  return node;
}

export function letter(value: u32): u32 {
  return wordNode(value | LETTER, NO_WORDS, EMPTY_WORD);
}

export function firstLetter(words: u32): u32 {
  return label(words) & ~LETTER;
}
