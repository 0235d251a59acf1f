// A run of a lock program as a table with a column for each process.

import type { Trace, TraceStep } from "../../trace/trace.js";
import type { Look } from "../look.js";
import { drawFitting, type Table, withoutColumn } from "../table.js";
import { placeAmong } from "../text.js";
import { passagesOf, stepRows } from "./passages.js";

const MARK = "→";
/** A compact table shows a run of this many steps whole. */
const SHORT_RUN = 20;
const FEWEST_FOLDED = 3;
const FUNCTION_COLUMN = 2;
/** With its gutter. More processes than fit at this width never get a column each. */
const NARROWEST_COLUMN = 14;

export function drawLockTrace(trace: Trace, look: Look): Promise<string[]> {
  const { steps, end } = trace;
  const waits = end?.moves.map((move) => ({ ...end, moves: [move] })) ?? [];
  const { width, palette } = look;
  const nameOf = ({ moves }: TraceStep) => trace.processes[moves[0].process].name;
  const namesIn = (some: readonly TraceStep[]) => [...new Set(some.map(nameOf))];
  const files = [...new Set([...steps, ...waits].map(({ moves }) => moves[0].file))];

  // The marked steps, what leads to them, their neighbours and the ends of the run stay in sight.
  const isKey = (at: number) => !steps[at] || steps[at].marked || steps[at].leadsToMark;
  const staysInSight = (at: number) => steps.length <= SHORT_RUN || [at - 1, at, at + 1].some(isKey);
  const passages = [
    ...passagesOf(trace, (_, at) => (staysInSight(at) ? undefined : 0), FEWEST_FOLDED, look),
    ...waits.map((wait) => ({ number: "", steps: [wait] })),
  ];
  const shown = passages.flatMap((passage) => (passage.steps.length === 1 ? passage.steps : []));
  const processes = namesIn(shown);
  const parties = processes.filter((name) => shown.some((step) => step.marked && nameOf(step) === name));

  /** The processes without a column of their own share one. */
  const tableWith = (own: readonly string[], overflow?: "clip"): Table => {
    const headings = own.length === processes.length ? own : [...own, own.length > 0 ? "others" : "action"];
    const rows = stepRows(passages, look, ({ number, steps: [step, ...folded] }) => {
      if (folded.length > 0) {
        const names = namesIn([step, ...folded]);
        const whose = names.length > 2 ? `${names.length} processes` : names.join(" and ");
        return [{ cells: [`   … ${folded.length + 1} steps of ${whose}`], paint: palette.dim }];
      }
      const [{ file, line, procedure = "", text, after }] = step.moves;
      const column = own.indexOf(nameOf(step));
      const action = `${step.marked ? MARK : " "} ${column < 0 ? `${nameOf(step)}: ` : ""}${text}`;
      const actions = headings.map(() => "").with(column, action);
      const cells = [number, placeAmong(files, file, line), procedure, ...actions, after.locks.join(" ")];
      return [{ cells, paint: step.marked ? (cell) => palette.bold(palette.red(cell)) : undefined }];
    });
    const header = ["step", "line", "in", ...headings.map((name) => `  ${name}`), "holds"];
    const columns = [
      { alignRight: true },
      { alignRight: true, paint: palette.dim, overflow },
      { paint: palette.dim },
      ...headings.map(() => ({ overflow })),
      { paint: palette.cyan, overflow },
    ];
    return { columns, rows: [{ cells: header, paint: palette.bold }, ...rows] };
  };
  const everyone = processes.length * NARROWEST_COLUMN <= width ? [processes] : [];
  const layouts = [...everyone, parties, []].map((own) => () => tableWith(own));
  // As a last resort, a compact table has no functions and cuts its cells.
  if (look.trace !== "full") layouts.push(() => withoutColumn(tableWith([], "clip"), FUNCTION_COLUMN));
  return drawFitting(layouts, width);
}
