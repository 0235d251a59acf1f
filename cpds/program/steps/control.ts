// The instructions on registers and control.
import { cutoff, type Event, failure, Halt } from "../events.js";
import { computeFloat } from "../floats.js";
import type { Instruction } from "../program.js";
import { instructionOf, topOf } from "../state.js";
import { plain, type Value } from "../values.js";
import { access } from "./accesses.js";
import type { Of, Step } from "./step.js";

export function execute(step: Step): Event {
  const { event, state, frame } = step;
  try {
    const next = control(step, event.instruction);
    if (next !== undefined) state.trail.set(frame, "position", next);
  } catch (halt) {
    if (!(halt instanceof Halt)) throw halt;
    Object.assign(event, halt.outcome);
    event.accesses = [];
  }
  if (event.stop) state.trail.set(step.thread, "status", event.stop);
  return event;
}

/** Gives the next position, unless the thread stays where it is or leaves the frame. */
function control(step: Step, instruction: Instruction): number | undefined {
  const { event } = step;
  switch (instruction.op) {
    case "assign":
      step.assign(instruction.to, step.value(instruction.value));
      break;
    case "input":
      step.choose(instruction.to, instruction.source === "guess" ? instruction.reason : undefined);
      break;
    case "float":
      float(step, instruction);
      break;
    case "jump":
      return instruction.target;
    case "branch":
      event.isTaken = step.decisive(instruction.condition).bits !== 0n;
      return event.isTaken ? instruction.ifTrue : instruction.ifFalse;
    case "round":
      break;
    case "call":
      call(step, instruction);
      return undefined;
    case "return":
      leave(step, instruction);
      return undefined;
    case "end":
      end(step, step.value(instruction.result));
      return undefined;
    case "assume":
      if (!step.decisive(instruction.condition).bits) throw new Halt({ stop: "assumed" });
      break;
    case "check": {
      const { fault } = instruction;
      if (!step.decisive(instruction.failure).bits) break;
      if (fault.effect === "ends") throw new Halt({ stop: "failed", fault });
      event.fault = fault;
      break;
    }
    case "cutoff":
      throw cutoff(instruction.reason);
    case "exit":
      throw new Halt({ stop: instruction.isAbort ? "aborted" : "exited" });
    default:
      access(step, instruction);
  }
  return event.position + 1;
}

function float(step: Step, { to, operation, operands }: Of<"float">): void {
  const values = operands.map((operand) => step.value(operand));
  const { width } = step.frame.procedure.registers[to];
  const all = values.map(({ bits }) => bits);
  const bits = computeFloat(operation, all, operands[0].width, width);
  const guess = values.find((value) => value.guess)?.guess;
  if (bits !== undefined) step.assign(to, { ...plain(bits), guess });
  else
    step.choose(
      to,
      guess?.reason ?? "a floating-point value does not fit the integer type that it is converted to",
    );
}

function call(step: Step, { callee, args }: Of<"call">): void {
  const { state, event } = step;
  const pointer = step.decisive(callee);
  const object = state.memory.target(pointer);
  if (object.procedure === undefined || pointer.bits !== object.address)
    throw failure("memory", "the pointer is not the address of a function", object);
  event.callee = state.program.procedures[object.procedure];
  event.args = args.map((arg) => step.value(arg));
  state.enter(step.thread, object.procedure, event.args, event.site);
}

function leave(step: Step, { value, keepsObjects }: Of<"return">): void {
  const { state, thread } = step;
  const result = value && step.value(value);
  if (thread.frames.length === 1) throw new Error("the first procedure of a thread returns");
  step.event.result = result;
  state.leave(thread, keepsObjects ? undefined : "returned");
  const caller = topOf(thread);
  const { to } = instructionOf(caller) as Of<"call">;
  if (to !== undefined && result) step.assign(to, result);
  else if (to !== undefined) step.choose(to);
  state.trail.set(caller, "position", caller.position + 1);
}

function end(step: Step, result: Value): void {
  const { state, thread } = step;
  if (thread.atomicDepth) throw cutoff("a thread ends inside an atomic section");
  state.memory.write({ object: thread.handle, offset: 0 }, step.word, result);
  while (thread.frames.length) state.leave(thread, "ended");
  for (const object of thread.locals.values()) state.memory.release(object, "ended");
  step.event.result = result;
  step.event.stop = "ended";
}
