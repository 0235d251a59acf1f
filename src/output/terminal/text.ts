// Users' text on its way to a terminal.
import { basename } from "node:path";

/** Controls, line separators, lone surrogates, and the marks that reorder a line. */
const UNSAFE = /[\p{Cc}\p{Cs}\p{Zl}\p{Zp}\p{Bidi_Control}]/gu;
/** Printable ASCII and the marks that the views add: each fills one column. */
const NARROW = /^[ -~·–…→]*$/;

/** The text with every character that a terminal would obey written as a JSON escape. */
export function printable(text: string): string {
  return text.replace(UNSAFE, (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`);
}

export function printableLines(text: string): string {
  return text.split("\n").map(printable).join("\n");
}

export function fileLabel(file: string): string {
  return file === "-" ? "<stdin>" : printable(file);
}

export function plural(count: number, one: string, many = `${one}s`): string {
  return `${count} ${count === 1 ? one : many}`;
}

export type Measure = (text: string) => number;

/** Counts terminal columns. The Unicode tables are slow to load, so only texts that need them do. */
export async function measureFor(texts: readonly string[]): Promise<Measure> {
  if (texts.every((text) => NARROW.test(text))) return (text) => text.length;
  return (await import("string-width")).default;
}

/** The text, cut with an ellipsis if it is wider. */
export function clip(text: string, width: number, measure: Measure): string {
  if (measure(text) <= width) return text;
  const characters = [...text].slice(0, Math.max(0, width - 1));
  while (characters.length > 0 && measure(characters.join("")) >= width) characters.pop();
  return `${characters.join("")}…`;
}

/** Breaks prose at spaces. A word is never cut. */
export function wrap(text: string, width: number): string[] {
  const lines: string[] = [];
  for (const word of text.split(" ")) {
    const last = lines.length - 1;
    if (last >= 0 && lines[last].length + 1 + word.length <= width) lines[last] += ` ${word}`;
    else lines.push(word);
  }
  return lines;
}

/** A line, with as much of its file's name as tells it from the other files. */
export function placeAmong(files: readonly string[], file: string, line: number): string {
  if (files.length === 1) return `${line}`;
  const hasNamesake = files.some((other) => other !== file && basename(other) === basename(file));
  return `${fileLabel(hasNamesake ? file : basename(file))}:${line}`;
}
