// For each point, the values with which a thread waits there: it cannot make its next move, but could with other globals.
// The values from which a move can be completed are a least fixed point of preconditions, with the calls written out.
import { evaluate } from "../../cpds/boolean/evaluate.js";
import {
  type BooleanProgram,
  type BooleanRule,
  type Call,
  type Expression,
  variablesOf,
} from "../../cpds/boolean/program.js";
import { shapeOf } from "../../cpds/boolean/shape.js";
import type { Budget, Task } from "../../cpds/budget.js";
import { getOrAdd, Numbering, reachableFrom, sortedSet } from "../../cpds/collections.js";
import { Dataflow } from "../../cpds/dataflow.js";
import { Formulas, type Placing } from "../relations/formulas.js";
import { type Bdd, FALSE, TRUE } from "../solvers/bdd/functions.js";
import type { Kernel } from "../solvers/bdd/kernel.js";

/** A decision diagram over the variables of a program. Equal parts are one object. */
export type Test = boolean | { readonly variable: number; readonly ifFalse: Test; readonly ifTrue: Test };

export interface Waiting {
  /** By point, where a thread can wait. */
  readonly tests: ReadonlyMap<number, Test>;
  /** The globals that they read. */
  readonly awaited: readonly number[];
  /** The line of an atomic section that could not be followed to its end, so that a thread may wait there unnoticed. */
  readonly unsure?: number;
}

/** A point in the middle of a move, with the calls that the move has made. */
interface Stage {
  readonly point: number;
  readonly calls: readonly Call[];
  readonly isAtomic: boolean;
}

/** The stages at which a move is complete, and at which it goes beyond what is followed. */
const [DONE, BEYOND] = [-1, -2];
/** This BDD variable stands for whether the move can be completed from there. */
const UNKNOWN = 0;
const WORK_PER_RULE = 20;

class Move {
  private readonly stages = new Numbering<Stage>();
  /** In the order of their first use, which keeps those of one condition together. */
  private readonly variables = new Numbering<number>();

  constructor(
    private readonly program: BooleanProgram,
    private readonly called: ReadonlySet<number>,
    private readonly bdd: Formulas,
  ) {}

  *waitsAt(point: number, budget: Budget): Task<{ test: Test; isSure: boolean }> {
    const { bdd, program } = this;
    const flow = new Dataflow<number, Bdd>((known = FALSE, more) => {
      const both = bdd.or(known, more);
      return both === known ? undefined : both;
    });
    flow.add(DONE, TRUE);
    flow.add(BEYOND, bdd.variable(UNKNOWN));
    const successors: number[][] = [];
    this.numberOf({ point, calls: [], isAtomic: false });
    for (const [index, stage] of this.stages.values.entries()) {
      const { rules, endsRun } = program.points[stage.point];
      if (endsRun) flow.add(index, TRUE);
      successors.push(endsRun ? [] : rules.map((rule) => this.following(stage, rule)));
      for (const next of successors[index]) flow.watch(next, index);
      if (budget.spend(WORK_PER_RULE)) yield;
    }
    const apply = (index: number) => {
      const stage = this.stages.values[index];
      for (const [choice, next] of successors[index].entries()) {
        const rule = program.points[stage.point].rules[choice];
        flow.add(index, this.before(stage, rule, flow.values.get(next) ?? FALSE));
      }
      return WORK_PER_RULE * successors[index].length;
    };
    yield* flow.solveAsTask([...successors.keys()].reverse(), apply, budget);

    const moves = flow.values.get(0) ?? FALSE;
    const [surely, perhaps] = [false, true].map((value) =>
      bdd.andExists(moves, bdd.literal(UNKNOWN, value), bdd.cube([UNKNOWN])),
    );
    const globals = bdd.cube(
      this.variables.values
        .filter((each) => each < program.globals.length)
        .map((each) => this.at(0)(each, false)),
    );
    const waits = (can: Bdd, could: Bdd) => bdd.and(bdd.not(can), bdd.exists(could, globals));
    const least = waits(perhaps, surely);
    return { test: this.testOf(least, new Map()), isSure: least === waits(surely, perhaps) };
  }

  private numberOf(stage: Stage): number {
    const { point, calls, isAtomic } = stage;
    return this.stages.numberOf(`${point} ${isAtomic} ${calls.map(({ from }) => from)}`, stage);
  }

  private following({ point, calls, isAtomic: wasAtomic }: Stage, rule: BooleanRule): number {
    const isAtomic = rule.kind === "atomic" ? rule.enters : wasAtomic;
    if (rule.kind === "end" || !(isAtomic || (rule.kind === "step" && rule.isGuarded))) return DONE;
    if (rule.kind === "call") {
      const isRecursive = calls.some(({ start }) => start === rule.start);
      return isRecursive ? BEYOND : this.numberOf({ point: rule.start, calls: [...calls, rule], isAtomic });
    }
    if (rule.kind !== "return") return this.numberOf({ point: rule.to, calls, isAtomic });
    const call = calls.at(-1);
    if (call) return this.numberOf({ point: call.to, calls: calls.slice(0, -1), isAtomic });
    return this.called.has(this.program.points[point].procedure) ? BEYOND : DONE;
  }

  /** The variables as the frame sees them that lies so many calls deep. */
  private at(depth: number): Placing {
    return (variable, isNext) => {
      const key = variable < this.program.globals.length ? variable : `${variable} ${depth}`;
      return 2 * this.variables.numberOf(key, variable) + (isNext ? 2 : 1);
    };
  }

  /** The values from which the rule can lead to some of `after`. */
  private before({ calls }: Stage, rule: BooleanRule, after: Bdd): Bdd {
    const { bdd, program } = this;
    const here = this.at(calls.length);
    // Each variable gets its number right after those that its value comes from, or their relation would be exponential.
    const beside = (value: Expression | undefined, there: Placing, target: number) => {
      for (const source of value ? variablesOf(value) : []) here(source, false);
      return there(target, false);
    };
    let wanted = after;
    if (rule.kind === "call") {
      const { locals } = program.procedures[program.points[rule.start].procedure];
      const callee = locals.map((_, index) =>
        beside(rule.args[index], this.at(calls.length + 1), program.globals.length + index),
      );
      wanted = bdd.andExists(after, bdd.take(callee, rule.args, here), bdd.cube(callee));
    } else if (rule.kind === "return") {
      const results = calls.at(-1)?.results ?? [];
      const taken = results.flatMap((result, index) =>
        result === null ? [] : beside(rule.values[index], this.at(calls.length - 1), result),
      );
      const values = rule.values.filter((_, index) => (results[index] ?? null) !== null);
      wanted = bdd.andExists(after, bdd.take(taken, values, here), bdd.cube(taken));
    }
    const { values, constraint } = rule.update;
    if (wanted === FALSE || (wanted === TRUE && evaluate(constraint, []) === true)) return wanted;
    const targets = rule.update.targets.map((target, index) => beside(values[index], here, target));
    const relation = bdd.update(rule.update, here);
    const same = bdd.all(targets.map((target) => bdd.equal(target, target + 1)));
    const next = bdd.andExists(wanted, same, bdd.cube(targets));
    return bdd.andExists(relation, next, bdd.cube(targets.map((target) => target + 1)));
  }

  private testOf(f: Bdd, known: Map<Bdd, Test>): Test {
    if (f === TRUE || f === FALSE) return f === TRUE;
    return getOrAdd(known, f, () => {
      const { variable, ifFalse, ifTrue } = this.bdd.split(f);
      return {
        variable: this.variables.values[variable >> 1],
        ifFalse: this.testOf(ifFalse, known),
        ifTrue: this.testOf(ifTrue, known),
      };
    });
  }
}

export function* waitingIn(program: BooleanProgram, kernel: Kernel): Task<Waiting> {
  const { points, rules } = shapeOf(program);
  const called = new Set(
    rules.flatMap((rule) => (rule.kind === "call" ? program.points[rule.start].procedure : [])),
  );
  const bdd = new Formulas(kernel);
  const tests = new Map<number, Test>();
  let unsure: number | undefined;
  for (const point of points) {
    const { test, isSure } = yield* new Move(program, called, bdd).waitsAt(point, kernel.budget);
    if (test !== false) tests.set(point, test);
    if (!isSure) unsure ??= program.points[point].rules[0].line;
    kernel.collect(() => []);
  }
  const parts = reachableFrom(tests.values(), (test) =>
    typeof test === "boolean" ? [] : [test.ifFalse, test.ifTrue],
  );
  const read = [...parts].flatMap((test) => (typeof test === "boolean" ? [] : test.variable));
  return { tests, awaited: sortedSet(read.filter((variable) => variable < program.globals.length)), unsure };
}
