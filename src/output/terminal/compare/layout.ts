// Fits the tables of a comparison to the width of the terminal.
import type { Cell, Table } from "../../comparison/tables.js";
import type { Palette } from "../palette.js";
import { drawTable } from "../table.js";
import { measureFor } from "../text.js";

export const INDENT = "  ";
export const BEST = "*";
const GUTTER = 3;

/** The columns that the widest line fills, colours aside. */
async function widthOf(lines: readonly string[]): Promise<number> {
  const measure = await measureFor(lines);
  return lines.reduce((most, line) => Math.max(most, measure(line)), 0);
}

/** A table that is too wide continues below, with its first column again. It breaks before `nodes` if it can. */
export async function drawFitted(
  { columns: all }: Pick<Table, "columns">,
  palette: Palette,
  width: number,
): Promise<string[]> {
  const draw = async (columns: Table["columns"]) => {
    const isNumeric = columns.map(({ cells }) => cells[0].isBest !== undefined);
    // Every number ends in the mark or a space, so that the digits line up.
    const textOf = ({ text, isBest }: Cell, at: number) => text + (isBest ? BEST : isNumeric[at] ? " " : "");
    const paint = (text: string) =>
      text.endsWith(BEST)
        ? palette.bold(palette.green(text))
        : text === "unknown"
          ? palette.yellow(text)
          : text;
    const lines = await drawTable(
      isNumeric.map((alignRight, at) => ({ alignRight, ...(at > 0 && { paint }) })),
      [
        { cells: columns.map(({ title }, at) => textOf({ text: title }, at)), paint: palette.dim },
        ...columns[0].cells.map((_, row) => ({
          cells: columns.map(({ cells }, at) => textOf(cells[row], at)),
        })),
      ],
    );
    return lines.map((line) => INDENT + line);
  };
  const nodes = all.findIndex(({ title }) => title === "nodes");
  let count = all.length;
  while (count > 2 && (await widthOf(await draw(all.slice(0, count)))) > width)
    count = nodes > 1 ? Math.min(nodes, count - 1) : count - 1;
  const table = await draw(all.slice(0, count));
  if (count === all.length) return table;
  return [...table, "", ...(await drawFitted({ columns: [all[0], ...all.slice(count)] }, palette, width))];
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
