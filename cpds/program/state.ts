// The threads and the memory of a concrete run. Every change goes through the trail.
import type { Location, Status } from "./events.js";
import { type Death, Memory } from "./memory.js";
import { type Instruction, mainOf, type Procedure, type Program, THREAD_BYTES } from "./program.js";
import type { Term } from "./terms.js";
import { FACT, Trail } from "./trail.js";
import { addressOf, evaluate, type MemoryObject, truncated, type Value, ZERO } from "./values.js";

export interface Frame {
  readonly procedure: Procedure;
  /** Of the procedure in the program. */
  readonly index: number;
  /** The site of the call or spawn. */
  readonly site: number;
  readonly registers: Value[];
  /** A caller stands at its call, and a thread that has stopped at the instruction that stopped it. */
  position: number;
  objects: readonly MemoryObject[];
}

export interface Thread {
  readonly id: number;
  readonly handle: MemoryObject;
  /** The procedure after which it is named. Main has none. */
  readonly routine?: Procedure;
  /** By static object: its own of those that are thread-local. */
  readonly locals: ReadonlyMap<number, MemoryObject>;
  /** The innermost is last. A thread that has ended has none. */
  readonly frames: Frame[];
  status: Status;
  atomicDepth: number;
  waitsAt?: Location;
}

const STATUSES: readonly Status[] = ["running", "ended", "exited", "aborted", "failed", "cutoff", "assumed"];

export const topOf = ({ frames }: Thread): Frame => frames[frames.length - 1];
export const instructionOf = ({ procedure, position }: Frame): Instruction => procedure.code[position];
export const siteOf = (frame: Frame): number =>
  frame.procedure.isLibrary ? frame.site : instructionOf(frame).at;

export class State {
  readonly trail = new Trail();
  readonly memory: Memory;
  readonly threads: Thread[] = [];
  /** The thread-local ones are those of main. */
  readonly statics: MemoryObject[] = [];

  constructor(
    readonly program: Program,
    addresses: ReadonlyMap<number, bigint> = new Map(),
  ) {
    this.memory = new Memory(this.trail, program.pointerWidth);
    // The chosen addresses go first, so that the others keep clear of them.
    const indices = [...program.statics.keys()];
    for (const index of indices)
      if (addresses.has(index)) this.statics[index] = this.allocateStatic(index, 0, addresses.get(index));
    for (const index of indices) this.statics[index] ??= this.allocateStatic(index, 0);
    const thread = this.spawn(0, [], mainOf(program).at, 0);
    for (const index of indices) this.initialize(thread, index);
  }

  private allocateStatic(index: number, thread: number, address?: bigint): MemoryObject {
    const { name, size, alignment, type, procedure, isConstant, isLibrary, missing } =
      this.program.statics[index];
    const traits = { name, type, procedure, isConstant, isLibrary, missing };
    const shape = { origin: ~index, region: "static", size: BigInt(size), thread, ...traits } as const;
    return this.memory.allocate(shape, alignment, true, address);
  }

  private initialize(thread: Thread, index: number): void {
    const object = this.staticOf(thread, index);
    for (const { offset, value } of this.program.statics[index].initial)
      this.memory.write({ object, offset }, value.width / 8, this.evaluate(thread, value));
  }

  staticOf(thread: Thread, index: number): MemoryObject {
    return thread.locals.get(index) ?? this.statics[index];
  }

  spawn(procedure: number, args: readonly Value[], site: number, parent: number, address?: bigint): Thread {
    const id = this.threads.length;
    const size = BigInt(THREAD_BYTES);
    const shape = {
      origin: site,
      region: "handle",
      size,
      thread: parent,
      handleOf: id,
      isLibrary: true,
    } as const;
    const handle = this.memory.allocate(shape, 16, true, address);
    const locals = new Map<number, MemoryObject>();
    for (const [index, { isThreadLocal }] of this.program.statics.entries())
      if (isThreadLocal) locals.set(index, id ? this.allocateStatic(index, id) : this.statics[index]);
    const named = args[0]?.object?.procedure;
    const routine = named === undefined ? undefined : this.program.procedures[named];
    const thread: Thread = { id, handle, routine, locals, frames: [], status: "running", atomicDepth: 0 };
    this.trail.push(this.threads, thread);
    this.enter(thread, procedure, args, site);
    for (const index of locals.keys()) this.initialize(thread, index);
    return thread;
  }

  /** `register`, if given, is taken to hold `value`. */
  evaluate(thread: Thread, term: Term, register?: number, value = ZERO): Value {
    const { registers } = topOf(thread);
    return evaluate(term, (variable) => {
      if (variable < 0) return addressOf(this.staticOf(thread, ~variable));
      return variable === register ? value : registers[variable];
    });
  }

  private toggleRegister(thread: Thread, register: number): void {
    const value = topOf(thread).registers[register];
    if (value.bits || value.object || value.guess)
      this.trail.toggle([FACT.register, thread.id, thread.frames.length, register], value);
  }

  /** Gives the value as the register holds it. */
  assign(thread: Thread, register: number, value: Value): Value {
    const { registers, procedure } = topOf(thread);
    this.toggleRegister(thread, register);
    this.trail.set(registers, register, truncated(value, procedure.registers[register].width));
    this.toggleRegister(thread, register);
    return registers[register];
  }

  private toggleFrame(thread: Thread): void {
    const frame = thread.frames.at(-1);
    if (frame)
      this.trail.toggle([
        FACT.frame,
        thread.id,
        thread.frames.length,
        frame.index,
        frame.position,
        frame.site,
      ]);
  }

  enter(thread: Thread, index: number, args: readonly Value[], site: number): void {
    const procedure = this.program.procedures[index];
    const registers = procedure.registers.map(() => ZERO);
    this.toggleFrame(thread);
    this.trail.push(thread.frames, { procedure, index, site, registers, position: 0, objects: [] });
    for (const [register, value] of args.slice(0, procedure.parameters).entries())
      this.assign(thread, register, value);
  }

  /** Without a `death`, the frame's objects live on. */
  leave(thread: Thread, death?: Death): void {
    const frame = topOf(thread);
    if (death) for (const object of frame.objects) this.memory.release(object, death);
    for (const register of frame.registers.keys()) this.toggleRegister(thread, register);
    thread.frames.pop();
    this.trail.onUndo(() => thread.frames.push(frame));
    this.toggleFrame(thread);
  }

  /** What changes at nearly every step is in the trail's hash only while this reads it. */
  hash(): number {
    const toggleThreads = () => {
      for (const thread of this.threads) {
        const { id, status, atomicDepth, waitsAt } = thread;
        const waits = waitsAt ? [waitsAt.object.thread, waitsAt.object.serial, waitsAt.offset] : [];
        this.trail.toggle([FACT.thread, id, STATUSES.indexOf(status), atomicDepth, ...waits]);
        this.toggleFrame(thread);
      }
    };
    toggleThreads();
    const { hash } = this.trail;
    toggleThreads();
    return hash;
  }
}
