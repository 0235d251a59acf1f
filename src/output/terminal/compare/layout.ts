// Fits the tables of a comparison to the width of the terminal.
import type { ComparedRun } from "../../../api/results/comparison.js";
import { type Figure, figureText, isBest } from "../../comparison/tables.js";
import type { Paint, Palette } from "../palette.js";
import { type Column, drawTable } from "../table.js";
import { measureFor } from "../text.js";

export interface Field extends Column {
  readonly title: string;
  readonly cells: readonly string[];
}

export const INDENT = "  ";
const BEST = "*";

/** Every cell ends in the mark or a space, so that the digits line up. */
export function figureCell(figure: Figure, run: ComparedRun, comparison: readonly ComparedRun[]): string {
  return figureText(figure, run) + (isBest(figure, run, comparison) ? BEST : " ");
}

export function figureField(title: string, cells: readonly string[], palette: Palette): Field {
  const paint: Paint = (text) => (text.endsWith(BEST) ? palette.bold(palette.green(text)) : text);
  return { title: `${title} `, cells, alignRight: true, paint };
}

/** The columns that the widest line fills, colours aside. */
export async function widthOf(lines: readonly string[]): Promise<number> {
  const measure = await measureFor(lines);
  return lines.reduce((most, line) => Math.max(most, measure(line)), 0);
}

/** A table that is too wide continues below, with its `keys` again. */
export async function drawFields(
  keys: readonly Field[],
  fields: readonly Field[],
  palette: Palette,
  width: number,
): Promise<string[]> {
  const draw = async (some: readonly Field[]) => {
    const all = [...keys, ...some];
    const body = keys[0].cells.map((_, row) => ({ cells: all.map(({ cells }) => cells[row]) }));
    const lines = await drawTable(all, [
      { cells: all.map(({ title }) => title), paint: palette.dim },
      ...body,
    ]);
    return lines.map((line) => INDENT + line);
  };
  let count = fields.length;
  while (count > 1 && (await widthOf(await draw(fields.slice(0, count)))) > width) count--;
  const table = await draw(fields.slice(0, count));
  if (count === fields.length) return table;
  return [...table, "", ...(await drawFields(keys, fields.slice(count), palette, width))];
}

const GUTTER = 3;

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
