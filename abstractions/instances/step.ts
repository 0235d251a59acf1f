// The translation of one instruction. The same code finds what variables may hold and writes the edges, so the two agree.
import type { Assignment, Edge } from "../../cpds/integers/program.js";
import type { Fault, Instruction } from "../../cpds/program/program.js";
import type { Check } from "../../cpds/program/queries.js";
import type { Term, Terms } from "../../cpds/program/terms.js";
import type { History } from "./history.js";
import { NOTHING, type Range, STALE, unite } from "./ranges.js";
import {
  type Completion,
  type Frame,
  type Holder,
  type Node,
  type Scalar,
  type Slot,
  type Thread,
  tooLarge,
  type Unit,
} from "./unit.js";
import { type Value, Values } from "./values.js";

export type Action = Partial<Pick<Edge, "inputs" | "guard" | "assignments" | "effect">>;

export interface Outcome extends Action, Completion {
  /** For the instruction's register. */
  readonly result?: Value;
  /** If the instruction changes it. */
  readonly history?: History;
}

export type Of<Op extends Instruction["op"]> = Instruction & { readonly op: Op };
/** How to translate each of some kinds of instructions. */
export type Translations<Op extends Instruction["op"]> = {
  [Each in Op]: (step: Step, instruction: Of<Each>) => void;
};

const MOST_EDGES = 100_000;
const DEPENDS_ON_ADDRESS = "a value can depend on where an object lies";

export const assign = ({ variable }: Scalar, value: Term): Assignment => ({ variable, value });

export class Step {
  readonly terms: Terms;
  readonly values: Values;
  readonly frame: Frame;
  readonly thread: Thread;
  readonly instruction: Instruction;
  readonly site: number;
  /** The location from which the next edge starts. */
  here: number;
  /** No run gets as far as the cursor. */
  private isCut = false;
  registers: ReadonlyMap<number, Range>;
  /** A measure of the work. */
  alternatives = 0;

  constructor(
    readonly unit: Unit,
    readonly node: Node,
  ) {
    const { code, isLibrary } = unit.program.procedures[node.frame.procedure];
    this.terms = unit.terms;
    this.values = new Values(unit);
    this.frame = node.frame;
    this.thread = node.frame.thread;
    this.instruction = code[node.position];
    this.site = isLibrary ? node.frame.site : this.instruction.at;
    this.here = node.location;
    this.registers = node.registers;
  }

  get repeats(): boolean {
    return this.frame.repeats || this.unit.calls.mayLoop(this.frame.procedure, this.node.position);
  }

  /** What this instruction of this frame makes only once. */
  once<T>(what: string, make: () => T): T {
    return this.unit.once(`${what} ${this.node.location}`, make);
  }

  widthOf(register: number): number {
    return this.unit.program.procedures[this.frame.procedure].registers[register].width;
  }

  lookUp = (variable: number): Value => {
    const { unit, values } = this;
    if (variable < 0) return values.addressOf(unit.staticBlock(~variable, this.thread));
    return values.heldBy(
      unit.register(this.frame, variable, this.node.position),
      this.registers.get(variable) ?? NOTHING,
    );
  };

  /** It must come before the instruction's alternatives. */
  operand(term: Term, width = term.width): Value {
    const value = this.values.resize(this.values.evaluate(term, this.lookUp), width);
    this.ruleOut(this.values.takeDoubt(), DEPENDS_ON_ADDRESS);
    return value;
  }

  /** An operand that must be no pointer. */
  number(term: Term): Term {
    const value = this.operand(term);
    this.values.asNumbers(value);
    this.ruleOut(this.values.takeDoubt(), DEPENDS_ON_ADDRESS);
    return value.bits;
  }

  /** The guard of an alternative, without the cases in which the values made for it are in doubt. */
  beyondDoubt(guard: Term): Term {
    return this.except(guard, this.values.takeDoubt(), DEPENDS_ON_ADDRESS);
  }

  except(guard: Term, condition: Term, reason: string): Term {
    this.cutoff(this.terms.and(guard, condition), reason);
    return this.terms.and(guard, this.terms.not(condition));
  }

  /** An object may be replaced by the next from the same instruction while a pointer to it lies in the slot. */
  read(slot: Slot, except?: number): Value {
    slot.readers.add(this.node);
    let range: Range = slot.range.has(except ?? -1)
      ? new Map([...slot.range].filter(([base]) => base !== except))
      : slot.range;
    for (const [base, numbers] of slot.range)
      if (this.unit.blocks[base]?.repeats) range = unite(range, new Map([[STALE, numbers]]));
    return this.values.heldBy(slot.holder, range);
  }

  write(slot: Slot, value: Value): Assignment[] {
    this.expose(value);
    this.widen(slot, value.range);
    return this.set(slot.holder, value);
  }

  widen(slot: Slot, more: Range): void {
    const range = unite(slot.range, more);
    if (range !== slot.range) this.unit.wake(slot.readers);
    slot.range = range;
  }

  /** Notes that frames other than this one can see the value. */
  expose({ range }: Value): void {
    for (const base of range.keys()) {
      const frame = this.unit.blocks[base]?.frame;
      if (frame) this.unit.calls.expose(frame.procedure);
    }
  }

  set(holder: Holder, { base, bits, range }: Value): Assignment[] {
    this.unit.admit(holder, range);
    return [assign(holder.bits, bits), ...(holder.base ? [assign(holder.base, base)] : [])];
  }

  location(): number {
    return this.unit.isSettled ? this.unit.location(this.frame.host) : -1;
  }

  isPossible(guard = this.terms.true): boolean {
    return !this.isCut && guard !== this.terms.false;
  }

  /** Adds an edge from the cursor, which stays. With a completion, it stands for the instruction in a run. */
  edge(to: number, action: Action, completion?: Completion): void {
    const { inputs = [], guard = this.terms.true, assignments = [], effect = { kind: "step" } } = action;
    if (!this.unit.isSettled || !this.isPossible(guard)) return;
    if (++this.unit.edges > MOST_EDGES) throw tooLarge();
    const edge = { from: this.here, to, inputs, guard, assignments, effect };
    this.unit.locations[this.here].edges.push(edge);
    if (completion) this.unit.completions.set(edge, completion);
  }

  /** A part of the instruction that comes before its effect. */
  prepare(action: Action): void {
    const to = this.location();
    this.alternatives++;
    this.edge(to, action);
    this.here = to;
    this.isCut = !this.isPossible(action.guard);
  }

  /** An alternative that takes several edges. */
  alternative(guard: Term, write: () => void): void {
    const { here, isCut } = this;
    this.prepare({ guard });
    write();
    [this.here, this.isCut] = [here, isCut];
  }

  /** Gives the variable any value. An edge with an input may have no sibling, so it comes before the alternatives. */
  havoc(variable: Scalar): Value {
    this.prepare({ inputs: [variable.variable] });
    return this.values.integer(variable);
  }

  /** One alternative of the instruction. */
  finish(outcome: Outcome = {}, position = this.node.position + 1, completes = true): void {
    const { unit, frame, instruction } = this;
    const { result, assignments = [], history = this.node.history } = outcome;
    if (!this.isPossible(outcome.guard) || result?.range.size === 0) return;
    this.alternatives++;
    const written = result && "to" in instruction ? instruction.to : undefined;
    const rangeOf = (register: number) =>
      register === written ? result?.range : this.registers.get(register);
    const to = unit.reach(frame, position, history, (register) => rangeOf(register) ?? NOTHING);
    const isKept =
      result && written !== undefined && unit.calls.liveAt(frame.procedure, position).includes(written);
    const own = isKept ? this.set(unit.register(frame, written, position), result) : [];
    const others = assignments.filter(({ variable }) => own.every((each) => each.variable !== variable));
    this.edge(to, { ...outcome, assignments: [...others, ...own] }, completes ? outcome : undefined);
  }

  cutoff(guard: Term, reason: string, needsMore?: "threads" | "blocks"): void {
    if (!this.unit.isSettled || !this.isPossible(guard)) return;
    const location = this.location();
    this.unit.cutoffs.push({ location, at: this.site, reason, needsMore });
    this.edge(location, { guard });
  }

  /** Goes on only where the condition is false. */
  ruleOut(condition: Term, reason: string): void {
    if (condition === this.terms.false) return;
    this.cutoff(condition, reason);
    this.prepare({ guard: this.terms.not(condition) });
  }

  isAmong(checks: readonly Check[], kind: Fault["kind"]): boolean {
    return checks.some((check) => check.kind === kind && check.sites.includes(this.site));
  }

  /** The thread stops, and that rules out a proof if it is undefined behaviour that no query reports. */
  fail(guard: Term, kind: Fault["kind"], reason: string): void {
    const { unit } = this;
    if (!unit.isSettled || !this.isPossible(guard)) return;
    if (kind === "assertions" || this.isAmong(unit.request.all, kind)) {
      const location = this.location();
      unit.failures.push({ location, kind, site: this.site });
      this.edge(location, { guard }, {});
    } else this.cutoff(guard, reason);
  }

  /** The guards under which the instruction makes its first thread or block, its second, and so on. */
  pool(what: "threads" | "blocks", most = Infinity): Required<Pick<Action, "guard" | "assignments">>[] {
    const { terms, unit } = this;
    const wanted = this.repeats ? unit.request.perSite : 1;
    const size = Math.min(wanted, most);
    if (size === 1 && !this.repeats) return [{ guard: terms.true, assignments: [] }];
    const used = this.once("used", () => unit.hidden(`number of ${what}`, 8));
    const reason = `this call can ${what === "threads" ? "start" : "allocate"} more than ${unit.request.perSite} ${what}`;
    this.cutoff(terms.equals(used, size), reason, what);
    return Array.from({ length: size }, (_, index) => ({
      guard: terms.equals(used, index),
      assignments: [assign(used, terms.constant(index + 1, used.width))],
    }));
  }
}
