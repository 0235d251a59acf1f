// A run of pushdown processes as a table with a row for each move, and where it leaves the processes that the query names.
import { changeText } from "../../trace/pushdown.js";
import { stackText, topOf } from "../../trace/stack.js";
import { statesAt, type Trace, type TraceMove } from "../../trace/trace.js";
import { drawTable } from "../table.js";
import { plural, printable } from "../text.js";
import { type Folding, passagesOf, stepRows, type TraceStyle } from "./passages.js";

/** In a compact table. */
const MOST_FINAL_PROCESSES = 8;
const INTERNAL_STEPS: Folding = { groupOf: ({ internal }) => (internal ? 0 : undefined), fewest: 2 };

export async function drawPushdownTrace(
  trace: Trace,
  style: TraceStyle,
  named: readonly string[],
): Promise<string[]> {
  const { full, palette } = style;
  const rows = stepRows(passagesOf(trace, INTERNAL_STEPS, full), style, ({ number, steps }) => {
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
      paint: steps[0].internal ? palette.dim : undefined,
    }));
  });
  const header = { cells: ["step", "action", "process", "change", "line"], paint: palette.dim };
  const columns = [
    { alignRight: true },
    { paint: palette.cyan },
    {},
    {},
    { alignRight: true, paint: palette.dim },
  ];
  const table = rows.length > 0 ? [...(await drawTable(columns, [header, ...rows])), ""] : [];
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
