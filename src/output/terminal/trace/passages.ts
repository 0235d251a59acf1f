// Which steps of a trace share a row of its table, and which a compact table leaves out.

import type { Trace, TraceStep } from "../../trace/trace.js";
import type { Look } from "../look.js";
import type { Row } from "../table.js";

/** One step, or consecutive steps that are folded into one row. */
export interface Passage {
  /** As in "7" or "7–12". */
  readonly number: string;
  readonly steps: readonly TraceStep[];
}

/** Of more passages than this, a compact table keeps only the ends. */
const MOST_PASSAGES = 60;
const PASSAGES_AT_EACH_END = 20;

/** Gives the group of a step that may be folded with its neighbours of the same group. */
type GroupOf = (step: TraceStep, index: number) => number | undefined;

export function passagesOf({ steps }: Trace, groupOf: GroupOf, fewest: number, look: Look): Passage[] {
  const groups = steps.map((step, index) => (look.trace === "full" ? undefined : groupOf(step, index)));
  const passages: Passage[] = [];
  for (let from = 0; from < steps.length; ) {
    let to = from + 1;
    while (groups[from] !== undefined && groups[to] === groups[from]) to++;
    if (to - from < fewest) to = from + 1;
    passages.push({ number: to > from + 1 ? `${from + 1}–${to}` : `${to}`, steps: steps.slice(from, to) });
    from = to;
  }
  return passages;
}

/** `rowsOf` also gets the passage in the rows above, if there is one. */
export function stepRows(
  passages: readonly Passage[],
  { trace, palette }: Look,
  rowsOf: (passage: Passage, previous?: Passage) => Row[],
): Row[] {
  const draw = (shown: readonly Passage[]) => shown.flatMap((passage, at) => rowsOf(passage, shown[at - 1]));
  if (trace === "full" || passages.length <= MOST_PASSAGES) return draw(passages);
  const hidden = passages.slice(PASSAGES_AT_EACH_END, -PASSAGES_AT_EACH_END).flatMap((one) => one.steps);
  return [
    ...draw(passages.slice(0, PASSAGES_AT_EACH_END)),
    { cells: [`… ${hidden.length} more steps; --trace full shows them …`], paint: palette.yellow },
    ...draw(passages.slice(-PASSAGES_AT_EACH_END)),
  ];
}
