// The bytes of one object. They are sparse, since an object, a fill or a copy may be huge.
import { FACT, type Trail } from "./trail.js";
import type { MemoryObject, Value } from "./values.js";

/** Null is unset. */
export type Byte = Value | null;

interface Stretch {
  readonly from: number;
  readonly to: number;
  readonly byte: Byte;
}

/** A fill or a copy of up to so many bytes goes byte by byte. */
const FEW_BYTES = 256;

export class Contents {
  private readonly bytes = new Map<number, Byte>();
  /** What lies under `bytes`. A later one covers an earlier one. */
  stretches: readonly Stretch[] = [];

  constructor(
    private readonly trail: Trail,
    private readonly owner: MemoryObject,
    private readonly initial: Byte,
  ) {}

  get(offset: number): Byte {
    const byte = this.bytes.get(offset);
    return byte === undefined ? this.under(offset) : byte;
  }

  private under(offset: number): Byte {
    for (let index = this.stretches.length - 1; index >= 0; index--) {
      const { from, to, byte } = this.stretches[index];
      if (from <= offset && offset < to) return byte;
    }
    return this.initial;
  }

  set(offset: number, byte: Byte): void {
    const under = this.under(offset);
    const isSame =
      byte?.bits === under?.bits && byte?.object === under?.object && byte?.guess === under?.guess;
    this.replace(offset, isSame ? undefined : byte);
  }

  private replace(offset: number, byte: Byte | undefined): void {
    const old = this.bytes.get(offset);
    if (old === byte) return;
    const { thread, serial } = this.owner;
    const put = (each?: Byte) =>
      each === undefined ? this.bytes.delete(offset) : this.bytes.set(offset, each);
    for (const each of [old, byte])
      if (each !== undefined)
        this.trail.toggle([FACT.byte, thread, serial, offset, offset / 2 ** 32], each ?? undefined);
    put(byte);
    this.trail.onUndo(() => put(old));
  }

  private setStretches(stretches: readonly Stretch[]): void {
    const { thread, serial } = this.owner;
    for (const list of [this.stretches, stretches])
      list.forEach(({ from, to, byte }, index) => {
        this.trail.toggle([FACT.stretch, thread, serial, index, from, to], byte ?? undefined);
      });
    this.trail.set<Contents, "stretches">(this, "stretches", stretches);
  }

  private entriesIn(from: number, to: number): [number, Byte][] {
    return [...this.bytes].filter(([offset]) => from <= offset && offset < to);
  }

  fill(from: number, size: number, byte: Byte): void {
    const to = from + size;
    if (size <= FEW_BYTES) {
      for (let offset = from; offset < to; offset++) this.set(offset, byte);
      return;
    }
    for (const [offset] of this.entriesIn(from, to)) this.replace(offset, undefined);
    this.setStretches([
      ...this.stretches.filter((old) => old.from < from || old.to > to),
      { from, to, byte },
    ]);
  }

  copy(target: number, source: Contents, from: number, size: number): void {
    if (size <= FEW_BYTES) {
      const bytes = Array.from({ length: size }, (_, index) => source.get(from + index));
      for (const [index, byte] of bytes.entries()) this.set(target + index, byte);
      return;
    }
    const shift = target - from;
    const entries = source.entriesIn(from, from + size);
    const moved = source.stretches
      .map((old) => ({
        ...old,
        from: Math.max(old.from, from) + shift,
        to: Math.min(old.to, from + size) + shift,
      }))
      .filter((stretch) => stretch.from < stretch.to);
    this.fill(target, size, source.initial);
    this.setStretches([...this.stretches, ...moved]);
    for (const [offset, byte] of entries) this.set(offset + shift, byte);
  }

  clear(): void {
    for (const offset of [...this.bytes.keys()]) this.replace(offset, undefined);
    if (this.stretches.length) this.setStretches([]);
  }

  /** Each byte that was written and not overwritten, at least once. */
  written(): Byte[] {
    const edges = this.stretches.flatMap(({ from, to }) => [from, to]);
    const firstUncovered = (offset: number) => {
      let next = offset;
      while (this.bytes.has(next)) next++;
      return this.under(next);
    };
    return [...this.bytes.values(), ...edges.map(firstUncovered)];
  }
}
