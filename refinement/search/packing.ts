// Vectors of small numbers as few 32-bit words.

/** V8 does not optimise a function for many more entries than this. */
const MOST_UNROLLED = 1500;

type Pack = (vector: Int32Array, words: Int32Array) => void;
type Unpack = (words: Int32Array, offset: number, vector: Int32Array) => void;

export class Packing {
  /** In words. */
  readonly width: number;
  /** For each word, the entry after its last. */
  private readonly ends: number[] = [0];
  private readonly shiftOf: Int32Array;
  private readonly maskOf: Int32Array;

  /** `ranges` bounds each entry of a vector from above. */
  constructor(ranges: readonly number[]) {
    this.shiftOf = new Int32Array(ranges.length);
    this.maskOf = new Int32Array(ranges.length);
    let [word, used] = [0, 0];
    ranges.forEach((range, entry) => {
      const bits = 32 - Math.clz32(range - 1);
      if (used + bits > 32) [word, used] = [word + 1, 0];
      this.ends[word] = entry + 1;
      this.shiftOf[entry] = used;
      this.maskOf[entry] = 2 ** bits - 1;
      used += bits;
    });
    this.width = word + 1;
  }

  pack: Pack = (vector, words) => {
    const { width, ends, shiftOf } = this;
    for (let word = 0, entry = 0; word < width; word++) {
      let bits = 0;
      for (const end = ends[word]; entry < end; entry++) bits |= vector[entry] << shiftOf[entry];
      words[word] = bits;
    }
  };

  unpack: Unpack = (words, offset, vector) => {
    const { width, ends, shiftOf, maskOf } = this;
    for (let word = 0, entry = 0; word < width; word++) {
      const bits = words[offset + word];
      for (const end = ends[word]; entry < end; entry++)
        vector[entry] = (bits >> shiftOf[entry]) & maskOf[entry];
    }
  };

  /** Replaces both by code without loops, which pays in a long search. */
  unroll(): void {
    const { ends, shiftOf, maskOf } = this;
    if (shiftOf.length > MOST_UNROLLED) return;
    const words = ends.map((end, word) => [...shiftOf.keys()].slice(ends[word - 1] ?? 0, end));
    const packs = words.map(
      (entries, word) => `w[${word}] = 0${entries.map((at) => ` | v[${at}] << ${shiftOf[at]}`).join("")};`,
    );
    const unpacks = words.map(
      (entries, word) =>
        `b = w[o + ${word}];${entries.map((at) => ` v[${at}] = b >> ${shiftOf[at]} & ${maskOf[at]};`).join("")}`,
    );
    this.pack = new Function("v, w", packs.join("\n")) as Pack;
    this.unpack = new Function("w, o, v", `let b;\n${unpacks.join("\n")}`) as Unpack;
  }
}
