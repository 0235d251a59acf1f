import type { BooleanMove, BooleanProgram, BooleanRun } from "./program.js";

export interface Frame {
  point: number;
  locals: readonly boolean[];
  results?: readonly (number | null)[];
}

/** Follows the stacks of the threads along a run. It checks nothing; the interpreter does. */
export class Stacks {
  readonly names: string[];
  private readonly stacks: Frame[][];

  constructor(
    private readonly program: BooleanProgram,
    private readonly firstLocals: BooleanRun["locals"],
  ) {
    this.names = program.threads.map(({ name }) => name);
    this.stacks = program.threads.map(({ start }, thread) => [this.first(start, thread)]);
  }

  top(thread: number): Frame | undefined {
    return this.stacks[thread]?.at(-1);
  }

  take({ thread, rule, data }: BooleanMove): void {
    const stack = this.stacks[thread];
    const top = stack[stack.length - 1];
    if ("to" in rule) top.point = rule.to;
    if (rule.kind === "step") top.locals = data;
    else if (rule.kind === "end") stack.length = 0;
    else if (rule.kind === "call") {
      top.results = rule.results;
      stack.push({ point: rule.start, locals: data });
    } else if (rule.kind === "spawn") {
      this.names.push(`${procedureAt(this.program, rule.start).name}#${this.stacks.length}`);
      this.stacks.push([this.first(rule.start, this.stacks.length)]);
    } else if (rule.kind === "return") {
      stack.pop();
      const caller = stack.at(-1);
      caller?.results?.forEach((result, index) => {
        if (result !== null)
          caller.locals = caller.locals.with(result - this.program.globals.length, data[index]);
      });
    }
  }

  caller(thread: number): Frame | undefined {
    return this.stacks[thread].at(-2);
  }

  private first(point: number, thread: number): Frame {
    return { point, locals: this.firstLocals.get(thread) ?? [] };
  }
}

export function procedureAt({ procedures, points }: BooleanProgram, point: number) {
  return procedures[points[point].procedure];
}
