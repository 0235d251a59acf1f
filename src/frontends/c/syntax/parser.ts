// The state of the parser: its place among the tokens, and which names are types there.
import { countUpTo } from "../../../../cpds/collections.js";
import { type Name, NOWHERE, quote, type Reporter } from "../../../../cpds/diagnostics.js";
import type { Token } from "../tokens.js";
import type { Block, Expression, Pragma } from "./tree.js";
import { KEYWORDS, NEW_KEYWORDS, PREDECLARED_TYPES, SPECIFIER_WORDS, SYNONYMS } from "./words.js";

const MAX_NESTING = 700;
const MAX_SHOWN_TOKENS = 40;
const HARMLESS_PRAGMA =
  /^(once|message|warning|region|endregion|mark|ident|comment|merger|push_macro|pop_macro|unroll|nounroll|STDC|CPROVER\s+check|clang\s+(diagnostic|loop|system_header)|GCC\s+(diagnostic|visibility|system_header|poison|warning|dependency|push_options|pop_options|reset_options|optimize|target|unroll|ivdep|novector))\b|^$/;

type Meaning = "type" | "function" | "object";

/** The rules through which the grammar is recursive. */
interface Rules {
  assignment(parser: Parser): Expression;
  conditional(parser: Parser): Expression;
  expression(parser: Parser): Expression;
  block(parser: Parser): Block;
}

export class Parser {
  position = 0;
  /** Where calls are noted, if they are. */
  calls?: Name[];
  private readonly tokens: Token[] = [];
  private readonly end: Token;
  private readonly scopes = [new Map<string, Meaning>(PREDECLARED_TYPES.map((name) => [name, "type"]))];
  private depth = 0;
  /** With the position of the token that follows, the last first. */
  private readonly pragmas: { position: number; pragma: Pragma }[] = [];
  private readonly packs = { from: [0], values: [0], pushed: [] as { name?: string; value: number }[] };

  constructor(
    tokens: readonly Token[],
    readonly reporter: Reporter,
    readonly rules: Rules,
  ) {
    for (const token of tokens) {
      const synonym = token.kind === "name" ? SYNONYMS.get(token.text) : undefined;
      if (token.kind === "pragma") this.notePragma(token.text.trim(), token.at);
      else this.tokens.push(synonym ? { ...token, text: synonym } : token);
    }
    this.pragmas.reverse();
    this.end = { kind: "punctuator", text: "", at: tokens.at(-1)?.at ?? NOWHERE };
  }

  private notePragma(text: string, at: number): void {
    const position = this.tokens.length;
    const args = /^pack\s*\((.*)\)$/.exec(text)?.[1].match(/\w+/g);
    if (!/^pack\b/.test(text)) {
      if (!HARMLESS_PRAGMA.test(text)) this.pragmas.push({ position, pragma: { kind: "pragma", at, text } });
      return;
    }
    const { from, values, pushed } = this.packs;
    const [action, name] = args?.filter((each) => !/^\d/.test(each)) ?? [];
    const number = args?.find((each) => /^\d/.test(each));
    let value = action ? (values.at(-1) ?? 0) : 0;
    if (action === "push") pushed.push({ name, value });
    else if (action === "pop") {
      const index = pushed.findLastIndex((each) => !name || each.name === name);
      value = pushed.splice(index)[0]?.value ?? value;
    }
    if (number) value = Number(number);
    if (
      !/^pack\s*\(.*\)$/.test(text) ||
      !/^(push|pop|)$/.test(action ?? "") ||
      ![0, 1, 2, 4, 8, 16].includes(value)
    )
      this.reporter.fail(at, "syntax", "cpds cannot read this #pragma pack", "write it as in pack(push, 4)");
    from.push(position);
    values.push(value);
  }

  get pack(): number | undefined {
    return this.packs.values[countUpTo(this.packs.from, this.position) - 1] || undefined;
  }

  /** A pragma before this place that may change what the program does. Each is given once. */
  takePragma(): Pragma | undefined {
    const next = this.pragmas.at(-1);
    return next && next.position <= this.position ? this.pragmas.pop()?.pragma : undefined;
  }

  peek(ahead = 0): Token {
    return this.tokens[this.position + ahead] ?? this.end;
  }

  /** The text of a token, with the usual spelling of a keyword. It is empty at the end. */
  word(ahead = 0): string {
    const { text } = this.peek(ahead);
    const keyword = NEW_KEYWORDS.get(text);
    const isDeclarator = keyword && /^[=;,)]$/.test(this.peek(ahead + 1).text);
    return keyword && !isDeclarator && !this.meaningOf(text) ? keyword : text;
  }

  get at(): number {
    return this.peek().at;
  }

  next(): Token {
    return this.tokens[this.position++] ?? this.end;
  }

  is(text: string, ahead = 0): boolean {
    return this.peek(ahead).text === text;
  }

  accept(text: string): boolean {
    if (!this.is(text)) return false;
    this.position++;
    return true;
  }

  expect(text: string): void {
    if (this.accept(text)) return;
    const previous = this.tokens[this.position - 1];
    if (text === ";" && previous)
      this.reporter.fail(previous.at, "syntax", `expected ";" after ${quote(previous.text)}`, 'add a ";"');
    this.expected(quote(text));
  }

  expected(what: string): never {
    const { text, at } = this.peek();
    const hint = text
      ? "look for a missing bracket or semicolon before it, or for a macro that is not defined"
      : "look for a bracket that is never closed";
    const found = text ? quote(text) : "the end of the file";
    return this.reporter.fail(at, "syntax", `expected ${what}, but found ${found}`, hint);
  }

  isName(ahead = 0): boolean {
    return this.peek(ahead).kind === "name" && !KEYWORDS.has(this.word(ahead));
  }

  name(): Name {
    return this.isName() ? this.next() : this.expected("a name");
  }

  /** Adjacent string literals, without their quotes. Escapes stay as they are. */
  plainString(): string {
    if (this.peek().kind !== "string") this.expected("a string");
    let text = "";
    while (this.peek().kind === "string") text += this.next().text.replace(/^\w*"|"$/g, "");
    return text;
  }

  /** Items that commas separate, and the closing bracket. */
  list<T>(closer: string, item: () => T): T[] {
    const items: T[] = [];
    if (!this.is(closer))
      do items.push(item());
      while (this.accept(",") && !(closer === "}" && this.is(closer)));
    this.expect(closer);
    return items;
  }

  parenthesized<T>(parse: () => T): T {
    this.expect("(");
    const result = parse();
    this.expect(")");
    return result;
  }

  /** How far ahead the token is that follows the bracket at `from` and its partner. */
  afterBrackets(from: number): number {
    let ahead = from;
    let open = 0;
    do {
      const { text } = this.peek(ahead++);
      if (text === "(" || text === "[") open++;
      else if (text === ")" || text === "]") open--;
      else if (!text) break;
    } while (open > 0);
    return ahead;
  }

  meaningOf(name: string): Meaning | undefined {
    for (let i = this.scopes.length - 1; i >= 0; i--) {
      const meaning = this.scopes[i].get(name);
      if (meaning) return meaning;
    }
    return undefined;
  }

  declare(name: string | undefined, meaning: Meaning): void {
    if (name) this.scopes[this.scopes.length - 1].set(name, meaning);
  }

  startsType(ahead = 0): boolean {
    if (this.peek(ahead).kind !== "name") return false;
    const word = this.word(ahead);
    return SPECIFIER_WORDS.has(word) || this.meaningOf(word) === "type";
  }

  scoped<T>(parse: () => T): T {
    this.scopes.push(new Map());
    const result = parse();
    this.scopes.pop();
    return result;
  }

  limitNesting(depth: number): void {
    if (depth > MAX_NESTING)
      this.reporter.fail(
        this.at,
        "too-deep",
        `this is nested more than ${MAX_NESTING} levels deep`,
        "split it up",
      );
  }

  enter(): void {
    this.limitNesting(++this.depth);
  }

  leave<T>(result: T): T {
    this.depth--;
    return result;
  }

  nested<T>(parse: (parser: Parser) => T): T {
    this.enter();
    return this.leave(parse(this));
  }

  unevaluated<T>(parse: () => T): T {
    const { calls } = this;
    this.calls = undefined;
    const result = parse();
    this.calls = calls;
    return result;
  }

  /** Gives the expression, which has just been read, its text. */
  spanning(from: number, expression: Expression): Expression {
    const to = this.position;
    expression.text = () => spell(this.tokens.slice(Math.max(from, to - MAX_SHOWN_TOKENS), to), to - from);
    return expression;
  }
}

function spell(tokens: readonly Token[], count: number): string {
  let text = count > tokens.length ? "…" : "";
  let followsOperand = false;
  for (const { kind, text: word } of tokens) {
    const isPunctuator = kind === "punctuator";
    const isInfix = followsOperand && isPunctuator && !/^([()[\].,]|->|\+\+|--)$/.test(word);
    if (isInfix) text += ` ${word} `;
    else text += word === "," ? ", " : !isPunctuator && /\w$/.test(text) ? ` ${word}` : word;
    followsOperand = !isPunctuator || /^([)\]]|\+\+|--)$/.test(word);
  }
  return text.replaceAll(" )", ")");
}
