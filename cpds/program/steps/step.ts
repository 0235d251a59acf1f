// What all instructions do alike: they read terms, write a register and access memory, and the event tells of it.
import { type Access, type Event, failure, type Location } from "../events.js";
import type { AccessKind, Instruction } from "../program.js";
import { type Frame, instructionOf, type State, siteOf, type Thread, topOf } from "../state.js";
import type { Term } from "../terms.js";
import { plain, type Value } from "../values.js";

export type Of<Op extends Instruction["op"]> = Extract<Instruction, { op: Op }>;

/** One move of a thread that is not blocked. */
export class Step {
  readonly frame: Frame;
  readonly event: Event;
  readonly word: number;

  constructor(
    readonly state: State,
    readonly thread: Thread,
    readonly input: bigint | undefined,
  ) {
    this.frame = topOf(thread);
    this.word = state.program.pointerWidth / 8;
    this.event = {
      thread: thread.id,
      procedure: this.frame.procedure,
      position: this.frame.position,
      instruction: instructionOf(this.frame),
      site: siteOf(this.frame),
      depth: thread.frames.length,
      accesses: [],
    };
  }

  value(term: Term): Value {
    return this.state.evaluate(this.thread, term);
  }

  /** Notes that what happens depends on the value. */
  relyOn(value: Value): Value {
    if (value.guess) this.event.guess ??= value.guess;
    return value;
  }

  decisive(term: Term): Value {
    return this.relyOn(this.value(term));
  }

  assign(register: number, value: Value): void {
    const { procedure } = topOf(this.thread);
    this.event.written = { procedure, register, value: this.state.assign(this.thread, register, value) };
  }

  choose(register: number, reason?: string): void {
    const guess = reason === undefined ? undefined : { reason, site: this.event.site };
    this.assign(register, { ...plain(this.input ?? 0n), guess });
    this.event.input = this.event.written?.value.bits;
  }

  locate(address: Term, size: number | bigint, isWrite: boolean): Location {
    return this.state.memory.locate(this.decisive(address), BigInt(size), isWrite);
  }

  note({ object, offset }: Location, size: number, isWrite: boolean, how: AccessKind, value?: Value) {
    const kind = how === "plain" && this.thread.atomicDepth ? "atomic" : how;
    this.event.accesses.push({ object, offset, size, isWrite, kind, value } satisfies Access);
  }

  load(location: Location, size: number, kind: AccessKind): Value {
    const { value, unset } = this.state.memory.read(location, size, this.input);
    if (unset) {
      if (kind === "internal")
        throw failure("threads", "the object has not been initialized", location.object);
      this.state.memory.write(location, size, plain(value.bits), unset);
      this.event.input = value.bits & unset;
    }
    this.note(location, size, false, kind, value);
    return value;
  }

  store(location: Location, size: number, kind: AccessKind, value: Value): void {
    this.state.memory.write(location, size, value);
    this.note(location, size, true, kind, value);
  }
}
