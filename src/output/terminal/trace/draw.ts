import type { Witness } from "../../../../cpds/pushdown/witness.js";
import { isThreadWitness, type ThreadWitness } from "../../../../cpds/thread-witness.js";
import { type Change, endOf, type Passage, passagesOf, type TraceDetail } from "../look.js";
import type { Palette } from "../palette.js";
import { drawTable, type Row } from "../table.js";
import { plural, printable } from "../text.js";

/** What a compact table shows at most. */
const MOST_PASSAGES = 60;
const MOST_SYMBOLS = 6;
const MOST_FINAL_PROCESSES = 8;
/** What it keeps of anything longer. */
const PASSAGES_AT_EACH_END = 20;
const SYMBOLS_KEPT = 4;

/** The run as a table, then where it leaves the processes that the query names. */
export async function drawWitness(
  witness: Witness | ThreadWitness | undefined,
  named: readonly string[],
  detail: TraceDetail,
  palette: Palette,
): Promise<string[]> {
  if (!witness || detail === "none") return [];
  const full = detail === "full";
  const lines = isThreadWitness(witness)
    ? await (await import("./threads.js")).drawThreadTrace(witness, full, palette)
    : [...(await drawSteps(witness, full, palette)), ...drawEnding(witness, named, full)];
  return ["", ...lines.map((line) => line && `  ${line}`)];
}

async function drawSteps(witness: Witness, full: boolean, palette: Palette): Promise<string[]> {
  const rowsOf = (passages: Passage[]) => passages.flatMap((passage) => passageRows(passage, full, palette));
  const passages = passagesOf(witness, !full);
  const rows =
    full || passages.length <= MOST_PASSAGES
      ? rowsOf(passages)
      : [
          ...rowsOf(passages.slice(0, PASSAGES_AT_EACH_END)),
          elision(passages.slice(PASSAGES_AT_EACH_END, -PASSAGES_AT_EACH_END), palette),
          ...rowsOf(passages.slice(-PASSAGES_AT_EACH_END)),
        ];
  const header = { cells: ["step", "action", "process", "change", "line"], paint: palette.dim };
  const columns = [
    { alignRight: true },
    { paint: palette.cyan },
    {},
    {},
    { alignRight: true, paint: palette.dim },
  ];
  return rows.length > 0 ? [...(await drawTable(columns, [header, ...rows])), ""] : [];
}

function drawEnding(witness: Witness, named: readonly string[], full: boolean): string[] {
  const shown = new Set(full ? named : named.slice(0, MOST_FINAL_PROCESSES));
  const ends = witness.initial
    .filter(({ process }) => shown.has(process))
    .map((start) => endOf(start, witness.steps))
    .map(({ process, state, stack }) => `  ${printable(`${process} is at ${place(state, stack, full)}`)}`);
  if (shown.size < named.length) ends.push(`  … and ${named.length - shown.size} more`);
  return [`${lengthOf(witness)}${ends.length > 0 ? ":" : ", the target holds."}`, ...ends];
}

function lengthOf({ steps }: Witness): string {
  if (steps.length === 0) return "At the start";
  const internal = steps.filter(({ action }) => action === null).length;
  const actions = plural(steps.length - internal, "action");
  return `After ${actions}${internal > 0 ? ` and ${plural(internal, "internal step")}` : ""}`;
}

function elision(hidden: readonly Passage[], palette: Palette): Row {
  const count = hidden[hidden.length - 1].last - hidden[0].first + 1;
  return { cells: [`… ${count} more steps; --trace full shows them …`], paint: palette.yellow };
}

function passageRows({ action, first, last, changes }: Passage, full: boolean, palette: Palette): Row[] {
  const step = first === last ? `${first}` : `${first}–${last}`;
  const label = action ?? (first === last ? "(internal)" : `(${last - first + 1} internal)`);
  return [...changes.values()].map((change, index) => ({
    cells: [
      index === 0 ? step : "",
      index === 0 ? label : "",
      change.process,
      describe(change, full),
      change.firstLine === change.lastLine ? `${change.firstLine}` : `${change.firstLine}…${change.lastLine}`,
    ],
    paint: action === null ? palette.dim : undefined,
  }));
}

function describe({ stateBefore, stateAfter, removed, added }: Change, full: boolean): string {
  const sameState = stateBefore === stateAfter;
  const before = place(sameState ? null : stateBefore, removed.toReversed(), full);
  const sameStack = removed.length === added.length && removed.every((symbol, i) => symbol === added[i]);
  if (sameState && sameStack) return `${before} stays`;
  return `${before} → ${place(sameState ? null : stateAfter, added.toReversed(), full)}`;
}

function place(state: string | null, stack: readonly string[], full: boolean): string {
  const shown =
    full || stack.length <= MOST_SYMBOLS
      ? stack
      : [...stack.slice(0, SYMBOLS_KEPT), `… ${stack.length - SYMBOLS_KEPT} more`];
  return `${state === null ? "" : `${state} `}<${shown.join(" ")}>`;
}
