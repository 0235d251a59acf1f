// The names that the preprocessor knows without a definition.
import { basename } from "node:path";
import type { Builtin, Input } from "./expander.js";
import type { FeatureTests } from "./features.js";
import type { HeaderName } from "./headers.js";
import { escaped, type Lexeme, lexeme, spell, unquoted } from "./lexer.js";
import type { Places } from "./places.js";

/** What the builtins ask of the translation unit. */
export interface Surroundings {
  readonly mainFile: string;
  readonly tests: FeatureTests;
  includeLevel(): number;
  isMacro(name: string): boolean;
  expand(lexemes: readonly Lexeme[]): Lexeme[];
  hasHeader(header: HeaderName, isNext: boolean): boolean;
}

/** Reading a file twice gives the same program. */
const FIXED = { __DATE__: "Jan  1 1970", __TIME__: "00:00:00", __TIMESTAMP__: "Thu Jan  1 00:00:00 1970" };

export class Builtins {
  private counter = 0;
  private readonly values: ReadonlyMap<string, (position: number) => number | string>;

  constructor(
    private readonly unit: Surroundings,
    /**
     * GCC defines `linux` and `unix`, except under -std=c11. They count in conditionals only: a program that
     * has them as names, such as one that has been preprocessed, is not meant to have them replaced.
     */
    private readonly systemNames: Set<string>,
    private readonly places: Places,
  ) {
    const fileAt = (position: number) => places.regionAt(position).markerAt(position).name;
    this.values = new Map<string, (position: number) => number | string>([
      ["__LINE__", (position) => places.regionAt(position).lineAt(position)],
      ["__FILE__", fileAt],
      ["__FILE_NAME__", (position) => basename(fileAt(position))],
      ["__BASE_FILE__", () => unit.mainFile],
      ["__COUNTER__", () => this.counter++],
      ["__INCLUDE_LEVEL__", () => unit.includeLevel()],
      ...Object.entries(FIXED).map(([name, value]) => [name, () => value] as const),
    ]);
  }

  isDefined(name: string): boolean {
    const isOperator = name === "_Pragma" || name === "__has_include" || name === "__has_include_next";
    const { unit, values, systemNames } = this;
    return (
      unit.isMacro(name) || isOperator || values.has(name) || unit.tests.has(name) || systemNames.has(name)
    );
  }

  undefine(name: string): void {
    this.systemNames.delete(name);
  }

  readonly anywhere: Builtin = (name, input) => {
    if (name.text.charCodeAt(0) !== 95) return undefined;
    const value = this.values.get(name.text)?.(name.position);
    if (value !== undefined) return literal(value, name);
    const test = this.unit.tests.get(name.text);
    if (!test) return undefined;
    const operand = this.unit.expand(this.operand(name, input));
    return literal(test(operand.map(({ text }) => text).join("")), name);
  };

  readonly inText: Builtin = (name, input) => {
    if (name.text !== "_Pragma") return this.anywhere(name, input);
    const [operand, extra] = this.unit.expand(this.operand(name, input));
    if (operand?.kind !== "string" || extra) this.places.fail(name.position, "_Pragma takes one string");
    return lexeme("pragma", unquoted(operand.text), name.position, true);
  };

  readonly inCondition: Builtin = (name, input) => {
    if (name.text === "defined") {
      const [operand, extra] = input.peek()?.text === "(" ? this.operand(name, input) : [input.next()];
      if (operand?.kind !== "name" || extra) this.places.fail(name.position, '"defined" takes one name');
      return literal(Number(this.isDefined(operand.text)), name);
    }
    if (name.text === "__has_include" || name.text === "__has_include_next") {
      const header = this.headerName(this.operand(name, input), name.position);
      return literal(Number(this.unit.hasHeader(header, name.text !== "__has_include")), name);
    }
    return this.systemNames.has(name.text) ? literal(1, name) : this.anywhere(name, input);
  };

  headerName(written: readonly Lexeme[], directive: number): HeaderName {
    const lexemes = written[0]?.kind === "name" ? this.unit.expand(written) : written;
    const [, quoted, bracketed] = /^"([^"]+)"|^<([^>]+)>/.exec(spell(lexemes)) ?? [];
    const position = written[0]?.position ?? directive;
    const name = quoted ?? bracketed ?? this.places.fail(position, 'expected "FILE" or <FILE>');
    return { name, isQuoted: quoted !== undefined, position };
  }

  private operand(name: Lexeme, input: Input): Lexeme[] {
    const lists = input.peek()?.text === "(" ? input.parenthesized(0) : undefined;
    return lists?.[0] ?? this.places.fail(name.position, `${name.text} needs an operand in parentheses`);
  }
}

function literal(value: number | string, { position, followsSpace }: Lexeme): Lexeme {
  if (typeof value === "number") return lexeme("number", String(value), position, followsSpace);
  return lexeme("string", `"${escaped(value)}"`, position, followsSpace);
}
