// The plain interpreter of threads over memory. It vouches for the runs that the engines find, and shares no code with them.
import { type Blocker, type Choice, type Event, Halt, type Location, type Status } from "./events.js";
import { computeFloat } from "./floats.js";
import type { Memory } from "./memory.js";
import type { Instruction, Move, Program } from "./program.js";
import { type Frame, instructionOf, State, siteOf, type Thread, topOf } from "./state.js";
import { execute } from "./steps/control.js";
import { Step } from "./steps/step.js";
import { threadOf, waitersAt } from "./steps/threads.js";
import type { Term } from "./terms.js";
import type { Mark } from "./trail.js";
import type { MemoryObject, Value } from "./values.js";

export class Interpreter {
  private readonly state: State;
  readonly memory: Memory;
  readonly threads: readonly Readonly<Thread>[];
  /** By static object. The thread-local ones are those of main. */
  readonly statics: readonly MemoryObject[];

  /** Throws InvalidChoice if a static object cannot have its address. */
  constructor(
    readonly program: Program,
    addresses?: ReadonlyMap<number, bigint>,
  ) {
    this.state = new State(program, addresses);
    this.memory = this.state.memory;
    this.threads = this.state.threads;
    this.statics = this.state.statics;
  }

  /** Undefined, and nothing changes, if the thread cannot move. Throws InvalidChoice if the input is not allowed. */
  step({ thread, input }: Move): Event | undefined {
    if (this.threads[thread]?.status !== "running") return undefined;
    const blocker = this.blocker(this.threads[thread], input ?? 0n);
    if (blocker && blocker.kind !== "condition") return undefined;
    return execute(new Step(this.state, this.threads[thread], input));
  }

  statusOf(thread: number): Status {
    return this.threads[thread].status;
  }

  framesOf(thread: number): readonly Readonly<Frame>[] {
    return this.threads[thread].frames;
  }

  /** Undefined if the thread has stopped. */
  nextOf(thread: number): Instruction | undefined {
    return this.statusOf(thread) === "running" ? instructionOf(topOf(this.threads[thread])) : undefined;
  }

  /** For a thread that has not ended. */
  siteOf(thread: number): number {
    return siteOf(topOf(this.threads[thread]));
  }

  /** In the innermost frame of a thread that has not ended. */
  evaluate(thread: number, term: Term): Value {
    return this.state.evaluate(this.threads[thread], term);
  }

  /** Undefined if the access would stop the thread. */
  private locate(thread: number, address: Term, size: number, isWrite: boolean): Location | undefined {
    try {
      return this.memory.locate(this.evaluate(thread, address), BigInt(size), isWrite);
    } catch (halt) {
      if (halt instanceof Halt) return undefined;
      throw halt;
    }
  }

  /** The choice that the thread's next instruction takes. */
  choiceOf(thread: number): Choice | undefined {
    const next = this.nextOf(thread);
    const frames = this.framesOf(thread);
    const widthOf = (register: number, back = 1) =>
      frames[frames.length - back].procedure.registers[register].width;
    switch (next?.op) {
      case "input":
        return { kind: next.source, width: widthOf(next.to) };
      case "float": {
        const operands = next.operands.map((operand) => this.evaluate(thread, operand).bits);
        const width = widthOf(next.to);
        const fits = computeFloat(next.operation, operands, next.operands[0].width, width) !== undefined;
        return fits ? undefined : { kind: "guess", width };
      }
      case "return": {
        const call = next.value || frames.length < 2 ? undefined : instructionOf(frames[frames.length - 2]);
        if (call?.op !== "call" || call.to === undefined) return undefined;
        return { kind: "result", width: widthOf(call.to, 2) };
      }
      case "load":
      case "update": {
        if (next.op === "load" && next.access === "internal") return undefined;
        const width = widthOf(next.to);
        const location = this.locate(thread, next.address, width / 8, next.op === "update");
        const mask = location && this.memory.read(location, width / 8).unset;
        return mask ? { kind: "bytes", width, mask } : undefined;
      }
      case "allocate":
      case "spawn":
        return { kind: "address", width: this.program.pointerWidth };
      case "notify": {
        const location = next.all ? undefined : this.locate(thread, next.condition, 1, false);
        const waiters = location && waitersAt(this.state, location);
        return waiters?.length ? { kind: "waiter", width: 32, waiters } : undefined;
      }
      default:
        return undefined;
    }
  }

  /** What the thread waits for. Undefined if it can move, if it has stopped, or if that depends on unset bytes. */
  blockerOf(thread: number): Blocker | undefined {
    return this.statusOf(thread) === "running" ? this.blocker(this.threads[thread]) : undefined;
  }

  private blocker(thread: Thread, input?: bigint): Blocker | undefined {
    for (const other of this.threads)
      if (other.atomicDepth && other !== thread) return { kind: "atomic", thread: other.id };
    const frame = topOf(thread);
    const next = instructionOf(frame);
    const { id, waitsAt } = thread;
    if (next.op === "wake")
      return waitsAt && !next.isTimed ? { kind: "condition", location: waitsAt } : undefined;
    if (next.op === "join") {
      const handle = this.evaluate(id, next.thread);
      const other = threadOf(this.state, handle);
      return other && other.status !== "ended"
        ? { kind: "join", thread: other.id, guess: handle.guess }
        : undefined;
    }
    if (next.op === "lock" && next.to === undefined) {
      const size = this.program.pointerWidth / 8;
      const location = this.locate(id, next.mutex, size, true);
      if (!location) return undefined;
      const { value, unset } = this.memory.read(location, size);
      if (unset || !value.bits) return undefined;
      const guess = this.evaluate(id, next.mutex).guess ?? value.guess;
      return { kind: "mutex", location, owner: threadOf(this.state, value)?.id, guess };
    }
    if (next.op !== "update" || next.waitsFor === undefined) return undefined;
    const size = frame.procedure.registers[next.to].width / 8;
    const location = this.locate(id, next.address, size, true);
    if (!location) return undefined;
    const { value, unset } = this.memory.read(location, size, input);
    const when = this.state.evaluate(thread, next.when, next.to, value);
    if (when.bits || (unset && input === undefined)) return undefined;
    const guess = this.evaluate(id, next.address).guess ?? when.guess;
    return { kind: "update", location, waitsFor: next.waitsFor, guess };
  }

  mark(): Mark {
    return this.state.trail.mark();
  }

  /** Goes back to the state at the mark, which stays good. Later marks do not. */
  undo(mark: Mark): void {
    this.state.trail.undo(mark);
  }

  /** 53 bits. Equal states have the same, however the threads were interleaved; addresses are part of a state. */
  hash(): number {
    return this.state.hash();
  }
}
