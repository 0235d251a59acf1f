// A deadlock as reachability. A thread comes to rest when it ends, or when it claims to wait for ever. A census
// checks those claims against the last values of the globals, and tells when no thread is left.
import { and, assign, assume, constant, not, together, variable } from "../../cpds/boolean/expressions.js";
import {
  ALWAYS,
  type BooleanProgram,
  type BooleanRule,
  type Expression,
  type Update,
} from "../../cpds/boolean/program.js";
import { getOrAdd } from "../../cpds/collections.js";
import { type Monitor, Monitored } from "./monitored.js";
import type { Test, Waiting } from "./waiting.js";

export interface Census {
  readonly globals: readonly string[];
  /** Each thread has these once: they are passed to its calls and back. */
  readonly locals: readonly string[];
  readonly initially: Expression;
  /** The locals of an initial thread, and those of the thread that a rule spawns. */
  localsOf(origin: number | BooleanRule): readonly Expression[];
  /** What else happens in the step of a rule. */
  alongside(rule: BooleanRule): Update;
  /** After any one of these, `lastValueOf` each awaited global is a variable that never changes. */
  readonly settle: readonly Update[];
  lastValueOf(global: number): number;
  readonly rest: Update;
  /** Every thread is at rest, and the globals have their last values. */
  readonly isOver: Expression;
}

/** It gets the number of its first variable, and whether some thread has claimed to wait. */
export type CensusOf = (first: number, someWaits: Expression) => Census;

/** A point of the program, with what else the copy must know of a thread there. */
interface Position {
  readonly point: number;
  /** In the thread's first frame, so that a return ends it. */
  readonly isRoot: boolean;
  readonly mayWait: boolean;
}

const GLOBALS = ["(atomic)", "(some thread waits)"];
const [NO, YES] = [constant(false), constant(true)];

class DeadlockMonitor {
  private readonly census: Census;
  private readonly copy: Monitored;
  private readonly isAtomic: number;
  private readonly someWaits: number;
  private readonly own: readonly number[];
  private readonly positions = new Map<string, Position & { readonly copied: number }>();
  /** By procedure: where threads rest, and the target that follows. */
  private readonly rests = new Map<number, { readonly rest: number; readonly target: number }>();

  constructor(
    private readonly program: BooleanProgram,
    private readonly waiting: Waiting,
    censusOf: CensusOf,
  ) {
    this.isAtomic = program.globals.length;
    this.someWaits = this.isAtomic + 1;
    const first = this.isAtomic + GLOBALS.length;
    this.census = censusOf(first, variable(this.someWaits));
    const { globals, locals } = this.census;
    this.own = locals.map((_, index) => first + globals.length + index);
    this.copy = new Monitored(program, [...GLOBALS, ...globals], locals);
  }

  build(): Monitor {
    const { program, copy, census } = this;
    const threads = program.threads.map(({ name, start }, thread) => {
      const first = this.copyOf(start, true);
      const update = { targets: this.own, values: census.localsOf(thread), constraint: ALWAYS };
      return { name, start: this.own.length > 0 ? this.stepTo(first, update) : first };
    });
    for (const { copied, point, isRoot, mayWait } of this.positions.values()) {
      for (const rule of program.points[point].rules) this.addRule(copied, rule, isRoot);
      const test = this.waiting.tests.get(point);
      if (mayWait && test) this.addWait(copied, test);
    }
    const initially = and(not(variable(this.isAtomic)), not(variable(this.someWaits)), census.initially);
    const places = [...this.rests.values()].map(({ target }) => ({ point: target, condition: ALWAYS }));
    return { problem: copy.problem(initially, threads, places), lift: copy.lift };
  }

  private copyOf(point: number, isRoot: boolean, mayWait = true): number {
    const create = () => ({
      point,
      isRoot,
      mayWait,
      copied: this.copy.point(this.program.points[point].procedure),
    });
    return getOrAdd(this.positions, `${point} ${isRoot} ${mayWait}`, create).copied;
  }

  private beside(point: number): number {
    return this.copy.point(this.copy.points[point].procedure);
  }

  /** Returns the point that the step leaves. */
  private stepTo(to: number, update: Update, from = this.beside(to)): number {
    this.copy.add({ kind: "step", from, to, update, line: 0 });
    return from;
  }

  /** The rule leaves the thread's atomic section, as its end does. */
  private addRest(from: number, update: Update, original?: BooleanRule): void {
    const { census, copy } = this;
    const { rest } = getOrAdd(this.rests, copy.points[from].procedure, () => {
      const target = this.beside(from);
      return { target, rest: this.stepTo(target, assume(and(variable(this.someWaits), census.isOver))) };
    });
    const whole = together(update, census.rest, assign(this.isAtomic, NO));
    copy.add({ kind: "atomic", enters: false, from, to: rest, update: whole, line: 0 }, original);
  }

  private addRule(from: number, original: BooleanRule, isRoot: boolean): void {
    const { census, copy } = this;
    const renumbered = copy.renumbered(original);
    const rule = { ...renumbered, from, update: together(renumbered.update, census.alongside(original)) };
    const own = this.own.map((local) => variable(local));
    const add = (copied: BooleanRule) => copy.add(copied, original);
    if (rule.kind === "end" || (rule.kind === "return" && isRoot)) this.addRest(from, rule.update, original);
    else if (rule.kind === "return") add({ ...rule, values: [...own, ...rule.values] });
    else if (rule.kind === "step") add({ ...rule, to: this.copyOf(rule.to, isRoot, !rule.isGuarded) });
    else {
      const to = this.copyOf(rule.to, isRoot);
      if (rule.kind === "call") {
        const [args, results] = [own.concat(rule.args), [...this.own, ...rule.results]];
        add({ ...rule, to, start: this.copyOf(rule.start, false), args, results });
      } else if (rule.kind === "spawn") {
        const args = [...census.localsOf(original), ...rule.args];
        add({ ...rule, to, start: this.copyOf(rule.start, true), args });
      } else if (rule.enters) {
        // The flag is set inside the section, so that no other thread ever sees it.
        add({ ...rule, to: this.stepTo(to, assign(this.isAtomic, YES)) });
      } else add({ ...rule, to, update: together(rule.update, assign(this.isAtomic, NO)) });
    }
  }

  /** The test takes one step for each variable, in an atomic section, since as one expression it can be exponential. */
  private addWait(from: number, whole: Test): void {
    const { census, copy, program } = this;
    const points = new Map<Test, number>();
    const pointOf = (test: Test) => getOrAdd(points, test, () => this.beside(from));
    const to = this.beside(from);
    for (const update of census.settle) this.stepTo(pointOf(whole), update, to);
    copy.add({
      kind: "atomic",
      enters: true,
      from,
      to,
      update: assume(not(variable(this.isAtomic))),
      line: 0,
    });
    for (const [test, point] of points) {
      if (typeof test === "boolean") {
        this.addRest(point, assign(this.someWaits, YES));
        continue;
      }
      const isGlobal = test.variable < program.globals.length;
      const value = variable(isGlobal ? census.lastValueOf(test.variable) : copy.variable(test.variable));
      if (test.ifFalse) this.stepTo(pointOf(test.ifFalse), assume(not(value)), point);
      if (test.ifTrue) this.stepTo(pointOf(test.ifTrue), assume(value), point);
    }
  }
}

export function monitorDeadlock(program: BooleanProgram, waiting: Waiting, censusOf: CensusOf): Monitor {
  return new DeadlockMonitor(program, waiting, censusOf).build();
}
