// A run of threads that share memory, as a table that names a thread only where it takes over.

import { stackText, topOf } from "../../trace/stack.js";
import type { Trace, TraceStep } from "../../trace/trace.js";
import { MOST_VALUES, ownedBy, valuesText } from "../../trace/values.js";
import type { Look } from "../look.js";
import { type Column, drawFitting, type Row, type Table, withoutColumn } from "../table.js";
import { paragraph, plural, shorten } from "../text.js";
import { type Passage, passagesOf, stepRows } from "./passages.js";

/** Of a source line in a compact table. */
const LONGEST_SOURCE = 120;
const FEWEST_FOLDED = 4;
const PROCEDURE_COLUMN = 2;

export async function drawThreadTrace(trace: Trace, look: Look): Promise<string[]> {
  const { steps, end, outcome } = trace;
  const { width, palette } = look;
  const hasCalls = trace.stackOf === "calls";
  const stepColumn: Column = { alignRight: true };
  const lineColumn: Column = { alignRight: true, paint: palette.dim };
  const header = (...cells: string[]) => ({ cells, paint: palette.dim });

  const sideBySide = (): Table => {
    const rows = rowsOf(trace, look, ({ number, thread, isSwitch, procedure, line, source, effect }) => [
      { cells: [number, isSwitch ? thread : "", procedure, line, source, effect] },
    ]);
    const source: Column = { overflow: "wrap", narrowest: 30 };
    const effect: Column = { overflow: "wrap", narrowest: 20, paint: palette.bold };
    const columns = [stepColumn, { paint: palette.cyan }, {}, lineColumn, source, effect];
    return { columns, rows: [header("step", "thread", "procedure", "line", "source", "effect"), ...rows] };
  };
  // Where names are too long for that, the thread is a heading, and an effect goes under its source.
  const stacked = (): Table => {
    const rows = rowsOf(trace, look, ({ number, thread, procedure, line, source, effect, ...row }) => {
      const heading = { cells: [`${thread}${hasCalls ? ` in ${procedure}` : ""}:`], paint: palette.cyan };
      return [
        ...(row.isSwitch || (hasCalls && row.isOtherProcedure) ? [heading] : []),
        { cells: [number, line, source] },
        ...(effect ? [{ cells: ["", "", `→ ${effect}`], paint: palette.bold }] : []),
      ];
    });
    const columns: Column[] = [stepColumn, lineColumn, { overflow: "wrap" }];
    return { columns, rows: [header("step", "line", "source → effect"), ...rows] };
  };

  const narrower = () => withoutColumn(sideBySide(), PROCEDURE_COLUMN);
  const layouts = [...(hasCalls ? [sideBySide] : []), narrower, stacked];
  const table = steps.length > 0 || end ? [...(await drawFitting(layouts, width)), ""] : [];
  const switches = steps.slice(1).filter(({ moves }, at) => moves[0].process !== steps[at].moves[0].process);
  const length = `${plural(steps.length, "step")} and ${plural(switches.length, "context switch", "context switches")}`;
  const start = startText(trace, look.trace === "full");
  const opening = start ? [...(await paragraph(start, width)), ""] : [];
  return [...opening, ...table, ...(await paragraph(`After ${length}, ${outcome}.`, width))];
}

/** `above` is the step in the rows above. */
function cellsOf(trace: Trace, look: Look, { number, steps }: Passage, above?: TraceStep) {
  const [{ process, procedure, line, source = "", text }] = steps[0].moves;
  return {
    number,
    thread: trace.processes[process].name,
    procedure: procedure ?? "",
    line: line > 0 ? `${line}` : "",
    source: look.trace === "full" ? source : shorten(source, LONGEST_SOURCE, ({ length }) => length),
    effect: steps.length > 1 ? `(${steps.length} steps change nothing)` : text,
    isSwitch: process !== above?.moves[0].process,
    isOtherProcedure: procedure !== above?.moves[0].procedure,
  };
}

function rowsOf(trace: Trace, look: Look, draw: (cells: ReturnType<typeof cellsOf>) => Row[]): Row[] {
  const { steps, end } = trace;
  const quietIn = ({ moves: [move], marked }: TraceStep) => (move.text || marked ? undefined : move.process);
  const passages = passagesOf(trace, quietIn, FEWEST_FOLDED, look);
  const rowsFor = (passage: Passage, above?: TraceStep) =>
    draw(cellsOf(trace, look, passage, above)).map((row) =>
      passage.steps[0].marked ? { ...row, paint: look.palette.red } : row,
    );
  const endings = end?.moves.map((move) => ({ ...end, moves: [move] })) ?? [];
  return [
    ...stepRows(passages, look, (one, above) => rowsFor(one, above?.steps[0])),
    ...endings.flatMap((one, at) => rowsFor({ number: "", steps: [one] }, endings[at - 1] ?? steps.at(-1))),
  ];
}

function startText({ values = [], processes, stackOf }: Trace, full: boolean): string {
  const valuesOf = (owner: number | null) =>
    valuesText(ownedBy(owner, values), full ? Infinity : MOST_VALUES);
  const own = processes.map(({ name, initial: { stack } }, process) => {
    if (stackOf === "symbols" && stack) return `${name} ${stackText(null, topOf(stack), full)}`;
    const locals = valuesOf(process);
    return locals && `${name} has ${locals}`;
  });
  const facts = [valuesOf(null), ...own].filter(Boolean);
  return facts.length > 0 ? `At the start: ${facts.join("; ")}` : "";
}
