// A run of a lock program as a table with a column for each process.
import type { Trace, TraceStep } from "../../trace/trace.js";
import { drawFitting, type Table } from "../table.js";
import { placeAmong } from "../text.js";
import { type Folding, passagesOf, stepRows, type TraceStyle } from "./passages.js";

const MARK = "→";
/** A compact table shows a run of this many steps whole. */
const SHORT_RUN = 20;
/** With its gutter. More processes than fit at this width never get a column each. */
const NARROWEST_COLUMN = 14;

export function drawLockTrace(trace: Trace, style: TraceStyle): Promise<string[]> {
  const { steps } = trace;
  const { width, palette } = style;
  const nameOf = ({ moves }: TraceStep) => trace.processes[moves[0].process].name;
  const namesIn = (some: readonly TraceStep[]) => [...new Set(some.map(nameOf))];
  const files = [...new Set(steps.map(({ moves }) => moves[0].file))];

  // The marked steps, what leads to them, their neighbours and the ends of the run stay in sight.
  const isKey = (at: number) => !steps[at] || steps[at].marked || steps[at].leadsToMark;
  const folding: Folding = {
    groupOf: (_, at) => (steps.length <= SHORT_RUN || [at - 1, at, at + 1].some(isKey) ? undefined : 0),
    fewest: 3,
  };
  const passages = passagesOf(trace, folding, style.full);
  const shown = passages.flatMap((passage) => (passage.steps.length === 1 ? passage.steps : []));
  const processes = namesIn(shown);
  const parties = processes.filter((name) => shown.some((step) => step.marked && nameOf(step) === name));

  /** The processes without a column of their own share one. A squeezed table has no functions, and cuts its cells. */
  const tableWith =
    (own: readonly string[], squeezed = false) =>
    (): Table => {
      const headings = own.length === processes.length ? own : [...own, own.length > 0 ? "others" : "action"];
      const unlessSqueezed = <T>(item: T) => (squeezed ? [] : [item]);
      const rows = stepRows(passages, style, ({ number, steps: [step, ...folded] }) => {
        if (folded.length > 0) {
          const names = namesIn([step, ...folded]);
          const whose = names.length > 2 ? `${names.length} processes` : names.join(" and ");
          return [{ cells: [`   … ${folded.length + 1} steps of ${whose}`], paint: palette.dim }];
        }
        const [{ file, line, procedure = "", text, after }] = step.moves;
        const column = own.indexOf(nameOf(step));
        const action = `${step.marked ? MARK : " "} ${column < 0 ? `${nameOf(step)}: ` : ""}${text}`;
        const actions = headings.map(() => "").with(column, action);
        const cells = [
          number,
          placeAmong(files, file, line),
          ...unlessSqueezed(procedure),
          ...actions,
          after.locks.join(" "),
        ];
        return [{ cells, paint: step.marked ? (cell) => palette.bold(palette.red(cell)) : undefined }];
      });
      const header = [
        "step",
        "line",
        ...unlessSqueezed("in"),
        ...headings.map((name) => `  ${name}`),
        "holds",
      ];
      const overflow = squeezed ? "clip" : undefined;
      return {
        columns: [
          { alignRight: true },
          { alignRight: true, paint: palette.dim, overflow },
          ...unlessSqueezed({ paint: palette.dim }),
          ...headings.map(() => ({ overflow }) as const),
          { paint: palette.cyan, overflow },
        ],
        rows: [{ cells: header, paint: palette.bold }, ...rows],
      };
    };
  const everyone = processes.length * NARROWEST_COLUMN <= width ? [tableWith(processes)] : [];
  const squeezed = style.full ? [] : [tableWith([], true)];
  return drawFitting([...everyone, tableWith(parties), tableWith([]), ...squeezed], width);
}
