// Between a run over machine integers and a witness in the user's lines and names, both ways.

import { FaultyRun } from "../boolean/replay.js";
import { Budget, type Task } from "../budget.js";
import { getOrAdd } from "../collections.js";
import { variablesIn } from "../program/terms.js";
import {
  actionOf,
  type Binding,
  type Change,
  type ThreadPosition,
  type ThreadReplay,
  type ThreadStep,
  type ThreadWitness,
  type Value,
} from "../thread-witness.js";
import { Execution, type RecordedMove, type ValueUse } from "./execution.js";
import type { IntegerMove, IntegerProgram } from "./program.js";
import { type Mismatch, RunSearch } from "./replay.js";
import { type Locate, SourceView } from "./source-view.js";
import { usesOf, writesOf } from "./usage.js";

type SearchedReplay = ThreadReplay & Pick<Mismatch, "metCutoff">;

const MOST_FIRST_VALUES = 1000;

/** Consecutive moves of one thread that people see as one step. */
interface NarratedRow {
  readonly thread: number;
  readonly position: ThreadPosition;
  /** Any but a plain step ends the row. */
  action: ThreadStep["action"];
  enters?: { procedure: string; locals: Binding[] };
  readonly changes: Map<number, Change>;
  readonly reads: Map<string, Binding>;
  readonly chosen: Value[];
  readonly moves: RecordedMove[];
}

export class IntegerNarrator {
  private readonly view: SourceView;

  constructor(
    private readonly program: IntegerProgram,
    locate: Locate,
  ) {
    this.view = new SourceView(program, locate);
  }

  /** Throws FaultyRun unless the run fails the assertion. */
  witnessOf(query: ThreadWitness["query"], run: readonly IntegerMove[]): ThreadWitness {
    const { program, view } = this;
    const execution = new Execution(program);
    for (const { thread, edge, inputs } of this.gathered(run))
      if (execution.take(thread, inputs)?.edge !== edge)
        throw new FaultyRun(null, "the program cannot take this run");
    const { locations, at } = program.queries[query.index];
    const failing = program.threads.findIndex((_, thread) =>
      locations.includes(execution.locationOf(thread)),
    );
    if (failing < 0) throw new FaultyRun(null, "the run does not end at a failure of the assertion");
    const rows = this.rowsOf(execution.moves);
    return {
      stackOf: "calls",
      query,
      values: program.variables
        .flatMap(({ procedure, initial }, variable) =>
          procedure === null && view.isData(variable) ? view.binding(variable, initial) : [],
        )
        .slice(0, MOST_FIRST_VALUES),
      threads: [...new Set([0, ...rows.map(({ thread }) => thread)])].map((thread) => ({
        process: view.threadNames[thread],
        procedure: view.procedureAt(program.threads[thread].start),
      })),
      steps: rows.map(stepOf),
      end: this.position(failing, execution.locationOf(failing), at),
      outcome: "the assertion fails",
    };
  }

  /** If it succeeds, the witness is that of the run which was found, in the program's present lines. */
  *replay(query: ThreadWitness["query"], claim: ThreadWitness, budget = new Budget()): Task<SearchedReplay> {
    const found = yield* new RunSearch(this.view, query.index, claim, budget).run();
    return "message" in found ? { ok: false, ...found } : { ok: true, witness: this.witnessOf(query, found) };
  }

  /**
   * Reorders the run so that lines are seldom split. What no other thread can notice goes up to the thread's
   * previous move, or down to its next one if it only prepares that. An implicit move goes up if nothing is in its way.
   */
  private gathered(run: readonly IntegerMove[]): IntegerMove[] {
    const { view } = this;
    const stretches: IntegerMove[][] = [];
    const latest = new Map<number, number>();
    const lastUse = new Map<number, number>();
    for (const move of run) {
      const { thread, edge } = move;
      const own = latest.get(thread);
      const uses = view.isVisible(edge) ? usesOf(edge) : [];
      const isFree =
        edge.isImplicit && uses.every((variable) => (lastUse.get(variable) ?? -1) <= (own ?? -1));
      if (own === undefined || (view.isVisible(edge) && !isFree)) {
        const before = own === undefined ? [] : stretches[own];
        const prepares = ({ edge: earlier }: IntegerMove) =>
          !view.isVisible(earlier) &&
          earlier.effect.kind === "step" &&
          !writesOf(earlier).some((variable) => view.isNamed(variable)) &&
          view.locate(earlier.at).line === view.locate(edge.at).line;
        const prelude = edge.isImplicit
          ? []
          : before.splice(before.findLastIndex((each) => !prepares(each)) + 1);
        latest.set(thread, stretches.push(prelude) - 1);
      }
      const stretch = latest.get(thread) ?? 0;
      stretches[stretch].push(move);
      for (const variable of uses) lastUse.set(variable, stretch);
    }
    return stretches.flat();
  }

  /** The writes whose values go on to decide a branch or to reach a named variable. */
  private usedWrites(moves: readonly RecordedMove[]): Set<ValueUse> {
    const used = new Set<ValueUse>();
    const needed = new Set<number>();
    const neededByCallers = this.program.threads.map((): number[][] => []);
    for (const { thread, edge, writes, restores } of moves.toReversed()) {
      if (edge.effect.kind === "return")
        neededByCallers[thread].push(
          restores.flatMap(({ variable }) => (needed.delete(variable) ? variable : [])),
        );
      for (const write of writes) if (needed.delete(write.variable)) used.add(write);
      const values = edge.assignments
        .filter(
          ({ variable }, index) =>
            used.has(writes[edge.inputs.length + index]) || (this.view.isNamed(variable) && !edge.isImplicit),
        )
        .map(({ value }) => value);
      for (const variable of variablesIn(edge.guard, ...values))
        if (!edge.inputs.includes(variable)) needed.add(variable);
      if (edge.effect.kind === "call")
        for (const variable of neededByCallers[thread].pop() ?? []) needed.add(variable);
    }
    return used;
  }

  /** A row stays on one line, and holds one write of shared data and one value of each local. */
  private rowsOf(moves: readonly RecordedMove[]): NarratedRow[] {
    const { view } = this;
    const used = this.usedWrites(moves);
    const rows: NarratedRow[] = [];
    const latest = new Map<number, NarratedRow>();
    const unlisted = new Map<number, RecordedMove[]>();
    for (const move of moves) {
      const { thread, edge } = move;
      const { changes, reads, chosen, enters } = this.eventsOf(move, used);
      const action = actionOf(edge.effect);
      const own = latest.get(thread);
      let row = own === rows.at(-1) ? own : undefined;
      const isSilent = edge.isImplicit && action === "step" && changes.size + chosen.length === 0;
      // Others may wait for it, as for a thread's end, so it needs a row at this point of the run.
      const isAwaited =
        !row && writesOf(edge).some((each) => view.shared.has(each) && (own || !view.isNamed(each)));
      if (isSilent && !isAwaited) {
        (row?.moves ?? getOrAdd(unlisted, thread, () => [])).push(move);
        continue;
      }
      // Every way out of a procedure ends in the same edge, so the line before it says more.
      const leaves = (isSilent || action === "return") && own?.action === "step";
      const position = leaves ? own.position : this.position(thread, edge.from, edge.at);
      const earlier = [...(row?.changes.values() ?? [])];
      const continues =
        row?.action === "step" &&
        row.position.line === position.line &&
        row.position.file === position.file &&
        (action !== "return" || earlier.every(({ shared }) => shared)) &&
        !(earlier.some(({ shared }) => shared) && [...changes.values()].some(({ shared }) => shared)) &&
        ![...changes.keys()].some((variable) => row?.changes.has(variable));
      if (!row || !continues) {
        row = {
          thread,
          position,
          action,
          changes: own ? new Map() : this.unusedArgument(unlisted.get(thread) ?? []),
          reads: new Map(),
          chosen: [],
          moves: unlisted.get(thread) ?? [],
        };
        unlisted.delete(thread);
        latest.set(thread, rows[rows.push(row) - 1]);
      }
      Object.assign(row, { action, enters });
      row.moves.push(move);
      row.chosen.push(...chosen);
      for (const [variable, change] of changes) row.changes.set(variable, change);
      for (const read of reads) row.reads.set(`${read.name}=${read.value}`, read);
    }
    return rows;
  }

  /** From the moves before a thread's first row. */
  private unusedArgument(moves: readonly RecordedMove[]): NarratedRow["changes"] {
    const passing = moves.find(({ writes }) => writes.length > 0);
    const isArgument = passing?.thread && passing.edge.at === moves[0].edge.at && passing.reads.length > 0;
    return new Map(
      (isArgument ? passing.writes : [])
        .filter(({ variable }) => this.view.isNamed(variable))
        .map(({ variable, after }) => [
          variable,
          { ...this.view.binding(variable, after), shared: false, unused: true },
        ]),
    );
  }

  /** A value that no statement wrote, such as that of an uninitialised variable, is shown only if the run uses it. */
  private eventsOf({ edge, reads, writes }: RecordedMove, used: ReadonlySet<ValueUse>) {
    const { view } = this;
    const { variables, locations, procedures } = this.program;
    const changes = new Map<number, Change>();
    const [locals, chosen]: [Binding[], Value[]] = [[], []];
    for (const write of writes) {
      const { variable, after } = write;
      const { procedure, holds } = variables[variable];
      if (!view.isNamed(variable)) {
        if (edge.inputs.includes(variable) && used.has(write)) chosen.push(view.valueOf(variable, after));
      } else if (view.isParameter(edge, variable)) locals.push(view.binding(variable, after));
      else if (!edge.isImplicit || (used.has(write) && (view.isData(variable) || holds === "thread"))) {
        const shared = procedure !== locations[edge.from].procedure;
        changes.set(variable, { ...view.binding(variable, after), shared });
      }
    }
    return {
      changes,
      chosen,
      reads: reads.flatMap(({ variable, before }) =>
        view.isData(variable) && view.shared.has(variable) ? view.binding(variable, before) : [],
      ),
      enters:
        edge.effect.kind === "call"
          ? { procedure: procedures[edge.effect.procedure].name, locals }
          : undefined,
    };
  }

  private position(thread: number, location: number, at: number): ThreadPosition {
    const { view } = this;
    return { process: view.threadNames[thread], procedure: view.procedureAt(location), ...view.locate(at) };
  }
}

function stepOf({ position, action, enters, changes, reads, chosen, moves }: NarratedRow): ThreadStep {
  const inputs = moves.flatMap((move) => move.inputs.map(String));
  const move = {
    ...position,
    choice: 0,
    changes: [...changes.values()],
    ...(enters && { enters: { process: position.process, ...enters } }),
    ...(reads.size > 0 && { reads: [...reads.values()] }),
    ...(chosen.length > 0 && { chosen }),
    edges: moves.length,
    ...(inputs.length > 0 && { inputs }),
  };
  return { action, moves: [move] };
}

/** A witness needs enough threads for each call of pthread_create. Its own number is tried first, and the others as long as the threads run out. */
export async function replayWithEnoughThreads(
  claim: ThreadWitness,
  counts: readonly number[],
  replayWith: (threadsPerSite: number) => Promise<SearchedReplay>,
): Promise<ThreadReplay> {
  let best: ThreadReplay = { ok: false, step: -1, message: "it is not a run of a C program" };
  const own = counts.filter((count) => count === claim.threadsPerSite);
  for (const threadsPerSite of new Set([...own, ...counts])) {
    const replay = await replayWith(threadsPerSite);
    if (replay.ok) return { ok: true, witness: { ...replay.witness, threadsPerSite } };
    const { step, message, metCutoff } = replay;
    if ((step ?? Infinity) > (best.step ?? Infinity)) best = { ok: false, step, message };
    if (!metCutoff) break;
  }
  return best;
}
