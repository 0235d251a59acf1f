// The concrete semantics, kept plain: it vouches for the runs that the engines find.
import { compute } from "../program/operators.js";
import type { Term } from "../program/terms.js";
import type { Edge, IntegerMove, IntegerProgram } from "./program.js";

export function evaluate(
  term: Term,
  lookUp: (variable: number) => bigint,
  done = new Map<Term, bigint>(),
): bigint {
  if (term.kind === "constant") return term.value;
  if (term.kind === "variable") return lookUp(term.variable);
  let value = done.get(term);
  if (value !== undefined) return value;
  const [a, b, c] = term.operands.map((operand) => evaluate(operand, lookUp, done));
  const { width } = term.operands[0];
  if (term.kind === "if") value = a ? b : c;
  else if (term.kind === "zeroExtend" || term.kind === "signExtend" || term.kind === "truncate")
    value = BigInt.asUintN(term.width, term.kind === "signExtend" ? BigInt.asIntN(width, a) : a);
  else value = compute(term.kind, a, b, width);
  done.set(term, value);
  return value;
}

interface Frame {
  readonly to: number;
  readonly saved: readonly (readonly [variable: number, value: bigint])[];
}

export class Interpreter {
  readonly values: bigint[];
  private readonly locations: number[];
  private readonly stacks: Frame[][];
  private atomicThread: number | undefined;

  constructor(private readonly program: IntegerProgram) {
    this.values = program.variables.map(({ initial, width }) => BigInt.asUintN(width, initial));
    this.locations = program.threads.map(({ start }) => start);
    this.stacks = program.threads.map(() => []);
  }

  locationOf(thread: number): number {
    return this.locations[thread];
  }

  /** Takes the thread's enabled edge; undefined, and nothing changes, if it cannot move. */
  step(thread: number, inputs: readonly bigint[]): Edge | undefined {
    if (this.atomicThread !== undefined && this.atomicThread !== thread) return undefined;
    for (const edge of this.program.locations[this.locations[thread]].edges) {
      const lookUp = (variable: number) => {
        const input = edge.inputs.indexOf(variable);
        if (input < 0) return this.values[variable];
        return BigInt.asUintN(this.program.variables[variable].width, inputs[input] ?? 0n);
      };
      if (!evaluate(edge.guard, lookUp)) continue;
      for (const variable of edge.inputs) this.values[variable] = lookUp(variable);
      this.take(thread, edge);
      return edge;
    }
    return undefined;
  }

  private take(thread: number, { assignments, effect, to }: Edge): void {
    const { values } = this;
    if (effect.kind === "call")
      this.stacks[thread].push({ to, saved: effect.saves.map((variable) => [variable, values[variable]]) });
    const results = assignments.map(({ value }) => evaluate(value, (variable) => values[variable]));
    for (const [index, { variable }] of assignments.entries()) values[variable] = results[index];
    this.locations[thread] = effect.kind === "call" ? this.program.procedures[effect.procedure].start : to;
    if (effect.kind === "atomic") this.atomicThread = effect.enters ? thread : undefined;
    if (effect.kind !== "return") return;
    const frame = this.stacks[thread].pop();
    if (!frame) throw new Error("a thread returns with an empty stack");
    for (const [variable, value] of frame.saved) values[variable] = value;
    this.locations[thread] = frame.to;
  }
}

/** The thread that stands at a target after the run, and that target. Throws unless the run is real and there is one. */
export function replayIntegers(
  program: IntegerProgram,
  targets: Iterable<number>,
  run: readonly IntegerMove[],
): { thread: number; location: number } {
  const interpreter = new Interpreter(program);
  run.forEach(({ thread, edge, inputs }, index) => {
    if (inputs.length !== edge.inputs.length || interpreter.step(thread, inputs) !== edge)
      throw new Error(`step ${index + 1} of the run is not possible`);
  });
  const wanted = new Set(targets);
  const thread = program.threads.findIndex((_, each) => wanted.has(interpreter.locationOf(each)));
  if (thread < 0) throw new Error("the run does not end at a target");
  return { thread, location: interpreter.locationOf(thread) };
}
