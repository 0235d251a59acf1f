// The patterns of Java 21 that the grammar lacks, respelt in place as ones that it has.

const WORD = String.raw`[\p{L}\p{N}_$]+`;
const QUALIFIED_RECORD = new RegExp(String.raw`(?<![\p{L}\p{N}_$.])${WORD}(\.${WORD})+(?=\s*[(<])`, "gu");
/** A longer list of patterns is left as it is. */
const MAX_LENGTH = 2000;

const blank = (text: string) => " ".repeat(text.length);

/** Where the first pattern of the text ends, and where the list of patterns does. */
function endsOf(text: string): { first: number; all: number } {
  let depth = 0;
  let first: number | undefined;
  for (const { 0: token, index } of text.matchAll(/\bwhen\b|[^\p{L}\p{N}_$\s.[\]]/gu)) {
    if (token === "(" || token === "<") depth++;
    else if (depth > 0 && (token === ")" || token === ">")) depth--;
    else if (depth === 0 && token === ",") first ??= index;
    else if (depth === 0 || !/^(,|\?|when)$/.test(token)) return { first: first ?? index, all: index };
  }
  return { first: 0, all: 0 };
}

/**
 * Drops `final`, joins the parts of a record's qualified name, and keeps the first of several patterns in one label,
 * which declare no variables. Every offset stays.
 */
export function respellPatterns(text: string): string {
  let [result, done] = ["", 0];
  for (const { 0: keyword, index } of text.matchAll(/\b(case|instanceof)\b/g)) {
    if (index < done) continue;
    const start = index + keyword.length;
    const { first, all } = endsOf(text.slice(start, start + MAX_LENGTH));
    const pattern = text
      .slice(start, start + first)
      .replace(/\bfinal\b/g, blank)
      .replace(QUALIFIED_RECORD, (name) => name.replaceAll(".", "$"));
    const hasOthers = keyword === "case" && /(\s_|\w\s*\(.*\))\s*$/s.test(pattern);
    result += text.slice(done, start) + pattern.padEnd(hasOthers ? all : first);
    done = result.length;
  }
  return result + text.slice(done);
}
