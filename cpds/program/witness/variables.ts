// Looks up what the variables of a run hold, by the names that a witness uses.
import { getOrAdd } from "../../collections.js";
import type { Interpreter } from "../interpreter.js";
import { liveRegisters } from "../liveness.js";
import type { Procedure } from "../program.js";
import type { Frame } from "../state.js";
import { Trail } from "../trail.js";
import type { MemoryObject } from "../values.js";
import { registerOf } from "./effects.js";
import { endOf, isScalar, partNamed, rootOf } from "./parts.js";
import { briefOf, type Reading, scalarIn, variableOf } from "./readings.js";

export class Variables {
  /** The indices of the static objects, by name. */
  readonly statics = new Map<string, number[]>();
  private readonly liveness = new Map<Procedure, bigint[]>();

  constructor(private readonly interpreter: Interpreter) {
    for (const [index, object] of interpreter.statics.entries())
      if (variableOf(object)) getOrAdd(this.statics, object.name, () => []).push(index);
  }

  private liveAt(procedure: Procedure, position: number): bigint {
    return getOrAdd(this.liveness, procedure, () => liveRegisters(procedure))[position] ?? 0n;
  }

  /** One for each object that has a part of that name. Null stands for one that has no value. */
  private partsOf(objects: readonly MemoryObject[], name: string): (Reading | null)[] {
    const { memory } = this.interpreter;
    return objects.flatMap((object) => {
      const whole = memory.isLive(object) ? variableOf(object) : undefined;
      const part = whole && partNamed(whole, name);
      if (!part || part.offset >= object.size) return [];
      if (isScalar(part.type)) return scalarIn(memory, object, part) ?? null;
      return briefOf(memory, object, part, part.offset, endOf(part)).filter((each) => each.name === name);
    });
  }

  /** Names of static variables need not be unique. */
  staticsNamed(name: string, thread = 0): (Reading | null)[] {
    const { statics, threads } = this.interpreter;
    const indices = this.statics.get(rootOf(name)) ?? [];
    return this.partsOf(
      indices.map((index) => threads[thread].locals.get(index) ?? statics[index]),
      name,
    );
  }

  /** With `showsUnused`, any variable that the thread will not read counts as having no value. */
  private localsNamed(name: string, frame: Readonly<Frame>, showsUnused: boolean): (Reading | null)[] {
    const { procedure, position, registers, objects } = frame;
    const found: (Reading | null)[] = [];
    for (const [register, declared] of procedure.registers.entries()) {
      if (declared.name !== name) continue;
      found.push(registerOf(procedure, register, registers[register]));
      const isDead = !((this.liveAt(procedure, position) >> BigInt(register)) & 1n);
      const mayBeUnset = () => procedure.code.some((each) => each.op === "input" && each.to === register);
      if (isDead && (showsUnused || mayBeUnset())) found.push(null);
    }
    const exists = (register: number) =>
      objects.some(
        (object) => object === registers[register].object && this.interpreter.memory.isLive(object),
      );
    const root = rootOf(name);
    const isAhead = procedure.code.some(
      (each) => each.op === "allocate" && each.name === root && !exists(each.to),
    );
    return isAhead ? [...found, null] : found;
  }

  /** What the name may stand for: a variable of one of the frames, or any that lies in memory. */
  named(
    name: string,
    thread: number,
    frames: readonly Readonly<Frame>[],
    showsUnused: boolean,
  ): (Reading | null)[] {
    const root = rootOf(name);
    const objects = this.interpreter.threads.flatMap((each) =>
      each.frames.flatMap((frame) => frame.objects.filter((object) => object.name === root)),
    );
    return [
      ...frames.flatMap((frame) => this.localsNamed(name, frame, showsUnused)),
      ...this.staticsNamed(name, thread),
      ...this.partsOf(objects, name),
    ];
  }

  /** A hash of where the thread stands, and of the registers that it may still read. */
  fingerprintOf(thread: number | undefined): number {
    if (thread === undefined) return 0;
    const trail = new Trail();
    const frames = this.interpreter.framesOf(thread);
    for (const [depth, { procedure, index, position, registers }] of frames.entries()) {
      const live = this.liveAt(procedure, depth === frames.length - 1 ? position : position + 1);
      trail.toggle([thread, depth, index, position]);
      for (const [register, value] of registers.entries())
        if ((live >> BigInt(register)) & 1n) trail.toggle([depth, register], value);
    }
    return trail.hash;
  }
}
