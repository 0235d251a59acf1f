import type { Paint } from "./palette.js";
import { measureFor, printable } from "./text.js";

export interface Row {
  /** Raw text. A row of one cell spans the table. */
  readonly cells: readonly string[];
  /** Overrides the columns' paint. */
  readonly paint?: Paint;
}

export interface Column {
  readonly alignRight?: boolean;
  readonly paint?: Paint;
}

/** A wider cell pushes its own row out, and leaves the others alone. */
const WIDEST_ALIGNED_CELL = 60;

export async function drawTable(
  columns: readonly Column[],
  rows: readonly Row[],
  gutter = "  ",
): Promise<string[]> {
  const texts = rows.map(({ cells }) => cells.map(printable));
  const measure = await measureFor(texts.flat());
  const sizes = texts.map((cells) => cells.map((text) => measure(text)));
  const widths = columns.map((_, c) =>
    sizes.reduce(
      (most, row) => (row.length > 1 && row[c] <= WIDEST_ALIGNED_CELL ? Math.max(most, row[c]) : most),
      0,
    ),
  );
  return texts.map((cells, r) => {
    const padded = cells.map((text, c) => {
      const painted = (rows[r].paint ?? columns[c].paint)?.(text) ?? text;
      const gap = " ".repeat(Math.max(0, widths[c] - sizes[r][c]));
      return columns[c].alignRight ? gap + painted : painted + gap;
    });
    return padded.join(gutter).trimEnd();
  });
}
