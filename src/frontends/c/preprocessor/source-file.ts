// A file, cut into directives and the runs of text between them. Only what is used is ever tokenized.
import { type Lexeme, opened, tokenize } from "./lexer.js";
import type { Places, Region } from "./places.js";

export class Part {
  /** For the directive that opens a group of a conditional: the index of the one that ends the group. */
  groupEnd = -1;
  private tokenized: readonly Lexeme[] | undefined;

  constructor(
    /** The word after `#`, which is empty in a line marker. Undefined for a run of text. */
    readonly directive: string | undefined,
    /** Of `#`, in a directive. */
    readonly position: number,
    /** What follows the directive's word. */
    readonly text: string,
    readonly textPosition: number,
  ) {}

  get lexemes(): readonly Lexeme[] {
    // Keeping those of all the text would double the work of the garbage collector.
    if (this.directive === undefined) return tokenize(this.text, this.textPosition);
    this.tokenized ??= tokenize(this.text, this.textPosition);
    return this.tokenized;
  }
}

export interface SourceFile {
  readonly region: Region;
  readonly parts: readonly Part[];
}

/** A longer text is cut into several runs, at the ends of lines. */
const RUN_LENGTH = 4096;
const LITERAL_OR_COMMENT = new RegExp(`${opened('"')}"?|${opened("'")}'?|//[^\\n]*|/\\*`, "g");
const DIRECTIVE = /\n([ \t\f\v]*)(?:#(?!#)|%:(?!%:))[ \t\f\v]*([A-Za-z_]\w*|)([^\n]*)/g;
export const OPENS_CONDITIONAL = new Set<string | undefined>(["if", "ifdef", "ifndef"]);
export const CONTINUES_CONDITIONAL = new Set<string | undefined>(["elif", "elifdef", "elifndef", "else"]);

export function sourceFile(file: string, written: string, isSystem: boolean, places: Places): SourceFile {
  // Old editors end a file with Ctrl-Z.
  const region = places.add(file, written.endsWith("\x1a") ? written.slice(0, -1) : written, isSystem);
  // With a line break before it, the first line is like the others.
  const code = `\n${withoutComments(region, places)}`;
  const base = region.base - 1;
  const parts: Part[] = [];
  let done = 0;
  const addText = (end: number) => {
    while (done < end) {
      const cut = end - done > RUN_LENGTH ? code.indexOf("\n", done + RUN_LENGTH) : -1;
      const text = code.slice(done, cut < 0 ? end : cut);
      if (/[^\t-\r ]/.test(text)) parts.push(new Part(undefined, base + done, text, base + done));
      done += text.length;
    }
  };
  for (const found of code.matchAll(DIRECTIVE)) {
    addText(found.index);
    done = found.index + found[0].length;
    const position = base + found.index + 1 + found[1].length;
    parts.push(new Part(found[2], position, found[3], base + done - found[3].length));
  }
  addText(code.length);
  matchConditionals(parts, places);
  return { region, parts };
}

/** Every other character keeps its offset. */
function withoutComments({ joined, base }: Region, places: Places): string {
  let [code, copied] = ["", 0];
  LITERAL_OR_COMMENT.lastIndex = 0;
  for (let found = LITERAL_OR_COMMENT.exec(joined); found; found = LITERAL_OR_COMMENT.exec(joined)) {
    if (found[0][0] !== "/") continue;
    if (found[0] === "/*") {
      const end = joined.indexOf("*/", found.index + 2);
      if (end < 0) places.reporter.fail(base + found.index, "syntax", "the comment never ends", "add */");
      LITERAL_OR_COMMENT.lastIndex = end + 2;
    }
    code += joined.slice(copied, found.index) + " ".repeat(LITERAL_OR_COMMENT.lastIndex - found.index);
    copied = LITERAL_OR_COMMENT.lastIndex;
  }
  return code + joined.slice(copied);
}

/** Skipping a group, such as all of a guarded header, then takes one step. */
function matchConditionals(parts: readonly Part[], places: Places): void {
  const open: Part[] = [];
  parts.forEach((part, index) => {
    const { directive, position } = part;
    if (OPENS_CONDITIONAL.has(directive)) open.push(part);
    if (directive !== "endif" && !CONTINUES_CONDITIONAL.has(directive)) return;
    const previous = open.pop() ?? places.fail(position, `#${directive} without #if`);
    previous.groupEnd = index;
    if (directive === "endif") return;
    if (previous.directive === "else") places.fail(position, `#${directive} after #else`);
    open.push(part);
  });
  const unclosed = open.pop();
  if (unclosed) places.fail(unclosed.position, `unterminated #${unclosed.directive}`, "add #endif");
}
