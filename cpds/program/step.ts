// What each instruction does.
import { type Access, cutoff, type Event, failure, Halt, InvalidChoice, type Location } from "./events.js";
import { computeFloat } from "./floats.js";
import type { AccessKind, Instruction } from "./program.js";
import { type Frame, instructionOf, type State, siteOf, type Thread, topOf } from "./state.js";
import type { Term } from "./terms.js";
import { addressOf, plain, type Value, ZERO } from "./values.js";

type Of<Op extends Instruction["op"]> = Extract<Instruction, { op: Op }>;

/** The thread that the value is the handle of. */
export function threadOf({ threads }: State, { object, bits }: Value): Thread | undefined {
  return object?.handleOf !== undefined && bits === object.address ? threads[object.handleOf] : undefined;
}

export function waitersAt({ threads }: State, { object, offset }: Location): number[] {
  return threads
    .filter(({ waitsAt }) => waitsAt?.object === object && waitsAt.offset === offset)
    .map(({ id }) => id);
}

/** One move of a thread that is not blocked. */
export class Step {
  private readonly frame: Frame;
  private readonly event: Event;
  private readonly word: number;

  constructor(
    private readonly state: State,
    private readonly thread: Thread,
    private readonly input: bigint | undefined,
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

  run(): Event {
    const { event, state, frame } = this;
    try {
      const next = this.control(event.instruction);
      if (next !== undefined) state.trail.set(frame, "position", next);
    } catch (halt) {
      if (!(halt instanceof Halt)) throw halt;
      Object.assign(event, halt.outcome);
      event.accesses = [];
    }
    if (event.stop) state.trail.set(this.thread, "status", event.stop);
    return event;
  }

  private value(term: Term): Value {
    return this.state.evaluate(this.thread, term);
  }

  /** Notes that what happens depends on the value. */
  private relyOn(value: Value): Value {
    if (value.guess) this.event.guess ??= value.guess;
    return value;
  }

  private decisive(term: Term): Value {
    return this.relyOn(this.value(term));
  }

  private assign(register: number, value: Value): void {
    const { procedure } = topOf(this.thread);
    this.event.written = { procedure, register, value: this.state.assign(this.thread, register, value) };
  }

  private choose(register: number, reason?: string): void {
    const guess = reason === undefined ? undefined : { reason, site: this.event.site };
    this.assign(register, { ...plain(this.input ?? 0n), guess });
    this.event.input = this.event.written?.value.bits;
  }

  private locate(address: Term, size: number | bigint, isWrite: boolean): Location {
    return this.state.memory.locate(this.decisive(address), BigInt(size), isWrite);
  }

  private note({ object, offset }: Location, size: number, isWrite: boolean, how: AccessKind, value?: Value) {
    const kind = how === "plain" && this.thread.atomicDepth ? "atomic" : how;
    this.event.accesses.push({ object, offset, size, isWrite, kind, value } satisfies Access);
  }

  private load(location: Location, size: number, kind: AccessKind): Value {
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

  private store(location: Location, size: number, kind: AccessKind, value: Value): void {
    this.state.memory.write(location, size, value);
    this.note(location, size, true, kind, value);
  }

  /** Gives the next position, unless the thread stays where it is or leaves the frame. */
  private control(instruction: Instruction): number | undefined {
    const { event } = this;
    switch (instruction.op) {
      case "assign":
        this.assign(instruction.to, this.value(instruction.value));
        break;
      case "input":
        this.choose(instruction.to, instruction.source === "guess" ? instruction.reason : undefined);
        break;
      case "float":
        this.float(instruction);
        break;
      case "jump":
        return instruction.target;
      case "branch":
        event.isTaken = this.decisive(instruction.condition).bits !== 0n;
        return event.isTaken ? instruction.ifTrue : instruction.ifFalse;
      case "round":
        break;
      case "call":
        this.call(instruction);
        return undefined;
      case "return":
        this.return(instruction);
        return undefined;
      case "end":
        this.end(this.value(instruction.result));
        return undefined;
      case "assume":
        if (!this.decisive(instruction.condition).bits) throw new Halt({ stop: "assumed" });
        break;
      case "check": {
        const { fault } = instruction;
        if (!this.decisive(instruction.failure).bits) break;
        if (fault.effect === "ends") throw new Halt({ stop: "failed", fault });
        event.fault = fault;
        break;
      }
      case "cutoff":
        throw cutoff(instruction.reason);
      case "exit":
        throw new Halt({ stop: instruction.isAbort ? "aborted" : "exited" });
      default:
        this.access(instruction);
    }
    return event.position + 1;
  }

  private float({ to, operation, operands }: Of<"float">): void {
    const values = operands.map((operand) => this.value(operand));
    const { width } = this.frame.procedure.registers[to];
    const all = values.map(({ bits }) => bits);
    const bits = computeFloat(operation, all, operands[0].width, width);
    const guess = values.find((value) => value.guess)?.guess;
    if (bits !== undefined) this.assign(to, { ...plain(bits), guess });
    else
      this.choose(
        to,
        guess?.reason ?? "a floating-point value does not fit the integer type that it is converted to",
      );
  }

  private call({ callee, args }: Of<"call">): void {
    const { state, event } = this;
    const pointer = this.decisive(callee);
    const object = state.memory.target(pointer);
    if (object.procedure === undefined || pointer.bits !== object.address)
      throw failure("memory", "the pointer is not the address of a function", object);
    event.callee = state.program.procedures[object.procedure];
    event.args = args.map((arg) => this.value(arg));
    state.enter(this.thread, object.procedure, event.args, event.site);
  }

  private return({ value, keepsObjects }: Of<"return">): void {
    const { state, thread } = this;
    const result = value && this.value(value);
    if (thread.frames.length === 1) throw new Error("the first procedure of a thread returns");
    this.event.result = result;
    state.leave(thread, keepsObjects ? undefined : "returned");
    const caller = topOf(thread);
    const { to } = instructionOf(caller) as Of<"call">;
    if (to !== undefined && result) this.assign(to, result);
    else if (to !== undefined) this.choose(to);
    state.trail.set(caller, "position", caller.position + 1);
  }

  private end(result: Value): void {
    const { state, thread } = this;
    if (thread.atomicDepth) throw cutoff("a thread ends inside an atomic section");
    state.memory.write({ object: thread.handle, offset: 0 }, this.word, result);
    while (thread.frames.length) state.leave(thread, "ended");
    for (const object of thread.locals.values()) state.memory.release(object, "ended");
    this.event.result = result;
    this.event.stop = "ended";
  }

  private access(instruction: Instruction): void {
    const { state, thread, frame } = this;
    const { memory } = state;
    switch (instruction.op) {
      case "load": {
        const size = frame.procedure.registers[instruction.to].width / 8;
        const location = this.locate(instruction.address, size, false);
        this.assign(instruction.to, this.load(location, size, instruction.access));
        break;
      }
      case "store": {
        const size = instruction.value.width / 8;
        const location = this.locate(instruction.address, size, true);
        this.store(location, size, instruction.access, this.value(instruction.value));
        break;
      }
      case "update": {
        const size = frame.procedure.registers[instruction.to].width / 8;
        const location = this.locate(instruction.address, size, true);
        this.assign(instruction.to, this.load(location, size, "atomic"));
        if (this.decisive(instruction.when).bits)
          this.store(location, size, "atomic", state.evaluate(thread, instruction.value));
        break;
      }
      case "copy": {
        const size = this.decisive(instruction.size).bits;
        if (!size) break;
        const source = this.locate(instruction.source, size, false);
        const target = this.locate(instruction.target, size, true);
        const from = memory.contentsOf(source.object);
        memory.contentsOf(target.object).copy(target.offset, from, source.offset, Number(size));
        this.note(source, Number(size), false, "plain");
        this.note(target, Number(size), true, "plain");
        break;
      }
      case "fill": {
        const size = this.decisive(instruction.size).bits;
        if (!size) break;
        const target = this.locate(instruction.target, size, true);
        const { bits, guess } = this.value(instruction.byte);
        const byte = { ...plain(bits & 0xffn), guess };
        memory.contentsOf(target.object).fill(target.offset, Number(size), byte);
        this.note(target, Number(size), true, "plain", byte);
        break;
      }
      case "allocate":
        this.allocate(instruction);
        break;
      case "free":
        this.free(instruction);
        break;
      case "inspect": {
        if (instruction.what === "size") {
          this.assign(instruction.to, plain(memory.block(this.decisive(instruction.address), false).size));
          break;
        }
        const location = this.locate(instruction.address, 1, false);
        this.assign(instruction.to, plain(memory.read(location, 1).unset ? 1n : 0n));
        this.note(location, 1, false, "plain");
        break;
      }
      default:
        this.synchronize(instruction);
    }
  }

  private allocate({ to, size, alignment, region, isZeroed, name, type, partial }: Of<"allocate">): void {
    const { state, event, frame } = this;
    const { bits } = this.decisive(size);
    const { isLibrary } = frame.procedure;
    const shape = {
      origin: event.site,
      region,
      size: bits,
      thread: event.thread,
      name,
      type,
      partial,
      isLibrary,
    };
    const object = state.memory.allocate(shape, alignment, isZeroed, this.input);
    if (region === "frame")
      state.trail.set(frame, "objects", [...frame.objects.filter((old) => state.memory.isLive(old)), object]);
    event.object = object;
    event.input = object.address;
    this.assign(to, addressOf(object));
  }

  private free({ address, region }: Of<"free">): void {
    const { memory } = this.state;
    const pointer = this.decisive(address);
    if (region === "frame") {
      if (pointer.object?.region !== "frame" || !memory.isLive(pointer.object)) return;
      this.event.object = pointer.object;
      memory.release(pointer.object, "scope");
    } else if (pointer.bits) {
      const object = memory.block(pointer, true);
      this.event.object = object;
      this.note({ object, offset: 0 }, Number(object.size), true, "plain");
      memory.release(object, "freed");
    }
  }

  private synchronize(instruction: Instruction): void {
    const { state, thread, event, word } = this;
    switch (instruction.op) {
      case "spawn": {
        event.args = instruction.args.map((arg) => this.value(arg));
        const child = state.spawn(instruction.procedure, event.args, event.site, thread.id, this.input);
        event.callee = child.routine;
        event.other = child.id;
        event.input = child.handle.address;
        this.assign(instruction.to, addressOf(child.handle));
        break;
      }
      case "self":
        this.assign(instruction.to, addressOf(thread.handle));
        break;
      case "join": {
        const handle = this.decisive(instruction.thread);
        const other = threadOf(state, handle);
        if (!other) {
          const fault = failure("threads", "what is joined is not a thread");
          throw handle.object ? fault : state.memory.stray(handle, fault);
        }
        event.other = other.id;
        this.assign(instruction.to, state.memory.read({ object: other.handle, offset: 0 }, word).value);
        break;
      }
      case "lock": {
        const mutex = this.locate(instruction.mutex, word, true);
        const isFree = !this.relyOn(this.load(mutex, word, "internal")).bits;
        if (isFree) this.store(mutex, word, "internal", addressOf(thread.handle));
        if (instruction.to !== undefined) this.assign(instruction.to, plain(isFree ? 1n : 0n));
        break;
      }
      case "unlock":
        this.store(this.locate(instruction.mutex, word, true), word, "internal", ZERO);
        break;
      case "wait": {
        const condition = this.locate(instruction.condition, 1, false);
        this.load(condition, 1, "internal");
        this.store(this.locate(instruction.mutex, word, true), word, "internal", ZERO);
        state.trail.set(thread, "waitsAt", condition);
        break;
      }
      case "wake":
        event.wake = !thread.waitsAt ? "notified" : instruction.isTimed ? "timeout" : "spurious";
        state.trail.set(thread, "waitsAt", undefined);
        break;
      case "notify":
        this.notify(instruction);
        break;
      case "atomic":
        if (!instruction.enters && !thread.atomicDepth)
          throw cutoff("an atomic section ends that has not begun");
        state.trail.set(thread, "atomicDepth", thread.atomicDepth + (instruction.enters ? 1 : -1));
    }
  }

  private notify({ condition, all }: Of<"notify">): void {
    const { state, event } = this;
    const location = this.locate(condition, 1, false);
    this.load(location, 1, "internal");
    event.woken = waitersAt(state, location);
    if (!all && event.woken.length) {
      const chosen = Number(this.input ?? event.woken[0]);
      if (!event.woken.includes(chosen)) throw new InvalidChoice(`thread ${chosen} does not wait there`);
      event.input = BigInt(chosen);
      event.woken = [chosen];
    }
    for (const id of event.woken) state.trail.set(state.threads[id], "waitsAt", undefined);
  }
}
