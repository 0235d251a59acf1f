import { Budget } from "../budget.js";
import { Constants } from "./constants.js";
import { heldValues } from "./exclusion.js";
import { Liveness } from "./liveness.js";
import { mergeEdges } from "./merge.js";
import type { Edge, IntegerMove, IntegerProgram } from "./program.js";

export interface Simplified {
  /**
   * Variables and locations keep their numbers; those that are gone are used by no edge. The same
   * locations of queries and cutoffs are reachable, with the same number of context switches.
   */
  readonly program: IntegerProgram;
  /** The same run over the original edges. */
  expand(run: readonly IntegerMove[]): IntegerMove[];
}

/** Each pass makes work for the others, but little is left after a few. */
const PASSES = 3;

export function simplify(original: IntegerProgram, budget = new Budget()): Simplified {
  let program = original;
  const madeFrom = new WeakMap<Edge, readonly Edge[]>();
  const setEdges = (edgesAt: (location: number) => readonly Edge[]) => {
    const locations = program.locations.map(({ procedure }, index) => ({ procedure, edges: edgesAt(index) }));
    program = { ...program, locations };
  };
  const rewrite = (change: (edge: Edge) => Edge | undefined) =>
    setEdges((location) =>
      program.locations[location].edges.flatMap((edge) => {
        const changed = change(edge);
        if (changed) madeFrom.set(changed, madeFrom.get(edge) ?? [edge]);
        return changed ?? [];
      }),
    );
  const trim = () => {
    const liveness = new Liveness(program, budget);
    rewrite((edge) => liveness.trim(edge));
    return liveness;
  };

  const propagate = () => {
    const constants = new Constants(program, trim(), budget);
    rewrite((edge) => constants.fold(edge));
    trim();
    return constants;
  };

  // A thread that asks whether it holds a lock mostly does.
  const [first, held] = [propagate(), heldValues(program, budget)];
  rewrite((edge) => first.fold(edge, held(edge)));

  const neverWaits = new Set<number>();
  for (let pass = 0; ; pass++) {
    const constants = propagate();
    if (pass === PASSES) break;
    const merged = mergeEdges(program, {
      neverWaits,
      isAtomic: (location) => constants.isAtomic(location),
      onMerge: (edge, ...parts) => madeFrom.set(edge, parts),
      budget,
    });
    setEdges((location) => merged[location]);
  }

  function expand({ thread, edge: whole, inputs }: IntegerMove): IntegerMove[] {
    const moves: IntegerMove[] = [];
    // An input that was dropped may have any value.
    const lookUp = (variable: number) => inputs[whole.inputs.indexOf(variable)] ?? 0n;
    const pending = [whole];
    for (let edge = pending.pop(); edge; edge = pending.pop()) {
      const parts = madeFrom.get(edge);
      if (parts) pending.push(...[...parts].reverse());
      else moves.push({ thread, edge, inputs: edge.inputs.map(lookUp) });
    }
    return moves;
  }
  return { program, expand: (run) => run.flatMap(expand) };
}
