// Lines made of styled pieces. All text is escaped here, on its way to the screen.
import measure from "string-width";
import type { Palette } from "../look.js";
import { codePieces, printable, shorten, wrap } from "../text.js";

export type Span = readonly [text: string, style?: keyof Palette];
export type Line = readonly Span[];

/** No terminal is wider, and measuring is slow. */
const LONGEST_TEXT = 2000;

const safe = (text: string) => printable(text.slice(0, LONGEST_TEXT));
export const widthOf = (text: string) => measure(safe(text));

/** Exactly so many columns. */
export function cell(text: string, width: number): string {
  const clipped = shorten(safe(text), width, measure);
  return clipped + " ".repeat(Math.max(0, width - measure(clipped)));
}

/** At most so many columns. */
export function draw(line: Line, width: number, palette: Palette): string {
  let drawn = "";
  let room = width;
  let hasWord = false;
  for (const [index, [text, style]] of line.entries()) {
    const whole = safe(text);
    const needed = measure(whole);
    const cut = needed > room || (needed === room && line.slice(index + 1).some(([rest]) => rest.trim()));
    const shown = cut ? shorten(`${whole}…`, room, measure, hasWord) : whole;
    if (room > 0) drawn += style ? palette[style](shown) : shown;
    room -= needed;
    hasWord ||= /\p{L}/u.test(whole);
    if (cut) break;
  }
  return drawn;
}

/** Sets words on at most so many rows. An ellipsis stands for those left over. */
export function flow(words: Iterable<Span>, width: number, rows: number): Line[] {
  const lines: Span[][] = [];
  let used = 0;
  for (const word of words) {
    const needed = widthOf(word[0]);
    const last = lines.at(-1);
    const kept = lines.length === rows ? " …".length : 0;
    if (last && used + 1 + needed + kept <= width) {
      last.push([" "], word);
      used += 1 + needed;
    } else if (lines.length < rows) {
      lines.push([word]);
      used = needed;
    } else {
      last?.push([" …"]);
      break;
    }
  }
  return lines;
}

/** Breaks code into at most so many rows. The last has all that is left over. */
export function fold(text: string, width: number, rows: number): string[] {
  const lines = wrap(safe(text), width, measure, codePieces);
  return [...lines.slice(0, rows - 1), ...(lines.length >= rows ? [lines.slice(rows - 1).join(" ")] : [])];
}

/** Where a window of this size starts if it is to have `centre` in its middle. */
export function windowStart(centre: number, size: number, count: number): number {
  return Math.max(0, Math.min(centre - Math.floor((size - 1) / 2), count - size));
}
