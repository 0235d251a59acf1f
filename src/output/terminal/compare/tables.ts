// What a terminal shows of the runs on one query, and of them all.

import { type ComparedRun, type Comparison, configurationName } from "../../../api/results/comparison.js";
import { type BoundGroup, boundsRows } from "../../comparison/bounds.js";
import { type Cell, detailsOf, gridsOf, type Table } from "../../comparison/tables.js";
import { overallWinnerOf, ruleOf, winnerOf } from "../../comparison/winner.js";
import { INDENT, indented, type Palette, prose } from "../look.js";
import { drawTable } from "../table.js";
import { measureFor, widest, wrap } from "../text.js";
import { drawHeading, drawWarnings } from "../verdict.js";

const RAISED = "↑";
const BEST = "*";
const GUTTER = 3;

const widthOf = async (lines: readonly string[]) => widest(lines, await measureFor(lines));

/** A table that is too wide continues below, with its first column again. It breaks before `nodes` if it can. */
async function drawFitted({ head, rows }: Table, palette: Palette, width: number): Promise<string[]> {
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
    return indented(await drawTable({ columns: some(columns), rows: body }));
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
async function sideBySide(blocks: readonly (readonly string[])[], width: number): Promise<string[]> {
  const measure = await measureFor(blocks.flat());
  const bands: string[][] = [];
  let used = Infinity;
  for (const block of blocks) {
    const needed = widest(block, measure);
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
  return [palette.bold(configurationName(run)), ...(await drawTable({ columns, rows }, " "))];
}

export async function drawComparison(comparison: Comparison, palette: Palette, width: number) {
  if (comparison.length === 0) return [];
  const { status, subject, verdict, place, costs, groups, legend, reasons, warnings } = detailsOf(comparison);
  const notes = comparison.length > 1 ? [winnerOf(comparison).sentence, ...reasons] : reasons;
  const heading = drawHeading(status, subject, verdict, place, palette);
  const lines = [
    heading,
    ...drawWarnings(warnings, palette, width),
    "",
    ...(await drawFitted(costs, palette, width)),
  ];
  if (notes.length > 0) lines.push("", ...notes.flatMap((note) => prose(note, width)));
  if (groups.length === 0) return lines;
  lines.push("", ...prose(`Bounds by round (${RAISED} raised, · exact) of ${legend}`, width));
  const sequences = comparison
    .filter(({ rounds }) => rounds.length > 0)
    .map((run) => drawSequence(run, groups, palette));
  return [...lines, ...(await sideBySide(await Promise.all(sequences), width))];
}

/** The overall winner comes last, where a terminal leaves it in sight. Each query has named its own. */
export async function drawSummary(runs: readonly ComparedRun[], palette: Palette, width: number) {
  if (runs.length < 2) return [];
  const overall = overallWinnerOf(runs);
  const lines: string[] = [];
  for (const table of [...gridsOf(runs), overall?.ranking ?? []].flat())
    lines.push(palette.bold(table.title), ...(await drawFitted(table, palette, width)), "");
  if (overall?.ranking) lines.push(...wrap(overall.sentence, width).map(palette.bold), "");
  return [...lines, ...wrap(`${BEST} best with a verdict. ${ruleOf(runs)}`, width).map(palette.dim)];
}
