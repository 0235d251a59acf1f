// The stretch of a spurious word that the abstractions only guessed. It is shown to people, and decides nothing.
import type { Abstraction } from "../../../abstractions/languages/abstraction.js";
import type { Rendezvous } from "../../../cpds/pushdown/network.js";
import type { Stretch } from "../../events.js";

export interface Suspect {
  readonly process: number;
  readonly bound: number;
  /** How many of its letters the real process can follow, if that was tried. */
  readonly followed?: number;
}

/** An affix is exact in the letters that it keeps; any other abstraction, as far as the real process follows. */
export function guessedPart(
  word: readonly Rendezvous[],
  abstraction: Abstraction,
  suspects: readonly Suspect[],
): Stretch {
  const { length } = word;
  /** How many rendezvous from one end hold this many letters of the process. */
  const span = (process: number, letters: number, fromEnd: boolean) => {
    let [taken, seen] = [0, 0];
    for (; seen < letters && taken < length; taken++) {
      const rendezvous = word[fromEnd ? length - 1 - taken : taken];
      if (abstraction.watchesOthers || rendezvous.has(process)) seen++;
    }
    return { taken, enough: seen === letters };
  };
  let [head, tail] = [length, length];
  for (const { process, bound, followed = 0 } of suspects) {
    const kept = abstraction.kept?.(bound);
    if (kept) {
      const [first, last] = abstraction.readsBackwards ? [kept.last, kept.first] : [kept.first, kept.last];
      head = Math.min(head, span(process, first, false).taken);
      tail = Math.min(tail, span(process, last, true).taken);
    } else {
      const stuck = span(process, followed + 1, false);
      head = Math.min(head, stuck.enough ? stuck.taken - 1 : length);
      tail = 0;
    }
  }
  return { from: head, to: Math.max(head, length - tail) };
}
