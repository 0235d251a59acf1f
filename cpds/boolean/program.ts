// Threads with a stack each that share Boolean variables. Every shared-memory front end lowers to this.
import type { Decision } from "../pushdown/model.js";

/** Variables are numbered: first the globals, then the locals of the procedure at hand. */
export type Expression =
  | { readonly kind: "constant"; readonly value: boolean }
  /** `next` is its value after the update, and occurs only in a constraint. */
  | { readonly kind: "variable"; readonly variable: number; readonly next?: boolean }
  /** Either value, independently of every other choice. */
  | { readonly kind: "choice" }
  | { readonly kind: "not"; readonly operand: Expression }
  | { readonly kind: "and" | "or" | "xor"; readonly operands: readonly Expression[] }
  | {
      readonly kind: "if";
      readonly condition: Expression;
      readonly ifTrue: Expression;
      readonly ifFalse: Expression;
    };

export const ALWAYS: Expression = { kind: "constant", value: true };

/** A parallel assignment to distinct variables. It can happen only with values for which the constraint can be true. */
export interface Update {
  readonly targets: readonly number[];
  readonly values: readonly Expression[];
  readonly constraint: Expression;
}

export const NO_UPDATE: Update = { targets: [], values: [], constraint: ALWAYS };

/**
 * One indivisible step: the update, and then the effect, whose expressions see the new values. Only the
 * update of a plain step may assign locals. A new frame's first locals take `args`; the rest start with any value.
 */
export type BooleanRule = {
  readonly from: number;
  readonly update: Update;
  readonly line: number;
} /** If `isGuarded`, it chooses an arm of a branch, and `to` holds that arm's condition: no thread waits there. */ & (
  | { readonly kind: "step"; readonly to: number; readonly isGuarded?: true }
  /** Each of `results` is a distinct local, or null to discard that value; an empty list discards all. It returns to `to`. */
  | {
      readonly kind: "call";
      readonly to: number;
      readonly start: number;
      readonly args: readonly Expression[];
      readonly results: readonly (number | null)[];
    }
  /** It has at least as many values as any call takes. From a thread's first frame, it ends the thread. */
  | { readonly kind: "return"; readonly values: readonly Expression[] }
  | {
      readonly kind: "spawn";
      readonly to: number;
      readonly start: number;
      readonly args: readonly Expression[];
    }
  /** Ends the thread, whatever its stack. A thread that ends leaves its atomic section. */
  | { readonly kind: "end" }
  /** No other thread moves between a rule that `enters` and the next atomic rule that does not. Sections do not nest. */
  | { readonly kind: "atomic"; readonly to: number; readonly enters: boolean }
);

export type Call = BooleanRule & { kind: "call" };

export interface BooleanPoint {
  readonly procedure: number;
  /** Their `to` lies in the same procedure. */
  readonly rules: readonly BooleanRule[];
  /** What the source calls it, if anything. */
  readonly name?: string;
  /** No thread waits here, as at an assertion: if no rule can be taken, the run is over. */
  readonly endsRun?: true;
}

/** A point to which a front end is still adding rules. */
export type OpenPoint = BooleanPoint & { readonly rules: BooleanRule[] };

export interface BooleanProcedure {
  readonly name: string;
  readonly locals: readonly string[];
}

export type BooleanTarget =
  /** Some thread stands at a point whose condition can be true, and no other thread is in an atomic section. */
  | {
      readonly kind: "some";
      readonly places: readonly { readonly point: number; readonly condition: Expression }[];
    }
  /** Each thread stands at its point, or has ended if that is null, and the globals fit. Only without spawn and atomic rules. */
  | { readonly kind: "all"; readonly tops: readonly (number | null)[]; readonly condition: Expression };

export interface BooleanQuery {
  readonly name: string;
  readonly line: number;
  readonly target: BooleanTarget;
  readonly expected: Decision | null;
}

export interface BooleanProgram {
  readonly globals: readonly string[];
  /** The globals start with any values for which this can be true. */
  readonly initially: Expression;
  readonly procedures: readonly BooleanProcedure[];
  readonly points: readonly BooleanPoint[];
  /** The threads that exist from the beginning. Their locals start with any value. */
  readonly threads: readonly { readonly name: string; readonly start: number }[];
  readonly queries: readonly BooleanQuery[];
}

export interface BooleanMove {
  /** Spawned threads are numbered after the initial ones, in the order of their spawns. */
  readonly thread: number;
  readonly rule: BooleanRule;
  /** After the move. */
  readonly globals: readonly boolean[];
  /** For a call, the callee's locals; for a return, the values; for an end, nothing; else the frame's locals afterwards. */
  readonly data: readonly boolean[];
}

export interface BooleanRun {
  readonly globals: readonly boolean[];
  /** The first locals of each thread, by number. A spawned thread that never moves may be left out. */
  readonly locals: ReadonlyMap<number, readonly boolean[]>;
  readonly moves: readonly BooleanMove[];
}

/** Tells a rule from all others of its program. */
export const keyOf = ({ points }: BooleanProgram, rule: BooleanRule) =>
  `${rule.from} ${points[rule.from].rules.indexOf(rule)}`;

export function operandsOf(expression: Expression): readonly Expression[] {
  if (expression.kind === "not") return [expression.operand];
  if (expression.kind === "if") return [expression.condition, expression.ifTrue, expression.ifFalse];
  return "operands" in expression ? expression.operands : [];
}

export function variablesOf(expression: Expression, found = new Set<number>()): Set<number> {
  if (expression.kind === "variable") found.add(expression.variable);
  for (const operand of operandsOf(expression)) variablesOf(operand, found);
  return found;
}

export function expressionsOf(rule: BooleanRule): Expression[] {
  const own = "args" in rule ? rule.args : rule.kind === "return" ? rule.values : [];
  return [...rule.update.values, rule.update.constraint, ...own];
}

/** Whether the order between this rule and the moves of other threads can matter. */
export function isVisible(rule: BooleanRule, globalCount: number): boolean {
  const touched = expressionsOf(rule).reduce(
    (found, each) => variablesOf(each, found),
    new Set(rule.update.targets),
  );
  return (
    rule.kind === "atomic" || rule.kind === "spawn" || [...touched].some((variable) => variable < globalCount)
  );
}
