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

/** As in "m.cpds:7". */
export const placeText = ({ file, line }: { file: string; line: number }) => `${fileLabel(file)}:${line}`;

export function plural(count: number, one: string, many = `${one}s`): string {
  return `${count} ${count === 1 ? one : many}`;
}

/** The facts that are there, as in "prefix · round 3". */
export const dotted = (...facts: (string | false | undefined)[]) => facts.filter(Boolean).join(" · ");

export type Measure = (text: string) => number;

/** Counts terminal columns. The Unicode tables are slow to load, so only texts that need them do. */
export async function measureFor(texts: readonly string[]): Promise<Measure> {
  if (texts.every((text) => NARROW.test(text))) return (text) => text.length;
  return (await import("string-width")).default;
}

export function widest(texts: readonly string[], measure: Measure): number {
  return texts.reduce((most, text) => Math.max(most, measure(text)), 0);
}

/** The text, cut with an ellipsis if it is wider. */
export function clip(text: string, width: number, measure: Measure): string {
  if (measure(text) <= width) return text;
  const characters = [...text].slice(0, Math.max(0, width - 1));
  while (characters.length > 0 && measure(characters.join("")) >= width) characters.pop();
  return `${characters.join("")}…`;
}

/** Like `clip`, but it drops a word or identifier that would be cut, unless that leaves nothing and `mayDropAll` is false. */
export function shorten(text: string, width: number, measure: Measure, mayDropAll = false): string {
  const clipped = clip(text, width, measure);
  const kept = clipped.slice(0, -1);
  if (clipped === text || !/^[\p{L}\p{N}_$]/u.test(text.slice(kept.length))) return clipped;
  const words = kept.replace(/[\p{L}\p{N}_$]+$/u, "");
  return words.trim() || mayDropAll ? `${words}…` : clipped;
}

/** Code without spaces, split where a line may break: after an opening bracket, a separator or an operator. */
export function codePieces(word: string): string[] {
  return word.split(/(?<=[([{,;:=<>+/|)])(?=[\p{L}\p{N}_$&!*"])|(?<=[.&*-])(?<![(,=].)(?=[\p{L}_$])/u);
}

/** Breaks text at spaces. A word that no line holds is broken into its `pieces`, and otherwise never. */
export function wrap(
  text: string,
  width: number,
  measure: Measure = ({ length }) => length,
  pieces = (word: string) => [word],
): string[] {
  const lines: string[] = [];
  for (const word of text.split(" ")) {
    for (const [index, piece] of (measure(word) > width ? pieces(word) : [word]).entries()) {
      const longer = `${lines.at(-1)}${index === 0 ? " " : ""}${piece}`;
      if (lines.length > 0 && measure(longer) <= width) lines[lines.length - 1] = longer;
      else lines.push(piece);
    }
  }
  return lines;
}

/** Users' prose as printable lines. */
export async function paragraph(text: string, width: number): Promise<string[]> {
  const safe = printable(text);
  return wrap(safe, width, await measureFor([safe]));
}

/** A line, with as much of its file's name as tells it from the other files. */
export function placeAmong(files: readonly string[], file: string, line: number): string {
  if (files.length === 1) return `${line}`;
  const hasNamesake = files.some((other) => other !== file && basename(other) === basename(file));
  return `${fileLabel(hasNamesake ? file : basename(file))}:${line}`;
}
