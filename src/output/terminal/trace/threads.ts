// A run of threads that share memory, as a table that names a thread only where it takes over.
import { stackText, topOf } from "../../trace/stack.js";
import { MOST_VALUES } from "../../trace/threads.js";
import { type Trace, type TraceMove, valuesText } from "../../trace/trace.js";
import { type Column, drawFitting, type Row, type Table } from "../table.js";
import { paragraph, plural, shorten } from "../text.js";
import { type Folding, type Passage, passagesOf, stepRows, type TraceStyle } from "./passages.js";

/** Of a source line in a compact table. */
const LONGEST_SOURCE = 120;
const QUIET_STEPS: Folding = {
  groupOf: ({ moves: [move] }) => (move.text ? undefined : move.process),
  fewest: 4,
};

/** Gives the rows of a move. `above` is the move in the rows above. */
type MoveRows = (
  cells: Record<"number" | "thread" | "line" | "source" | "effect", string>,
  move: TraceMove,
  above?: TraceMove,
) => Row[];

export async function drawThreadTrace(trace: Trace, style: TraceStyle): Promise<string[]> {
  const { steps, end, outcome } = trace;
  const { width, palette } = style;
  const hasCalls = trace.stackOf === "calls";
  const stepColumn: Column = { alignRight: true };
  const lineColumn: Column = { alignRight: true, paint: palette.dim };
  const header = (...cells: string[]) => ({ cells, paint: palette.dim });

  const sideBySide = (withProcedures: boolean) => (): Table => {
    const ifShown = <T>(item: T) => (withProcedures ? [item] : []);
    return {
      columns: [
        stepColumn,
        { paint: palette.cyan },
        ...ifShown({}),
        lineColumn,
        { overflow: "wrap", narrowest: 30 },
        { overflow: "wrap", narrowest: 20, paint: palette.bold },
      ],
      rows: [
        header("step", "thread", ...ifShown("procedure"), "line", "source", "effect"),
        ...rowsOf(
          trace,
          style,
          ({ number, thread, line, source, effect }, { process, procedure = "" }, above) => [
            {
              cells: [
                number,
                process === above?.process ? "" : thread,
                ...ifShown(procedure),
                line,
                source,
                effect,
              ],
            },
          ],
        ),
      ],
    };
  };
  // Where names are too long for that, the thread is a heading, and an effect goes under its source.
  const stacked = (): Table => ({
    columns: [stepColumn, lineColumn, { overflow: "wrap" }],
    rows: [
      header("step", "line", "source → effect"),
      ...rowsOf(trace, style, ({ number, thread, line, source, effect }, { process, procedure }, above) => [
        ...(process === above?.process && (!hasCalls || procedure === above.procedure)
          ? []
          : [{ cells: [`${thread}${hasCalls ? ` in ${procedure}` : ""}:`], paint: palette.cyan }]),
        { cells: [number, line, source] },
        ...(effect ? [{ cells: ["", "", `→ ${effect}`], paint: palette.bold }] : []),
      ]),
    ],
  });

  const layouts = [...(hasCalls ? [sideBySide(true)] : []), sideBySide(false), stacked];
  const table = steps.length > 0 || end ? [...(await drawFitting(layouts, width)), ""] : [];
  const switches = steps.filter(
    ({ moves }, at) => at > 0 && moves[0].process !== steps[at - 1].moves[0].process,
  );
  const length = `${plural(steps.length, "step")} and ${plural(switches.length, "context switch", "context switches")}`;
  const start = startText(trace, style.full);
  const opening = start ? [...(await paragraph(start, width)), ""] : [];
  return [...opening, ...table, ...(await paragraph(`After ${length}, ${outcome}.`, width))];
}

function rowsOf(trace: Trace, style: TraceStyle, moveRows: MoveRows): Row[] {
  const draw = ({ number, steps }: Passage, previous?: Pick<Passage, "steps">) => {
    const [move] = steps[0].moves;
    const { process, line, source = "", text } = move;
    const cells = {
      number,
      thread: trace.processes[process].name,
      line: line > 0 ? `${line}` : "",
      source: style.full ? source : shorten(source, LONGEST_SOURCE, ({ length }) => length),
      effect: steps.length > 1 ? `(${steps.length} steps change nothing)` : text,
    };
    return moveRows(cells, move, previous?.steps[0].moves[0]);
  };
  const { steps, end } = trace;
  const last = steps.length > 0 ? { steps: steps.slice(-1) } : undefined;
  const ending = end ? draw({ number: "", steps: [end] }, last) : [];
  return [
    ...stepRows(passagesOf(trace, QUIET_STEPS, style.full), style, draw),
    ...ending.map((row) => ({ ...row, paint: style.palette.red })),
  ];
}

function startText({ values = [], processes, stackOf }: Trace, full: boolean): string {
  const valuesOf = (owner: number | null) =>
    valuesText(
      values.filter(({ process }) => process === owner),
      full ? Infinity : MOST_VALUES,
    );
  const own = processes.map(({ name, initial: { stack } }, process) => {
    if (stackOf === "symbols" && stack) return `${name} ${stackText(null, topOf(stack), full)}`;
    const locals = valuesOf(process);
    return locals && `${name} has ${locals}`;
  });
  const facts = [valuesOf(null), ...own].filter(Boolean);
  return facts.length > 0 ? `At the start: ${facts.join("; ")}` : "";
}
