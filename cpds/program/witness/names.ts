// What a witness calls threads, objects and values.
import { getOrAdd } from "../../collections.js";
import type { Binding } from "../../thread-witness.js";
import type { Location } from "../events.js";
import type { Interpreter } from "../interpreter.js";
import type { MemoryObject, Value } from "../values.js";
import { routineOf } from "./effects.js";
import { pointeeAt } from "./parts.js";
import { numberOf, type Reading, stringIn, variableOf, WRITE_LOCKED } from "./readings.js";
import type { Locate } from "./subject.js";

/** The value of a pointer into the heap. The number only tells the blocks of one witness apart. */
export const BLOCK_POINTER = /^&block(\d+)([+-]\d+)?$/;

/** How the library names what a function or a stream keeps between calls. */
const HIDDEN_STATE = /^(\w+)_(state|result)$/;

function libraryName({ region, name = "" }: MemoryObject): string {
  const [, owner, role] = (region === "static" && HIDDEN_STATE.exec(name)) || [];
  if (owner) return `the ${role} of ${owner}`;
  // Of its frames, the library hands out only arguments and other strings from outside.
  return region === "frame" && !name ? "input" : "data of the library";
}

export const isString = ({ region, name = "" }: MemoryObject) => region === "static" && name.endsWith('"');

/** How far the pointer is from the start of its object. */
export function offsetOf({ bits }: Value, object: MemoryObject, width: number): number {
  return Number(BigInt.asIntN(width, bits - object.address));
}

/** Numbers the keys that occur more than once. */
function toldApart(keys: readonly string[], numbered: (key: string, index: number) => string): string[] {
  const counts = new Map<string, number>();
  const indices = keys.map((key) => counts.set(key, (counts.get(key) ?? 0) + 1).get(key) ?? 0);
  return keys.map((key, each) => (counts.get(key) === 1 ? key : numbered(key, indices[each] - 1)));
}

/** Unique, unlike those of the program. */
export function staticNames({ statics }: Interpreter["program"]): string[] {
  return toldApart(
    statics.map(({ name }) => name),
    (name, index) => `${name}#${index + 1}`,
  );
}

/** A value that refers to no object, or whose object does not matter. */
export function plainBinding(reading: Reading): Binding {
  const { name, type, value, brief } = reading;
  if (brief !== undefined) return { name, value: brief };
  if (value.guess) return { name, value: "?" };
  if (type.kind === "pointer" && value.bits === 0n) return { name, value: "NULL" };
  const binding = { name, value: numberOf(reading) };
  if (type.kind !== "opaque" || (type.holds !== "mutex" && type.holds !== "rwlock")) return binding;
  const isExclusive = type.holds === "mutex" || value.bits === WRITE_LOCKED;
  return {
    ...binding,
    meaning: !value.bits ? "unlocked" : isExclusive ? "locked" : `read-locked(${value.bits})`,
  };
}

/** A pointer to anything but a block of the heap. */
export function pointerText({ memory, program }: Interpreter, object: MemoryObject, offset: number): string {
  if (object.procedure !== undefined) return program.procedures[object.procedure].name;
  const text = isString(object) && offset >= 0 && stringIn(memory, object, offset, Number(object.size));
  if (text) return text;
  const whole = variableOf(object);
  const part = whole && pointeeAt(whole, offset);
  if (part) return `&${part.name}`;
  const start = `&${whole || isString(object) ? object.name : `(${object.isLibrary ? libraryName(object) : "temporary"})`}`;
  return offset ? `(char *) ${start} ${offset < 0 ? "-" : "+"} ${Math.abs(offset)}` : start;
}

/** For a run that is over, since a name depends on how many threads or blocks are alike. */
export class Names {
  readonly threads: readonly string[];
  private readonly blocks = new Map<MemoryObject, string>();
  private readonly mentioned = new Map<MemoryObject, number>();

  /** `makers` has the function that the user called for each block. */
  constructor(
    private readonly interpreter: Interpreter,
    makers: ReadonlyMap<MemoryObject, string>,
    locate: Locate,
  ) {
    this.threads = toldApart(interpreter.threads.map(routineOf), (name, index) => `${name}[${index}]`);
    const origins = [...makers].map(([{ origin }, maker]) => {
      const { line, file } = locate(origin);
      return `the block from ${maker} at line ${line}${file ? ` of ${file.replace(/.*[\\/]/, "")}` : ""}`;
    });
    const names = toldApart(origins, (name, index) => name.replace("the block", `block ${index + 1}`));
    for (const [index, object] of [...makers.keys()].entries()) this.blocks.set(object, names[index]);
  }

  object(object: MemoryObject): string {
    if (object.handleOf !== undefined) return `the handle of ${this.threads[object.handleOf]}`;
    if (object.region === "heap") return this.blocks.get(object) ?? "a block";
    if (object.isLibrary) return libraryName(object);
    return object.name ?? "a temporary object";
  }

  /** For a place that has no name of its own. */
  place({ object, offset }: Location): string {
    return offset ? `byte ${offset} of ${this.object(object)}` : this.object(object);
  }

  binding(reading: Reading): Binding {
    const { name, type, value, width } = reading;
    const { object } = value;
    if (!object || value.guess || width !== this.interpreter.program.pointerWidth)
      return plainBinding(reading);
    const offset = offsetOf(value, object, width);
    if (object.handleOf !== undefined && !offset)
      return { name, value: object.handleOf + 1, meaning: this.threads[object.handleOf] };
    if (type.kind !== "pointer" && (offset < 0 || offset > object.size)) return plainBinding(reading);
    if (object.region !== "heap") return { name, value: pointerText(this.interpreter, object, offset) };
    const number = getOrAdd(this.mentioned, object, () => this.mentioned.size + 1);
    const displacement = offset ? `${offset < 0 ? "" : "+"}${offset}` : "";
    return { name, value: `&block${number}${displacement}`, meaning: this.place({ object, offset }) };
  }
}
