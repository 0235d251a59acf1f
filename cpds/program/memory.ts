// The objects of a concrete run: where they lie, how long they live, and which accesses they allow.
import { Contents } from "./contents.js";
import { cutoff, failure, type Halt, InvalidChoice, type Location } from "./events.js";
import { UNMAPPED_BYTES } from "./program.js";
import { FACT, type Trail } from "./trail.js";
import { type MemoryObject, plain, type Value, ZERO } from "./values.js";

const FIRST_ADDRESS = 0x50000000n;
const GAP = 64n;
/** What an object takes of the address space when it does not fit in it. */
const TOKEN_BYTES = 4096n;
const UNMAPPED = BigInt(UNMAPPED_BYTES);
const PLAIN_BYTES = Array.from({ length: 256 }, (_, byte) => plain(BigInt(byte)));

const DEATHS = {
  freed: "the memory has been freed",
  scope: "the variable is out of scope",
  returned: "the variable is out of scope, since its function has returned",
  ended: "the variable is out of scope, since its thread has ended",
};
export type Death = keyof typeof DEATHS;

interface Entry {
  readonly object: MemoryObject;
  readonly contents: Contents;
  death?: Death;
}

const endOf = ({ address, size }: Pick<MemoryObject, "address" | "size">) => address + (size || 1n);
const bytes = (count: bigint) => `${count} ${count === 1n ? "byte" : "bytes"}`;

export class Memory {
  private readonly entries: Entry[] = [];
  private readonly chosen: MemoryObject[] = [];
  /** By thread: how many objects it has made. */
  private readonly made: number[] = [];
  private readonly unused = { from: FIRST_ADDRESS };
  private readonly limit: bigint;

  constructor(
    private readonly trail: Trail,
    private readonly pointerWidth: number,
  ) {
    this.limit = 1n << BigInt(pointerWidth);
  }

  isLive(object: MemoryObject): boolean {
    return !this.entries[object.id].death;
  }

  liveObjects(): MemoryObject[] {
    return this.entries.filter(({ death }) => !death).map(({ object }) => object);
  }

  contentsOf(object: MemoryObject): Contents {
    return this.entries[object.id].contents;
  }

  private chosenAt(address: bigint, size: bigint): MemoryObject | undefined {
    const end = endOf({ address, size });
    return this.chosen.find((other) => this.isLive(other) && other.address < end && address < endOf(other));
  }

  private checkAddress(address: bigint, size: bigint, alignment: bigint): void {
    const reject = (why: string) => new InvalidChoice(`the address 0x${address.toString(16)} ${why}`);
    if (address % alignment) throw reject(`is not a multiple of ${alignment}`);
    if (address < UNMAPPED || endOf({ address, size }) > this.limit - UNMAPPED) throw reject("is not mapped");
    if (this.chosenAt(address, size)) throw reject("makes two objects overlap");
  }

  private pickAddress(size: bigint, alignment: bigint): bigint {
    const fits = size < TOKEN_BYTES || this.unused.from + size < this.limit - this.limit / 8n;
    const span = fits ? size : TOKEN_BYTES;
    for (let from = this.unused.from; ; ) {
      const address = ((from + alignment - 1n) / alignment) * alignment;
      const other = this.chosenAt(address, span);
      if (other) from = endOf(other) + GAP;
      else if (address + span > this.limit - UNMAPPED) throw cutoff("the address space is used up");
      else {
        this.trail.set(this.unused, "from", address + span + GAP);
        return address;
      }
    }
  }

  allocate(
    shape: Omit<MemoryObject, "id" | "serial" | "address">,
    alignment: number,
    isZeroed: boolean,
    chosen?: bigint,
  ): MemoryObject {
    const multiple = BigInt(alignment || 1);
    if (chosen !== undefined) this.checkAddress(chosen, shape.size, multiple);
    const id = this.entries.length;
    const serial = this.made[shape.thread] ?? 0;
    const object = { id, serial, address: chosen ?? this.pickAddress(shape.size, multiple), ...shape };
    this.trail.set(this.made, shape.thread, serial + 1);
    this.trail.push(this.entries, {
      object,
      contents: new Contents(this.trail, object, isZeroed ? ZERO : null),
    });
    if (chosen !== undefined) this.trail.push(this.chosen, object);
    this.toggle(object);
    return object;
  }

  private toggle({ thread, serial, origin, address, size }: MemoryObject): void {
    this.trail.toggle([FACT.object, thread, serial, origin], plain(size * this.limit + address));
  }

  release(object: MemoryObject, death: Death): void {
    const entry = this.entries[object.id];
    if (entry.death) return;
    entry.contents.clear();
    this.trail.set(entry, "death", death);
    this.toggle(object);
  }

  /** For a value that refers to no object: a cutoff if it may yet be a good pointer, or else the fault. */
  stray({ bits }: Value, fault: Halt): Halt {
    return this.liveObjects().some((object) => object.address <= bits && bits < endOf(object))
      ? cutoff("cpds cannot tell which object a pointer that was computed from integers refers to")
      : fault;
  }

  /** The object that the pointer refers to, if it is live and defined. */
  target(pointer: Value): MemoryObject {
    const { object, bits } = pointer;
    if (!object) {
      const isNull = bits < UNMAPPED || bits >= this.limit - UNMAPPED;
      throw this.stray(pointer, failure("memory", isNull ? "the pointer is null" : "the pointer is invalid"));
    }
    if (object.missing !== undefined) throw cutoff(object.missing);
    const { death } = this.entries[object.id];
    if (death) throw failure("memory", DEATHS[death], object);
    return object;
  }

  /** Throws a Halt unless the access is allowed. */
  locate(pointer: Value, size: bigint, isWrite: boolean): Location {
    const object = this.target(pointer);
    const offset = BigInt.asUintN(this.pointerWidth, pointer.bits - object.address);
    if (offset + size > object.size) {
      const signed = BigInt.asIntN(this.pointerWidth, offset);
      if (object.partial !== undefined && signed >= 0n) throw cutoff(object.partial);
      const where = `${bytes(size)} at offset ${signed} of an object of ${bytes(object.size)}`;
      throw failure("memory", `the access is out of bounds: ${where}`, object);
    }
    if (isWrite && object.isConstant) throw failure("memory", "the object is constant", object);
    if (offset + size > Number.MAX_SAFE_INTEGER) throw cutoff("cpds does not model offsets of 2^53 or more");
    return { object, offset: Number(offset) };
  }

  /** Throws a Halt unless the pointer is the start of a live block of the heap. */
  block(pointer: Value, isFreeing: boolean): MemoryObject {
    const { object, bits } = pointer;
    const foreign = () => failure("memory", "the pointer is not from malloc", object);
    if (!object) throw bits ? this.stray(pointer, foreign()) : failure("memory", "the pointer is null");
    if (object.region !== "heap") throw foreign();
    if (!this.isLive(object))
      throw failure(
        "memory",
        isFreeing ? "double free: the block has already been freed" : DEATHS.freed,
        object,
      );
    if (bits !== object.address)
      throw failure("memory", "the pointer is not from malloc: it is not the start of its block", object);
    return object;
  }

  /** Unset bytes are taken from `input`, and `unset` is their mask. Bytes of two objects' addresses refer to neither. */
  read({ object, offset }: Location, size: number, input = 0n): { value: Value; unset: bigint } {
    const contents = this.contentsOf(object);
    let bits = 0n;
    let unset = 0n;
    let target: MemoryObject | undefined;
    let guess: Value["guess"];
    let isMixed = false;
    for (let index = size - 1; index >= 0; index--) {
      const byte = contents.get(offset + index);
      bits = (bits << 8n) | (byte?.bits ?? 0n);
      if (!byte) unset |= 0xffn << BigInt(8 * index);
      if (byte?.object && target && byte.object !== target) isMixed = true;
      target ??= byte?.object;
      guess ??= byte?.guess;
    }
    return { value: { bits: bits | (input & unset), object: isMixed ? undefined : target, guess }, unset };
  }

  /** Writes the bytes of `mask`. */
  write({ object, offset }: Location, size: number, value: Value, mask = -1n): void {
    const contents = this.contentsOf(object);
    for (let index = 0, shift = 0n; index < size; index++, shift += 8n) {
      if (mask !== -1n && !((mask >> shift) & 1n)) continue;
      const bits = (value.bits >> shift) & 0xffn;
      contents.set(
        offset + index,
        value.object || value.guess ? { ...value, bits } : PLAIN_BYTES[Number(bits)],
      );
    }
  }

  /** The objects that the bytes of this one refer to. */
  referents(object: MemoryObject): MemoryObject[] {
    return this.contentsOf(object)
      .written()
      .flatMap((byte) => byte?.object ?? []);
  }
}
