// One process with its real stack, times the automata of the others, is one pushdown system: post* decides it.
import { Automaton, edgeCode, packEdges } from "../../../../abstractions/languages/automaton.js";
import type { Task } from "../../../../cpds/budget.js";
import { getOrAdd } from "../../../../cpds/collections.js";
import { type Machine, SILENT } from "../../../../cpds/pushdown/machine.js";
import type { Rendezvous } from "../../../../cpds/pushdown/network.js";
import {
  type ConfigurationSet,
  singleton,
  startsFor,
} from "../../../../cpds/saturation/configuration-set.js";
import { PostStar } from "../../../../cpds/saturation/post-star.js";
import {
  EMPTY_TRACE,
  itemsOf,
  shortestTraces,
  type Trace,
  traceOf,
} from "../../../../cpds/saturation/trace.js";
import type { WeightedRewrite } from "../../../../cpds/saturation/weighted-automaton.js";
import type { Context } from "../../../context.js";
import { StateSpace } from "../../../search/state-space.js";
import { type Quotient, type QuotientMove, wordOf } from "../../../search/symmetry/quotient.js";
import { demandReplayable } from "../realise.js";
import type { Product } from "./product.js";

interface Move {
  readonly from: number;
  readonly to: number;
  /** What the pushdown process reads; SILENT if it takes no part. */
  readonly letter: number;
}

/** Accepts every word. It represents the pushdown process in the product. */
export function universalAutomaton({ letterCount }: Machine): Automaton {
  const edges = packEdges(Array.from({ length: letterCount }, (_, letter) => edgeCode(letter, 0)));
  return Automaton.of([{ edges, goals: 1 }]);
}

/** The others may go on moving when the stack is empty, so a symbol lies under it that nothing pops. */
function withBottom({ starts, edges, final }: ConfigurationSet, bottom: number): ConfigurationSet {
  const extended = edges.map((out, node) =>
    final[node] ? [...out, { symbol: bottom, to: edges.length }] : out,
  );
  return { starts, edges: [...extended, []], final: [...final.map(() => false), true] };
}

/** A shortest word that the product accepts and that `process` can really produce its part of. */
export function* shortestWordWithStack(
  product: Product,
  quotient: Quotient,
  process: number,
  context: Context,
): Task<Rendezvous[] | null> {
  const { budget } = context;
  const space = new StateSpace(quotient, budget);
  const { machine } = product.network.components[process];
  const { stateCount, symbolCount: bottom } = machine;
  const othersIn = (control: number) => Math.floor(control / stateCount);

  /** For each state of the others, their moves by letter. */
  const moves = new Map<number, Map<number, Trace<Move>[]>>();
  function* explore(from: number): Task<void> {
    yield* space.enter(from) ?? [];
    const byLetter = new Map<number, Trace<Move>[]>();
    yield* space.successors(() => {
      const letter = product.letterOf(process) ?? SILENT;
      getOrAdd(byLetter, letter, () => []).push(traceOf({ from, letter, to: space.addNext() }));
      budget.charge(4);
      return false;
    }) ?? [];
    moves.set(from, byLetter);
    context.states++;
  }

  const rulesAt = (control: number, top: number) => {
    const [others, state] = [othersIn(control), control % stateCount];
    const rewrites: WeightedRewrite<Trace<Move> | null>[] = [];
    const together = (letter: number, to: number, push: readonly number[]) => {
      for (const weight of moves.get(others)?.get(letter) ?? []) {
        rewrites.push({ to: (weight.item as Move).to * stateCount + to, push, weight });
      }
    };
    together(SILENT, state, [top]);
    for (const { letter, to, push } of machine.rulesAt(state, top)) {
      if (letter === SILENT) rewrites.push({ to: others * stateCount + to, push, weight: EMPTY_TRACE });
      else together(letter, to, push);
    }
    return rewrites;
  };
  const prepare = (control: number) =>
    moves.has(othersIn(control)) ? undefined : explore(othersIn(control));
  const source = singleton({ ...machine.initial, stack: [...machine.initial.stack, bottom] });
  const traces = shortestTraces<Move>();
  const system = { symbolCount: bottom + 1, rulesAt, prepare };
  const reached = yield* new PostStar(system, source, traces, budget).saturate();

  let shortest: Trace<Move> | null = null;
  for (const [goal, set] of machine.goals.entries()) {
    const startsOf = (control: number) => {
      space.store.read(othersIn(control), product.current);
      return product.accepts(product.current, 1 << goal) ? startsFor(set, control % stateCount) : [];
    };
    shortest = traces.combine(shortest, yield* reached.weightOf(withBottom(set, bottom), startsOf));
  }
  if (!shortest) return null;
  demandReplayable(shortest.length);
  const path = [...itemsOf(shortest)].map(({ from, to, letter }) => {
    return {
      from,
      to,
      fits: ({ rendezvous }: QuotientMove) => (rendezvous.get(process) ?? SILENT) === letter,
    };
  });
  return wordOf(yield* space.movesAlong(path));
}
