import { EMPTY_WORD, NO_WORDS } from "../../../../abstractions/solvers/bdd/words.js";

export function wordOf(words, letters) {
  return letters.reduceRight((rest, letter) => words.concat(words.letter(letter), rest), EMPTY_WORD);
}

/** The word set of strings of digits. */
export function setOf(words, strings) {
  return strings.reduce((set, string) => words.union(set, wordOf(words, [...string].map(Number))), NO_WORDS);
}

/** The strings of digits in a word set, in the order of its branches. */
export function stringsOf(words, set) {
  const longer = words
    .branches(set)
    .flatMap(([letter, rest]) => stringsOf(words, rest).map((s) => letter + s));
  return words.hasEmptyWord(set) ? ["", ...longer] : longer;
}

export function sorted(strings) {
  return [...new Set(strings)].sort();
}
