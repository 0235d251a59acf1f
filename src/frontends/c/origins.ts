// From a position in preprocessed C back to the file, line and column that the user wrote.
import { dirname, isAbsolute, join } from "node:path";
import { getOrAdd } from "../../../cpds/collections.js";
import { type Place, Source, splitLines } from "../../../cpds/diagnostics.js";
import type { Host } from "../front-end.js";

const LITERAL_OR_COMMENT = /"(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)*'|\/\/.*|\/\*[\s\S]*?(?:\*\/|$)/g;

/** Every other character keeps its offset. A comment that never ends stays, for the parser to refuse. */
export function withoutComments(text: string): string {
  return text.replace(LITERAL_OR_COMMENT, (found) =>
    /^\/\/|^\/\*[\s\S]*\*\/$/.test(found) ? found.replace(/[^\n]/g, " ") : found,
  );
}

/** The main file and those that it includes. */
export class Files {
  private readonly lines = new Map<string, string[]>();

  constructor(
    readonly main: string,
    text: string,
    private readonly host: Host,
  ) {
    this.lines.set(main, text.split("\n"));
  }

  /** The preprocessor reads the main file from its standard input, in that file's folder. */
  pathOf(name: string): string {
    if (name === "<stdin>") return this.main;
    return isAbsolute(name) ? name : join(dirname(this.main), name);
  }

  lineOf(file: string, line: number): string | undefined {
    return getOrAdd(this.lines, file, () => {
      const text = this.host.readText(file);
      return typeof text === "string" ? splitLines(text) : [];
    })[line - 1];
  }

  /** Whether any line that has been read contains the name. */
  mention(name: string): boolean {
    return [...this.lines.values()].some((lines) => lines.some((line) => line.includes(name)));
  }
}

export type Origin = Pick<Place, "file" | "line">;

/** A preprocessed text, and the places of its offsets. `origins` has an entry for each of its lines. */
export function withPlaces(text: string, origins: readonly Origin[], files: Files) {
  const source = new Source(text, files.main);
  function place(at: number): Place {
    const expanded = source.place(at);
    const origin = origins[expanded.line - 1];
    if (!origin) return expanded;
    const sourceLine = files.lineOf(origin.file, origin.line) ?? expanded.sourceLine;
    return { ...origin, sourceLine, column: columnIn(sourceLine, expanded) };
  }
  return { text, places: { place } };
}

/** Spacing differs, so the lines are matched from both ends; what lies between came from a macro. */
function columnIn(written: string, { sourceLine, column }: Place): number {
  const marks = [...withoutComments(written)].flatMap((mark, index) =>
    mark.trim() ? { mark, column: index + 1 } : [],
  );
  const characters = [...sourceLine];
  const before = characters.slice(0, column - 1).filter((mark) => mark.trim());
  const after = characters.slice(column - 1).filter((mark) => mark.trim());
  const differs = before.findIndex((mark, index) => marks[index]?.mark !== mark);
  const tail = marks.length - after.length;
  const endsAlike = after.every((mark, index) => marks[tail + index]?.mark === mark);
  let index = differs < 0 ? before.length : endsAlike ? tail : differs;
  const inWord = () =>
    /\w/.test(marks[index]?.mark ?? "") && marks[index - 1]?.column === marks[index].column - 1;
  while (inWord() && /\w/.test(marks[index - 1].mark)) index--;
  return marks[index]?.column ?? (marks.at(-1)?.column ?? 0) + 1;
}
