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
