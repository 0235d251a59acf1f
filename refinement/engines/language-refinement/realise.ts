// From a word to a run of the user's own rules.

import type { Budget, Task } from "../../../cpds/budget.js";
import { getOrAdd } from "../../../cpds/collections.js";
import { chooseGoals } from "../../../cpds/pushdown/goals.js";
import { type Machine, type MachineRule, SILENT } from "../../../cpds/pushdown/machine.js";
import { INTERNAL, isSender } from "../../../cpds/pushdown/model.js";
import { labelAt, type Network, project, type Rendezvous } from "../../../cpds/pushdown/network.js";
import { goalsReached, oneWord, type Run, runsOn } from "../../../cpds/pushdown/runs.js";
import type { Move, Step, Witness } from "../../../cpds/pushdown/witness.js";
import { LimitReached } from "../../../cpds/reason.js";
import { itemsOf } from "../../../cpds/saturation/trace.js";

const MAX_WITNESS_MOVES = 1_000_000;

export function demandReplayable(moves: number): void {
  if (moves <= MAX_WITNESS_MOVES) return;
  throw new LimitReached(
    "size",
    `the shortest run in sight has over ${MAX_WITNESS_MOVES} moves and was not replayed`,
    "try smaller constants",
  );
}

/** The result of running one real process on its part of a word. */
export interface Trial {
  readonly letters: readonly number[];
  readonly runs: readonly (Run | null)[];
  readonly goals: number;
  /** How many of the letters it can do at all. */
  readonly followed: number;
}

export function* tryWord(network: Network, word: readonly Rendezvous[], budget: Budget): Task<Trial[]> {
  const known = new Map<Machine, Map<string, Trial>>();
  const trials: Trial[] = [];
  for (const [process, { machine }] of network.components.entries()) {
    const letters = project(process, word);
    const byWord = getOrAdd(known, machine, () => new Map<string, Trial>());
    let trial = byWord.get(letters.join());
    if (!trial) {
      const source = oneWord(letters);
      const runs = yield* runsOn(machine, source, budget);
      trial = { letters, runs, goals: goalsReached(runs), followed: source.furthest };
      byWord.set(letters.join(), trial);
    }
    trials.push(trial);
    if (budget.spend(word.length)) yield;
  }
  return trials;
}

/** A run on the word, or null if the trials show that there is none. */
export function witnessOf(
  network: Network,
  word: readonly Rendezvous[],
  trials: readonly Trial[],
  budget: Budget,
): Witness | null {
  const reached = trials.map((trial) => trial.goals);
  const goals = chooseGoals(network, reached, budget);
  if (!goals) return null;
  const runs = trials.map((trial, process) => trial.runs[goals[process]] as Run);
  demandReplayable(runs.reduce((moves, run) => moves + run.length, 0));
  const initial = network.model.processes.map(({ name, states, symbols, initial: { state, stack } }) => ({
    process: name,
    state: states[state] ?? null,
    stack: stack.map((symbol) => symbols[symbol]),
  }));
  return { initial, steps: interleave(network, word, runs, budget) };
}

/** Each process takes its internal steps as late as it can, which keeps them beside the action they lead to. */
function interleave(
  network: Network,
  word: readonly Rendezvous[],
  runs: readonly Run[],
  budget: Budget,
): Step[] {
  const pending = runs.map((run) => [...itemsOf(run)].reverse());
  const steps: Step[] = [];
  const takeMove = (index: number): Move[] => {
    const { name, states, symbols, rules } = network.model.processes[index];
    const rule = pending[index].pop() as MachineRule;
    // The rules that were added for the search are no moves.
    if (rule.index >= rules.length) return [];
    const push = rule.push.map((symbol) => symbols[symbol]);
    const { line, data } = rules[rule.index];
    const move = { process: name, state: states[rule.to] ?? null, pop: symbols[rule.top], push, line };
    return [data ? { ...move, rule: rule.index } : move];
  };
  const takeInternalSteps = (process: number) => {
    while (pending[process].at(-1)?.letter === SILENT) steps.push({ action: null, moves: takeMove(process) });
  };
  for (const [position, rendezvous] of word.entries()) {
    const { action, role } = labelAt(network, rendezvous);
    const [first, ...others] = rendezvous.keys();
    const inOrder = (processes: number[]) => processes.sort((a, b) => a - b);
    const movers = isSender(role) ? [first, ...inOrder(others)] : inOrder([first, ...others]);
    movers.forEach(takeInternalSteps);
    // The step into a deadlock or out of range only shows where the run ends.
    if (network.query.ending && position === word.length - 1) break;
    steps.push({
      action: action === INTERNAL ? null : network.model.actions[action].name,
      moves: movers.flatMap(takeMove),
    });
    budget.charge(runs.length);
  }
  for (const process of runs.keys()) takeInternalSteps(process);
  return steps;
}
