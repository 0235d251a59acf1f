// One thread as a weighted pushdown system. What other threads do to it is left to an environment.

import { type BooleanRule, type Call, keyOf } from "../../cpds/boolean/program.js";
import { ENDED, UNBORN } from "../../cpds/boolean/shape.js";
import type { Budget, Task } from "../../cpds/budget.js";
import { getOrAdd, Numbering } from "../../cpds/collections.js";
import { singleton } from "../../cpds/saturation/configuration-set.js";
import { PostStar } from "../../cpds/saturation/post-star.js";
import type { WeightedRewrite } from "../../cpds/saturation/weighted-automaton.js";
import { changed, type Derivation, derivations, EVERYTHING } from "./derivation.js";
import type { Encoding } from "./encoding.js";
import type { Change } from "./space.js";

export interface Position {
  /** The environment's own control state. */
  readonly mode: number;
  readonly atomic: boolean;
  readonly point: number;
  /** In the thread's first frame. */
  readonly isRoot: boolean;
}

export interface Label {
  readonly mode: number;
  /** Absent on the step that gives the thread its first locals. */
  readonly rule?: BooleanRule;
  readonly point: number;
}

export type Weight = Derivation<Label>;

/** A move to another position that changes the data. */
export interface Move {
  readonly to: Position;
  readonly changes: readonly Change[];
  readonly label?: Label;
}

export interface Environment {
  /** Whether the thread's own rules apply. */
  runsIn(mode: number): boolean;
  /** Moves that are not the thread's own rules. */
  movesAt(at: Position): Move[];
  /** What else happens after the update of a rule that takes the thread to `to`. Each move is one alternative. */
  alongside(at: Position, rule: BooleanRule, to: Position): Move[];
  /** Sees the states at a position whenever they have grown. Returns true to end the saturation. */
  observe(at: Position, weight: Weight): boolean;
  /** The weights that must survive garbage collection. */
  live(): Iterable<Weight>;
}

/** A stack symbol: where a frame stands, or the call that it waits on. */
type Frame = { readonly isRoot: boolean } & (
  | { readonly point: number }
  | { readonly call: Call; readonly mode: number }
);

export class ThreadSaturation {
  private readonly frames = new Numbering<Frame>();
  private readonly rewrites = new Map<string, WeightedRewrite<Weight>[]>();
  private isOver = false;

  constructor(
    private readonly encoding: Encoding,
    private readonly environment: Environment,
    private readonly budget: Budget,
  ) {}

  /** Starts unborn, in mode 0, with any data. */
  *run(): Task<void> {
    const semiring = derivations(this.encoding.space, () => this.environment.live());
    const source = singleton({ state: 0, stack: [this.symbolOf({ point: UNBORN, isRoot: true })] });
    const system = {
      symbolCount: 0,
      rankOf: (control: number) => control >> 1,
      rulesAt: (control: number, symbol: number) =>
        this.isOver
          ? []
          : getOrAdd(this.rewrites, `${control} ${symbol}`, () => this.rulesAt(control, symbol)),
      merge: (symbol: number, caller: Weight, callee: Weight) =>
        this.merge(this.frames.values[symbol], caller, callee),
    };
    yield* new PostStar(system, source, semiring, this.budget).saturate();
  }

  private symbolOf(frame: Frame): number {
    const where = "call" in frame ? `${keyOf(this.encoding.program, frame.call)} ${frame.mode}` : frame.point;
    return this.frames.numberOf(`${where} ${frame.isRoot}`, frame);
  }

  /** By default it replaces the top frame with the one at `to`. */
  private rewriteOf(
    { to, changes, label }: Move,
    push = [this.symbolOf({ point: to.point, isRoot: to.isRoot })],
  ): WeightedRewrite<Weight> {
    const apply = (weight: Weight) =>
      changes.reduce(
        (from, change, index) =>
          changed(this.encoding.space, from, change, index === changes.length - 1 ? label : undefined),
        weight,
      );
    return { to: controlOf(to), push, weight: EVERYTHING, apply };
  }

  private rulesAt(control: number, symbol: number): WeightedRewrite<Weight>[] {
    const { encoding, environment } = this;
    const frame = this.frames.values[symbol];
    const here = { mode: control >> 1, atomic: (control & 1) === 1, isRoot: frame.isRoot };
    if ("call" in frame)
      return [
        this.rewriteOf({ to: { ...here, point: frame.call.to }, changes: [encoding.receive(frame.call)] }),
      ];

    const at = { ...here, point: frame.point };
    const observer = (weight: Weight) => {
      this.isOver ||= environment.observe(at, weight);
      return weight;
    };
    const rules = at.point >= 0 && environment.runsIn(at.mode) ? encoding.program.points[at.point].rules : [];
    return [
      { to: control, push: [symbol], weight: EVERYTHING, apply: observer },
      ...environment.movesAt(at).map((move) => this.rewriteOf(move)),
      ...rules.flatMap((rule) => this.rewritesOf(at, rule)),
    ];
  }

  private rewritesOf(at: Position, rule: BooleanRule): WeightedRewrite<Weight>[] {
    const { encoding } = this;
    const update = encoding.update(rule);
    const label = { mode: at.mode, rule, point: rule.kind === "call" ? rule.start : rule.from };
    if (rule.kind === "call") {
      const passing = encoding.passing(rule);
      const push = [
        this.symbolOf({ point: rule.start, isRoot: false }),
        this.symbolOf({ call: rule, mode: at.mode, isRoot: at.isRoot }),
      ];
      const enter = (from: Weight): Weight => {
        const set = encoding.space.enter(from.set, passing);
        return { kind: "enter", set, from, passing, label };
      };
      return [{ ...this.rewriteOf({ to: at, changes: [update] }, push), enter }];
    }
    if (rule.kind === "return" && !at.isRoot)
      return [this.rewriteOf({ to: at, changes: [update, encoding.leave(rule)], label }, [])];
    const ends = rule.kind === "return" || rule.kind === "end";
    const to = ends
      ? { ...at, point: ENDED, atomic: false }
      : { ...at, point: rule.to, atomic: rule.kind === "atomic" ? rule.enters : at.atomic };
    const own = ends ? [update, encoding.leave(rule)] : [update];
    return this.environment
      .alongside(at, rule, to)
      .map((move) =>
        this.rewriteOf({ to: move.to, changes: [...own, ...move.changes], label: move.label ?? label }),
      );
  }

  private merge(frame: Frame, from: Weight, callee: Weight): Weight {
    if (!("call" in frame)) return from;
    const { call, mode } = frame;
    const passing = this.encoding.passing(call);
    const set = this.encoding.space.merge(from.set, passing, callee.set);
    return { kind: "merge", set, from, passing, callee, label: { mode, rule: call, point: call.start } };
  }
}

function controlOf({ mode, atomic }: Position): number {
  return mode * 2 + (atomic ? 1 : 0);
}
