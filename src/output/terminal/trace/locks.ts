// A run of a lock program as a table with a column for each process.

import type { PlacedStep } from "../../../api/results/lock-result.js";
import { locksHeld } from "../../findings.js";
import { stepText } from "../../wording.js";
import type { Palette } from "../palette.js";
import { drawTable, type Row } from "../table.js";
import { clip, type Measure, measureFor, placeAmong, printable } from "../text.js";

const MARK = "→";
/** A compact table shows a run of this many steps whole. */
const SHORT_RUN = 20;
/** Of a longer stretch between two key steps, it keeps this many at each end. */
const KEPT_AT_EACH_END = 1;
const SHORTEST_FOLD = 3;
const GAP = 2;
const NARROWEST_CELL = 12;

/** The index of a step, or the steps that a row stands for. */
type Entry = number | readonly PlacedStep[];

export async function drawSchedule(
  steps: readonly PlacedStep[],
  full: boolean,
  width: number,
  palette: Palette,
): Promise<string[]> {
  const entries = full || steps.length <= SHORT_RUN ? [...steps.keys()] : folded(steps);
  const held = locksHeld(steps);
  const shown = entries.flatMap((entry) => (typeof entry === "number" ? steps[entry] : []));
  const processes = [...new Set(shown.map(({ process }) => process))];
  const files = [...new Set(steps.map(({ file }) => file ?? ""))];
  const parties = processes.filter((name) => shown.some(({ process, marked }) => marked && process === name));

  /** The processes without a column of their own share one. */
  const rowsWith = (own: readonly string[]): Row[] => {
    const headings = own.length === processes.length ? own : [...own, own.length > 0 ? "others" : "step"];
    const rows = entries.map((entry): Row => {
      if (typeof entry !== "number") return { cells: [foldText(entry)], paint: palette.dim };
      const step = steps[entry];
      const column = own.includes(step.process) ? own.indexOf(step.process) : own.length;
      const text = `${step.marked ? MARK : " "} ${column === own.length ? `${step.process}: ` : ""}${stepText(step)}`;
      const cells = headings.map((_, index) => (index === column ? text : ""));
      return {
        cells: [
          placeAmong(files, step.file ?? "", step.line),
          step.function,
          ...cells,
          held[entry].join(" "),
        ],
        paint: step.marked ? (cell) => palette.bold(palette.red(cell)) : undefined,
      };
    });
    const header = ["line", "in", ...headings.map((name) => `  ${name}`), "holds"];
    return [{ cells: header, paint: palette.bold }, ...rows].map((row) => ({
      ...row,
      cells: row.cells.map(printable),
    }));
  };

  const listed = rowsWith([]);
  const measure = await measureFor(listed.flatMap(({ cells }) => cells));
  const layouts = processes.length * (GAP + NARROWEST_CELL) <= width ? [processes, parties] : [parties];
  const rows =
    layouts.map(rowsWith).find((candidate) => total(widthsOf(candidate, measure)) <= width) ??
    (full ? listed : squeezed(listed, width, measure));
  const dim = { paint: palette.dim };
  const columns = [
    { ...dim, alignRight: true },
    dim,
    ...rows[0].cells.slice(3).map(() => ({})),
    { paint: palette.cyan },
  ];
  return drawTable(columns, rows);
}

function widthsOf(rows: readonly Row[], measure: Measure): number[] {
  return rows[0].cells.map((_, column) =>
    rows.reduce((most, { cells }) => (cells.length > 1 ? Math.max(most, measure(cells[column])) : most), 0),
  );
}

function total(widths: readonly number[]): number {
  return widths.reduce((sum, width) => sum + width + GAP, -GAP);
}

/** Gives up the functions, then cuts the widest columns, until the table fits. */
function squeezed(whole: readonly Row[], width: number, measure: Measure): readonly Row[] {
  if (total(widthsOf(whole, measure)) <= width) return whole;
  const rows = whole.map((row) => ({
    ...row,
    cells: row.cells.map((cell, column) => (column === 1 ? "" : cell)),
  }));
  const widths = widthsOf(rows, measure);
  let widest = width;
  while (widest > NARROWEST_CELL && total(widths.map((one) => Math.min(one, widest))) > width) widest--;
  return rows.map((row) => ({
    ...row,
    cells: row.cells.map((cell) => clip(cell, row.cells.length > 1 ? widest : width, measure)),
  }));
}

function foldText(hidden: readonly PlacedStep[]): string {
  const processes = [...new Set(hidden.map(({ process }) => process))];
  const whose = processes.length > 2 ? `${processes.length} processes` : processes.join(" and ");
  return `   … ${hidden.length} steps of ${whose}`;
}

function folded(steps: readonly PlacedStep[]): Entry[] {
  const entries: Entry[] = [];
  let from = 0;
  for (const key of [...keySteps(steps), steps.length]) {
    const stretch = Array.from({ length: key - from }, (_, offset) => from + offset);
    const hidden = steps.slice(from + KEPT_AT_EACH_END, Math.max(0, key - KEPT_AT_EACH_END));
    if (hidden.length < SHORTEST_FOLD) entries.push(...stretch);
    else entries.push(...stretch.slice(0, KEPT_AT_EACH_END), hidden, ...stretch.slice(-KEPT_AT_EACH_END));
    if (key < steps.length) entries.push(key);
    from = key + 1;
  }
  return entries;
}

/** The marked accesses, the beginnings of their units, and the starts of their processes. */
function keySteps(steps: readonly PlacedStep[]): number[] {
  const keys = new Set<number>();
  for (const party of new Set(steps.filter(({ marked }) => marked).map(({ process }) => process))) {
    const units: number[] = [];
    const start = steps.findIndex(({ op, arg }) => op === "start" && arg === party);
    if (start >= 0) keys.add(start);
    steps.forEach(({ process, op, marked }, index) => {
      if (process !== party) return;
      if (op === "unitbegin") units.push(index);
      if (op === "unitend") units.pop();
      if (marked) keys.add(index).add(units[0] ?? index);
    });
  }
  return [...keys].sort((a, b) => a - b);
}
