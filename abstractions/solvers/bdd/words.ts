import type { Exports, Kernel } from "./kernel.js";

declare const wordSet: unique symbol;

/** A finite set of words. Two sets of one kernel are equal exactly when they are `===`. */
export type WordSet = number & { readonly [wordSet]: true };

export const NO_WORDS = 0 as WordSet;
export const EMPTY_WORD = 1 as WordSet;

const LETTERS = 2 ** 24;
/** Longer than any word that a table can hold. */
const UNBOUNDED = 2 ** 30;

function asLength(length: number): number {
  if (length >= UNBOUNDED) return UNBOUNDED;
  if (!Number.isInteger(length) || length < 0) throw new RangeError(`${length} is not a length`);
  return length;
}

/** Word sets as sequence BDDs: zero-suppressed, with a letter on each node. */
export class Words {
  private readonly wasm: Exports;

  constructor(kernel: Kernel) {
    this.wasm = kernel.wasm;
  }

  letter(letter: number): WordSet {
    if (!Number.isInteger(letter) || letter < 0 || letter >= LETTERS) {
      throw new RangeError(`a letter is an integer from 0 to ${LETTERS - 1}, not ${letter}`);
    }
    return this.wasm.letter(letter) as WordSet;
  }

  /** Adding a first letter costs a step for each smaller one: build wide sets from the largest down. */
  union(a: WordSet, b: WordSet): WordSet {
    return this.wasm.union(a, b) as WordSet;
  }

  /** Copies a and shares b: build long words from their end. */
  concat(a: WordSet, b: WordSet): WordSet {
    return this.wasm.concatClipped(a, b, UNBOUNDED, 0) as WordSet;
  }

  /** Each concatenation longer than `first + last` keeps only its `first` first and `last` last letters. */
  concatClipped(a: WordSet, b: WordSet, first: number, last: number): WordSet {
    return this.wasm.concatClipped(a, b, asLength(first), asLength(last)) as WordSet;
  }

  /** The words of exactly this many letters. */
  ofLength(a: WordSet, length: number): WordSet {
    return this.wasm.ofLength(a, asLength(length)) as WordSet;
  }

  hasEmptyWord(a: WordSet): boolean {
    return this.wasm.hasEmptyWord(a) !== 0;
  }

  /** Each first letter, ascending, with what may follow it. */
  branches(a: WordSet): [letter: number, rest: WordSet][] {
    const { wasm } = this;
    const branches: [number, WordSet][] = [];
    for (let node = wasm.checked(a); node > EMPTY_WORD; node = wasm.low(node)) {
      branches.push([wasm.firstLetter(node), wasm.high(node) as WordSet]);
    }
    return branches;
  }
}
