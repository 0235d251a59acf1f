// A run of pushdown processes as a table with a row for each move, and where it leaves the processes that the query names.

import { changeText } from "../../trace/pushdown.js";
import { stackText, topOf } from "../../trace/stack.js";
import { statesAt, type Trace, type TraceMove } from "../../trace/trace.js";
import type { Look } from "../look.js";
import { drawTable } from "../table.js";
import { plural, printable } from "../text.js";
import { passagesOf, stepRows } from "./passages.js";

/** In a compact table. */
const MOST_FINAL_PROCESSES = 8;

export async function drawPushdownTrace(trace: Trace, look: Look, named: readonly string[]) {
  const { dim, cyan } = look.palette;
  const full = look.trace === "full";
  const passages = passagesOf(trace, ({ internal }) => (internal ? 0 : undefined), 2, look);
  const rows = stepRows(passages, look, ({ number, steps }) => {
    const ends = new Map<number, [first: TraceMove, last: TraceMove]>();
    for (const move of steps.flatMap(({ moves }) => moves))
      ends.set(move.process, [ends.get(move.process)?.[0] ?? move, move]);
    const label = steps.length > 1 ? `(${steps.length} internal)` : steps[0].label;
    return [...ends.values()].map(([first, last], index) => ({
      cells: [
        ...(index === 0 ? [number, label] : ["", ""]),
        trace.processes[first.process].name,
        changeText(first.before, last.after, full),
        first.line === last.line ? `${first.line}` : `${first.line}…${last.line}`,
      ],
      paint: steps[0].internal ? dim : undefined,
    }));
  });
  const header = { cells: ["step", "action", "process", "change", "line"], paint: dim };
  const columns = [{ alignRight: true }, { paint: cyan }, {}, {}, { alignRight: true, paint: dim }];
  const table = rows.length > 0 ? [...(await drawTable({ columns, rows: [header, ...rows] })), ""] : [];
  return [...table, ...drawEnding(trace, named, full)];
}

function drawEnding(trace: Trace, named: readonly string[], full: boolean): string[] {
  const { steps, processes } = trace;
  const shown = new Set(full ? named : named.slice(0, MOST_FINAL_PROCESSES));
  const ends = statesAt(trace, steps.length).flatMap(({ state, stack }, process) => {
    const { name } = processes[process];
    return shown.has(name) ? `  ${printable(`${name} is at ${stackText(state, topOf(stack), full)}`)}` : [];
  });
  if (shown.size < named.length) ends.push(`  … and ${named.length - shown.size} more`);
  const internal = steps.filter((step) => step.internal).length;
  const after = `After ${plural(steps.length, "step")}${internal > 0 ? ` (${internal} internal)` : ""}`;
  return [
    `${steps.length > 0 ? after : "At the start"}${ends.length > 0 ? ":" : ", the target holds."}`,
    ...ends,
  ];
}
