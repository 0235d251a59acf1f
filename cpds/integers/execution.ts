// A run of the plain interpreter that keeps what each move read and wrote, and can be taken back.
import { getOrAdd } from "../collections.js";
import { variablesIn } from "../program/terms.js";
import { Interpreter } from "./interpreter.js";
import type { Edge, IntegerMove, IntegerProgram } from "./program.js";
import { writesOf } from "./usage.js";

export interface ValueUse {
  readonly variable: number;
  readonly before: bigint;
  readonly after: bigint;
}

export interface RecordedMove extends IntegerMove {
  /** What its assignments copy or compute with. */
  readonly reads: readonly ValueUse[];
  /** The edge's inputs, then its assignments. */
  readonly writes: readonly ValueUse[];
  /** For a return: the caller's locals, which get their values back. */
  readonly restores: readonly ValueUse[];
}

export class Execution {
  readonly moves: RecordedMove[] = [];
  private readonly interpreter: Interpreter;
  /** A copy of the interpreter's values, which is one move behind while that move is recorded. */
  private readonly previous: bigint[];
  /** For each thread, what each of its open calls has saved. */
  private readonly saves: (readonly number[])[][];
  private readonly marks: (() => void)[] = [];
  private readonly operands = new Map<Edge, number[]>();

  constructor(program: IntegerProgram) {
    this.interpreter = new Interpreter(program);
    this.previous = [...this.interpreter.values];
    this.saves = program.threads.map(() => []);
  }

  get values(): readonly bigint[] {
    return this.interpreter.values;
  }

  locationOf(thread: number): number {
    return this.interpreter.locationOf(thread);
  }

  /** Undefined if the thread cannot move. */
  take(thread: number, inputs: readonly bigint[]): RecordedMove | undefined {
    const { interpreter, previous } = this;
    const mark = interpreter.mark(thread);
    const edge = interpreter.step(thread, inputs);
    if (!edge) return undefined;
    const access = (variable: number) => ({
      variable,
      before: previous[variable],
      after: this.values[variable],
    });
    const operands = getOrAdd(this.operands, edge, () => [
      ...variablesIn(...edge.assignments.map(({ value }) => value)),
    ]);
    if (edge.effect.kind === "call") this.saves[thread].push(edge.effect.saves);
    const restores = (edge.effect.kind === "return" && this.saves[thread].pop()?.map(access)) || [];
    const writes = writesOf(edge).map(access);
    const move = { thread, edge, inputs, reads: operands.map(access), writes, restores };
    for (const { variable, after } of [...writes, ...restores]) previous[variable] = after;
    this.moves.push(move);
    this.marks.push(mark);
    return move;
  }

  undo(): void {
    const move = this.moves.pop();
    if (!move) throw new Error("there is no move to take back");
    const { thread, edge, writes, restores } = move;
    this.marks.pop()?.();
    if (edge.effect.kind === "call") this.saves[thread].pop();
    if (edge.effect.kind === "return") this.saves[thread].push(restores.map(({ variable }) => variable));
    for (const { variable, before } of [...writes, ...restores])
      this.interpreter.values[variable] = this.previous[variable] = before;
  }
}
