// The first state, and the states that transactions lead to.
import type { Task } from "../../../cpds/budget.js";
import { THREAD_BYTES } from "../../../cpds/program/program.js";
import type { Origin } from "../../../cpds/program/queries.js";
import type { Term } from "../../../cpds/program/terms.js";
import { encode, setCodes } from "./bytes.js";
import { execute } from "./execute.js";
import { forgetArrays } from "./forgetting.js";
import { newBlock } from "./memory.js";
import type { Model } from "./model.js";
import { GROUP } from "./objects.js";
import { Unsolved } from "./path.js";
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

/** All transactions of the thread, always in the same order. */
export function* outcomesOf(model: Model, state: State, thread: Thread): Task<Outcome[]> {
  const outcomes: Outcome[] = [];
  const scripts: number[][] = [[]];
  for (let script = scripts.pop(); script; script = scripts.pop()) {
    const run = new Transaction(model, state, thread, script);
    try {
      outcomes.push({ run, ending: execute(run) });
      for (const alternative of run.path.alternatives) scripts.push(alternative);
    } catch (error) {
      if (!(error instanceof Unsolved)) throw error;
      yield* error.rest;
      scripts.push(script);
    }
    if (model.budget.spend(0)) yield;
  }
  return outcomes;
}

/** A thread that has to wait in mid-transaction may as well wait before it, unless that hides a deadlock or a leak. */
export function leadsToState({ run, ending }: Outcome): boolean {
  if (ending !== Ending.blocked) return ending === Ending.paused;
  const { model, state, locks, path, moves } = run;
  if (model.aims.kinds.has("leaks")) return moves > 0;
  const hasChosen = path.choices.length > 0 || path.set !== state.path;
  return model.aims.findsDeadlocks && (hasChosen || (moves > 0 && (locks.length > 0 || run.atomicDepth > 0)));
}

/**
 * The state after a transaction, without the objects and conditions that nothing refers to. `lost` has the origins of the
 * live blocks among those objects.
 */
export function stateAfter(run: Transaction): { state: State; lost: Origin[] } {
  const { model, memory, path, atomic, atomicDepth } = run;
  const { states, objects, conditions, addressed } = model;
  const threads = run.others.map((thread) => states.thread(thread));
  if (!run.hasEnded) threads.push(states.thread(run.thread));
  for (let at = 1; at < threads.length; at++)
    for (let to = at; to > 0 && threads[to - 1].handle > threads[to].handle; to--)
      [threads[to - 1], threads[to]] = [threads[to], threads[to - 1]];
  if (model.aims.forgetsArrays) forgetArrays(run);
  memory.close();
  let groups = memory.grouped();

  const reached = objects.newMarks();
  const held = new Set<Term>();
  const visit = ({ objects: targets, symbols }: References) => {
    for (const object of targets) reached.add(object);
    if (path.set !== 0) for (const symbol of symbols) held.add(symbol);
  };
  const spread = () => {
    for (let object = reached.next(); object !== undefined; object = reached.next()) {
      visit(memory.get(object).references);
      model.budget.work += 2;
    }
  };
  for (const thread of threads) visitThread(thread, visit);
  for (let index = 0; index < objects.firstDynamic / GROUP; index++) visit(groups[index].references);
  spread();
  model.budget.work += 20 + groups.length + threads.length;

  let dropped: number[] = [];
  for (let index = objects.firstDynamic / GROUP; index < groups.length; index++)
    for (let at = 0; at < GROUP && groups[index] !== states.emptyGroup; at++)
      if (groups[index].blocks[at] && !reached.has(index * GROUP + at)) dropped.push(index * GROUP + at);
  const lost = dropped
    .filter((object) => objects.infoOf(object).region === "heap" && memory.get(object).status === LIVE)
    .map((object) => objects.infoOf(object).origin);
  let { set } = path;
  if (set !== 0) {
    // An object keeps its address for as long as it exists.
    for (const symbol of conditions.symbolsOfSet(set))
      if (addressed.has(symbol) && !dropped.includes(addressed.get(symbol) as number)) held.add(symbol);
    // Conditions on symbols that are gone were satisfiable, and say nothing about the future.
    set = conditions.restricted(set, held);
    for (const symbol of conditions.symbolsOfSet(set)) {
      const object = addressed.get(symbol) ?? -1;
      if (object >= objects.firstDynamic) reached.add(object);
    }
    spread();
    dropped = dropped.filter((object) => !reached.has(object));
  }
  if (dropped.length > 0) groups = memory.grouped(dropped);
  const { last, switches } = run.state;
  return { state: { path: set, atomic, atomicDepth, last, switches, threads, groups }, lost };
}
