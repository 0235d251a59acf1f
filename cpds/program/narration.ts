// Between a run over machine integers and a witness in the user's lines and names, both ways.

import { FaultyRun } from "../boolean/replay.js";
import type {
  Binding,
  Change,
  ThreadPosition,
  ThreadReplay,
  ThreadStep,
  ThreadWitness,
} from "../thread-witness.js";
import { Interpreter } from "./interpreter.js";
import type { Edge, IntegerMove, IntegerProgram } from "./program.js";
import { isInvisible, sharedVariables } from "./usage.js";

const MOST_REPLAYED_EDGES = 5_000_000;
const MOST_FIRST_VALUES = 1000;

export type Locate = (at: number) => Pick<ThreadPosition, "line" | "text">;

/** Consecutive edges of one thread that people see as one step. */
interface Fold {
  readonly thread: number;
  readonly place: ThreadPosition;
  /** Any but a plain step ends the fold. */
  effect: Edge["effect"];
  readonly changes: Map<number, Change>;
  readonly inputs: string[];
  edges: number;
  parameters?: Binding[];
}

/** All that a step claims, except where it stands in the text. */
function essenceOf({
  action,
  moves: [{ process, procedure, changes, enters, inputs = [] }],
}: ThreadStep): string {
  const pairs = (bindings: readonly Binding[] = []) => bindings.map(({ name, value }) => [name, value]);
  return JSON.stringify([
    action,
    process,
    procedure,
    pairs(changes),
    enters?.procedure,
    pairs(enters?.locals),
    inputs,
  ]);
}

export class IntegerNarrator {
  private readonly names: string[];
  private readonly shared: ReadonlySet<number>;

  constructor(
    private readonly program: IntegerProgram,
    private readonly locate: Locate,
  ) {
    this.shared = sharedVariables(program);
    const all = program.threads.map(({ name }) => name);
    this.names = all.map((name, thread) => (all.indexOf(name) === thread ? name : `${name}#${thread}`));
  }

  /** Throws FaultyRun unless the run fails the assertion. */
  witnessOf(query: ThreadWitness["query"], run: readonly IntegerMove[]): ThreadWitness {
    const { program } = this;
    const interpreter = new Interpreter(program);
    const folds: Fold[] = [];
    for (const { thread, edge, inputs } of this.gathered(run)) {
      const written = [...edge.inputs, ...edge.assignments.map(({ variable }) => variable)];
      const before = written.map((variable) => interpreter.values[variable]);
      if (interpreter.step(thread, inputs) !== edge)
        throw new FaultyRun(null, "the program cannot take this run");
      // A write through a pointer or an index assigns, under a condition, all that it might hit.
      const isCertain = (index: number) => edge.assignments[index - edge.inputs.length]?.value.kind !== "if";
      const shown = written.filter(
        (variable, index) =>
          program.variables[variable].shown !== "hidden" &&
          (before[index] !== interpreter.values[variable] ||
            (isCertain(index) && edge.effect.kind !== "return")),
      );
      this.fold(folds, { thread, edge, inputs }, shown, interpreter.values);
    }
    const { locations, at } = program.queries[query.index];
    const failing = this.names.findIndex((_, thread) => locations.includes(interpreter.locationOf(thread)));
    if (failing < 0) throw new FaultyRun(null, "the run does not end at a failure of the assertion");
    const moving = new Set([0, ...folds.map(({ thread }) => thread)]);
    return {
      stackOf: "calls",
      query,
      values: program.variables
        .flatMap(({ procedure, shown, initial }, variable) =>
          procedure === null && shown !== "hidden" ? this.binding(variable, initial) : [],
        )
        .slice(0, MOST_FIRST_VALUES),
      threads: [...moving].map((thread) => ({
        process: this.names[thread],
        procedure: this.procedureAt(program.threads[thread].start).name,
      })),
      steps: folds.map((fold) => this.step(fold)),
      end: this.place(failing, interpreter.locationOf(failing), at),
      outcome: "the assertion fails",
    };
  }

  replay(query: ThreadWitness["query"], claim: ThreadWitness): ThreadReplay {
    try {
      const witness = this.witnessOf(query, this.runOf(claim));
      const startOf = ({ values }: ThreadWitness) =>
        JSON.stringify(values.map(({ name, value }) => [name, value]));
      if (startOf(witness) !== startOf(claim))
        throw new FaultyRun(null, "the program cannot start like this");
      const wrong = claim.steps.findIndex(
        (step, index) => !witness.steps[index] || essenceOf(step) !== essenceOf(witness.steps[index]),
      );
      if (wrong >= 0) throw new FaultyRun(wrong, "the statement does not do what the step says");
      if (witness.end?.process !== claim.end?.process)
        throw new FaultyRun(null, "another thread fails the assertion");
      return { ok: true, witness };
    } catch (error) {
      if (!(error instanceof FaultyRun)) throw error;
      return { ok: false, step: error.move, message: error.message };
    }
  }

  private runOf({ steps }: ThreadWitness): IntegerMove[] {
    const { program } = this;
    const interpreter = new Interpreter(program);
    const run: IntegerMove[] = [];
    for (const [index, { moves }] of steps.entries()) {
      const [{ process, edges = 0, inputs: texts = [] }] = moves;
      const thread = this.names.indexOf(process);
      if (thread < 0) throw new FaultyRun(index, `the program has no thread ${process}`);
      if (
        edges < 1 ||
        run.length + edges > MOST_REPLAYED_EDGES ||
        !texts.every((text) => /^\d{1,40}$/.test(text))
      )
        throw new FaultyRun(index, "it is not a step of a C program");
      const left = texts.map(BigInt);
      for (let taken = 0; taken < edges; taken++) {
        const wanted = program.locations[interpreter.locationOf(thread)].edges[0]?.inputs ?? [];
        const inputs = left.splice(0, wanted.length);
        if (!wanted.every((variable, at) => inputs[at] < 1n << BigInt(program.variables[variable].width)))
          throw new FaultyRun(index, "the inputs do not fit the statement");
        const edge = interpreter.step(thread, inputs);
        if (!edge) throw new FaultyRun(index, `the thread ${process} cannot move here`);
        run.push({ thread, edge, inputs });
      }
    }
    return run;
  }

  /** Moves what no other thread can notice up to the thread's previous move, so that lines are seldom split. */
  private gathered(run: readonly IntegerMove[]): IntegerMove[] {
    const stretches: IntegerMove[][] = [];
    const latest = new Map<number, IntegerMove[]>();
    for (const move of run) {
      const stretch = isInvisible(move.edge, this.shared) ? latest.get(move.thread) : undefined;
      if (stretch) stretch.push(move);
      else latest.set(move.thread, stretches[stretches.push([move]) - 1]);
    }
    return stretches.flat();
  }

  /** What the front end does on the way into a procedure and out of it. */
  private isBookkeeping(edge: Edge): boolean {
    const [first] = this.program.locations[this.procedureAt(edge.from).start].edges;
    return edge.effect.kind === "step" && edge.at === first?.at && isInvisible(edge, this.shared);
  }

  /** A step stays on one line, and holds one write of shared data and one value of each local. */
  private fold(
    folds: Fold[],
    { thread, edge, inputs }: IntegerMove,
    shown: number[],
    values: readonly bigint[],
  ): void {
    const { effect } = edge;
    const { variables, locations } = this.program;
    const isParameter = (variable: number) =>
      effect.kind === "call" && variables[variable].procedure === effect.procedure;
    const bindingOf = (variable: number) => this.binding(variable, values[variable]);
    const changes = shown
      .filter((variable) => !isParameter(variable))
      .map((variable): [number, Change] => {
        const { procedure } = variables[variable];
        const shared =
          procedure === null || (procedure !== locations[edge.from].procedure && effect.kind !== "return");
        return [variable, { ...bindingOf(variable), shared }];
      });
    let last = folds.at(-1)?.thread === thread ? folds.at(-1) : undefined;
    const own = this.place(thread, edge.from, edge.at);
    // Every way out of a procedure ends in the same edge, so the line before it says more.
    const leaves = effect.kind === "return" && last?.effect.kind === "step";
    const place = leaves && last ? last.place : own;
    if (!last || changes.length > 0 || !this.isBookkeeping(edge)) {
      const continues =
        last?.effect.kind === "step" &&
        last.place.line === place.line &&
        (!leaves || [...last.changes.values()].every(({ shared }) => shared)) &&
        (changes.length === 0 || ![...last.changes.values()].some(({ shared }) => shared)) &&
        !changes.some(([variable]) => last?.changes.has(variable));
      if (!last || !continues) {
        last = { thread, place, effect, changes: new Map(), inputs: [], edges: 0 };
        folds.push(last);
      }
      last.effect = effect;
      last.parameters = shown.filter(isParameter).map(bindingOf);
    }
    last.edges++;
    for (const input of inputs) last.inputs.push(String(input));
    for (const [variable, change] of changes) last.changes.set(variable, change);
  }

  private step({ place, effect, changes, inputs, edges, parameters }: Fold): ThreadStep {
    const callee = effect.kind === "call" && this.program.procedures[effect.procedure].name;
    const move = {
      ...place,
      choice: 0,
      changes: [...changes.values()],
      ...(callee && { enters: { process: place.process, procedure: callee, locals: parameters } }),
      edges,
      ...(inputs.length > 0 && { inputs }),
    };
    if (effect.kind !== "atomic") return { action: effect.kind, moves: [move] };
    return { action: effect.enters ? "atomic_begin" : "atomic_end", moves: [move] };
  }

  /** A number that JSON would round is given as text. */
  private binding(variable: number, bits: bigint): Binding {
    const { name, width, shown } = this.program.variables[variable];
    const target = shown === "pointer" ? this.program.addresses.get(bits) : undefined;
    if (shown === "pointer" && bits === 0n) return { name, value: "NULL" };
    if (target !== undefined) return { name, value: target.startsWith("&") ? target : `&${target}` };
    const value = shown === "signed" ? BigInt.asIntN(width, bits) : bits;
    return { name, value: Number.isSafeInteger(Number(value)) ? Number(value) : String(value) };
  }

  private procedureAt(location: number) {
    return this.program.procedures[this.program.locations[location].procedure];
  }

  private place(thread: number, location: number, at: number): ThreadPosition {
    return { process: this.names[thread], procedure: this.procedureAt(location).name, ...this.locate(at) };
  }
}
