// Takes back changes to a state, and keeps a hash of it.
import type { Value } from "./values.js";

export interface Mark {
  readonly length: number;
  readonly low: number;
  readonly high: number;
}

function mix(hash: number, word: number, factor: number): number {
  const product = Math.imul(hash ^ word, factor);
  const again = Math.imul(product ^ (product >>> 15), 0x2c1b3c6d);
  return again ^ (again >>> 13);
}

/** The hash is the exclusive or of those of the facts that hold, so each change costs the same. */
export class Trail {
  private readonly undos: (() => void)[] = [];
  /** Nothing before the first mark can be undone, so it is not kept. */
  private isMarked = false;
  private low = 0;
  private high = 0;

  get hash(): number {
    return (this.high >>> 11) * 2 ** 32 + (this.low >>> 0);
  }

  /** Adds a fact to the hash, or takes it out again. The words have 32 bits. */
  toggle(words: number[], value?: Value): void {
    if (value) {
      words.push(value.object?.thread ?? -1, value.object?.serial ?? -1, value.guess ? 1 : 0);
      let rest = value.bits;
      for (; rest > 0xffffffffn; rest >>= 32n) words.push(Number(rest & 0xffffffffn));
      words.push(Number(rest));
    }
    let low = 0x243f6a88;
    let high = 0x13198a2e;
    for (const word of words) {
      low = mix(low, word, 0x9e3779b1);
      high = mix(high, word, 0x85ebca77);
    }
    this.low ^= low;
    this.high ^= high;
  }

  onUndo(undo: () => void): void {
    if (this.isMarked) this.undos.push(undo);
  }

  set<T, K extends keyof T>(holder: T, key: K, value: T[K]): void {
    const old = holder[key];
    holder[key] = value;
    this.onUndo(() => {
      holder[key] = old;
    });
  }

  push<T>(list: T[], item: T): void {
    list.push(item);
    this.onUndo(() => list.pop());
  }

  mark(): Mark {
    this.isMarked = true;
    return { length: this.undos.length, low: this.low, high: this.high };
  }

  undo({ length, low, high }: Mark): void {
    while (this.undos.length > length) this.undos.pop()?.();
    this.low = low;
    this.high = high;
  }
}

/** The first word of each kind of fact. */
export const FACT = { object: 0, byte: 1, stretch: 2, register: 3, frame: 4, thread: 5 } as const;
