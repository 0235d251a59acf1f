// Converts a run of the engines to a witness in the user's language, and back.

import {
  actionOf,
  type Binding,
  type Change,
  type Entry,
  type ThreadPosition,
  type ThreadReplay,
  type ThreadStep,
  type ThreadWitness,
} from "../thread-witness.js";
import type { BooleanMove, BooleanProgram, BooleanRun } from "./program.js";
import { FaultyRun, replayBoolean } from "./replay.js";
import { type Frame, procedureAt, Stacks } from "./stacks.js";

/** How a source language shows a program's statements and values. */
export interface Dialect {
  readonly stackOf: ThreadWitness["stackOf"];
  readonly outcome: string;
  textOf(line: number): string;
  show(globals: readonly boolean[]): Binding[];
  /** The inverse of `show`. It need not validate, since the replayed witness is compared with the stored one. */
  read(shown: readonly Binding[]): boolean[];
}

export function named(names: readonly string[], values: readonly boolean[]): Binding[] {
  return names.map((name, index) => ({ name, value: values[index] }));
}

export function truthsOf(bindings: readonly Binding[] = []): boolean[] {
  return bindings.map(({ value }) => value === true);
}

function changed(before: readonly Binding[], after: readonly Binding[], shared: boolean): Change[] {
  return after.filter(({ value }, index) => value !== before[index].value).map((one) => ({ ...one, shared }));
}

function applied(before: readonly Binding[], changes: readonly Change[], shared: boolean): Binding[] {
  return before.map((old) => changes.find((one) => one.shared === shared && one.name === old.name) ?? old);
}

/** All that a step claims, except where it stands in the text. */
function essenceOf({ action, moves: [move] }: ThreadStep): string {
  const changes = move.changes.map(({ name, value, shared }) => JSON.stringify([name, value, shared])).sort();
  const { process, procedure, enters, returns, pop, push } = move;
  const entry = enters && entryKey(enters);
  return JSON.stringify([action, process, procedure, changes, entry, returns, pop, push]);
}

const pairsOf = (bindings?: readonly Binding[]) => bindings?.map(({ name, value }) => [name, value]);
const entryKey = ({ process, procedure, locals, stack }: Entry) => [
  process,
  procedure,
  pairsOf(locals),
  stack,
];
const startOf = ({ values, threads }: ThreadWitness) =>
  JSON.stringify([pairsOf(values), threads.map(entryKey)]);

/** What a run is meant to show. */
export interface Goal {
  readonly query: ThreadWitness["query"];
  /** How many steps `conclude` adds to those of the run. */
  readonly addedSteps: number;
  /** Throws FaultyRun unless the run shows it. It then gives the way to complete a witness, if possible like the claim. */
  conclude(
    run: BooleanRun,
    claim?: ThreadWitness,
  ): (steps: readonly ThreadStep[], placeOf: PlaceOf) => Partial<ThreadWitness>;
}

/** By default, where the thread stands at the end. */
type PlaceOf = (thread: number, point?: number, line?: number) => ThreadPosition;

export function targetGoal(program: BooleanProgram, index: number): Goal {
  const { name, target, line } = program.queries[index];
  return {
    query: { name, index },
    addedSteps: 0,
    conclude(run) {
      const last = replayBoolean(program, target, run);
      return (_, placeOf) => (last === null ? {} : { end: placeOf(last, undefined, line) });
    },
  };
}

export class Narrator {
  constructor(
    private readonly program: BooleanProgram,
    private readonly dialect: Dialect,
  ) {}

  /** Throws FaultyRun unless the run meets the goal. */
  witnessOf(goal: Goal, run: BooleanRun, claim?: ThreadWitness): ThreadWitness {
    const { program, dialect } = this;
    const complete = goal.conclude(run, claim);
    const stacks = new Stacks(program, run.locals);
    const threads = program.threads.map((thread, number) =>
      this.entry(thread.name, thread.start, run.locals.get(number) ?? []),
    );
    const steps = run.moves.map((move, at) =>
      this.step(move, (run.moves[at - 1] ?? run).globals, run, stacks),
    );
    const placeOf: PlaceOf = (thread, point = (stacks.top(thread) as Frame).point, line = 0) =>
      this.place(stacks.names[thread], point, program.points[point].rules[0]?.line ?? line);
    const { outcome = dialect.outcome, ...ending } = complete(steps, placeOf);
    const values = dialect.show(run.globals);
    return { stackOf: dialect.stackOf, query: goal.query, values, threads, steps, ...ending, outcome };
  }

  replay(goal: Goal, claim: ThreadWitness): ThreadReplay {
    try {
      if (claim.steps.length < goal.addedSteps) throw new FaultyRun(null, "it has too few steps");
      const steps = claim.steps.slice(0, claim.steps.length - goal.addedSteps);
      const witness = this.witnessOf(goal, this.runOf({ ...claim, steps }), claim);
      if (startOf(witness) !== startOf(claim))
        throw new FaultyRun(null, "the program cannot start like this");
      const wrong = witness.steps.findIndex((step, at) => essenceOf(step) !== essenceOf(claim.steps[at]));
      if (wrong >= 0) throw new FaultyRun(wrong, "the statement does not do what the step says");
      if (witness.end?.process !== claim.end?.process)
        throw new FaultyRun(null, "another thread meets the target");
      return { ok: true, witness };
    } catch (error) {
      if (!(error instanceof FaultyRun)) throw error;
      return { ok: false, step: error.move, message: error.message };
    }
  }

  private runOf(claim: ThreadWitness): BooleanRun {
    const { program, dialect } = this;
    const locals = new Map(claim.threads.map((entry, thread) => [thread, truthsOf(entry.locals)]));
    const stacks = new Stacks(program, locals);
    let shared = claim.values;
    const moves = claim.steps.map(({ moves: [{ process, choice, changes, enters, returns = [] }] }, at) => {
      const thread = stacks.names.indexOf(process);
      const top = stacks.top(thread);
      if (!top) throw new FaultyRun(at, `no thread ${process} is running`);
      const rule = program.points[top.point].rules[choice];
      if (!rule) throw new FaultyRun(at, "the thread is not at this statement");
      shared = applied(shared, changes, true);
      if (rule.kind === "spawn" && enters?.locals) locals.set(stacks.names.length, truthsOf(enters.locals));
      const data =
        rule.kind === "return"
          ? returns.map((value) => value === true)
          : truthsOf(rule.kind === "call" ? enters?.locals : applied(this.localsOf(top), changes, false));
      if (rule.kind === "return" && data.length !== rule.values.length)
        throw new FaultyRun(at, "the procedure cannot return these values");
      if (rule.kind === "call" && data.length !== procedureAt(program, rule.start).locals.length)
        throw new FaultyRun(at, "the new frame's locals do not fit");
      const move = { thread, rule, globals: dialect.read(shared), data };
      stacks.take(move);
      return move;
    });
    return { globals: dialect.read(claim.values), locals, moves };
  }

  private step(move: BooleanMove, before: readonly boolean[], run: BooleanRun, stacks: Stacks): ThreadStep {
    const { thread, rule, globals, data } = move;
    const { show, stackOf } = this.dialect;
    const process = stacks.names[thread];
    const assigned = rule.kind === "return" ? stacks.caller(thread) : stacks.top(thread);
    const localsBefore = this.localsOf(assigned);
    stacks.take(move);
    const common = {
      ...this.place(process, rule.from, rule.line),
      choice: this.program.points[rule.from].rules.indexOf(rule),
      changes: [
        ...changed(show(before), show(globals), true),
        ...changed(localsBefore, this.localsOf(assigned), false),
      ],
    };
    const born = stacks.names.length - 1;
    const own =
      stackOf === "symbols"
        ? {
            pop: this.program.points[rule.from].name,
            push: this.symbols([
              ...("start" in rule ? [rule.start] : []),
              ...("to" in rule ? [rule.to] : []),
            ]),
          }
        : {
            ...(rule.kind === "call" && { enters: this.entry(process, rule.start, data) }),
            ...(rule.kind === "spawn" && {
              enters: this.entry(stacks.names[born], rule.start, run.locals.get(born)),
            }),
            ...(rule.kind === "return" && { returns: data.slice(0, rule.values.length) }),
          };
    return { action: actionOf(rule), moves: [{ ...common, ...own }] };
  }

  private localsOf(frame: Frame | undefined): Binding[] {
    return frame ? named(procedureAt(this.program, frame.point).locals, frame.locals) : [];
  }

  /** A point without a name is no stack symbol; it only splits a long push into several rules. */
  private symbols(points: readonly number[]): string[] {
    return points.flatMap((point) => this.program.points[point].name ?? []);
  }

  private place(process: string, point: number, line: number): ThreadPosition {
    return {
      process,
      procedure: procedureAt(this.program, point).name,
      line,
      text: this.dialect.textOf(line),
    };
  }

  private entry(process: string, point: number, locals: readonly boolean[] | undefined): Entry {
    return {
      process,
      procedure: procedureAt(this.program, point).name,
      ...(locals && { locals: this.localsOf({ point, locals }) }),
      ...(this.dialect.stackOf === "symbols" && { stack: this.symbols([point]) }),
    };
  }
}
