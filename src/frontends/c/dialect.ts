// Spellings that compilers take and tree-sitter does not.

export interface Insertion {
  readonly at: number;
  readonly text: string;
}

export const RUNS_UNCALLED =
  /\b_*(constructor|destructor|cleanup|(pre)?init_array|fini_array|ctors|dtors)_*\b/;
export const CHANGES_TYPE =
  /__attribute_*\s*\(\s*\([^;]*?\b_*(mode|vector_size|packed|aligned|alias|weakref|ifunc)_*\b/;

const TOKEN = /\/\*[\s\S]*?\*\/|\/\/.*|"(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)*'|\w+|\S/g;
const SYNONYMS = new Map([
  ["_Thread_local", "__thread"],
  ...["signed", "const", "volatile"].flatMap((word) =>
    [`__${word}`, `__${word}__`].map((gnu) => [gnu, word] as const),
  ),
]);
const BEFORE_A_NAME = /^(static|extern|inline)$/;

/** `closers` gives the index of the token that closes each opening parenthesis. */
function tokensOf(text: string) {
  const tokens = [...text.matchAll(TOKEN)]
    .map(({ 0: text, index: at }) => ({ text, at }))
    .filter(({ text }) => !/^\/[*/]/.test(text));
  const closers = new Map<number | undefined, number>();
  const open: number[] = [];
  tokens.forEach(({ text }, i) => {
    if (text === "(") open.push(i);
    else if (text === ")") closers.set(open.pop(), i);
  });
  return { tokens, closers };
}

/** With standard keywords, and without the attributes that change no behaviour. Nothing moves. */
export function plainer(text: string): string {
  const { tokens, closers } = tokensOf(text);
  let [plain, copied] = ["", 0];
  for (let i = 0; i < tokens.length; i++) {
    const { text: word, at } = tokens[i];
    let replacement = SYNONYMS.get(word)?.padEnd(word.length);
    const closer = /^__attribute(__)?$/.test(word) ? closers.get(i + 1) : undefined;
    if (closer !== undefined) {
      const whole = text.slice(at, tokens[closer].at + 1);
      if (!RUNS_UNCALLED.test(whole) && !CHANGES_TYPE.test(whole)) replacement = whole.replace(/./g, " ");
      i = closer;
    }
    if (replacement === undefined) continue;
    plain += text.slice(copied, at) + replacement;
    copied = at + replacement.length;
  }
  return plain + text.slice(copied);
}

/** Before C99, a function that is defined without a type returns int. */
export function impliedInts(text: string): Insertion[] {
  const { tokens, closers } = tokensOf(text);
  const insertions: Insertion[] = [];
  let [depth, isAtStart] = [0, true];
  for (const [i, { text: word, at }] of tokens.entries()) {
    const closer = closers.get(i + 1);
    const hasBody = closer !== undefined && tokens[closer + 1]?.text === "{";
    if (depth === 0 && isAtStart && hasBody && /^\w/.test(word)) insertions.push({ at, text: "int " });
    depth += word === "{" ? 1 : word === "}" ? -1 : 0;
    isAtStart = word === ";" || word === "}" || (isAtStart && BEFORE_A_NAME.test(word));
  }
  return insertions;
}
