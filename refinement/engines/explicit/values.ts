// What a register or a byte of memory can hold in the search, and the numbers by which states store it.
import type { Term } from "../../../cpds/program/terms.js";
import { LimitReached, setOption } from "../../../cpds/reason.js";

/** An address that is known only as an offset from an object, so that states do not depend on where objects lie. */
export class Pointer {
  /** Its box, once it has one. */
  box = -1;
  constructor(
    readonly object: number,
    readonly offset: number | Term,
  ) {}
}

/** Codes of bytes among which is a part of a pointer. They can be stored again without asking for its address. */
export class Bytes {
  constructor(readonly codes: readonly number[]) {}
}

/** A known integer is taken as signed, and is a number where that is exact. A term is over symbols, and no constant. */
export type Value = number | bigint | Pointer | Bytes | Term;

export const isKnown = (value: Value): value is number | bigint => typeof value !== "object";

export function integerOf(bits: bigint, width: number): number | bigint {
  const value = BigInt.asIntN(width, bits);
  return Number.isSafeInteger(Number(value)) ? Number(value) : value;
}

/** What a part of a state refers to. Static objects are left out, as they are always there. */
export interface References {
  readonly objects: readonly number[];
  readonly symbols: readonly Term[];
}

export const NO_REFERENCES: References = { objects: [], symbols: [] };

export function united(parts: readonly References[]): References {
  const some = parts.filter((part) => part !== NO_REFERENCES);
  if (some.length < 2) return some[0] ?? NO_REFERENCES;
  return {
    objects: [...new Set(some.flatMap(({ objects }) => objects))],
    symbols: [...new Set(some.flatMap(({ symbols }) => symbols))],
  };
}

/** The code of a byte is its value, UNSET, or the place of the byte in a box. */
export const UNSET = -1;
const FIRST_BOXED_CODE = 256;
export const WIDEST_BOX = 16;
export const isBoxed = (code: number) => code >= FIRST_BOXED_CODE;
export const codeOf = (box: number, index: number) => FIRST_BOXED_CODE + box * WIDEST_BOX + index;
export const boxIn = (code: number) => (code - FIRST_BOXED_CODE) >> 4;
export const indexIn = (code: number) => code & (WIDEST_BOX - 1);

const MOST_BOXES = 2 ** 23;
const FIRST_BOXED_WORD = -(2 ** 31);

/** Numbers the values that are no small integers. */
export class Boxes {
  readonly values: Value[] = [];
  readonly references: References[] = [];
  private readonly numbers = new Map<unknown, number>();
  private readonly pointers: Map<number | Term, number>[] = [];

  constructor(
    private readonly firstDynamic: number,
    private readonly symbolsIn: (term: Term) => readonly Term[],
  ) {}

  boxOf(value: Value): number {
    if (!(value instanceof Pointer))
      return this.find(this.numbers, value instanceof Bytes ? value.codes.join() : value, value);
    if (value.box < 0) {
      this.pointers[value.object] ??= new Map();
      value.box = this.find(this.pointers[value.object], value.offset, value);
    }
    return value.box;
  }

  /** The value as one 32-bit word. What it refers to is added to `found`. */
  wordOf(value: Value, found: References[]): number {
    if (typeof value === "number" && value >= FIRST_BOXED_WORD + MOST_BOXES && value < 2 ** 31) return value;
    const box = this.boxOf(value);
    found.push(this.references[box]);
    return FIRST_BOXED_WORD + box;
  }

  referencesIn(codes: Iterable<number>): References {
    const found: References[] = [];
    for (const code of codes) {
      const references = isBoxed(code) ? this.references[boxIn(code)] : NO_REFERENCES;
      if (references !== found.at(-1)) found.push(references);
    }
    return united(found);
  }

  referencesOf(value: Value): References {
    return isKnown(value) ? NO_REFERENCES : this.references[this.boxOf(value)];
  }

  private find<Key>(numbers: Map<Key, number>, key: Key, value: Value): number {
    let box = numbers.get(key);
    if (box !== undefined) return box;
    if (this.values.length === MOST_BOXES)
      throw new LimitReached("size", "the search met too many different values", setOption("unwind"));
    this.references.push(this.newReferences(value));
    box = this.values.push(value) - 1;
    numbers.set(key, box);
    return box;
  }

  private newReferences(value: Value): References {
    if (isKnown(value)) return NO_REFERENCES;
    if (value instanceof Bytes) return this.referencesIn(value.codes);
    if (!(value instanceof Pointer)) return { objects: [], symbols: this.symbolsIn(value) };
    const objects = value.object >= this.firstDynamic ? [value.object] : [];
    const symbols = typeof value.offset === "number" ? [] : this.symbolsIn(value.offset);
    return objects.length + symbols.length > 0 ? { objects, symbols } : NO_REFERENCES;
  }
}
