// What a thread knows of memory from its own past and that of its creator.
import { exactly, NOTHING, type Range, unite } from "./ranges.js";

/** Beyond this offset, bytes are never known to be set. */
const MOST_BYTES = 4096;

interface Bytes {
  readonly block: { readonly base: number };
  readonly offset: number;
  readonly size: number;
}

const maskOf = ({ offset, size }: Bytes) =>
  offset + size > MOST_BYTES ? 0n : ((1n << BigInt(size)) - 1n) << BigInt(offset);

export class History {
  static readonly EMPTY = new History(NOTHING, new Map());

  private constructor(
    /** The mutexes that it may hold. */
    private readonly held: Range,
    /** By base: a mask of the bytes that have surely been written since the object began. */
    private readonly written: ReadonlyMap<number, bigint>,
  ) {}

  /** What holds after either. It gives this one if the other changes nothing. */
  join(other: History): History {
    if (other === this) return this;
    const held = unite(this.held, other.held);
    const common = [...this.written].map(
      ([base, mask]) => [base, mask & (other.written.get(base) ?? 0n)] as const,
    );
    const isSame = held === this.held && common.every(([base, mask]) => mask === this.written.get(base));
    return isSame ? this : new History(held, new Map(common.filter(([, mask]) => mask)));
  }

  /** After a call, from the history at its return and that before it. */
  resumed(before: History): History {
    const written = new Map(this.written);
    for (const [base, mask] of before.written) written.set(base, mask | (written.get(base) ?? 0n));
    return new History(this.held, written);
  }

  inherited(): History {
    return new History(NOTHING, this.written);
  }

  mayHold({ block, offset }: Bytes): boolean {
    const numbers = this.held.get(block.base);
    return numbers !== undefined && (numbers.isOpen || numbers.values.has(BigInt(offset)));
  }

  locking({ block, offset }: Bytes): History {
    return new History(unite(this.held, exactly(block.base, BigInt(offset))), this.written);
  }

  unlocking({ block: { base }, offset }: Bytes): History {
    const numbers = this.held.get(base);
    if (!numbers) return this;
    const values = new Set([...numbers.values].filter((each) => each !== BigInt(offset)));
    return new History(new Map(this.held).set(base, { ...numbers, values }), this.written);
  }

  hasWritten(bytes: Bytes): boolean {
    const mask = maskOf(bytes);
    return mask !== 0n && (mask & ~(this.written.get(bytes.block.base) ?? 0n)) === 0n;
  }

  writing(bytes: Bytes): History {
    const { base } = bytes.block;
    return new History(
      this.held,
      new Map(this.written).set(base, maskOf(bytes) | (this.written.get(base) ?? 0n)),
    );
  }

  forgetting(blocks: readonly Bytes["block"][]): History {
    if (!blocks.some(({ base }) => this.written.has(base))) return this;
    const written = new Map(this.written);
    for (const { base } of blocks) written.delete(base);
    return new History(this.held, written);
  }
}
