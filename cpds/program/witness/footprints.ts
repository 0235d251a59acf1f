// How the moves of a run depend on each other.
import { getOrAdd } from "../../collections.js";
import type { Event } from "../events.js";
import { Interpreter } from "../interpreter.js";
import { termsOf } from "../liveness.js";
import type { Instruction, Move, ProgramRun } from "../program.js";
import { type Frame, instructionOf } from "../state.js";
import { variablesIn } from "../terms.js";
import type { MemoryObject } from "../values.js";
import { violationAt } from "../violation.js";
import { isSameLine, type Line, type Locate, type ProgramProblem } from "./subject.js";

export interface Touch {
  readonly move: number;
  readonly from: number;
  readonly size: number;
  readonly isWrite: boolean;
  /** It reads or writes data, where another may only end the object's life. */
  readonly isAccess: boolean;
}

/** The last move that wrote a byte, and for each thread the last that has read it since. */
interface ByteUse {
  writer?: number;
  readonly readers: Map<number, number>;
}

/** An access to more bytes counts as one to the whole object. */
const MOST_BYTES = 64;

/** Moves are known by their index in the run. */
export class Footprints {
  readonly moves: readonly Move[];
  /** The moves that make the violation: none for a deadlock, and two for a race. */
  readonly anchors: readonly number[];
  /** Moves of other threads that must come first, and those of them without which the move could not do what it does. */
  readonly after = new Map<number, number[]>();
  readonly needs = new Map<number, number[]>();
  /** In the order of the run. */
  readonly touches = new Map<MemoryObject, Touch[]>();
  /** The thread that a move starts. */
  readonly spawned = new Map<number, number>();
  /** For a move that gives registers values that no statement asked for: the first move that reads each. */
  readonly firstUses = new Map<number, Map<string, number>>();
  /** Moves whose input is a thread. */
  readonly signals = new Set<number>();
  /** The first move of the thread's stay on that line. */
  readonly lineStart: Int32Array;
  /** The first move of the atomic section, or the move itself. */
  readonly sectionStart: Int32Array;
  /** 1 for a move that a witness has nothing to say about. */
  readonly isQuiet: Uint8Array;

  private readonly interpreter: Interpreter;
  private readonly latest: number[] = [];
  /** By thread: the move that starts it or ends its wait. */
  private readonly releases: (number | undefined)[] = [];
  private readonly unread = new WeakMap<Readonly<Frame>, Map<number, number>>();
  private readonly registersRead = new Map<Instruction, Set<number>>();

  constructor(problem: ProgramProblem, run: ProgramRun, locate: Locate) {
    this.moves = run.moves;
    const { length } = run.moves;
    [this.lineStart, this.sectionStart] = [new Int32Array(length), new Int32Array(length)];
    this.isQuiet = new Uint8Array(length);
    this.interpreter = new Interpreter(problem.model, run.addresses);
    const lines: (Line | undefined)[] = [];
    const events: Event[] = [];
    for (const [index, move] of run.moves.entries()) {
      const { frames, atomicDepth } = this.interpreter.threads[move.thread];
      const frame = frames[frames.length - 1];
      const instruction = instructionOf(frame);
      const leaving = instruction.op === "end" ? [...frames] : instruction.op === "return" ? [frame] : [];
      const event = this.interpreter.step(move);
      if (!event) throw new Error(`thread ${move.thread} cannot make move ${index + 1}`);
      const previous = this.latest[move.thread];
      const old = lines[move.thread];
      const line = frame.procedure.isLibrary || instruction.isImplicit ? old : locate(instruction.at);
      const stays = previous !== undefined && (atomicDepth > 0 || !old || !line || isSameLine(old, line));
      lines[move.thread] = line;
      this.lineStart[index] = stays ? this.lineStart[previous] : index;
      this.sectionStart[index] = atomicDepth ? this.sectionStart[previous] : index;
      for (const { objects } of leaving) for (const object of objects) this.release(index, object);
      this.noteMemory(index, event);
      this.noteThreads(index, event);
      if (!frame.procedure.isLibrary || event.callee) this.noteRegisters(index, event, frame);
      this.latest[move.thread] = index;
      events[move.thread] = event;
      // Only the first race can end the witness with its two accesses.
      const mayRace = problem.property === "data-race" && event.accesses.length > 0;
      if (mayRace && violationAt(this.interpreter, problem, events.flat(), event).kind === "race") {
        this.moves = run.moves.slice(0, index + 1);
        break;
      }
    }
    const last = events[this.moves.at(-1)?.thread ?? 0];
    const violation = violationAt(this.interpreter, problem, events.flat(), last);
    if (violation.kind === "none") throw new Error(`the run shows no violation: ${violation.message}`);
    const first = violation.kind === "race" ? [this.latest[violation.first.event.thread]] : [];
    this.anchors = violation.kind === "deadlock" ? [] : [...first, this.moves.length - 1];
    for (const touches of this.touches.values()) if (this.isShared(touches)) this.order(touches);
  }

  isShared(touches: readonly Touch[]): boolean {
    const { moves } = this;
    return touches.some(({ move }) => moves[move].thread !== moves[touches[0].move].thread);
  }

  private touch(object: MemoryObject, touch: Touch): void {
    if (!object.isConstant) getOrAdd(this.touches, object, () => []).push(touch);
  }

  private release(move: number, object: MemoryObject): void {
    if (!this.interpreter.memory.isLive(object))
      this.touch(object, { move, from: 0, size: Infinity, isWrite: true, isAccess: false });
  }

  private depend(move: number, on: number | undefined, isNeeded: boolean): void {
    if (on === undefined || this.moves[on].thread === this.moves[move].thread) return;
    for (const links of isNeeded ? [this.after, this.needs] : [this.after]) {
      const known = getOrAdd(links, move, () => []);
      if (known.at(-1) !== on) known.push(on);
    }
  }

  private noteMemory(move: number, event: Event): void {
    const { instruction, accesses, object, fault, written, callee, procedure } = event;
    // Reading unset bytes sets them.
    const sets = event.input !== undefined && instruction.op !== "notify";
    for (const { object: target, offset: from, size, isWrite } of accesses) {
      this.touch(target, { move, from, size, isWrite, isAccess: true });
      if (sets && !isWrite) this.touch(target, { move, from, size, isWrite: true, isAccess: true });
    }
    if (object && fault)
      this.touch(object, { move, from: 0, size: Infinity, isWrite: false, isAccess: false });
    else if (object && instruction.op === "free") this.release(move, object);
    if (event.stop === "ended")
      for (const local of this.interpreter.threads[event.thread].locals.values()) this.release(move, local);
    const isShown =
      accesses.some(({ isWrite }) => isWrite) ||
      (instruction.op === "call" && !callee?.isLibrary) ||
      (instruction.op === "return" && !procedure.isLibrary) ||
      (written && !written.procedure.isLibrary && written.procedure.registers[written.register].name);
    this.isQuiet[move] = isShown || instruction.op === "spawn" ? 0 : 1;
  }

  private noteThreads(
    move: number,
    { thread, instruction, other, woken = [], accesses: [first], input }: Event,
  ) {
    const { op } = instruction;
    this.depend(move, this.releases[thread], true);
    this.releases[thread] = undefined;
    if (op === "spawn" && other !== undefined) {
      this.spawned.set(move, other);
      this.releases[other] = move;
    }
    if (op === "join" && other !== undefined) this.depend(move, this.latest[other], true);
    // The waiters of a condition variable are like one more byte of it.
    if ((op === "wait" || op === "notify") && first)
      this.touch(first.object, { move, from: -1 - first.offset, size: 1, isWrite: true, isAccess: false });
    for (const waiter of woken) this.releases[waiter] = move;
    if (op === "notify" && input !== undefined) {
      this.signals.add(move);
      this.depend(move, this.latest[woken[0]], true);
    }
  }

  private noteRegisters(
    move: number,
    { instruction, thread, written, callee }: Event,
    frame: Readonly<Frame>,
  ) {
    const unread = this.unread.get(frame);
    if (unread?.size) {
      const read = getOrAdd(this.registersRead, instruction, () => variablesIn(...termsOf(instruction)));
      for (const register of read) {
        const source = unread.get(register);
        const { name = "" } = frame.procedure.registers[register] ?? {};
        if (source !== undefined) getOrAdd(this.firstUses, source, () => new Map()).set(name, move);
        unread.delete(register);
      }
      if ("to" in instruction && instruction.to !== undefined) unread.delete(instruction.to);
    }
    if (written?.procedure === frame.procedure && instruction.isImplicit && instruction.op !== "return") {
      if (frame.procedure.registers[written.register].name)
        getOrAdd(this.unread, frame, () => new Map()).set(written.register, move);
    } else if (instruction.op === "call" && callee && frame.procedure.isLibrary && !callee.isLibrary) {
      const parameters = Array.from({ length: callee.parameters }, (_, each) => [each, move] as const);
      this.unread.set(this.interpreter.framesOf(thread).at(-1) as Frame, new Map(parameters));
    }
  }

  /** Links the touches of one object that conflict. Those of the whole object are ordered with all others. */
  private order(touches: readonly Touch[]): void {
    const { moves } = this;
    const bytes = new Map<number, ByteUse>();
    // By thread.
    const [latest, writers, wholes, wholeWriters] = Array.from(
      { length: 4 },
      () => new Map<number, number>(),
    );
    for (const { move, from, size, isWrite } of touches) {
      const { thread } = moves[move];
      const isWhole = size > MOST_BYTES;
      for (const other of (isWhole ? latest : wholes).values()) this.depend(move, other, false);
      if (!isWrite)
        for (const other of (isWhole ? writers : wholeWriters).values()) this.depend(move, other, true);
      for (let offset = from; !isWhole && offset < from + size; offset++) {
        const byte = getOrAdd(bytes, offset, (): ByteUse => ({ readers: new Map() }));
        this.depend(move, byte.writer, !isWrite);
        if (isWrite) {
          for (const reader of byte.readers.values()) this.depend(move, reader, false);
          byte.readers.clear();
          byte.writer = move;
        } else byte.readers.set(thread, move);
      }
      latest.set(thread, move);
      if (isWrite) writers.set(thread, move);
      if (isWhole) wholes.set(thread, move);
      if (isWhole && isWrite) wholeWriters.set(thread, move);
    }
  }
}
