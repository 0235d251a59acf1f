// Reads what an automata proof claims about each process, and refuses what is out of range or ambiguous.
import { getOrAdd } from "../../../cpds/collections.js";
import type { Label } from "../../../cpds/pushdown/labels.js";
import { letterNamer } from "../letters.js";
import type { AutomataProof, ProofAutomaton, ProofLetter, ProofProcess } from "../proof.js";
import type { Choices, Component, System } from "./components.js";
import { Flaw, isIndex } from "./flaw.js";

const MOST_GOALS = 31;
const MOST_TARGETS = 2 ** 24;
const NO_COLUMN = -1;
const NO_TARGETS: readonly number[] = [];

const keyOf = ({ role, action, detail }: ProofLetter) => JSON.stringify([role, action, detail]);

export class Table {
  readonly goals: readonly number[];
  readonly size: number;
  /** Above every letter that it reads. */
  readonly width: number = 0;
  private readonly rows: Map<number, number[]>[] = [];

  constructor(
    readonly index: number,
    { edges, goals }: ProofAutomaton,
  ) {
    const flaw = (problem: string) => new Flaw("form", `automaton ${index} ${problem}`);
    [this.goals, this.size] = [goals, edges.length];
    if (this.size === 0) throw flaw("has no state");
    if (goals.length !== this.size || !goals.every((mask) => isIndex(mask, 2 ** MOST_GOALS)))
      throw flaw("does not have one set of goals for each state");
    for (const flat of edges) {
      const row = new Map<number, number[]>();
      for (let at = 0; at < flat.length; at += 2) {
        if (!isIndex(flat[at], Infinity) || !isIndex(flat[at + 1], this.size))
          throw flaw("has an edge out of range");
        getOrAdd(row, flat[at], () => []).push(flat[at + 1]);
        this.width = Math.max(this.width, flat[at] + 1);
      }
      this.rows.push(row);
    }
  }

  targets(state: number, column: number): readonly number[] {
    return this.rows[state].get(column) ?? NO_TARGETS;
  }
}

/** The claim that the table accepts every word of a process. */
export interface Claim {
  readonly table: Table;
  /** The table's letter for each of the component's. One that the proof does not list has no edges. */
  readonly columns: readonly number[];
  /** The table's letter for a rendezvous of others, if it watches them. */
  readonly others: number | null;
  readonly goals: readonly Choices[];
}

export function goalsAt({ table, goals }: Claim, state: number): Choices[] {
  return goals.filter((_, goal) => table.goals[state] & (1 << goal));
}

function claimOf(
  { quotas }: System,
  named: (label: Label) => ProofLetter,
  component: Component,
  entry: ProofProcess,
  table: Table | undefined,
): Claim {
  const flaw = (problem: string) =>
    new Flaw("form", `the proof gives ${entry.name} ${problem}`, { process: entry.name });
  if (!table) throw flaw("an automaton that it does not have");
  const listed = new Map(entry.letters.map((letter, column) => [letter && keyOf(letter), column]));
  if (listed.size < entry.letters.length) throw flaw("the same letter twice");
  if (table.width > listed.size) throw flaw("fewer letters than its automaton reads");
  if (entry.goals.length > MOST_GOALS) throw flaw(`more than ${MOST_GOALS} goals`);
  if (table.goals.some((mask) => mask >= 2 ** entry.goals.length))
    throw flaw("fewer goals than its automaton has");
  const bitOf = (target: number) => {
    if (isIndex(target, MOST_TARGETS) && quotas.has(1n << BigInt(target))) return 1n << BigInt(target);
    throw flaw(`a goal with target ${target}, which is not a choice among processes in this query`);
  };
  return {
    table,
    columns: component.labels.map((label) => listed.get(keyOf(named(label))) ?? NO_COLUMN),
    others: listed.get(null) ?? null,
    goals: entry.goals.map((targets) => targets.reduce((set, target) => set | bitOf(target), 0n)),
  };
}

/** By process of the model; null for the one that takes part with its own rules. */
export function claimsOf(system: System, proof: AutomataProof): (Claim | null)[] {
  const tables = proof.automata.map((automaton, index) => new Table(index, automaton));
  const entries = new Map(proof.processes.map((entry) => [entry.name, entry]));
  if (entries.size < proof.processes.length) throw new Flaw("form", "the proof lists a process twice");
  const named = letterNamer(system.model);
  const claims = system.components.map((component) => {
    const { name } = component.process;
    const entry = entries.get(name);
    if (!entry) throw new Flaw("form", `the proof says nothing about ${name}`, { process: name });
    entries.delete(name);
    return entry.automaton === null
      ? null
      : claimOf(system, named, component, entry, tables[entry.automaton]);
  });
  const [stray] = entries.keys();
  if (stray !== undefined) throw new Flaw("form", `the model has no process ${stray}`, { process: stray });
  if (claims.indexOf(null) !== claims.lastIndexOf(null))
    throw new Flaw("form", "the proof leaves more than one process without an automaton");
  return claims;
}
