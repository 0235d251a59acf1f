// The preprocessing tokens of a text that has neither comments nor spliced lines.
import type { Token } from "../tokens.js";

export interface Lexeme {
  /** "stray" is anything else. It may be skipped or made a string, but not parsed. */
  readonly kind: Token["kind"] | "stray";
  readonly text: string;
  /** In the range of its file: see Places. */
  readonly position: number;
  readonly followsSpace: boolean;
  /** It named a macro inside that macro's own expansion, and so is never expanded. */
  readonly isPainted: boolean;
}

/** Every lexeme is made here, so that all have one shape. */
export function lexeme(
  kind: Lexeme["kind"],
  text: string,
  position: number,
  followsSpace: boolean,
  isPainted = false,
): Lexeme {
  return { kind, text, position, followsSpace, isPainted };
}

/** Leaves out the spaces, dashes and quotation marks that word processors put in. */
const LETTER = String.raw`A-Za-z_$\xaa\xb5\xba\xc0-\u1fff\u2070-\u2211\u2213-\u2fff\u3001-\ufefe\uff00-\ufffc`;
const UNIVERSAL = String.raw`\\u[\da-fA-F]{4}|\\U[\da-fA-F]{8}`;
export const NAME = String.raw`(?:[${LETTER}]|${UNIVERSAL})[\d${LETTER}]*(?:(?:${UNIVERSAL})[\d${LETTER}]*)*`;
/** A literal up to its closing quote, or else to the end of the line. */
export const opened = (mark: string) => String.raw`${mark}[^${mark}\\\n]*(?:\\[^\n][^${mark}\\\n]*)*`;

const PATTERNS = {
  string: new RegExp(`(?:u8|[uUL])?${opened('"')}"`, "y"),
  character: new RegExp(`[uUL]?${opened("'")}'`, "y"),
  name: new RegExp(NAME, "y"),
  number: /\.?\d[\w.$]*(?:(?<=[eEpP])[+-][\w.$]*)*/y,
  punctuator: /%:%:|\.\.\.|<<=?|>>=?|->|\+\+|--|&&|\|\||##|<[:%]|[:%]>|%:|[-+*/%&|^<>=!]=?|[[\](){}.~?:;,#]/y,
  stray: /["'][^\n]*|[\s\S]/y,
};
type Kind = keyof typeof PATTERNS;

/** The kinds that a token with this first character can have, in the order in which to try them. */
function kindsFrom(first: string): readonly Kind[] {
  if (/[uUL"']/.test(first)) return ["string", "character", "name", "stray"];
  if (/[\d.]/.test(first)) return ["number", "punctuator"];
  return /[\w$\\]/.test(first) ? ["name", "stray"] : ["punctuator", "name", "stray"];
}
const CANDIDATES = Array.from({ length: 128 }, (_, code) =>
  kindsFrom(String.fromCharCode(code)).map((kind) => ({ kind, pattern: PATTERNS[kind] })),
);

/** Half of all tokens are these, which never start a longer one. */
const IS_SINGLE = CANDIDATES.map((_, code) => "(){}[];,".includes(String.fromCharCode(code)));

/** `base` is the position of the text's first character. */
export function tokenize(text: string, base: number): Lexeme[] {
  const lexemes: Lexeme[] = [];
  let followsSpace = true;
  for (let offset = 0; offset < text.length; ) {
    const code = text.charCodeAt(offset);
    if (code === 32 || (code >= 9 && code <= 13)) {
      followsSpace = true;
      offset++;
      continue;
    }
    if (IS_SINGLE[code]) {
      lexemes.push(lexeme("punctuator", text[offset], base + offset++, followsSpace));
      followsSpace = false;
      continue;
    }
    const candidates = CANDIDATES[code < 128 ? code : 0];
    for (let index = 0; ; index++) {
      const { kind, pattern } = candidates[index];
      pattern.lastIndex = offset;
      if (!pattern.test(text)) continue;
      lexemes.push(lexeme(kind, text.slice(offset, pattern.lastIndex), base + offset, followsSpace));
      offset = pattern.lastIndex;
      break;
    }
    followsSpace = false;
  }
  return lexemes;
}

export const DIGRAPHS: ReadonlyMap<string, string> = new Map([
  ["<:", "["],
  [":>", "]"],
  ["<%", "{"],
  ["%>", "}"],
  ["%:", "#"],
  ["%:%:", "##"],
]);

/** With one space wherever there was any. */
export function spell(lexemes: readonly Lexeme[], textOf = (each: Lexeme) => each.text): string {
  return lexemes.map((each, index) => (index > 0 && each.followsSpace ? " " : "") + textOf(each)).join("");
}

export const escaped = (text: string): string => text.replace(/["\\]/g, "\\$&");

/** Undoes the quoting of a file's name or of a pragma. */
export function unquoted(literal: string): string {
  return literal.slice(literal.indexOf('"') + 1, -1).replace(/\\(["\\])/g, "$1");
}
