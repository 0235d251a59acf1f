// Automata of a machine's own configurations, with whole stacks or with their tops alone.
import { type Budget, type Task, within } from "../../cpds/budget.js";
import { getOrAdd } from "../../cpds/collections.js";
import type { Machine } from "../../cpds/pushdown/machine.js";
import type { Abstraction } from "./abstraction.js";
import type { Automaton } from "./automaton.js";
import { Cells } from "./cells.js";
import { configurationAutomaton } from "./configurations.js";
import { MAX_EAGER_STATES, reduce } from "./reduce.js";
import { type StackShape, stackShape } from "./stack-shape.js";
import { Stacks } from "./stacks.js";
import { Windows } from "./windows.js";

const SLICES_FOR_SMALL = 60;

interface Results {
  readonly cells: Cells;
  shape?: StackShape;
  isSmall?: boolean;
  /** By depth. */
  readonly automata: Map<number, Automaton>;
}

/** At bound k it keeps the top k stack symbols. It remembers its results, since several methods ask for the same. */
export class RegularAbstraction implements Abstraction {
  readonly watchesOthers = false;
  readonly readsBackwards = false;
  private readonly known = new Map<Machine, Results>();

  constructor(private readonly budget: Budget) {}

  *build(machine: Machine, bound: number): Task<Automaton> {
    const shape = yield* this.shapeOf(machine);
    if (bound >= shape.height) return yield* this.exact(machine);
    return yield* this.automatonOf(machine, bound, new Windows(bound, shape));
  }

  /** The machine's language itself. It has finitely many states only if the machine's stack is bounded. */
  exact(machine: Machine): Task<Automaton> {
    return this.automatonOf(machine, Infinity, new Stacks());
  }

  /** Whether the exact automaton is finite and cheap to have whole. */
  *isSmall(machine: Machine): Task<boolean> {
    const results = this.resultsOf(machine);
    const isBounded = (yield* this.shapeOf(machine)).height < Infinity;
    results.isSmall ??=
      isBounded && (yield* within(SLICES_FOR_SMALL, this.exact(machine)))?.complete === true;
    return results.isSmall;
  }

  *shapeOf(machine: Machine): Task<StackShape> {
    const results = this.resultsOf(machine);
    results.shape ??= yield* stackShape(results.cells, this.budget);
    return results.shape;
  }

  private *automatonOf(machine: Machine, depth: number, stacks: Stacks): Task<Automaton> {
    const { cells, automata } = this.resultsOf(machine);
    const automaton =
      automata.get(depth) ??
      (yield* reduce(configurationAutomaton(cells, stacks, this.budget), MAX_EAGER_STATES, this.budget));
    automata.set(depth, automaton);
    return automaton;
  }

  private resultsOf(machine: Machine): Results {
    return getOrAdd(this.known, machine, () => ({
      cells: new Cells(machine, this.budget),
      automata: new Map(),
    }));
  }
}
