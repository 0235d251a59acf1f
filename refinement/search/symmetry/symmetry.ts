import { NOBODY } from "../../../cpds/pushdown/network.js";
import type { VerifiedSwap } from "./verify.js";

/** What lets a system leave out the moves that only mirror others. */
export interface Twins {
  /** For each process, an earlier one that it can be exchanged with while the state stays the same, or NOBODY. */
  readonly twins: Int32Array;
  /** As `twins`, where the exchange changes nothing for a third process that takes a step with both. */
  readonly pureTwins: Int32Array;
}

/** A verified swap, laid out for the inner loop. */
interface Exchange {
  readonly swap: VerifiedSwap;
  /** Pairs of entries, flat, in the order in which states are compared. */
  readonly pairs: Int32Array;
  readonly renamed: readonly { readonly process: number; readonly images: Int32Array }[];
}

interface Row {
  readonly exchanges: readonly Exchange[];
  /** The row's processes, when its swaps touch nothing else: sorting their states then normalises them. */
  readonly sortable: Int32Array | null;
}

function exchangeOf(swap: VerifiedSwap, firstSlot: number): Exchange {
  const slots = [...swap.slots].map((pair) => pair.map((slot) => firstSlot + slot));
  const pairs = [...swap.processes, ...slots]
    .filter(([process, image]) => process < image)
    .sort(([a], [b]) => a - b);
  const renamed = [...swap.states]
    .sort(([a], [b]) => a - b)
    .map(([process, images]) => ({ process, images }));
  return { swap, pairs: Int32Array.from(pairs.flat()), renamed };
}

function rowOf(swaps: readonly VerifiedSwap[], firstSlot: number): Row {
  const exchanges = swaps.map((swap) => exchangeOf(swap, firstSlot));
  const isChain = exchanges.every(
    ({ pairs, renamed }, index) =>
      pairs.length === 2 &&
      renamed.length === 0 &&
      (index === 0 || exchanges[index - 1].pairs[1] === pairs[0]),
  );
  const sortable = isChain
    ? Int32Array.from([exchanges[0].pairs[0], ...exchanges.map(({ pairs }) => pairs[1])])
    : null;
  return { exchanges, sortable };
}

/** Negative if the exchange makes the state smaller, zero if it leaves it as it is. */
function effectOf({ pairs, renamed }: Exchange, state: Int32Array): number {
  for (let at = 0; at < pairs.length; at += 2) {
    const difference = state[pairs[at + 1]] - state[pairs[at]];
    if (difference !== 0) return difference;
  }
  for (const { process, images } of renamed) {
    const difference = images[state[process]] - state[process];
    if (difference !== 0) return difference;
  }
  return 0;
}

function apply({ pairs, renamed }: Exchange, state: Int32Array): void {
  for (let at = 0; at < pairs.length; at += 2) {
    const held = state[pairs[at]];
    state[pairs[at]] = state[pairs[at + 1]];
    state[pairs[at + 1]] = held;
  }
  for (const { process, images } of renamed) state[process] = images[state[process]];
}

function sort(processes: Int32Array, state: Int32Array): void {
  for (let next = 1; next < processes.length; next++) {
    const held = state[processes[next]];
    if (state[processes[next - 1]] <= held) continue;
    let at = next;
    for (; at > 0 && state[processes[at - 1]] > held; at--) state[processes[at]] = state[processes[at - 1]];
    state[processes[at]] = held;
  }
}

/**
 * Replaces a state of the product by a small one among those that swaps lead to. Any such state would
 * be sound; missing the smallest only costs some of the reduction.
 */
export class Symmetry {
  private readonly rows: readonly Row[];
  /** The exchanges of just two processes. No process is the later one in two of them. */
  private readonly simple: readonly Exchange[];

  /** Each row holds the swaps of neighbours, in order. The variables of a state begin at the entry `firstSlot`. */
  constructor(
    readonly swaps: readonly (readonly VerifiedSwap[])[],
    firstSlot = 0,
  ) {
    this.rows = swaps.map((row) => rowOf(row, firstSlot));
    this.simple = this.rows.flatMap(({ exchanges }) =>
      exchanges.filter(({ swap }) => swap.processes.size === 2),
    );
  }

  /** `applied` receives the swaps that it took, in order. */
  normalise(state: Int32Array, applied?: VerifiedSwap[]): void {
    for (const { exchanges, sortable } of this.rows) {
      if (sortable && !applied) {
        sort(sortable, state);
        continue;
      }
      for (let next = 0; next < exchanges.length; next++) {
        for (let at = next; at >= 0 && effectOf(exchanges[at], state) < 0; at--) {
          apply(exchanges[at], state);
          applied?.push(exchanges[at].swap);
        }
      }
    }
  }

  findTwins(state: Int32Array, { twins, pureTwins }: Twins): void {
    for (const exchange of this.simple) {
      const { pairs, renamed, swap } = exchange;
      twins[pairs[1]] = effectOf(exchange, state) === 0 ? pairs[0] : NOBODY;
      pureTwins[pairs[1]] = renamed.length === 0 && swap.keepsJointSteps ? twins[pairs[1]] : NOBODY;
    }
  }
}

export const NO_SYMMETRY = new Symmetry([]);
