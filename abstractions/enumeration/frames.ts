// A shared-memory program with its data written out, for programs that have little. Dead locals are false.

import { canBe, evaluate } from "../../cpds/boolean/evaluate.js";
import { liveLocals } from "../../cpds/boolean/liveness.js";
import {
  ALWAYS,
  type BooleanProgram,
  type BooleanRule,
  type Expression,
} from "../../cpds/boolean/program.js";
import type { Budget } from "../../cpds/budget.js";
import { getOrAdd, Numbering } from "../../cpds/collections.js";
import { LimitReached, unset } from "../../cpds/reason.js";

const MAX_OUTCOMES = 4096;
/** In all the outcomes of one step together. */
const MAX_VALUES = 2 ** 21;

type Values = readonly boolean[];

export interface Frame {
  readonly point: number;
  readonly locals: Values;
  /** A thread's first frame. */
  readonly isRoot: boolean;
  /** Present while it waits for a callee's results; `point` is then where it goes on. */
  readonly awaits?: readonly (number | null)[];
}

/** One way in which a rule can go. Frames and valuations of the globals are numbers. */
export interface Outcome {
  readonly rule: BooleanRule;
  readonly globals: number;
  /** As in a BooleanMove. */
  readonly data: Values;
  /** What becomes of the frame; absent if it returns or ends. */
  readonly frame?: number;
  /** The frame that a call or a spawn creates. */
  readonly created?: number;
}

export const tooMuchData = () =>
  new LimitReached(
    "size",
    "the program has too much data to write out",
    ...(["method", "policy", "abstraction"] as const).map(unset),
  );

export const bitsOf = (values: Values) => values.map(Number).join("");

export class Frames {
  readonly frames = new Numbering<Frame>();
  readonly valuations = new Numbering<Values>();
  readonly live;
  private readonly outcomes = new Map<string, Outcome[]>();

  constructor(
    readonly program: BooleanProgram,
    private readonly budget: Budget,
  ) {
    this.live = liveLocals(program);
  }

  at(frame: number): Frame {
    return this.frames.values[frame];
  }

  initialValuations(): number[] {
    const { globals, initially } = this.program;
    const unknown = globals.map(() => undefined);
    const found = this.completions(unknown, [...globals.keys()], [], (values) =>
      canBe(true, initially, values),
    );
    return found.map((values) => this.valuationOf(values));
  }

  /** The frames that can start at a point, with arguments evaluated in `seen`. */
  framesAt(point: number, isRoot: boolean, args: readonly Expression[] = [], seen: Values = []): number[] {
    const first = this.program.globals.length;
    const { locals } = this.program.procedures[this.program.points[point].procedure];
    const given = locals.map((_, index) => {
      if (!this.live[point].has(first + index)) return false;
      return index < args.length ? evaluate(args[index], seen) : undefined;
    });
    return this.anyOf(given).map((values) => this.frameOf({ point, locals: values, isRoot }));
  }

  /** The frame once its callee has returned these values. */
  resumed(frame: number, values: Values): number {
    const { awaits = [], locals, ...rest } = this.at(frame);
    const first = this.program.globals.length;
    const received = locals.map((value, index) => values[awaits.indexOf(first + index)] ?? value);
    return this.frameOf({ ...rest, locals: received });
  }

  meets(frame: number, globals: number, point: number, condition: Expression = ALWAYS): boolean {
    const { locals, awaits, point: at } = this.at(frame);
    return at === point && !awaits && canBe(true, condition, [...this.valuations.values[globals], ...locals]);
  }

  outcomesOf(frame: number, globals: number): readonly Outcome[] {
    return getOrAdd(this.outcomes, `${frame} ${globals}`, () => {
      const { point, locals } = this.at(frame);
      const now = [...this.valuations.values[globals], ...locals];
      return this.program.points[point].rules.flatMap((rule) =>
        this.updates(rule, now).flatMap((after) => this.effects(rule, frame, after)),
      );
    });
  }

  private updates(rule: BooleanRule, now: Values): Values[] {
    const { targets, values, constraint } = rule.update;
    const next: (boolean | undefined)[] = [...now];
    for (const [index, target] of targets.entries()) next[target] = evaluate(values[index], now);
    const open = targets.filter((target) => next[target] === undefined);
    const matters = (target: number) =>
      target < this.program.globals.length || ("to" in rule && this.live[rule.to].has(target));
    const idle = open.filter((target) => !matters(target));
    return this.completions(next, open.filter(matters), idle, (after) => canBe(true, constraint, now, after));
  }

  private effects(rule: BooleanRule, frame: number, after: Values): Outcome[] {
    const { isRoot } = this.at(frame);
    const first = this.program.globals.length;
    const outcome = { rule, globals: this.valuationOf(after.slice(0, first)), data: after.slice(first) };
    if (rule.kind === "end") return [{ ...outcome, data: [] }];
    if (rule.kind === "return") {
      const values = rule.values.map((value) => evaluate(value, after));
      return this.anyOf(values).map((data) => ({ ...outcome, data }));
    }
    const own = { point: rule.to, locals: outcome.data, isRoot };
    if (rule.kind === "step" || rule.kind === "atomic") return [{ ...outcome, frame: this.frameOf(own) }];
    const created = this.framesAt(rule.start, rule.kind === "spawn", rule.args, after);
    if (rule.kind === "spawn")
      return created.map((child) => ({ ...outcome, frame: this.frameOf(own), created: child }));
    const awaits = rule.results.some((result) => result !== null) ? rule.results : undefined;
    const waiting = { ...outcome, frame: this.frameOf({ ...own, awaits }) };
    return created.map((callee) => ({ ...waiting, data: this.at(callee).locals, created: callee }));
  }

  private valuationOf(values: Values): number {
    return this.valuations.numberOf(bitsOf(values), values);
  }

  private frameOf(frame: Frame): number {
    const { point, isRoot, awaits } = frame;
    const first = this.program.globals.length;
    const locals = frame.locals.map(
      (value, index) => value && this.live[point].has(first + index) && !awaits?.includes(first + index),
    );
    const key = `${point} ${isRoot} ${bitsOf(locals)} ${awaits?.map(String)}`;
    return this.frames.numberOf(key, { ...frame, locals });
  }

  private anyOf(values: readonly (boolean | undefined)[]): Values[] {
    const open = [...values.keys()].filter((index) => values[index] === undefined);
    return this.completions(values, open, [], () => true);
  }

  /** Every way to fill the indices `all`, each with one way to fill the indices `one`, such that the result fits. */
  private completions(
    partial: readonly (boolean | undefined)[],
    all: readonly number[],
    one: readonly number[],
    mayFit: (values: readonly (boolean | undefined)[]) => boolean,
  ): Values[] {
    const indices = [...all, ...one];
    const values = [...partial];
    const found: Values[] = [];
    const mostFound = Math.min(MAX_OUTCOMES, MAX_VALUES / values.length);
    for (let [tries, depth] = [1, 0]; ; tries++) {
      this.budget.charge(4 + (values.length >> 4));
      if (tries > 8 * MAX_OUTCOMES || found.length > mostFound) throw tooMuchData();
      const fits = mayFit(values);
      if (fits && depth < indices.length) {
        values[indices[depth++]] = false;
        continue;
      }
      if (fits) found.push([...values] as boolean[]);
      while (depth > 0 && (values[indices[depth - 1]] || (fits && depth > all.length)))
        values[indices[--depth]] = undefined;
      if (depth === 0) return found;
      values[indices[depth - 1]] = true;
    }
  }
}
