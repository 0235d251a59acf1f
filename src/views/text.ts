// Users' text on its way to a terminal.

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
