// The value of `#if`, after its macros have been expanded. All arithmetic has 64 bits.
import { quote } from "../../../../cpds/diagnostics.js";
import type { Lexeme } from "./lexer.js";
import type { Places } from "./places.js";

interface Value {
  readonly number: bigint;
  readonly isUnsigned: boolean;
}

const DEEPEST = 256;
const LEVELS = [",", "?", "||", "&&", "|", "^", "&", "== !=", "< > <= >=", "<< >>", "+ -", "* / %"];
const PRECEDENCE = new Map(LEVELS.flatMap((level, index) => level.split(" ").map((each) => [each, index])));
const INTEGER = /^(0x[\da-f]+|0b[01]+|0[0-7]*|[1-9]\d*)(u?l{0,2}|l{1,2}u)$/i;
const CHARACTER = /\\x([\da-fA-F]+)|\\([0-7]{1,3})|\\(?:u|U0000)([\da-fA-F]{4})|\\(.)|./gsu;
const ESCAPES: Readonly<Record<string, number>> = { a: 7, b: 8, t: 9, n: 10, v: 11, f: 12, r: 13, e: 27 };

const wrapped = (number: bigint, isUnsigned: boolean): Value => ({
  number: isUnsigned ? BigInt.asUintN(64, number) : BigInt.asIntN(64, number),
  isUnsigned,
});
const truth = (holds: boolean): Value => ({ number: holds ? 1n : 0n, isUnsigned: false });

const ARITHMETIC: Readonly<Record<string, (a: bigint, b: bigint) => bigint | boolean>> = {
  "*": (a, b) => a * b,
  "/": (a, b) => (b === 0n ? 0n : a / b),
  "%": (a, b) => (b === 0n ? 0n : a % b),
  "+": (a, b) => a + b,
  "-": (a, b) => a - b,
  "&": (a, b) => a & b,
  "^": (a, b) => a ^ b,
  "|": (a, b) => a | b,
  "<": (a, b) => a < b,
  ">": (a, b) => a > b,
  "<=": (a, b) => a <= b,
  ">=": (a, b) => a >= b,
  "==": (a, b) => a === b,
  "!=": (a, b) => a !== b,
  "&&": (a, b) => a !== 0n && b !== 0n,
  "||": (a, b) => a !== 0n || b !== 0n,
};

function apply(operator: string, left: Value, right: Value): Value {
  if (operator === ",") return right;
  if (operator === "<<" || operator === ">>") {
    const count = operator === "<<" ? right.number : -right.number;
    return wrapped(left.number << (count > 64n ? 64n : count < -64n ? -64n : count), left.isUnsigned);
  }
  const isUnsigned = left.isUnsigned || right.isUnsigned;
  const [a, b] = [left, right].map(({ number }) => wrapped(number, isUnsigned).number);
  const result = ARITHMETIC[operator](a, b);
  return typeof result === "boolean" ? truth(result) : wrapped(result, isUnsigned);
}

export class Condition {
  private index = 0;
  private depth = 0;

  constructor(
    private readonly lexemes: readonly Lexeme[],
    /** Of the directive. */
    private readonly position: number,
    private readonly isCharSigned: boolean,
    private readonly places: Places,
  ) {}

  holds(): boolean {
    const { number } = this.binary(0, true);
    if (this.index < this.lexemes.length) this.expected("an operator");
    return number !== 0n;
  }

  /** An operand that is not evaluated may divide by zero. */
  private binary(lowest: number, isEvaluated: boolean): Value {
    let left = this.unary(isEvaluated);
    for (;;) {
      const operator = this.lexemes[this.index];
      const level = PRECEDENCE.get(operator?.text) ?? -1;
      if (level < lowest) return left;
      this.index++;
      const [{ text }, isTrue] = [operator, left.number !== 0n];
      if (text === "?") {
        const then = this.nested(() => this.binary(0, isEvaluated && isTrue));
        this.expect(":");
        const otherwise = this.nested(() => this.binary(level, isEvaluated && !isTrue));
        left = wrapped((isTrue ? then : otherwise).number, then.isUnsigned || otherwise.isUnsigned);
        continue;
      }
      const right = this.binary(level + 1, isEvaluated && text !== (isTrue ? "||" : "&&"));
      if (isEvaluated && right.number === 0n && (text === "/" || text === "%"))
        this.places.fail(operator.position, "division by zero in #if");
      left = apply(text, left, right);
    }
  }

  private unary(isEvaluated: boolean): Value {
    const next = this.lexemes[this.index] ?? this.expected("a value");
    const { kind, text } = next;
    if (kind !== "name" && kind !== "number" && kind !== "character" && !/^[-+~!(]$/.test(text))
      this.expected("a value");
    this.index++;
    if (kind === "name") return truth(false);
    if (kind === "number") return this.integer(next);
    if (kind === "character") return this.character(next);
    const value = this.nested(() => (text === "(" ? this.binary(0, isEvaluated) : this.unary(isEvaluated)));
    if (text === "(") this.expect(")");
    if (text === "!") return truth(value.number === 0n);
    return wrapped(
      text === "-" ? -value.number : text === "~" ? ~value.number : value.number,
      value.isUnsigned,
    );
  }

  private integer({ text, position }: Lexeme): Value {
    const [, digits, suffix] =
      INTEGER.exec(text) ?? this.places.fail(position, `${quote(text)} is no integer`);
    const number = digits.length > 100 ? 2n ** 64n : BigInt(digits.replace(/^0(?=\d)/, "0o"));
    if (number >= 2n ** 64n) this.places.fail(position, `${quote(text)} has more than 64 bits`);
    return { number, isUnsigned: /u/i.test(suffix) || number >= 2n ** 63n };
  }

  private character({ text, position }: Lexeme): Value {
    const prefix = text.slice(0, text.indexOf("'"));
    const codes = [...text.slice(prefix.length + 1, -1).matchAll(CHARACTER)].flatMap((found) => {
      const [whole, hexadecimal, octal, universal, letter] = found;
      if (hexadecimal || octal) return Number.parseInt(hexadecimal?.slice(-8) ?? octal, octal ? 8 : 16);
      if (letter) return ESCAPES[letter] ?? letter.charCodeAt(0);
      const character = universal ? String.fromCharCode(Number.parseInt(universal, 16)) : whole;
      return prefix ? (character.codePointAt(0) ?? 0) : [...new TextEncoder().encode(character)];
    });
    const last = codes.at(-1) ?? this.places.fail(position, "the character constant is empty");
    if (prefix) return prefix === "L" ? wrapped(BigInt(last | 0), false) : wrapped(BigInt(last), true);
    if (codes.length > 1)
      return wrapped(BigInt(codes.reduce((all, code) => (all << 8) | (code & 255))), false);
    return wrapped(BigInt(this.isCharSigned ? (last << 24) >> 24 : last & 255), !this.isCharSigned);
  }

  private nested(parse: () => Value): Value {
    if (++this.depth > DEEPEST)
      this.places.reporter.fail(this.position, "too-large", `#if is nested more than ${DEEPEST} deep`);
    const value = parse();
    this.depth--;
    return value;
  }

  private expect(text: string): void {
    if (this.lexemes[this.index]?.text !== text) this.expected(quote(text));
    this.index++;
  }

  private expected(what: string): never {
    const [before, next] = [this.lexemes[this.index - 1], this.lexemes[this.index]];
    const isCall = next?.text === "(" && before?.kind === "name";
    return this.places.fail(
      (next ?? before)?.position ?? this.position,
      `expected ${what} in #if, ${next ? `not ${quote(next.text)}` : "but the line ends"}`,
      isCall ? `${quote(before.text)} is not defined as a macro` : undefined,
    );
  }
}
