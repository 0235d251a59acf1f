// What a terminal shows of the runs on one query, and of them all.
import {
  type ComparedRun,
  type Comparison,
  configurationName,
  statusOfComparison,
  subjectName,
} from "../../../api/results/comparison.js";
import { type BoundGroup, boundsRows, legendOf } from "../../comparison/bounds.js";
import { type Cell, detailsOf, gridsOf, type Table, verdictOf } from "../../comparison/tables.js";
import { overallWinnerOf, ruleOf, winnerOf } from "../../comparison/winner.js";
import type { Palette } from "../look.js";
import { drawTable } from "../table.js";
import { fileLabel, measureFor, printable, wrap } from "../text.js";
import { drawHeading } from "../verdict.js";

export const INDENT = "  ";
export const BEST = "*";
const GUTTER = 3;

/** The columns that the widest line fills, colours aside. */
async function widthOf(lines: readonly string[]): Promise<number> {
  const measure = await measureFor(lines);
  return lines.reduce((most, line) => Math.max(most, measure(line)), 0);
}

/** A table that is too wide continues below, with its first column again. It breaks before `nodes` if it can. */
export async function drawFitted({ head, rows }: Table, palette: Palette, width: number): Promise<string[]> {
  const isNumeric = rows[0].map(({ isBest }) => isBest !== undefined);
  // Every number ends in the mark or a space, so that the digits line up.
  const textOf = ({ text, isBest }: Cell, at: number) => text + (isBest ? BEST : isNumeric[at] ? " " : "");
  const texts = [head.map((text) => ({ text })), ...rows].map((row) => row.map(textOf));
  const paint = (text: string) => {
    if (text.endsWith(BEST)) return palette.bold(palette.green(text));
    return text === "unknown" ? palette.yellow(text) : text;
  };
  const columns = isNumeric.map((alignRight, at) => ({ alignRight, paint: at > 0 ? paint : undefined }));
  const draw = async (from: number, to: number) => {
    const some = <T>(all: T[]) => [all[0], ...all.slice(from, to)];
    const body = texts.map((cells, at) => ({ cells: some(cells), paint: at > 0 ? undefined : palette.dim }));
    return (await drawTable(some(columns), body)).map((line) => INDENT + line);
  };
  const nodes = head.indexOf("nodes");
  const lines: string[] = [];
  for (let from = 1, to = head.length; from < head.length; [from, to] = [to, head.length]) {
    while (to > from + 1 && (await widthOf(await draw(from, to))) > width)
      to = nodes > from ? Math.min(nodes, to - 1) : to - 1;
    lines.push("", ...(await draw(from, to)));
  }
  return lines.slice(1);
}

/** Sets blocks of lines side by side, in as many bands as the width needs. */
export async function sideBySide(blocks: readonly (readonly string[])[], width: number): Promise<string[]> {
  const measure = await measureFor(blocks.flat());
  const bands: string[][] = [];
  let used = Infinity;
  for (const block of blocks) {
    const needed = await widthOf(block);
    if (used + needed > width) {
      bands.push([]);
      used = INDENT.length;
    }
    const band = bands[bands.length - 1];
    for (const [row, line] of block.entries()) {
      const left = band[row] ?? "";
      band[row] = left + " ".repeat(used - measure(left)) + line;
    }
    used += needed + GUTTER;
  }
  return bands.flatMap((band) => ["", ...band]);
}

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
