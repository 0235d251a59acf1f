// The instructions on threads.
import { cutoff, failure, InvalidChoice, type Location } from "../events.js";
import type { Instruction } from "../program.js";
import type { State, Thread } from "../state.js";
import { addressOf, plain, type Value, ZERO } from "../values.js";
import type { Of, Step } from "./step.js";

/** The thread that the value is the handle of. */
export function threadOf({ threads }: State, { object, bits }: Value): Thread | undefined {
  return object?.handleOf !== undefined && bits === object.address ? threads[object.handleOf] : undefined;
}

export function waitersAt({ threads }: State, { object, offset }: Location): number[] {
  return threads
    .filter(({ waitsAt }) => waitsAt?.object === object && waitsAt.offset === offset)
    .map(({ id }) => id);
}

export function synchronize(step: Step, instruction: Instruction): void {
  const { state, thread, event, word } = step;
  switch (instruction.op) {
    case "spawn": {
      event.args = instruction.args.map((arg) => step.value(arg));
      const child = state.spawn(instruction.procedure, event.args, event.site, thread.id, step.input);
      event.callee = child.routine;
      event.other = child.id;
      event.input = child.handle.address;
      step.assign(instruction.to, addressOf(child.handle));
      break;
    }
    case "self":
      step.assign(instruction.to, addressOf(thread.handle));
      break;
    case "join": {
      const handle = step.decisive(instruction.thread);
      const other = threadOf(state, handle);
      if (!other) {
        const fault = failure("threads", "what is joined is not a thread");
        throw handle.object ? fault : state.memory.stray(handle, fault);
      }
      event.other = other.id;
      step.assign(instruction.to, state.memory.read({ object: other.handle, offset: 0 }, word).value);
      break;
    }
    case "lock": {
      const mutex = step.locate(instruction.mutex, word, true);
      const isFree = !step.relyOn(step.load(mutex, word, "internal")).bits;
      if (isFree) step.store(mutex, word, "internal", addressOf(thread.handle));
      if (instruction.to !== undefined) step.assign(instruction.to, plain(isFree ? 1n : 0n));
      break;
    }
    case "unlock":
      step.store(step.locate(instruction.mutex, word, true), word, "internal", ZERO);
      break;
    case "wait": {
      const condition = step.locate(instruction.condition, 1, false);
      step.load(condition, 1, "internal");
      step.store(step.locate(instruction.mutex, word, true), word, "internal", ZERO);
      state.trail.set(thread, "waitsAt", condition);
      break;
    }
    case "wake":
      event.wake = !thread.waitsAt ? "notified" : instruction.isTimed ? "timeout" : "spurious";
      state.trail.set(thread, "waitsAt", undefined);
      break;
    case "notify":
      notify(step, instruction);
      break;
    case "atomic":
      if (!instruction.enters && !thread.atomicDepth)
        throw cutoff("an atomic section ends that has not begun");
      state.trail.set(thread, "atomicDepth", thread.atomicDepth + (instruction.enters ? 1 : -1));
  }
}

function notify(step: Step, { condition, all }: Of<"notify">): void {
  const { state, event } = step;
  const location = step.locate(condition, 1, false);
  step.load(location, 1, "internal");
  event.woken = waitersAt(state, location);
  if (!all && event.woken.length) {
    const chosen = Number(step.input ?? event.woken[0]);
    if (!event.woken.includes(chosen)) throw new InvalidChoice(`thread ${chosen} does not wait there`);
    event.input = BigInt(chosen);
    event.woken = [chosen];
  }
  for (const id of event.woken) state.trail.set(state.threads[id], "waitsAt", undefined);
}
