// One thread's moves from a state to the next, after Lipton (1975): accesses that no other thread can tell apart in time
// ("movers") and the locking of mutexes, up to one step that others can see. After that step come only private ones.
//
// Every plain access is taken for a mover until it has been seen to conflict. That is safe, because the first data race of
// any run shows in the transactions that two threads could begin in one state: each ends where it lets another thread go on.
import type { Fault } from "../../../cpds/program/program.js";
import type { Term } from "../../../cpds/program/terms.js";
import { Arithmetic, type Surroundings } from "./arithmetic.js";
import type { Access } from "./footprint.js";
import { type Memory, newBlock } from "./memory.js";
import type { Model } from "./model.js";
import type { ObjectInfo } from "./objects.js";
import { type Entry, type MoveEntry, Path } from "./path.js";
import type { Role, Routine, Step } from "./routines.js";
import { type Frame, NOBODY, OPEN, type State, type Thread } from "./states.js";
import { NO_REFERENCES, Pointer, type Value } from "./values.js";

/** Returned or, where that is rare, thrown to end a transaction before its current instruction, which must not have changed anything yet. */
export class Ending {
  private constructor(readonly name: string) {}

  /** It leads to a state. */
  static readonly paused = new Ending("paused");
  /** The thread never moves again. Whatever the others can do then, they can do without this transaction. */
  static readonly stopped = new Ending("stopped");
  static readonly blocked = new Ending("blocked");
}

/** Something in a run that bears on verdicts. */
export type Incident = { readonly site: number } & (
  | { readonly kind: "fault"; readonly fault: Fault; readonly log?: readonly Entry[] }
  /** The run is not followed exactly, so nothing is proved. */
  | { readonly kind: "cutoff" | "undefined"; readonly message: string }
  | { readonly kind: "unwind" }
);

const NEVER = 2 ** 30;

export function newFrame(routine: Routine, site: number, caller?: Frame): Frame {
  const registers = Array<Value>(routine.procedure.registers.length).fill(0);
  const depth = caller ? caller.depth + 1 : 0;
  const references = NO_REFERENCES;
  return {
    id: OPEN,
    references,
    routine,
    position: 0,
    registers,
    objects: [],
    site,
    depth,
    caller,
    holder: undefined,
  };
}

function opened(frame: Frame): Frame {
  if (frame.id === OPEN) return frame;
  const { references, routine, position, objects, site, depth, caller } = frame;
  const registers = frame.registers.slice();
  return {
    id: OPEN,
    references,
    routine,
    position,
    registers,
    objects,
    site,
    depth,
    caller,
    holder: undefined,
  };
}

export function openThread({ handle, frame, locals, waitsAt }: Omit<Thread, "id" | "references">): Thread {
  return { id: OPEN, references: NO_REFERENCES, handle, frame, locals, waitsAt };
}

export class Transaction implements Surroundings {
  readonly path: Path;
  readonly memory: Memory;
  readonly arithmetic: Arithmetic;
  readonly accesses: Access[] = [];
  readonly incidents: Incident[] = [];
  /** The other threads. */
  others: readonly Thread[];
  thread: Thread;
  atomicDepth: number;
  hasEnded = false;
  /** It began with a wake-up that nothing promises. */
  isSpurious = false;
  /** The mutexes that it has locked. */
  locks: readonly string[] = [];
  moves = 0;
  step!: Step;
  /** The current instruction's entry, while a log is kept. */
  entry: MoveEntry | undefined;
  /** The moves up to and with the step that others can see. */
  private visibleMoves = NEVER;
  /** By family of objects: the first member that this transaction has not found taken. */
  private taken: Map<number[], number> | undefined;

  constructor(
    readonly model: Model,
    readonly state: State,
    thread: Thread,
    script: readonly number[],
    log?: Entry[],
  ) {
    this.path = new Path(model, state, script, log);
    this.memory = model.memoryOf(state.groups);
    this.arithmetic = new Arithmetic(model, this.path, this.memory, this);
    this.others = state.threads.filter((other) => other !== thread);
    this.atomicDepth = state.atomic === thread.handle ? state.atomicDepth : 0;
    this.thread = thread;
    this.reopen();
  }

  /** Makes the thread and its top frame fit for changes. */
  reopen(frame = this.thread.frame): void {
    if (this.thread.id !== OPEN) this.thread = openThread(this.thread);
    this.thread.frame = opened(frame);
  }

  get site(): number {
    const { routine, site } = this.thread.frame;
    return routine.procedure.isLibrary ? site : this.step.instruction.at;
  }

  get atomic(): number {
    return this.atomicDepth > 0 ? this.thread.handle : NOBODY;
  }

  /** An earlier instruction was one that others can see. */
  get isPastVisible(): boolean {
    return this.moves >= this.visibleMoves && this.atomicDepth === 0;
  }

  /** Call it before an instruction does what only the first part of a transaction may. */
  demandFirstPart(): void {
    if (this.isPastVisible) throw Ending.paused;
  }

  /** The current instruction is the one that others can see. */
  makeVisible(): void {
    this.demandFirstPart();
    if (this.others.length > 0) this.visibleMoves = this.moves + 1;
  }

  /** Whether the order of an access to the object can matter. */
  isContended(object: number): boolean {
    return this.others.length > 0 && this.memory.get(object).isShared;
  }

  touch(object: number, offset: number, size: number, isWrite: boolean, given: Role): void {
    if (!this.isContended(object)) return;
    this.demandFirstPart();
    const { step, locks, site, moves: after } = this;
    const role = given === "plain" && this.atomicDepth > 0 ? "atomic" : given;
    const isMover =
      role !== "atomic" &&
      this.atomicDepth === 0 &&
      (step.conflicting.size === 0 || !step.conflicting.has(this.model.objects.infoOf(object).origin));
    if (!isMover) this.makeVisible();
    this.accesses.push({ object, offset, size, isWrite, role, isMover, locks, step, site, after });
  }

  /** Goes on only in the runs in which `failure` is false. `report` hears of the others. */
  ruleOut(failure: Value, report?: (failure: Term) => void): void {
    if (failure === 0) return;
    const { path, model } = this;
    const condition = this.arithmetic.termOf(failure, 1);
    if (!path.allows(condition)) return;
    this.demandFirstPart();
    // What has been lost shows only in a state, so there is one before the thread stops for good.
    if (model.aims.kinds.has("leaks") && this.moves > 0 && !path.allows(model.terms.not(condition)))
      throw Ending.paused;
    report?.(condition);
    if (!path.allows(model.terms.not(condition))) throw Ending.stopped;
    path.add(model.terms.not(condition));
  }

  check(failure: Value, fault: Fault): void {
    if (failure === 0) return;
    const report = (condition: Term) => {
      const { path, entry, site } = this;
      const log = entry && [...(path.log ?? []), { kind: "condition", condition } as const, { ...entry }];
      this.incidents.push({ kind: "fault", fault, site, log });
    };
    const condition = this.arithmetic.termOf(failure, 1);
    if (fault.effect === "ends") this.ruleOut(condition, report);
    else if (this.path.allows(condition)) report(condition);
  }

  fail(kind: Fault["kind"], message: string): never {
    this.check(-1, { kind, message, effect: "ends" });
    throw Ending.stopped;
  }

  /** Does not follow the runs in which `failure` holds. */
  cutOffIf(failure: Value, message: string): void {
    this.ruleOut(failure, () => this.incidents.push({ kind: "cutoff", site: this.site, message }));
  }

  cutOff(message: string): never {
    this.cutOffIf(-1, message);
    throw Ending.stopped;
  }

  doubt(message: string): void {
    this.incidents.push({ kind: "undefined", site: this.site, message });
  }

  /** Any value. */
  anyValue(width: number, name = `${this.thread.handle} ${this.step.name}`): Term {
    return this.path.fresh(name, width);
  }

  /** An object whose name no other has, not even a freed one that is still pointed to. */
  newObject(name: string, info: ObjectInfo): number {
    const { objects } = this.model;
    const family = objects.family(`${this.thread.handle} ${name}`);
    this.taken ??= new Map();
    let index = this.taken.get(family) ?? 0;
    while (index < family.length && this.memory.find(family[index])) index++;
    this.taken.set(family, index + 1);
    return objects.memberOf(family, index, info);
  }

  threadLocal(staticObject: number): Pointer {
    const { model, thread, memory } = this;
    const origin = ~staticObject;
    let object = thread.locals.find((each) => model.objects.infoOf(each).origin === origin);
    if (object === undefined) {
      const { alignment } = model.program.statics[staticObject];
      object = this.newObject(`local ${staticObject}`, { origin, region: "thread-local", alignment });
      const { size, pages } = model.constants[staticObject];
      memory.set(object, { ...newBlock(size, 0, false), pages: pages.slice() });
      thread.locals = [...thread.locals, object].sort((a, b) => a - b);
    }
    return new Pointer(object, 0);
  }
}
