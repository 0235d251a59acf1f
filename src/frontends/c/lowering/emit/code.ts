// The instructions and registers of one procedure, while they are written.
import type { DataType } from "../../../../../cpds/program/data-types.js";
import type {
  Fault,
  Instruction,
  Operation,
  Procedure,
  Register,
} from "../../../../../cpds/program/program.js";
import { type Term, type Terms, variablesIn } from "../../../../../cpds/program/terms.js";
import { tidy } from "./tidy.js";

/** What all procedures share. */
export interface Image {
  readonly terms: Terms;
  readonly pointerWidth: 32 | 64;
  /** The procedure at this address, if it is the address of one. */
  procedureAt(address: Term): { readonly index: number; readonly isLibrary: boolean } | undefined;
}

const STOPS: ReadonlySet<Operation["op"]> = new Set(["jump", "branch", "return", "cutoff", "exit", "end"]);

export class Code {
  readonly terms: Terms;
  readonly registers: Register[] = [];
  /** A slot is empty if it was kept for an instruction that is not needed. Until the end, targets are labels. */
  readonly slots: (Instruction | undefined)[] = [];
  isReachable = true;
  /** The objects in the frame outlive it. */
  keepsObjects = false;
  /** The condition under which the operand that is being lowered is evaluated at all. */
  guard: Term;
  private readonly labels: { position?: number; isTarget?: boolean }[] = [];
  /** The temporaries in use, and by width those that are free. */
  private readonly busy: number[] = [];
  private readonly idle = new Map<number, number[]>();
  /** For the register of each variable, the slot that wrote it last. */
  private readonly writes = new Map<number, number>();
  private lastWrite = -1;
  /** The instructions before this slot must keep their destinations. */
  private settled = 0;

  constructor(
    readonly image: Image,
    readonly isLibrary: boolean,
  ) {
    this.terms = image.terms;
    this.guard = this.terms.true;
  }

  register(register: Register): number {
    return this.registers.push(register) - 1;
  }

  variable(register: Register): number {
    const index = this.register(register);
    this.writes.set(index, -1);
    return index;
  }

  temporary(width: number): number {
    const index = this.idle.get(width)?.pop() ?? this.register({ width });
    this.busy.push(index);
    return index;
  }

  /** The temporaries of one statement serve the next too. */
  statement(write: () => void): void {
    const before = this.busy.length;
    write();
    for (const index of this.busy.splice(before).reverse()) {
      const { width } = this.registers[index];
      const idle = this.idle.get(width) ?? [];
      this.idle.set(width, idle);
      idle.push(index);
    }
  }

  read(register: number): Term {
    return this.terms.variable(register, this.registers[register].width);
  }

  word(value: number | bigint): Term {
    return this.terms.constant(value, this.image.pointerWidth);
  }

  emit(operation: Operation, at: number, isImplicit = false): void {
    if (!this.isReachable) return;
    this.slots.push(Object.assign(operation, isImplicit ? { at, isImplicit } : { at }));
    if ("to" in operation && operation.to !== undefined) this.noteWrite(operation.to);
    if (STOPS.has(operation.op)) this.isReachable = false;
  }

  /** For the instructions from this slot on. */
  makeImplicit(first: number): void {
    for (let i = first; i < this.slots.length; i++) {
      const instruction = this.slots[i];
      if (instruction) this.slots[i] = { ...instruction, isImplicit: true };
    }
  }

  private noteWrite(register: number): void {
    if (!this.writes.has(register)) return;
    this.lastWrite = this.slots.length;
    this.writes.set(register, this.lastWrite);
  }

  /** Emits an instruction that has a result. */
  compute(width: number, at: number, operation: (to: number) => Operation): Term {
    const to = this.temporary(width);
    this.emit(operation(to), at);
    return this.read(to);
  }

  choose(width: number, type: DataType, at: number): Term {
    const to = this.register({ width, type });
    this.emit({ op: "input", to, source: "choice" }, at);
    return this.read(to);
  }

  guess(width: number, reason: string, at: number): Term {
    return this.compute(width, at, (to) => ({ op: "input", to, source: "guess", reason }));
  }

  /** If the last instruction has just computed the value, it is made to write the register itself. */
  assign(to: number, value: Term, at: number, isImplicit = false): void {
    const last = this.isReachable && this.slots.length > this.settled ? this.slots.at(-1) : undefined;
    const isResult =
      (last?.op === "load" || last?.op === "call" || last?.op === "float") &&
      last.to !== undefined &&
      this.busy.at(-1) === last.to &&
      value === this.read(last.to);
    if (!isResult) {
      this.emit({ op: "assign", to, value }, at, isImplicit);
      return;
    }
    this.slots[this.slots.length - 1] = { ...last, to };
    this.noteWrite(to);
  }

  /** Keeps a value while later operands are evaluated. It is copied only if they change a variable that it reads. */
  hold(value: Term, at: number): () => Term {
    if (value.kind === "constant") return () => value;
    const slot = this.slots.push(undefined) - 1;
    let kept: Term = value;
    const isChanged = (register: number) => (this.writes.get(register) ?? -1) > slot;
    return () => {
      if (kept === value && this.lastWrite > slot && [...variablesIn(value)].some(isChanged)) {
        const to = this.register({ width: value.width });
        this.slots[slot] = { op: "assign", to, value, at, isImplicit: true };
        kept = this.read(to);
      }
      return kept;
    };
  }

  check(condition: Term, fault: Fault, at: number): void {
    const failure = this.terms.and(this.guard, condition);
    if (failure !== this.terms.false) this.emit({ op: "check", failure, fault }, at);
  }

  guarded<T>(condition: Term, write: () => T): T {
    const { guard } = this;
    this.guard = this.terms.and(guard, condition);
    const result = write();
    this.guard = guard;
    return result;
  }

  label(): number {
    return this.labels.push({}) - 1;
  }

  isTarget(label: number): boolean {
    return this.labels[label].isTarget === true;
  }

  place(label: number): void {
    this.labels[label].position = this.slots.length;
    this.settled = this.slots.length;
    this.isReachable ||= this.isTarget(label);
  }

  jump(target: number, at: number, isImplicit = true): void {
    if (this.isReachable) this.labels[target].isTarget = true;
    this.emit({ op: "jump", target }, at, isImplicit || this.isLibrary);
  }

  branch(condition: Term, ifTrue: number, ifFalse: number, at: number): void {
    if (condition.kind === "constant") {
      this.jump(condition.value ? ifTrue : ifFalse, at);
      return;
    }
    if (this.isReachable) for (const label of [ifTrue, ifFalse]) this.labels[label].isTarget = true;
    this.emit({ op: "branch", condition, ifTrue, ifFalse }, at);
  }

  /** Writes code that runs only if the condition holds. */
  when(condition: Term, at: number, write: () => void): void {
    if (condition === this.terms.false) return;
    const [start, end] = [this.label(), this.label()];
    this.branch(condition, start, end, at);
    this.place(start);
    write();
    this.place(end);
  }

  finish(name: string, at: number, parameters: number): Procedure {
    // Only a jump into a statement expression leads to a label that has no place.
    const stray =
      this.slots.push({ op: "cutoff", reason: "cpds does not model a jump into an expression", at }) - 1;
    const code = tidy(this.slots, (label) => this.labels[label].position ?? stray).map((each) =>
      each.op === "return" && this.keepsObjects ? { ...each, keepsObjects: true as const } : each,
    );
    return { name, at, isLibrary: this.isLibrary, registers: this.registers, parameters, code };
  }
}
