// Errors and warnings about input, as plain data. Every language reports through these.
import { distance } from "fastest-levenshtein";
import { countUpTo } from "./collections.js";

export interface Diagnostic {
  severity: "error" | "warning";
  code: string;
  message: string;
  hint?: string;
  file: string;
  /** From 1; 0 when there is no place in the text. */
  line: number;
  /** In code points, from 1; 0 when there is no place in the text. */
  column: number;
  sourceLine: string;
  /** For a warning that is about one query alone. */
  query?: string;
}

export type Place = Pick<Diagnostic, "file" | "line" | "column" | "sourceLine">;

export class InputError extends Error {
  override readonly name = "InputError";

  constructor(readonly diagnostics: readonly Diagnostic[]) {
    super(diagnostics.map(summarize).join("\n"));
  }
}

function summarize({ file, line, column, message }: Diagnostic): string {
  return line === 0 ? `${file}: ${message}` : `${file}:${line}:${column}: ${message}`;
}

/** A word of the input, and its offset. */
export interface Name {
  readonly text: string;
  readonly at: number;
}

/** The offset of something that has no place in the text. */
export const NOWHERE = -1;

const LINE_END = /\r\n?|\n/g;

/** The lines that diagnostics count. */
export const splitLines = (text: string): string[] => text.split(LINE_END);

/** A text without its byte-order mark. Lines end in LF, CRLF or CR. */
export class Source {
  readonly text: string;
  readonly file: string;
  private readonly lineStarts = [0];

  constructor(text: string, file: string) {
    this.text = text.startsWith("\uFEFF") ? text.slice(1) : text;
    this.file = file;
  }

  lineAt(offset: number): number {
    this.indexLinesPast(offset);
    return countUpTo(this.lineStarts, offset);
  }

  place(offset: number): Place {
    if (offset < 0) return { file: this.file, line: 0, column: 0, sourceLine: "" };
    const line = this.lineAt(offset);
    const start = this.lineStarts[line - 1];
    let column = 1;
    for (let at = start; at < offset; column++) at += (this.text.codePointAt(at) ?? 0) > 0xffff ? 2 : 1;
    const sourceLine = this.text.slice(start, this.lineStarts[line]).replace(/\r?\n$|\r$/, "");
    return { file: this.file, line, column, sourceLine };
  }

  private indexLinesPast(offset: number): void {
    let start = this.lineStarts.at(-1) ?? 0;
    while (start <= offset) {
      LINE_END.lastIndex = start;
      start = LINE_END.test(this.text) ? LINE_END.lastIndex : Number.POSITIVE_INFINITY;
      this.lineStarts.push(start);
    }
  }
}

/** A function when the hint is costly: it is called only for a diagnostic that is kept. */
type Hint = string | undefined | (() => string | undefined);

type Severity = Diagnostic["severity"];

const MAX_REPORTED = 20;

/** Collects diagnostics, one for each code and position, so that a loop reports its mistake once. */
export class Reporter {
  private readonly errors: Diagnostic[] = [];
  private readonly warnings: Diagnostic[] = [];
  private readonly seen = new Set<string>();

  /** `places` is usually a Source, and positions are then its offsets. */
  constructor(private readonly places: { place(at: number): Place }) {}

  /** Carries on, so that one run shows several mistakes; throws once there are many. */
  error(at: number, code: string, message: string, hint?: Hint): void {
    if (this.isNew(at, code, message)) this.errors.push(this.describe("error", at, code, message, hint));
    if (this.errors.length >= MAX_REPORTED) this.throwIfErrors();
  }

  fail(at: number, code: string, message: string, hint?: Hint): never {
    this.error(at, code, message, hint);
    throw new InputError(this.errors.toSorted(byPlace));
  }

  warn(at: number, code: string, message: string, hint?: Hint, query?: string): void {
    if (this.warnings.length > MAX_REPORTED || !this.isNew(at, code, message)) return;
    this.warnings.push(
      this.warnings.length < MAX_REPORTED
        ? { ...this.describe("warning", at, code, message, hint), ...(query !== undefined && { query }) }
        : this.describe("warning", NOWHERE, "more-warnings", "further warnings are not shown"),
    );
  }

  throwIfErrors(): void {
    if (this.errors.length > 0) throw new InputError(this.errors.toSorted(byPlace));
  }

  /** The warnings in the order of the text, unless there is an error to throw. */
  finish(): Diagnostic[] {
    this.throwIfErrors();
    return [...this.warnings.slice(0, MAX_REPORTED).sort(byPlace), ...this.warnings.slice(MAX_REPORTED)];
  }

  private isNew(at: number, code: string, message: string): boolean {
    const key = `${code} ${at < 0 ? message : at}`;
    return !this.seen.has(key) && Boolean(this.seen.add(key));
  }

  private describe(severity: Severity, at: number, code: string, message: string, lazyHint?: Hint) {
    const hint = typeof lazyHint === "function" ? lazyHint() : lazyHint;
    return { severity, code, message, ...(hint === undefined ? {} : { hint }), ...this.places.place(at) };
  }
}

const byPlace = (a: Place, b: Place) => a.line - b.line || a.column - b.column;

const LONGEST_SHOWN = 100;

/** A user's name as messages show it. */
export function quote(name: string): string {
  return JSON.stringify(name.length > LONGEST_SHOWN ? `${name.slice(0, LONGEST_SHOWN)}…` : name);
}

/** The other candidate that `name` is most likely a misspelling of, if any is close. */
export function nearestName(name: string, candidates: Iterable<string>): string | undefined {
  if (name.length > LONGEST_SHOWN) return undefined;
  const wanted = name.toLowerCase();
  let nearest: string | undefined;
  let toBeat = Math.max(Math.min(2, name.length - 1), Math.floor(name.length / 3), 1) + 1;
  for (const candidate of candidates) {
    if (candidate === name || Math.abs(candidate.length - name.length) >= toBeat) continue;
    const edits = distance(wanted, candidate.toLowerCase());
    if (edits < toBeat) [nearest, toBeat] = [candidate, edits];
  }
  return nearest;
}

export function didYouMean(name: string, candidates: Iterable<string>): string | undefined {
  const nearest = nearestName(name, candidates);
  return nearest === undefined ? undefined : `did you mean ${quote(nearest)}?`;
}
