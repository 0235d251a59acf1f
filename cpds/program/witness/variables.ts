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

  /** What the name may stand for, as seen from the frame. With `showsUnused`, a dead variable counts as having no value. */
  named(
    name: string,
    thread: number,
    frame: Readonly<Frame> | undefined,
    showsUnused: boolean,
  ): (Reading | null)[] {
    const root = rootOf(name);
    const objects = this.interpreter.threads.flatMap(({ frames }) =>
      frames.flatMap((each) => each.objects.filter((object) => object.name === root)),
    );
    const found = [...this.staticsNamed(name, thread), ...this.partsOf(objects, name)];
    if (!frame) return found;
    const { procedure, position, registers } = frame;
    for (const [register, declared] of procedure.registers.entries()) {
      if (declared.name !== name) continue;
      found.push(registerOf(procedure, register, registers[register]));
      const isDead = !((this.liveAt(procedure, position) >> BigInt(register)) & 1n);
      const mayBeUnset = () => procedure.code.some((each) => each.op === "input" && each.to === register);
      if (isDead && (showsUnused || mayBeUnset())) found.push(null);
    }
    const isAhead = (each: Procedure["code"][number]) =>
      each.op === "allocate" &&
      each.name === root &&
      !frame.objects.includes(registers[each.to].object as MemoryObject);
    return procedure.code.some(isAhead) ? [...found, null] : found;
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
