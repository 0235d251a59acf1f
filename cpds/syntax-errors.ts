// Runs a generated parser and words its failure for people.
import { didYouMean, NOWHERE, quote, Reporter, type Source } from "./diagnostics.js";

const MAX_CHARACTERS = 100_000_000;
const CONTEXT_LENGTH = 200;

type Expectation =
  | { type: "literal"; text: string }
  | { type: "other"; description: string }
  | { type: "class" | "any" | "end" };

interface PeggyError extends SyntaxError {
  /** Null when the grammar called error(). */
  expected: Expectation[] | null;
  location: { start: { offset: number } };
}

/**
 * Throws an InputError when the text does not parse. Give a grammar's tokens display names.
 * A statement that fails after a first word close to one of `openers` gets that keyword as a hint.
 * `habitHint` comes first; it gets the statement up to the failure, and the text after it.
 */
export function parseSource<Syntax>(
  source: Source,
  parse: (text: string) => Syntax,
  openers: readonly string[] = [],
  habitHint?: (statement: string, rest: string) => string | undefined,
): Syntax {
  const reporter: Reporter = new Reporter(source);
  if (source.text.length > MAX_CHARACTERS) {
    const message = `the text has more than ${MAX_CHARACTERS.toLocaleString("en")} characters`;
    reporter.fail(NOWHERE, "limit", message);
  }
  try {
    return parse(source.text);
  } catch (error) {
    if (!(error instanceof SyntaxError && "location" in error)) throw error;
    const { expected, location, message } = error as PeggyError;
    const at = location.start.offset;
    if (expected === null) reporter.fail(at, "syntax", message);
    const found = tokenAt(source.text, at);
    const literals = expected.flatMap((one) => (one.type === "literal" ? [one.text] : []));
    const wording = `expected ${listExpected(expected)}, but found ${describeToken(found)}`;
    const before = source.text.slice(Math.max(0, at - CONTEXT_LENGTH), at);
    const statement =
      before
        .replace(/\/\/.*|\/\*[\s\S]*?\*\//g, "")
        .split(/[;{}]/)
        .at(-1) ?? "";
    const hint = habitHint?.(statement, source.text.slice(at)) ?? hintFor(found, literals, before);
    reporter.fail(at, "syntax", wording, hint ?? misspeltOpener(statement, openers));
  }
}

function tokenAt(text: string, at: number): string {
  return /^(?:[\p{L}\p{N}_][\p{L}\p{M}\p{N}_]*|->|.)/su.exec(text.slice(at, at + 40))?.[0] ?? "";
}

function describeToken(token: string): string {
  if (token === "") return "the end of the file";
  if (!/^[\p{C}\p{Z}\p{M}]/u.test(token)) return quote(token);
  return `the character U+${token.codePointAt(0)?.toString(16).toUpperCase().padStart(4, "0")}`;
}

function listExpected(expected: readonly Expectation[]): string {
  const words = expected.flatMap((one) => {
    if (one.type === "literal") return [quote(one.text)];
    return one.type === "other" ? [one.description] : [];
  });
  if (words.length === 0)
    return expected.some((one) => one.type === "end") ? "nothing more" : "something else";
  return new Intl.ListFormat("en-GB", { type: "disjunction" }).format(new Set(words));
}

function hintFor(found: string, literals: readonly string[], before: string): string | undefined {
  if (found !== "" && "\0\uFFFD".includes(found)) return "is this a text file in UTF-8 or UTF-16?";
  if (/^[“”„‘’]/.test(found)) return 'use straight quotes: "';
  if (/^[–—−→]/.test(found)) return "type dashes and arrows in ASCII: - and ->";
  const keywords = literals.filter((text) => /^\w+$/.test(text));
  const misspelt = /^\p{L}/u.test(found) ? didYouMean(found, keywords) : undefined;
  if (misspelt !== undefined) return misspelt;
  const startsLine = /[\r\n]/.test(before.slice(before.trimEnd().length));
  return startsLine && literals.includes(";") ? 'is a ";" missing before this line?' : undefined;
}

function misspeltOpener(statement: string, openers: readonly string[]): string | undefined {
  const word = /^\s*(\w{3,})/.exec(statement)?.[1];
  return word === undefined || openers.includes(word) ? undefined : didYouMean(word, openers);
}
