// Puts the moves of a run together into the steps that people see.
import type { Decision, FlatStep, ThreadMove, ThreadPosition, ThreadStep } from "../../thread-witness.js";
import type { Event } from "../events.js";
import type { Frame } from "../state.js";
import type { Effect, Observer, Use } from "./effects.js";
import type { Names } from "./names.js";
import type { Reading } from "./readings.js";
import { type Phrase, type Remark, Remarks } from "./remarks.js";
import type { PlannedMove } from "./schedule.js";
import { isSameLine, type Line, type Locate } from "./subject.js";

type Writer = Readonly<Frame> | Event;
type Written = Use & { readonly unused?: true };

/** Consecutive moves of one thread on one line, with one write of shared data and one value of each local. */
export class Row {
  line!: Line;
  procedure = "";
  /** Any but a plain step ends the row. */
  action: ThreadStep["action"] = "step";
  enters?: { readonly procedure: string; readonly locals: Reading[] };
  readonly changes = new Map<string, Written>();
  /** The call of the library, or else the move, that made the latest change. */
  writer?: Writer;
  sharesData = false;
  /** Another thread has moved since. */
  isPaused = false;
  readonly reads = new Map<string, Use>();
  readonly chosen: Reading[] = [];
  readonly remarks: Remark[] = [];
  readonly decisions: (Omit<Decision, "value"> & { readonly value: bigint })[] = [];
  readonly inputs: bigint[] = [];
  edges = 0;

  constructor(readonly thread: number) {}

  position({ threads }: Names): ThreadPosition {
    return { process: threads[this.thread], procedure: this.procedure, ...this.line };
  }

  step(names: Names): ThreadStep {
    const position = this.position(names);
    const binding = (reading: Reading) => names.binding(reading);
    const lists = {
      reads: [...this.reads.values()].map(binding),
      chosen: this.chosen.map((reading) => binding(reading).value),
      events: [...new Set(this.remarks.flatMap(({ phrase }) => phrase?.(names) ?? []))],
      decisions: this.decisions.map(({ kind, of, value }) => ({
        kind,
        of,
        value: kind === "wakes" ? names.threads[Number(value)] : String(value),
      })),
      inputs: this.inputs.map(String),
    };
    const { enters } = this;
    const move: ThreadMove = {
      ...position,
      choice: 0,
      changes: [...this.changes.values()].map((change) => ({
        ...binding(change),
        shared: change.isShared,
        ...(change.unused && { unused: true }),
      })),
      ...(enters && { enters: { process: position.process, ...enters, locals: enters.locals.map(binding) } }),
      ...Object.fromEntries(Object.entries(lists).filter(([, list]) => list.length)),
      edges: this.edges,
    };
    return { action: this.action, moves: [move] };
  }

  /** It names the one thing in the row that matters most to other threads. */
  flat(names: Names): FlatStep {
    const changes = [...this.changes.values()].filter(({ object }) => object);
    const isLock = ({ type }: Use) => type.kind === "opaque" && /^(mutex|rwlock)$/.test(type.holds);
    const lock = this.writer?.procedure.name.endsWith("_init") ? undefined : changes.find(isLock);
    const remark = this.remarks.findLast(({ op }) => op);
    const write = changes.findLast(({ isShared }) => isShared) ?? changes.at(-1);
    const read = [...this.reads.values()].at(-1);
    const [op = this.action, arg = null] =
      (remark && [remark.op, remark.arg?.(names)]) ??
      (lock && [lock.value.bits ? "lock" : "unlock", lock.name]) ??
      (write && ["write", write.name]) ??
      (read ? ["read", read.name] : [this.action, this.enters?.procedure]);
    const { line, file } = this.line;
    const process = names.threads[this.thread];
    return { process, op, arg, function: this.procedure, line, ...(file && { file }), marked: false };
  }
}

export class Rows {
  readonly all: Row[] = [];
  /** By thread. */
  readonly latest: Row[] = [];
  readonly remarks: Remarks;
  /** By thread: it collects the moves that need no row, until one does. */
  private readonly unlisted: (Row | undefined)[] = [];

  constructor(
    private readonly observer: Observer,
    private readonly locate: Locate,
  ) {
    this.remarks = new Remarks(observer);
  }

  /** Makes the move. Undefined if the thread cannot. The last move of a run always gets a row. */
  take(move: PlannedMove, isLast: boolean): Effect | undefined {
    const { observer } = this;
    const { thread, input, isShared, isAwaited } = move;
    const current = this.all.at(-1);
    if (current && current.thread !== thread) this.pause(current);
    const decision = observer.decisionOf(thread);
    const effect = observer.step(move);
    if (!effect) return undefined;
    const { event, library, isImplicit, action, result } = effect;
    const remark = this.remarks.on(effect, isAwaited);
    const phrase: Phrase | undefined = event.fault && !isLast ? this.remarks.onFault(effect) : undefined;
    const isChosen = result && !decision && !result.value.guess && (!library || effect.hasChosen);
    const own = this.latest[thread];
    const isEntering = action === "call" || (own?.action === "call" && effect.parameters.length > 0);
    const changes = isEntering ? [] : this.changesOf(effect, move);
    // The result of a call goes to the caller, whose row comes after that of the return.
    const [now, afterwards] = action === "return" ? [[], changes] : [changes, []];
    const isSilent =
      isImplicit && action === "step" && !remark && !isChosen && now.every(({ unused }) => unused);
    const isCurrent = own !== undefined && own === this.all.at(-1);
    let row: Row;
    if (isSilent && isCurrent && !now.length) row = own;
    else if (isSilent && !isLast && !(isAwaited && own)) row = this.unlisted[thread] ??= new Row(thread);
    else row = this.rowFor(effect, now, isSilent);

    row.edges++;
    if (action !== "step") row.action = action;
    if (action === "call") row.enters = { procedure: event.callee?.name ?? "", locals: [] };
    if (isEntering) this.latest[thread].enters?.locals.push(...effect.parameters);
    if (isChosen) row.chosen.push(result);
    if (remark || phrase) row.remarks.push(remark ?? { phrase });
    const isUnasked = "source" in event.instruction && event.instruction.source === "asked" && !event.input;
    if (event.input !== undefined && !isUnasked) {
      const isNeeded = decision?.kind !== "address" || input !== undefined;
      // Stored results have inputs wherever a thread's handle gets its bits.
      if (isNeeded || event.instruction.op === "spawn") row.inputs.push(event.input);
      if (isNeeded && decision) row.decisions.push({ ...decision, value: event.input });
    }
    if (isShared && !isImplicit)
      for (const access of event.accesses)
        for (const read of access.isWrite ? [] : observer.usesOf(effect, access))
          row.reads.set(read.brief === undefined ? `${read.name}=${read.value.bits}` : read.name, read);
    this.write(row, now, library ?? event);
    if (afterwards.length) {
      const caller = observer.framesOf(thread).frame as Frame;
      const line = this.locate(caller.procedure.code[caller.position - 1].at);
      this.write(this.open(thread, line, caller.procedure.name), afterwards, event);
    }
    return effect;
  }

  private pause(row: Row): void {
    const { interpreter } = this.observer;
    const remark = !row.isPaused && this.remarks.onPause(row.thread);
    if (remark && isSameLine(row.line, this.locate(interpreter.siteOf(row.thread)))) row.remarks.push(remark);
    row.isPaused = true;
  }

  /** A value that no statement wrote, such as that of an uninitialised variable, is shown only if the run uses it. */
  private changesOf(
    { event, writes, parameters, isImplicit }: Effect,
    { used }: PlannedMove,
  ): readonly Written[] {
    if (!parameters.length) return isImplicit ? writes.filter(({ name }) => used?.has(name)) : writes;
    return parameters.flatMap((parameter) => {
      const change = { ...parameter, isShared: false, isExact: false };
      if (event.instruction.op !== "call" || used?.has(parameter.name)) return change;
      return event.thread ? { ...change, unused: true as const } : [];
    });
  }

  private write(row: Row, changes: readonly Written[], writer: Writer): void {
    for (const change of changes) {
      row.changes.set(change.name, change);
      row.sharesData ||= change.isShared;
      row.writer = writer;
    }
  }

  private rowFor(effect: Effect, changes: readonly Written[], isSilent: boolean): Row {
    const { event, library, action, procedure, isImplicit } = effect;
    const own = this.latest[event.thread];
    const isRoot = !effect.frame && event.callee && !event.callee.isLibrary;
    // The line before says more than a closing brace, or than the call that started the thread.
    const leaves = isImplicit && (isSilent || action === "return" || action === "end");
    const stays =
      own &&
      leaves &&
      (!effect.frame || (own.action === "step" && own.procedure === procedure && !event.accesses.length));
    const line = stays ? own.line : this.locate(isRoot && event.callee ? event.callee.at : event.site);
    const isSameWriter = own?.writer === (library ?? event);
    const clashes = ({ name, isShared, isExact }: Written) =>
      isSameWriter ? isExact && own.changes.has(name) : own.changes.has(name) || (isShared && own.sharesData);
    const continues =
      own !== undefined &&
      own === this.all.at(-1) &&
      own.action === "step" &&
      event.wake === undefined &&
      own.procedure === procedure &&
      isSameLine(own.line, line) &&
      !changes.some(clashes) &&
      // A trace shows the locals of the frame that is left on top.
      !(
        (action === "return" || action === "end") &&
        [...own.changes.values()].some((each) => !each.isShared && !each.unused)
      );
    return continues ? own : this.open(event.thread, line, procedure);
  }

  private open(thread: number, line: Line, procedure: string): Row {
    const row = Object.assign(this.unlisted[thread] ?? new Row(thread), { line, procedure });
    this.unlisted[thread] = undefined;
    this.latest[thread] = row;
    this.all.push(row);
    return row;
  }
}
