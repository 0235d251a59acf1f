// The instructions on memory.
import { failure } from "../events.js";
import type { Instruction } from "../program.js";
import { addressOf, plain } from "../values.js";
import type { Of, Step } from "./step.js";
import { synchronize } from "./threads.js";

export function access(step: Step, instruction: Instruction): void {
  const { state, thread, frame } = step;
  const { memory } = state;
  switch (instruction.op) {
    case "load": {
      const size = frame.procedure.registers[instruction.to].width / 8;
      const location = step.locate(instruction.address, size, false);
      step.assign(instruction.to, step.load(location, size, instruction.access));
      break;
    }
    case "store": {
      const size = instruction.value.width / 8;
      const location = step.locate(instruction.address, size, true);
      step.store(location, size, instruction.access, step.value(instruction.value));
      break;
    }
    case "update": {
      const size = frame.procedure.registers[instruction.to].width / 8;
      const location = step.locate(instruction.address, size, true);
      step.assign(instruction.to, step.load(location, size, "atomic"));
      if (step.decisive(instruction.when).bits)
        step.store(location, size, "atomic", state.evaluate(thread, instruction.value));
      break;
    }
    case "copy": {
      const size = step.decisive(instruction.size).bits;
      if (!size) break;
      const source = step.locate(instruction.source, size, false);
      const target = step.locate(instruction.target, size, true);
      const distance = target.object === source.object ? Math.abs(target.offset - source.offset) : 0;
      if (instruction.isDisjoint && distance > 0 && distance < size)
        throw failure("memory", "the source and the target overlap");
      const from = memory.contentsOf(source.object);
      memory.contentsOf(target.object).copy(target.offset, from, source.offset, Number(size));
      step.note(source, Number(size), false, "plain");
      step.note(target, Number(size), true, "plain");
      break;
    }
    case "fill": {
      const size = step.decisive(instruction.size).bits;
      if (!size) break;
      const target = step.locate(instruction.target, size, true);
      const { bits, guess } = step.value(instruction.byte);
      const byte = { ...plain(bits & 0xffn), guess };
      memory.contentsOf(target.object).fill(target.offset, Number(size), byte);
      step.note(target, Number(size), true, "plain", byte);
      break;
    }
    case "allocate":
      allocate(step, instruction);
      break;
    case "free":
      free(step, instruction);
      break;
    case "inspect": {
      if (instruction.what === "size") {
        step.assign(instruction.to, plain(memory.block(step.decisive(instruction.address), false).size));
        break;
      }
      if (instruction.what === "isThread") {
        const { object, bits, guess } = step.value(instruction.address);
        const isThread = object?.region === "handle" && bits === object.address;
        step.assign(instruction.to, { ...plain(isThread ? 1n : 0n), guess });
        break;
      }
      const location = step.locate(instruction.address, 1, false);
      step.assign(instruction.to, plain(memory.read(location, 1).unset ? 1n : 0n));
      step.note(location, 1, false, "plain");
      break;
    }
    default:
      synchronize(step, instruction);
  }
}

function allocate(
  step: Step,
  { to, size, alignment, region, isZeroed, name, type, partial }: Of<"allocate">,
): void {
  const { state, event, frame } = step;
  const { bits } = step.decisive(size);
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
  const object = state.memory.allocate(shape, alignment, isZeroed, step.input);
  if (region === "frame")
    state.trail.set(frame, "objects", [...frame.objects.filter((old) => state.memory.isLive(old)), object]);
  event.object = object;
  event.input = object.address;
  step.assign(to, addressOf(object));
}

function free(step: Step, { address, region }: Of<"free">): void {
  const { memory } = step.state;
  const pointer = step.decisive(address);
  if (region === "frame") {
    if (pointer.object?.region !== "frame" || !memory.isLive(pointer.object)) return;
    step.event.object = pointer.object;
    memory.release(pointer.object, "scope");
  } else if (pointer.bits) {
    const object = memory.block(pointer, true);
    step.event.object = object;
    step.note({ object, offset: 0 }, Number(object.size), true, "plain");
    memory.release(object, "freed");
  }
}
