import type { Automaton } from "../../abstractions/languages/automaton.js";
import { slotNamesOf } from "../../cpds/pushdown/data/keys.js";
import { isChoice } from "../../cpds/pushdown/lower.js";
import type { Machine } from "../../cpds/pushdown/machine.js";
import type { Network } from "../../cpds/pushdown/network.js";
import type { VerifiedSwap } from "../search/symmetry/verify.js";
import { letterNamer } from "./letters.js";
import type { AutomataProof, ProofAutomaton, ProofProcess } from "./proof.js";

/** The last round of a loop, whose intersection was empty. */
export interface Argument {
  readonly automata: readonly Automaton[];
  readonly watchers: readonly number[];
  readonly pushdown: number | undefined;
  readonly backwards: boolean;
  readonly swaps: readonly VerifiedSwap[];
}

/** The intersection never got to a state that is not expanded, so one state that accepts everything stands for them all. */
function tableOf(automaton: Automaton, machine: Machine, letterCount: number): ProofAutomaton {
  const expanded = [...automaton.edges.keys()].filter((state) => automaton.edges[state]);
  const numbers = new Map(expanded.map((state, number) => [state, number]));
  const anything = expanded.length;
  const edges = expanded.map((state) =>
    Array.from(automaton.edges[state] ?? [], (entry, at) =>
      at % 2 === 0 ? entry : (numbers.get(entry) ?? anything),
    ),
  );
  const goals = expanded.map((state) => automaton.goals[state]);
  if (automaton.complete) return { edges, goals };
  const loops = Array.from({ length: letterCount }, (_, letter) => [letter, anything]).flat();
  return { edges: [...edges, loops], goals: [...goals, 2 ** machine.goals.length - 1] };
}

export function automataProof({ model, targets, components }: Network, argument: Argument): AutomataProof {
  const choices = [...targets.keys()].filter((target) => isChoice(targets[target]));
  const named = letterNamer(model);
  const automata: ProofAutomaton[] = [];
  const indices = new Map<Automaton, number>();
  const processes = components.map(({ process, machine, labels, serves }, index): ProofProcess => {
    const letters = labels.map(named);
    const described = {
      name: process.name,
      letters: argument.watchers.includes(index) ? [...letters, null] : letters,
      goals: serves.map((bits) => choices.filter((_, bit) => bits & (1 << bit))),
    };
    if (index === argument.pushdown) return { ...described, automaton: null };
    const automaton = argument.automata[index];
    if (!indices.has(automaton))
      indices.set(automaton, automata.push(tableOf(automaton, machine, described.letters.length)) - 1);
    return { ...described, automaton: indices.get(automaton) as number };
  });

  const pairs = (exchanged: ReadonlyMap<number, number>, names: readonly { name: string }[]) =>
    [...exchanged]
      .filter(([one, other]) => one < other)
      .map(([one, other]) => [names[one].name, names[other].name] as const);
  const slots = slotNamesOf(model).map((name) => ({ name }));
  const symmetries = argument.swaps.map((swap) => ({
    processes: pairs(swap.processes, model.processes),
    actions: pairs(swap.actions, model.actions),
    ...(swap.slots.size > 0 && { variables: pairs(swap.slots, slots) }),
    states: [...swap.states].map(([process, images]) => ({
      process: model.processes[process].name,
      images: [...images],
    })),
  }));
  return { kind: "automata", backwards: argument.backwards, automata, processes, symmetries };
}
