// The first state, and the states that transactions lead to.
import type { Task } from "../../../cpds/budget.js";
import { THREAD_BYTES } from "../../../cpds/program/program.js";
import type { Origin } from "../../../cpds/program/queries.js";
import type { Term } from "../../../cpds/program/terms.js";
import { encode, setCodes } from "./bytes.js";
import { RunLost } from "./conditions.js";
import { execute } from "./execute.js";
import { newBlock } from "./memory.js";
import type { Model } from "./model.js";
import { GROUP } from "./objects.js";
import { type Entry, Unsolved } from "./path.js";
import { compile } from "./routines.js";
import { LIVE, NOBODY, type State, type Thread, visitThread } from "./states.js";
import { HANDLE } from "./threads.js";
import { Ending, newFrame, openThread, Transaction } from "./transaction.js";
import type { References } from "./values.js";

export interface Outcome {
  readonly run: Transaction;
  readonly ending: Ending;
}

export function initialState(model: Model): State {
  const { program, objects, states, constants } = model;
  const { at } = program.procedures[0];
  const handle = objects.memberOf(objects.family("main"), 0, { ...HANDLE, origin: at });
  const frame = newFrame(model.routine(0), at);
  const threads = [states.thread(openThread({ handle, frame, locals: [], waitsAt: undefined }))];
  const empty = { path: 0, atomic: NOBODY, atomicDepth: 0, last: NOBODY, switches: 0, threads, groups: [] };
  const { memory, arithmetic, path } = new Transaction(model, empty, threads[0], []);
  memory.set(handle, newBlock(THREAD_BYTES, 0, true));
  const blocks = program.statics.map(({ size }, index) => {
    const object = objects.ofStatic[index];
    const block = newBlock(size, 0, object >= 0);
    if (object >= 0) memory.set(object, block);
    else constants[index] = block;
    return block;
  });
  for (const [index, { initial }] of program.statics.entries())
    for (const { offset, value } of initial)
      setCodes(blocks[index], offset, encode(compile(value)([], arithmetic), value.width / 8, arithmetic));
  for (const [index, block] of constants.entries()) if (block) constants[index] = states.block(block);
  memory.close();
  return { ...empty, path: path.set, groups: memory.grouped() };
}

/** Runs one transaction, with z3 if it needs that. */
export function* outcomeOf(
  model: Model,
  state: State,
  thread: Thread,
  script: readonly number[],
  logs = false,
): Task<Outcome> {
  for (;;) {
    const run = new Transaction(model, state, thread, script, logs ? ([] as Entry[]) : undefined);
    try {
      return { run, ending: execute(run) };
    } catch (error) {
      if (!(error instanceof Unsolved)) throw error;
      try {
        yield* error.rest;
      } catch (loss) {
        // The solver's failure is remembered, and ends the transaction in the next attempt.
        if (!(loss instanceof RunLost)) throw loss;
      }
    }
  }
}

/** All transactions of the thread, always in the same order. */
export function* outcomesOf(model: Model, state: State, thread: Thread): Task<Outcome[]> {
  const outcomes: Outcome[] = [];
  const scripts: number[][] = [[]];
  for (let script = scripts.pop(); script; script = scripts.pop()) {
    const outcome = yield* outcomeOf(model, state, thread, script);
    outcomes.push(outcome);
    scripts.push(...outcome.run.path.alternatives);
    if (model.budget.spend(0)) yield;
  }
  return outcomes;
}

/** A thread that has to wait in mid-transaction may as well wait before it, unless that hides a deadlock. */
export function leadsToState({ run, ending }: Outcome): boolean {
  if (ending !== Ending.blocked) return ending === Ending.paused;
  const { model, state, locks, path, moves } = run;
  const hasChosen = path.choices.length > 0 || path.set !== state.path;
  return model.aims.findsDeadlocks && (hasChosen || (moves > 0 && (locks.length > 0 || run.atomicDepth > 0)));
}

/**
 * The state after a transaction, without the objects and conditions that nothing refers to. `lost` gets the origins of
 * the live blocks among those objects.
 */
export function stateAfter(run: Transaction, lost?: Origin[]): State {
  const { model, memory, state, path, atomic, atomicDepth } = run;
  const { states, objects, conditions, addressed } = model;
  const threads = [...run.others, ...(run.hasEnded ? [] : [run.thread])].map((thread) =>
    states.thread(thread),
  );
  threads.sort((a, b) => a.handle - b.handle);
  memory.close();

  const reached = new Set<number>();
  const held = new Set<Term>();
  const visit = (references: References) => {
    for (const object of references.objects) reached.add(object);
    if (path.set !== 0 || addressed.size > 0) for (const symbol of references.symbols) held.add(symbol);
  };
  for (const thread of threads) visitThread(thread, visit);
  const groups = memory.grouped();
  for (let index = 0; index < objects.firstDynamic / GROUP; index++) visit(groups[index].references);
  for (const object of reached) visit(memory.get(object).references);
  model.budget.work += 10 + 2 * reached.size + threads.length;

  let dropped = memory.objectsFrom(objects.firstDynamic).filter((object) => !reached.has(object));
  for (const object of lost ? dropped : [])
    if (objects.infoOf(object).region === "heap" && memory.get(object).status === LIVE)
      lost?.push(objects.infoOf(object).origin);
  let { set } = path;
  if (set !== 0) {
    // An object keeps its address for as long as it exists.
    const placed = (of: number) => [...conditions.symbolsOfSet(of)].filter((symbol) => addressed.has(symbol));
    for (const symbol of placed(set))
      if (!dropped.includes(addressed.get(symbol) as number)) held.add(symbol);
    // Conditions on symbols that are gone were satisfiable, and say nothing about the future.
    set = conditions.numberOf(conditions.about(held, conditions.get(set)));
    for (const symbol of placed(set)) reached.add(addressed.get(symbol) as number);
    for (const object of reached) visit(memory.get(object).references);
    dropped = dropped.filter((object) => !reached.has(object));
  }
  const kept = dropped.length > 0 ? memory.grouped(dropped) : groups;
  return {
    path: set,
    atomic,
    atomicDepth,
    last: state.last,
    switches: state.switches,
    threads,
    groups: kept,
  };
}
