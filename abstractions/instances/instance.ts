// A program as a fixed number of threads over scalar variables. Up to its cutoffs, it has every run that the program has.
import type { Budget, Task } from "../../cpds/budget.js";
import { evaluate, Interpreter } from "../../cpds/integers/interpreter.js";
import type { Edge, IntegerMove, IntegerProgram } from "../../cpds/integers/program.js";
import { computeFloat } from "../../cpds/program/floats.js";
import {
  type Instruction,
  type Move,
  mainOf,
  type Program,
  type ProgramRun,
} from "../../cpds/program/program.js";
import { ACCESSES } from "./accesses.js";
import { CallGraph, Restart } from "./call-graph.js";
import { CALLS } from "./calls.js";
import { COPIES } from "./copies.js";
import { History } from "./history.js";
import { LIFETIMES } from "./lifetimes.js";
import { exactly, INTEGER } from "./ranges.js";
import { Step, type Translations } from "./step.js";
import { newThread, THREADS } from "./threads.js";
import { type Completion, type Failure, type Node, type Request, tooLarge, Unit } from "./unit.js";

export interface Instance {
  readonly program: IntegerProgram;
  readonly failures: readonly Failure[];
  /** Guesses and floats are free inputs in the instance, so the result may be no run of the program. */
  lift(run: readonly IntegerMove[]): ProgramRun;
}

const WORK_PER_INSTRUCTION = 150;
const WORK_PER_PART = 20;
/** A few seconds. */
const MOST_WORK = 20_000_000;

function choose(step: Step, register: number): void {
  const value = step.havoc(step.unit.register(step.frame, register, step.node.position + 1).bits);
  step.finish({ result: value, input: value.bits });
}

const TRANSLATIONS: Translations<Instruction["op"]> = {
  ...ACCESSES,
  ...COPIES,
  ...LIFETIMES,
  ...CALLS,
  ...THREADS,
  assign: (step, { value }) => step.finish({ result: step.operand(value) }),
  input(step, instruction) {
    if (instruction.source !== "asked") return choose(step, instruction.to);
    const isAsked = step.unit.request.all.some(({ kind }) => kind === instruction.kind);
    const result = step.values.constant(BigInt(isAsked), 1);
    step.finish({ result, input: result.bits });
  },
  inspect(step, instruction) {
    if (instruction.what === "isThread")
      step.finish({
        result: step.havoc(step.unit.register(step.frame, instruction.to, step.node.position + 1).bits),
      });
    else LIFETIMES.inspect(step, instruction);
  },
  float(step, { to, operation, operands }) {
    const known = operands.flatMap((operand) => {
      const bits = step.number(operand);
      return bits.kind === "constant" ? [bits.value] : [];
    });
    const width = step.widthOf(to);
    const value =
      known.length < operands.length ? undefined : computeFloat(operation, known, operands[0].width, width);
    if (value === undefined) choose(step, to);
    else step.finish({ result: step.values.constant(value, width) });
  },
  jump: (step, { target }) => step.finish({}, target),
  branch(step, { condition, ifTrue, ifFalse }) {
    const guard = step.number(condition);
    step.finish({ guard }, ifTrue);
    step.finish({ guard: step.terms.not(guard) }, ifFalse);
  },
  round: (step) => step.finish(),
  assume: (step, { condition }) => step.finish({ guard: step.number(condition) }),
  check(step, { failure, fault: { kind, effect, message } }) {
    const { asked, all } = step.unit.request;
    const isHarmless =
      effect === "defined" || (effect === "continues" && (kind === "assertions" || step.isAmong(all, kind)));
    if (isHarmless && !step.isAmong(asked, kind)) return step.finish();
    const fails = step.number(failure);
    step.fail(fails, kind, message);
    step.finish({ guard: step.terms.not(fails) });
  },
  cutoff: (step, { reason }) => step.cutoff(step.terms.true, reason),
  exit() {},
};

function* construct(unit: Unit, budget: Budget, spent: { work: number }): Task<void> {
  const { program, terms, pending } = unit;
  function translate(node: Node): boolean {
    const [step, before] = [new Step(unit, node), terms.size];
    (TRANSLATIONS[step.instruction.op] as (step: Step, instruction: Instruction) => void)(
      step,
      step.instruction,
    );
    const work =
      WORK_PER_INSTRUCTION + WORK_PER_PART * (step.alternatives + node.registers.size + terms.size - before);
    spent.work += work;
    if (spent.work > MOST_WORK) throw tooLarge();
    return budget.spend(work);
  }
  const site = mainOf(program).at;
  const main = newThread(unit, "main", 0, site, []);
  unit.reach(main, 0, History.EMPTY, () => exactly(INTEGER, 0n));
  for (const node of pending) {
    pending.delete(node);
    if (translate(node)) yield;
  }
  unit.isSettled = true;
  for (const node of unit.nodes) if (translate(node)) yield;
  if (pending.size > 0) throw new Error("an instance has changed after its analysis");
  for (const frame of unit.frames.filter((each) => each === main || (each.caller && !each.isInlined))) {
    const first = frame.nodes.get(0) as Node;
    const step = new Step(unit, first);
    step.here = unit.procedures[frame.host].start;
    step.edge(first.location, {});
  }
}

function lift(
  program: IntegerProgram,
  completions: ReadonlyMap<Edge, Completion>,
  run: readonly IntegerMove[],
): ProgramRun {
  const interpreter = new Interpreter(program);
  const spawned = [0];
  const moves: Move[] = [];
  for (const { thread, edge, inputs } of run) {
    const completion = completions.get(edge);
    if (completion) {
      const { input, spawns } = completion;
      const value = input && evaluate(input, (variable) => interpreter.values[variable]);
      moves.push({ thread: spawned.indexOf(thread), ...(value && { input: value }) });
      if (spawns !== undefined) spawned.push(spawns);
    }
    interpreter.step(thread, inputs);
  }
  return { moves };
}

function finished({
  terms,
  variables,
  locations,
  procedures,
  cutoffs,
  failures,
  completions,
  threads,
  starts,
}: Unit): Instance {
  const named = threads.map((thread) => {
    const alike = threads.filter(({ name }) => name === thread.name);
    return {
      name: alike.length === 1 ? thread.name : `${thread.name}[${alike.indexOf(thread)}]`,
      start: starts[thread.index],
    };
  });
  const program = {
    terms,
    variables,
    locations,
    procedures,
    threads: named,
    cutoffs,
  };
  return { program, failures, lift: (run) => lift(program, completions, run) };
}

/** Throws LimitReached if the instance would be too large. */
export function* instanceOf(program: Program, request: Request, budget: Budget): Task<Instance> {
  const [calls, spent] = [new CallGraph(program), { work: 0 }];
  for (;;) {
    const unit = new Unit(program, request, calls);
    try {
      yield* construct(unit, budget, spent);
      return finished(unit);
    } catch (error) {
      if (!(error instanceof Restart)) throw error;
    }
  }
}
