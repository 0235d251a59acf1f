import { type Diagnostic, didYouMean, InputError } from "./diagnostics.js";

/** The file of a diagnostic about the command line. */
export const NO_FILE = "";
const MOST_NAMES_LISTED = 8;

/** An error about a whole file, with no place in it. */
export function problem(file: string, code: string, message: string, hint?: string): Diagnostic {
  return { severity: "error", code, message, hint, file, line: 0, column: 0, sourceLine: "" };
}

export function warning(file: string, code: string, message: string, hint?: string): Diagnostic {
  return { ...problem(file, code, message, hint), severity: "warning" };
}

export function refusal(file: string, code: string, message: string, hint?: string): InputError {
  return new InputError([problem(file, code, message, hint)]);
}

/** The nearest of the known names, or else some of them. */
export function suggest(name: string, known: Iterable<string>): string | undefined {
  const names = [...new Set(known)];
  if (names.length === 0) return undefined;
  const more = names.length > MOST_NAMES_LISTED ? ", …" : "";
  return didYouMean(name, names) ?? `choose from ${names.slice(0, MOST_NAMES_LISTED).join(", ")}${more}`;
}
