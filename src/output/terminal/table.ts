import type { Paint } from "./look.js";
import { clip, codePieces, type Measure, measureFor, printable, widest, wrap } from "./text.js";

export interface Row {
  /** Raw text. A row of one cell spans the table. */
  readonly cells: readonly string[];
  /** Overrides the columns' paint. */
  readonly paint?: Paint;
}

export interface Column {
  readonly alignRight?: boolean;
  readonly paint?: Paint;
  /** What `drawFitting` may do to make the column narrower. */
  readonly overflow?: "wrap" | "clip";
  /** The width below which it is hard to read. */
  readonly narrowest?: number;
}

export interface Table {
  readonly columns: readonly Column[];
  readonly rows: readonly Row[];
}

const GUTTER = "  ";
const NARROWEST_CELL = 12;
/** A longer word of code may be broken at its punctuation rather than change the layout. */
const LONGEST_WHOLE_WORD = 36;
/** A wider cell pushes its own row out, and leaves the others alone. */
const WIDEST_ALIGNED_CELL = 60;

export async function drawTable({ columns, rows }: Table, gutter = GUTTER): Promise<string[]> {
  const texts = rows.map(({ cells }) => cells.map(printable));
  const measure = await measureFor(texts.flat());
  const sizes = texts.map((cells) => cells.map((text) => measure(text)));
  const aligned = (row: number[], c: number) =>
    row.length > 1 && row[c] <= WIDEST_ALIGNED_CELL ? row[c] : 0;
  const widths = columns.map((_, c) => sizes.reduce((most, row) => Math.max(most, aligned(row, c)), 0));
  return texts.map((cells, r) => {
    const padded = cells.map((text, c) => {
      const painted = (rows[r].paint ?? columns[c].paint)?.(text) ?? text;
      const gap = " ".repeat(Math.max(0, widths[c] - sizes[r][c]));
      return columns[c].alignRight ? gap + painted : painted + gap;
    });
    return padded.join(gutter).trimEnd();
  });
}

export function withoutColumn({ columns, rows }: Table, column: number): Table {
  const without = (row: Row) => ({ ...row, cells: row.cells.toSpliced(column, 1) });
  return { columns: columns.toSpliced(column, 1), rows: rows.map(without) };
}

/** Draws the first of the layouts that can be made to fit the width, or else the last. */
export async function drawFitting(layouts: readonly (() => Table)[], width: number): Promise<string[]> {
  const { columns, rows: raw } = layouts[0]();
  const rows = raw.map((row) => ({ ...row, cells: row.cells.map(printable) }));
  const measure = await measureFor(rows.flatMap(({ cells }) => cells));
  const room = width - GUTTER.length * (columns.length - 1);
  const isLast = layouts.length === 1;
  const widths = narrowed({ columns, rows }, room, measure, isLast);
  if (sum(widths) > room && !isLast) return drawFitting(layouts.slice(1), width);
  const fitted = rows.flatMap(({ cells, paint }) => {
    const lines = cells.map((text, c) => {
      const [overflow, most] = cells.length > 1 ? [columns[c].overflow, widths[c]] : ["wrap", width];
      if (!overflow || measure(text) <= most) return [text];
      return overflow === "wrap" ? wrap(text, most, measure, codePieces) : [clip(text, most, measure)];
    });
    const length = Math.max(...lines.map((cell) => cell.length));
    return Array.from({ length }, (_, at) => ({ cells: lines.map((cell) => cell[at] ?? ""), paint }));
  });
  return drawTable({ columns, rows: fitted });
}

const sum = (numbers: readonly number[]) => numbers.reduce((a, b) => a + b, 0);

/** The columns' widths, after those with most to spare have given up what they can until all fit the room. */
function narrowed({ columns, rows }: Table, room: number, measure: Measure, mayBreakWords: boolean) {
  const piecesOf = (word: string) => (measure(word) > LONGEST_WHOLE_WORD ? codePieces(word) : word);
  const sizes = columns.map(({ overflow, narrowest = NARROWEST_CELL }, c) => {
    const texts = [...new Set(rows.flatMap(({ cells }) => (cells.length > 1 ? cells[c] : [])))];
    const words = overflow === "wrap" && !mayBreakWords ? texts.flatMap((text) => text.split(" ")) : [];
    const width = Math.min(widest(texts, measure), overflow ? WIDEST_ALIGNED_CELL : Infinity);
    return { width, least: overflow ? Math.max(narrowest, widest(words.flatMap(piecesOf), measure)) : width };
  });
  for (let excess = sum(sizes.map(({ width }) => width)) - room; excess > 0; excess--) {
    const [first] = sizes.toSorted((a, b) => b.width - b.least - (a.width - a.least));
    if (first.width <= first.least) break;
    first.width--;
  }
  return sizes.map(({ width }) => width);
}
