// The processes of a translated query that only constrain the program's own: locks, thread lifetimes, units and the monitor.
import { NameTable } from "../../cpds/collections.js";
import { ANY_STATE, INTERNAL, type Process, type Rule } from "../../cpds/pushdown/model.js";
import { type AccessSequence, statesFreeToEndUnit } from "./threads.js";

/** An action of one of the program's processes, and the first line that has it. */
export interface Signal {
  readonly by: string;
  readonly op: string;
  readonly action: number;
  readonly line: number;
}

const INTERNAL_STEP = { action: INTERNAL, line: 1 };

class Constraint {
  readonly symbols = new NameTable();
  private readonly rules: Rule[] = [];

  /** None of the signals happens unless a rule allows it. */
  constructor(
    private readonly name: string,
    initial: string,
    private readonly signals: readonly Signal[],
  ) {
    this.symbols.add(initial);
  }

  allow(top: string, push: string[], on: Pick<Signal, "action" | "line">, from = ANY_STATE, to = from): void {
    const { symbols } = this;
    const { action, line } = on;
    const pushed = push.map((symbol) => symbols.add(symbol));
    this.rules.push({ from, top: symbols.add(top), to, push: pushed, action, role: "plain", line });
  }

  /** The first of these signals leads from the initial symbol to `next`, and later ones do nothing. */
  allowOnce(op: string, next: string): void {
    const all = new Set([...this.symbols.values, next]);
    for (const signal of this.signals.filter((each) => each.op === op))
      for (const top of all) this.allow(top, [top === this.symbols.values[0] ? next : top], signal);
  }

  process(states: readonly string[] = []): Process {
    const { name, symbols, rules, signals } = this;
    const alphabet = [...new Set(signals.map(({ action }) => action))];
    return { name, states, symbols: symbols.values, initial: { state: 0, stack: [0] }, rules, alphabet };
  }
}

/** Unless `reduced`, its stack counts reentrant acquisitions (Kidd 2009, section 5.7). */
export function lockProcess(
  name: string,
  needsAlloc: boolean,
  signals: readonly Signal[],
  reduced: boolean,
): Process {
  const lock = new Constraint(`lock ${name}`, needsAlloc ? "unallocated" : "free", signals);
  for (const signal of signals) {
    const held = `held by ${signal.by}`;
    if (signal.op === "unlock") lock.allow(held, reduced ? ["free"] : [], signal);
    if (signal.op !== "lock") continue;
    lock.allow("free", reduced ? [held] : [held, "free"], signal);
    if (!reduced) lock.allow(held, [held, held], signal);
  }
  lock.allowOnce("alloc", "free");
  return lock.process();
}

/** Counts how often one process has taken a lock, so that the process cannot guess wrong whether an unlock frees it. */
export function countProcess(name: string, signals: readonly Signal[]): Process {
  const count = new Constraint(`count of ${name}`, "zero", signals);
  for (const signal of signals) {
    if (signal.op === "lock") count.allow("zero", ["one", "zero"], signal);
    else if (signal.op === "unlock") count.allow("one", [], signal);
    else if (signal.op === "inner unlock") count.allow("more", [], signal);
    else for (const top of ["one", "more"]) count.allow(top, ["more", top], signal);
  }
  return count.process();
}

/** Puts a process's beginning after its start, and its end before a join. */
export function lifeProcess(name: string, needsStart: boolean, signals: readonly Signal[]): Process {
  const life = new Constraint(`life of ${name}`, needsStart ? "unstarted" : "alive", signals);
  for (const signal of signals) {
    if (signal.op === "begin") life.allow("alive", ["alive"], signal);
    if (signal.op === "end") life.allow("alive", ["ended"], signal);
    if (signal.op === "join") life.allow("ended", ["ended"], signal);
  }
  life.allowOnce("start", "alive");
  return life.process();
}

/** Puts every await after the first signal. */
export function eventProcess(name: string, signals: readonly Signal[]): Process {
  const event = new Constraint(`event ${name}`, "unsignalled", signals);
  for (const signal of signals) if (signal.op === "await") event.allow("signalled", ["signalled"], signal);
  event.allowOnce("signal", "signalled");
  return event.process();
}

export function statesOf({ accesses }: AccessSequence): string[] {
  return accesses.length === 0 ? [] : Array.from({ length: accesses.length + 1 }, (_, made) => `made${made}`);
}

/** Without strength reduction: counts a process's open units, and keeps its marks in the outermost. */
export function unitsProcess(
  name: string,
  sequence: AccessSequence,
  marks: readonly Signal[],
  signals: readonly Signal[],
) {
  const units = new Constraint(`units of ${name}`, "outside", [...marks, ...signals]);
  for (const signal of signals) {
    if (signal.op === "unitbegin") {
      units.allow("outside", ["outermost", "outside"], signal);
      for (const top of ["outermost", "nested"]) units.allow(top, ["nested", top], signal);
    } else {
      units.allow("nested", [], signal);
      for (const state of statesFreeToEndUnit(sequence)) units.allow("outermost", [], signal, state);
    }
  }
  for (const [made, mark] of marks.entries())
    for (const top of ["outermost", "nested"]) units.allow(top, [top], mark, made, made + 1);
  return units.process(statesOf(sequence));
}

/** One way for a violation to come about. */
export interface Scenario {
  readonly other: string;
  /** The pattern's accesses, in order. */
  readonly marks: readonly Signal[];
  /** The beginnings of the processes that may run. */
  readonly beginnings: readonly Signal[];
}

/** It picks a scenario and follows it to the symbol `violation`. */
export function monitorProcess(scenarios: readonly Scenario[], signals: readonly Signal[]) {
  const monitor = new Constraint("the monitor", "choosing", signals);
  for (const { other, marks, beginnings } of scenarios) {
    const after = (seen: number) => (seen === marks.length ? "violation" : `seen ${seen} with ${other}`);
    monitor.allow("choosing", [after(0)], INTERNAL_STEP);
    for (const [seen, mark] of marks.entries()) {
      monitor.allow(after(seen), [after(seen + 1)], mark);
      for (const beginning of beginnings) monitor.allow(after(seen), [after(seen)], beginning);
    }
  }
  // The text of a query may only name a symbol that some rule has.
  if (scenarios.length === 0) monitor.allow("violation", ["violation"], INTERNAL_STEP);
  return { process: monitor.process(), violation: monitor.symbols.add("violation") };
}
