// What one move does, in the user's terms. Narration writes this down, and replay compares it with what was written.
import type { Decision, ThreadStep } from "../../thread-witness.js";
import type { DataType } from "../data-types.js";
import type { Access, Event, Location } from "../events.js";
import type { Interpreter } from "../interpreter.js";
import type { Instruction, Lvalue, Move, Procedure } from "../program.js";
import { type Frame, instructionOf, type Thread } from "../state.js";
import { type MemoryObject, type Value, ZERO } from "../values.js";
import { BYTE, endOf, isScalar, type Part, pointeeAt, scalarAt } from "./parts.js";
import { briefOf, type Reading, readingOf, variableOf } from "./readings.js";

export interface Use extends Reading {
  /** Otherwise it is a local of the user's innermost frame. */
  readonly isShared: boolean;
  /** Any lowering and library make this same access. How they split a copy, say, is up to them. */
  readonly isExact: boolean;
  /** Absent for a register. */
  readonly object?: MemoryObject;
}

export interface Effect {
  readonly event: Event;
  /** The user's innermost frame before the move, and the call of the library that it waits for. */
  readonly frame?: Readonly<Frame>;
  readonly library?: Readonly<Frame>;
  readonly procedure: string;
  /** No statement of the user's asks for it. */
  readonly isImplicit: boolean;
  readonly action: ThreadStep["action"];
  readonly writes: readonly Use[];
  /** What the parameters of the user's innermost frame get. */
  readonly parameters: readonly Reading[];
  /** The result of a nondeterministic call, of a call of the library, or of a function that returns none. */
  readonly result?: Reading;
  /** The call of the library has made a choice. */
  readonly hasChosen: boolean;
}

const NONE: readonly never[] = [];
const ERRNO = /^\*__errno_location ?\(\)$/;
const MUTEX: DataType = { kind: "opaque", holds: "mutex", size: 4 };

export const routineOf = ({ id, routine }: Readonly<Thread>) => (id ? (routine?.name ?? "thread") : "main");

/** A bit-field is written by reading the bytes that it shares with its neighbours, and writing them back. */
export function preparesWrite({ instruction, procedure, position }: Event): boolean {
  const next = procedure.code[position + 1];
  if (instruction.op !== "load" || !instruction.lvalue?.bits || next?.op !== "store") return false;
  return next.address === instruction.address && next.lvalue?.text === instruction.lvalue.text;
}

export const lvalueOf = (instruction: Instruction) =>
  "lvalue" in instruction ? instruction.lvalue : undefined;

/** Written out, since spreading is slow and a long run has millions. */
function useOf(reading: Reading, isShared: boolean, isExact: boolean, object?: MemoryObject): Use {
  const { name, type, width, value, brief } = reading;
  return { name, type, width, value, brief, isShared, isExact, object };
}

export function registerOf({ registers }: Procedure, register: number, value: Value): Reading {
  const { name = "", width, type } = registers[register];
  return { name, type: type ?? { kind: "integer", isSigned: width > 8, size: width / 8 }, width, value };
}

/** Whether the move gives a value that the user's code does not compute. */
function isResult({ instruction, procedure, input }: Event, goesToLibrary: boolean): boolean {
  if (instruction.op === "input") return instruction.source === "choice" && !goesToLibrary;
  return instruction.op === "return" && (procedure.isLibrary ? !goesToLibrary : input !== undefined);
}

/** An argument's object, as far as it reaches the byte: `*p` if that is enough, and else `p` as an array. */
function reaching({ text, type }: Lvalue, offset: number, end: number): Part | undefined {
  const whole = { name: text, type, offset };
  const isPointed = text.startsWith("*");
  if (end <= endOf(whole) && !(isPointed && type.size === 1)) return whole;
  const array: DataType = { kind: "array", element: type.size ? type : BYTE, size: 0 };
  return { name: isPointed ? text.slice(1) : `&${text}`, type: array, offset };
}

export class Observer {
  private readonly arguments = new WeakMap<Readonly<Frame>, readonly Value[]>();
  private readonly callsThatChose = new WeakSet<Readonly<Frame>>();

  constructor(readonly interpreter: Interpreter) {}

  /** The user's innermost frame, and the library's frame right above it. */
  framesOf(thread: number): Pick<Effect, "frame" | "library"> {
    const frames = this.interpreter.framesOf(thread);
    let index = frames.length - 1;
    while (index >= 0 && frames[index].procedure.isLibrary) index--;
    return index < 0 ? {} : { frame: frames[index], library: frames[index + 1] };
  }

  /** Outside the user's code, a thread counts as being in the function after which it is named. */
  procedureOf(thread: number): string {
    return this.framesOf(thread).frame?.procedure.name ?? routineOf(this.interpreter.threads[thread]);
  }

  /** Undefined if the thread cannot move. Throws InvalidChoice. */
  step(move: Move): Effect | undefined {
    const { interpreter } = this;
    const { frame, library } = this.framesOf(move.thread);
    const isImplicit = !frame || instructionOf(frame).isImplicit === true;
    const event = interpreter.step(move);
    if (!event) return undefined;
    const { instruction, thread, written, callee } = event;
    const routine = routineOf(interpreter.threads[thread]);
    let action: Effect["action"] = "step";
    let parameters: readonly Reading[] = NONE;
    let writes: readonly Use[] = NONE;
    let result: Reading | undefined;
    if (instruction.op === "call" && callee) {
      const entered = interpreter.framesOf(thread).at(-1) as Frame;
      if (frame && !library && callee.isLibrary && event.args) this.arguments.set(entered, event.args);
      if (!callee.isLibrary) {
        if (frame || callee.name !== routine) action = "call";
        parameters = entered.registers
          .slice(0, callee.parameters)
          .map((value, register) => registerOf(callee, register, value))
          .filter(({ name }) => name);
      }
    } else if (instruction.op === "return" && frame && !library) {
      if (frame.procedure.name !== routine || this.framesOf(thread).frame) action = "return";
    } else if (event.stop === "ended") action = "end";
    else if (instruction.op === "atomic" && !library && !isImplicit)
      action = instruction.enters ? "atomic_begin" : "atomic_end";

    if (written) {
      const { isLibrary, registers } = written.procedure;
      const reading = () => registerOf(written.procedure, written.register, written.value);
      if (isResult(event, isLibrary)) result = reading();
      if (!isLibrary && registers[written.register].name !== undefined)
        writes = [useOf(reading(), false, action !== "return")];
    }
    const procedure = frame?.procedure.name ?? routine;
    if (library && instruction.op === "input" && instruction.source === "choice")
      this.callsThatChose.add(library);
    const hasChosen = library !== undefined && this.callsThatChose.has(library);
    const effect = {
      hasChosen,
      event,
      frame,
      library,
      procedure,
      isImplicit,
      action,
      writes,
      parameters,
      result,
    };
    for (const access of event.accesses)
      if (access.isWrite && instruction.op !== "free") {
        const uses = this.usesOf(effect, access);
        // No other variable in memory gets a value without a statement.
        if (isImplicit && !event.procedure.isLibrary && frame?.objects.includes(access.object))
          effect.parameters = uses;
        else effect.writes = [...effect.writes, ...uses];
      }
    return effect;
  }

  /** The variable, or else the argument of the library, that the bytes belong to. */
  wholeAt(
    frames: Pick<Effect, "frame" | "library">,
    { object, offset }: Location,
    size: number,
  ): Part | undefined {
    const variable = variableOf(object);
    const { frame, library } = frames;
    const args = library && this.arguments.get(library);
    const call = frame && args && instructionOf(frame);
    if (variable || !args || call?.op !== "call" || object.region === "handle" || object.isConstant)
      return variable;
    let nearest: Part | undefined;
    for (const [index, pointee] of (call.pointees ?? []).entries()) {
      const start = Number((args[index]?.bits ?? 0n) - object.address);
      if (pointee && args[index]?.object === object && start <= offset && start > (nearest?.offset ?? -1))
        nearest = reaching(pointee, start, offset + size);
    }
    return nearest;
  }

  /** The lock, or else the largest part, that starts at the place. */
  nameAt(frames: Pick<Effect, "frame" | "library">, location: Location): string | undefined {
    const whole = this.wholeAt(frames, location, 1);
    const scalar = whole && scalarAt(whole, location.offset, 1);
    return (scalar?.type.kind === "opaque" ? scalar : whole && (pointeeAt(whole, location.offset) ?? whole))
      ?.name;
  }

  /** What the first argument of the library's call points to. */
  subjectOf(effect: Effect): string | undefined {
    const [{ object, bits } = ZERO] = (effect.library && this.arguments.get(effect.library)) ?? [];
    return object && this.nameAt(effect, { object, offset: Number(bits - object.address) });
  }

  /** The scalar that is accessed, if the access is to just one. */
  scalarOf(effect: Effect, access: Access): Part | undefined {
    const { instruction } = effect.event;
    const { offset, size } = access;
    if (instruction.op === "copy" || instruction.op === "fill" || instruction.op === "free") return undefined;
    const lvalue = lvalueOf(instruction);
    const whole = this.wholeAt(effect, access, size);
    const part = whole && scalarAt(whole, offset, size, lvalue);
    if (part && "mutex" in instruction && access.isWrite) return { ...part, type: MUTEX };
    if (part || !lvalue || !isScalar(lvalue.type)) return part;
    return { name: lvalue.text.replace(ERRNO, "errno"), type: lvalue.type, offset, bits: lvalue.bits };
  }

  /** What an access reads or has written. This looks at memory, so the thread must not have moved again. */
  usesOf(effect: Effect, access: Access): readonly Use[] {
    const { frame, library, event } = effect;
    const { object, offset, size, value, isWrite } = access;
    if (preparesWrite(event)) return NONE;
    const isShared = !frame?.objects.includes(object);
    const part = this.scalarOf(effect, access);
    if (part?.type.kind === "opaque") {
      const isState = part.type.holds !== "other" && offset === part.offset;
      if (!isWrite || !isState || !value) return NONE;
    } else if (access.kind === "internal" || event.instruction.op === "inspect") return NONE;
    // The library works on strings a byte at a time.
    if (part && value && !(library && size === 1 && part.name.endsWith("]"))) {
      const isNamed = object.region === "heap" || variableOf(object) !== undefined;
      const isExact = isNamed && (isWrite || !library);
      return [useOf(readingOf(part, value, offset), isShared, isExact, object)];
    }
    const lvalue = isWrite ? lvalueOf(event.instruction) : undefined;
    const whole =
      this.wholeAt(effect, access, size) ?? (lvalue && { name: lvalue.text, type: lvalue.type, offset });
    if (!whole) return NONE;
    const readings = briefOf(this.interpreter.memory, object, whole, offset, offset + size);
    // What `p` points to must not be taken for `p`.
    const isPointed = whole.type.kind === "array" && !whole.type.size && !variableOf(object);
    return readings.map((reading) => {
      const name =
        isPointed && reading.name === whole.name ? `*${whole.name}`.replace(/^\*&/, "") : reading.name;
      return useOf({ ...reading, name }, isShared, false, object);
    });
  }

  /** The kind of decision that the thread's next move takes. The user's own choices are among a witness's values. */
  decisionOf(thread: number): Omit<Decision, "value"> | undefined {
    const { interpreter } = this;
    const choice = interpreter.choiceOf(thread);
    if (!choice) return undefined;
    const next = interpreter.nextOf(thread);
    const { frame, library } = this.framesOf(thread);
    const isOwn = frame && !library;
    if (next?.op === "input" && next.source === "asked")
      return { kind: "library", of: `--check ${next.kind}` };
    if (
      isOwn &&
      next?.op === "input" &&
      (next.source === "choice" || frame.procedure.registers[next.to].name)
    )
      return undefined;
    if (isOwn && choice.kind === "result" && !interpreter.framesOf(thread).at(-2)?.procedure.isLibrary)
      return undefined;
    const variable = isOwn && next && (next.op === "allocate" ? next.name : lvalueOf(next)?.text);
    const of = variable || (library?.procedure.name ?? this.procedureOf(thread));
    if (choice.kind === "address") return { kind: "address", of };
    if (choice.kind === "waiter") return { kind: "wakes", of };
    return { kind: choice.kind === "choice" || choice.kind === "guess" ? "library" : "unset", of };
  }
}
