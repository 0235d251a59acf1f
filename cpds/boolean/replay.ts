// A small interpreter of shared-memory programs, independent of the engines that find runs.
import { canBe } from "./evaluate.js";
import type {
  BooleanMove,
  BooleanProgram,
  BooleanRun,
  BooleanTarget,
  Expression,
  Update,
} from "./program.js";

type Values = readonly boolean[];

export interface Frame {
  point: number;
  locals: Values;
  /** Where the results of the call that it waits on go. */
  results: readonly (number | null)[];
}

/** The run is not one of the program. `move` is null if the fault lies before the first or after the last. */
export class FaultyRun extends Error {
  constructor(
    readonly move: number | null,
    reason: string,
  ) {
    super(reason);
  }
}

/** Where a run leaves its threads. */
export interface Ending {
  readonly globals: Values;
  /** An empty stack has ended; null is a thread that never moves. */
  readonly stacks: readonly (readonly Frame[] | null)[];
  readonly atomicThread: number | null;
  /** How many of the threads were not started by an atomic section that is still open. */
  readonly released: number;
}

function allows({ targets, values, constraint }: Update, now: Values, next: Values): boolean {
  const assigned = new Set(targets);
  return (
    now.length === next.length &&
    now.every((value, variable) => value === next[variable] || assigned.has(variable)) &&
    targets.every((target, index) => canBe(next[target], values[index], now)) &&
    canBe(true, constraint, now, next)
  );
}

class Interpreter {
  private globals: Values;
  private readonly stacks: (Frame[] | null)[] = [];
  private atomicThread: number | null = null;
  private threadsBeforeSection = 0;
  private index: number | null = null;

  constructor(
    private readonly program: BooleanProgram,
    private readonly run: BooleanRun,
  ) {
    this.globals = run.globals;
    this.demand(
      run.globals.length === program.globals.length && canBe(true, program.initially, run.globals),
      "the globals cannot start like this",
    );
    for (const [thread, { start }] of program.threads.entries())
      this.stacks.push([this.frame(start, run.locals.get(thread) ?? [], [], [])]);
  }

  execute(): Ending {
    for (const [index, move] of this.run.moves.entries()) {
      this.index = index;
      this.step(move);
    }
    const { globals, stacks, atomicThread } = this;
    const released = atomicThread === null ? stacks.length : this.threadsBeforeSection;
    return { globals, stacks, atomicThread, released };
  }

  private demand(holds: boolean, otherwise: string): asserts holds {
    if (!holds) throw new FaultyRun(this.index, otherwise);
  }

  private frame(point: number, locals: Values, args: readonly Expression[], seen: Values): Frame {
    const { length } = this.program.procedures[this.program.points[point].procedure].locals;
    this.demand(
      locals.length === length && args.every((arg, index) => canBe(locals[index], arg, seen)),
      "the new frame's locals do not fit",
    );
    return { point, locals, results: [] };
  }

  private step({ thread, rule, globals, data }: BooleanMove): void {
    const stack = this.stacks[thread] ?? [];
    const top = stack.at(-1);
    this.demand((this.atomicThread ?? thread) === thread, "another thread is in an atomic section");
    this.demand(
      top !== undefined && this.program.points[top.point].rules.includes(rule),
      "the thread is not at this statement",
    );
    const locals = rule.kind === "step" ? data : top.locals;
    const seen = [...globals, ...locals];
    this.demand(
      globals.length === this.globals.length && allows(rule.update, [...this.globals, ...top.locals], seen),
      "the statement cannot give these values",
    );
    this.globals = globals;
    top.locals = locals;
    if ("to" in rule) top.point = rule.to;

    if (this.atomicThread === null) this.threadsBeforeSection = this.stacks.length;
    if (rule.kind === "atomic") this.atomicThread = rule.enters ? thread : null;
    else if (rule.kind === "end") stack.length = 0;
    else if (rule.kind === "call") {
      top.results = rule.results;
      stack.push(this.frame(rule.start, data, rule.args, seen));
    } else if (rule.kind === "spawn") {
      const given = this.run.locals.get(this.stacks.length);
      this.stacks.push(given ? [this.frame(rule.start, given, rule.args, seen)] : null);
    } else if (rule.kind === "return") {
      this.demand(
        rule.values.every((value, index) => canBe(data[index], value, seen)),
        "the procedure cannot return these values",
      );
      stack.pop();
      const caller = stack.at(-1);
      caller?.results.forEach((result, index) => {
        if (result !== null) caller.locals = caller.locals.with(result - globals.length, data[index]);
      });
    }
    if (stack.length === 0) this.atomicThread = null;
  }
}

/** Throws FaultyRun unless this is a run of the program. */
export function endingOf(program: BooleanProgram, run: BooleanRun): Ending {
  return new Interpreter(program, run).execute();
}

/** Throws FaultyRun unless this is a run to the target. Returns the thread that meets a `some` target. */
export function replayBoolean(
  program: BooleanProgram,
  target: BooleanTarget,
  run: BooleanRun,
): number | null {
  const { globals, stacks, atomicThread } = endingOf(program, run);
  const tops = stacks.map((stack) => stack?.at(-1));
  if (target.kind === "all") {
    const fits = target.tops.every((top, thread) => (tops[thread]?.point ?? null) === top);
    if (fits && canBe(true, target.condition, globals)) return null;
  } else {
    const thread = tops.findIndex(
      (top, each) =>
        (atomicThread ?? each) === each &&
        target.places.some(
          ({ point, condition }) =>
            top?.point === point && canBe(true, condition, [...globals, ...top.locals]),
        ),
    );
    if (thread >= 0) return thread;
  }
  throw new FaultyRun(null, "it does not end in the target");
}
