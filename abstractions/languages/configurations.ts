// Automata whose states are the machine's own configurations.
import type { Budget } from "../../cpds/budget.js";
import { Numbering } from "../../cpds/collections.js";
import { SILENT } from "../../cpds/pushdown/machine.js";
import { Automaton, edgeCode, packEdges } from "./automaton.js";
import type { Cells } from "./cells.js";
import type { Stacks } from "./stacks.js";

export function configurationAutomaton(cells: Cells, stacks: Stacks, budget: Budget): Automaton {
  const { stateCount, initial } = cells.machine;
  const encode = (state: number, stack: number) => stack * stateCount + state;
  const configurations = new Numbering<number>();
  const numberOf = (configuration: number) => configurations.numberOf(configuration, configuration);
  numberOf(encode(initial.state, stacks.initial(cells.initial)));

  return new Automaton(function* (number) {
    const codes: number[] = [];
    let goals = 0;
    const silentlyReached = new Set([configurations.values[number]]);
    for (const configuration of silentlyReached) {
      const state = configuration % stateCount;
      for (const { top, rest } of stacks.uncover((configuration - state) / stateCount)) {
        goals |= cells.goalsAt(state, top);
        const rules = cells.rulesAt(state, top);
        for (const { letter, to, push } of rules) {
          const next = encode(to, stacks.push(push, rest));
          if (letter === SILENT) silentlyReached.add(next);
          else codes.push(edgeCode(letter, numberOf(next)));
        }
        if (budget.spend(12 + 24 * rules.length)) yield;
      }
    }
    return { edges: packEdges(codes), goals };
  });
}
