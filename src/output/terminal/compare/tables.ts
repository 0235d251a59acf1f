// What a terminal shows of the runs on one query, and of them all.
import {
  type ComparedRun,
  type Comparison,
  configurationName,
  statusOfComparison,
  subjectName,
} from "../../../api/results/comparison.js";
import { type BoundGroup, boundsRows, legendOf } from "../../comparison/bounds.js";
import { detailsOf, gridsOf, verdictOf } from "../../comparison/tables.js";
import { overallWinnerOf, ruleOf, winnerOf } from "../../comparison/winner.js";
import type { Palette } from "../palette.js";
import { drawTable } from "../table.js";
import { fileLabel, printable, wrap } from "../text.js";
import { drawHeading } from "../verdict.js";
import { BEST, drawFitted, INDENT, sideBySide } from "./layout.js";

const RAISED = "↑";

async function drawSequence(run: ComparedRun, groups: readonly BoundGroup[], palette: Palette) {
  const namesMethods = run.rounds.some(({ method, attempt = method }) => attempt !== run.abstraction);
  const paint = (text: string) => (text.endsWith(RAISED) ? palette.bold(palette.cyan(text)) : text);
  const bounds = groups.map(() => ({ alignRight: true, paint }));
  const columns = [{ alignRight: true, paint: palette.dim }, ...bounds, { paint: palette.dim }];
  const rows = boundsRows(run.rounds, groups).map((row) => {
    if (typeof row === "string") return { cells: [row] };
    const tuple = row.cells.map(({ text, raised }) => text + (raised ? RAISED : " "));
    return { cells: [`${row.number}:`, ...tuple, namesMethods ? row.method : ""] };
  });
  return [palette.bold(configurationName(run)), ...(await drawTable(columns, rows, " "))];
}

export async function drawComparison(
  comparison: Comparison,
  palette: Palette,
  width: number,
): Promise<string[]> {
  if (comparison.length === 0) return [];
  const prose = (text: string) => wrap(printable(text), width - INDENT.length).map((line) => INDENT + line);
  const { costs, groups, reasons } = detailsOf(comparison);
  const notes = comparison.length > 1 ? [winnerOf(comparison).sentence, ...reasons] : reasons;
  const [first] = comparison;
  const [status, place] = [statusOfComparison(comparison), `${fileLabel(first.file)}:${first.line}`];
  const heading = drawHeading(status, subjectName(first), verdictOf(comparison), place, palette);
  const lines = [heading, "", ...(await drawFitted(costs, palette, width))];
  if (notes.length > 0) lines.push("", ...notes.flatMap(prose));
  if (groups.length === 0) return lines;
  const legend = prose(`Bounds by round (${RAISED} raised, · exact) of ${legendOf(groups)}`);
  const sequences = comparison
    .filter(({ rounds }) => rounds.length > 0)
    .map((run) => drawSequence(run, groups, palette));
  return [...lines, "", ...legend, ...(await sideBySide(await Promise.all(sequences), width))];
}

/** The overall winner comes last, where a terminal leaves it in sight. Each query has named its own. */
export async function drawSummary(
  runs: readonly ComparedRun[],
  palette: Palette,
  width: number,
): Promise<string[]> {
  if (runs.length < 2) return [];
  const overall = overallWinnerOf(runs);
  const lines: string[] = [];
  for (const table of [...gridsOf(runs), overall?.ranking ?? []].flat())
    lines.push(palette.bold(table.title), ...(await drawFitted(table, palette, width)), "");
  if (overall?.ranking) lines.push(...wrap(overall.sentence, width).map(palette.bold), "");
  return [...lines, ...wrap(`${BEST} best with a verdict. ${ruleOf(runs)}`, width).map(palette.dim)];
}
