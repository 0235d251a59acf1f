// A run of pushdown processes as a table with a row for each move, and how it ends.

import { changeText } from "../../trace/pushdown.js";
import { stackText, topOf } from "../../trace/stack.js";
import { statesAt, type Trace, type TraceMove } from "../../trace/trace.js";
import { valuesAround } from "../../trace/values.js";
import { INDENT, indented, type Look } from "../look.js";
import { type Column, drawFitting, type Table, withoutColumn } from "../table.js";
import { paragraph, plural, printable } from "../text.js";
import { passagesOf, stepRows } from "./passages.js";

/** In a compact table. */
const MOST_FINAL_PROCESSES = 8;
const ACTION_COLUMN = 1;
const SETS_COLUMN = 4;

export async function drawPushdownTrace(trace: Trace, look: Look, named: readonly string[]) {
  const { bold, dim, cyan } = look.palette;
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
        first.sets ?? "",
        first.line === last.line ? `${first.line}` : `${first.line}…${last.line}`,
      ],
      paint: steps[0].internal ? dim : undefined,
    }));
  });
  const header = { cells: ["step", "action", "process", "change", "sets", "line"], paint: dim };
  const sets: Column = { overflow: "wrap", narrowest: 16, paint: bold };
  const columns = [{ alignRight: true }, { paint: cyan }, {}, {}, sets, { alignRight: true, paint: dim }];
  const fitted = [SETS_COLUMN, ACTION_COLUMN]
    .filter((column) => !rows.some(({ cells }) => cells[column]))
    .reduce<Table>(withoutColumn, { columns, rows: [header, ...rows] });
  const table = rows.length > 0 ? [...(await drawFitting([() => fitted], look.width)), ""] : [];
  const { opening, closing } = valuesAround(trace, full);
  return [
    ...(opening ? [...(await paragraph(opening, look.width)), ""] : []),
    ...table,
    ...(await drawEnding(trace, named, look)),
    ...(closing ? await paragraph(closing, look.width) : []),
  ];
}

/** Where the processes that the query names stand, and then those that wait or fail. */
async function drawEnding(trace: Trace, named: readonly string[], look: Look): Promise<string[]> {
  const { steps, processes, outcome, end } = trace;
  const full = look.trace === "full";
  const most = full ? Infinity : MOST_FINAL_PROCESSES;
  const rest = ({ length }: readonly unknown[]) => (length > most ? [`… and ${length - most} more`] : []);
  const places = statesAt(trace, steps.length).map(({ state, stack }) =>
    stackText(state, topOf(stack), full),
  );

  const last = end?.moves ?? [];
  const stuck = new Set(last.map(({ process }) => processes[process].name));
  const others = named.filter((name) => !stuck.has(name));
  const shown = new Set(others.slice(0, most));
  const ends = processes.flatMap(({ name }, at) =>
    shown.has(name) ? printable(`${name} is at ${places[at]}`) : [],
  );
  ends.push(...rest(others));
  for (const { process, line, text } of last.slice(0, most)) {
    const { name } = processes[process];
    const sentence =
      end?.label === "deadlock"
        ? `${name}, at ${places[process]} on line ${line}, ${text}`
        : `${name} would go out of range at line ${line}: ${text}`;
    const [first, ...more] = await paragraph(sentence, look.width - 2 * INDENT.length);
    ends.push(...[first, ...indented(more)].map(look.palette.red));
  }
  ends.push(...rest(last));

  const internal = steps.filter((step) => step.internal).length;
  const after = `After ${plural(steps.length, "step")}${internal > 0 ? ` (${internal} internal)` : ""}`;
  const claim = end?.label === "deadlock" ? `, ${outcome}:` : ends.length > 0 ? ":" : ", the target holds.";
  return [`${steps.length > 0 ? after : "At the start"}${claim}`, ...indented(ends)];
}
