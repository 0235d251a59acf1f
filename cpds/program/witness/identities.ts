// Compares the values of a stored witness with those of a run. Its threads and blocks may be numbered in any way.
import type { Binding, ThreadWitness, Value } from "../../thread-witness.js";
import type { DataType } from "../data-types.js";
import { bitsOfFloat } from "../floats.js";
import type { Interpreter } from "../interpreter.js";
import type { Trail } from "../trail.js";
import type { MemoryObject } from "../values.js";
import { routineOf } from "./effects.js";
import { BLOCK_POINTER, offsetOf, plainBinding, pointerText } from "./names.js";
import { partNamed } from "./parts.js";
import { type Reading, variableOf } from "./readings.js";

export function bitsOf(value: Value | undefined, width: number, type?: DataType): bigint | undefined {
  if (value === "NULL") return 0n;
  if (type?.kind === "float" && value !== undefined) return bitsOfFloat(Number(value), width);
  return /^-?\d{1,40}$/.test(String(value)) ? BigInt.asUintN(width, BigInt(value ?? 0)) : undefined;
}

export class Identities {
  /** A thread's handle or a block, by what the witness calls it. */
  private readonly objects = new Map<string, MemoryObject>();
  private readonly taken = new Set<MemoryObject>();
  private readonly routines: ReadonlyMap<string, string>;

  constructor(
    private readonly interpreter: Interpreter,
    private readonly trail: Trail,
    witness: ThreadWitness,
  ) {
    this.routines = new Map(witness.threads.map(({ process, procedure }) => [process, procedure]));
  }

  routineOf(name: string): string {
    return this.routines.get(name) ?? name.replace(/[[#].*/s, "");
  }

  threadOf(name: string): number | undefined {
    return this.objects.get(name)?.handleOf;
  }

  /** The threads that a name which is still free may mean, the likeliest first. */
  candidatesFor(name: string): number[] {
    const alike = this.interpreter.threads.filter((thread) => routineOf(thread) === this.routineOf(name));
    const namesake = alike[Number(/\[(\d+)\]/.exec(name)?.[1] ?? 0)];
    return alike
      .filter(({ handle }) => !this.taken.has(handle))
      .sort((a, b) => Number(b === namesake) - Number(a === namesake))
      .map(({ id }) => id);
  }

  bindThread(name: string, thread: number): boolean {
    const meant = this.interpreter.threads[thread];
    return routineOf(meant) === this.routineOf(name) && this.bind(name, meant.handle);
  }

  /** Lets the name mean this object, unless one of the two is taken. */
  private bind(name: string, object: MemoryObject): boolean {
    const { objects, taken, trail } = this;
    if (objects.has(name) || taken.has(object)) return objects.get(name) === object;
    objects.set(name, object);
    taken.add(object);
    trail.toggle([-1, objects.size, object.id]);
    trail.onUndo(() => objects.delete(name) && taken.delete(object));
    return true;
  }

  isValue(reading: Reading, { value, meaning }: Binding): boolean {
    const { type, width } = reading;
    const { object, bits, guess } = reading.value;
    if (guess || (type.kind === "opaque" && type.holds === "other")) return true;
    if (!object)
      return type.kind === "float" || reading.brief !== undefined
        ? plainBinding(reading).value === value
        : bitsOf(value, width) === bits;
    if (object.handleOf !== undefined && bits === object.address)
      return meaning === undefined
        ? Boolean(bitsOf(value, width))
        : this.bindThread(meaning, object.handleOf);
    // Where an object lies is up to the interpreter, and so is a number that is computed from that.
    if (bitsOf(value, width) !== undefined) return type.kind !== "pointer";
    const text = String(value);
    const offset = offsetOf(reading.value, object, width);
    if (object.region === "heap") {
      const [, block, displacement = 0] = BLOCK_POINTER.exec(text) ?? [];
      return block !== undefined && Number(displacement) === offset && this.bind(`&${block}`, object);
    }
    if (text === pointerText(this.interpreter, object, offset)) return true;
    // An address has several spellings, and an object without a name has had several names.
    const whole = variableOf(object);
    if (!text.startsWith("&") || object.procedure !== undefined) return false;
    return whole ? partNamed(whole, text.slice(1))?.offset === offset : /^&(string|literal|\()/.test(text);
  }
}
