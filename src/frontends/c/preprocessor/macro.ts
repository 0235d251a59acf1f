// What `#define` says. Headers define far more macros than a program uses, so each is parsed at its first use.
import { quote } from "../../../../cpds/diagnostics.js";
import { DIGRAPHS, type Lexeme, NAME } from "./lexer.js";
import type { Places } from "./places.js";
import type { Part } from "./source-file.js";

/** One operand of a replacement list. */
export interface Piece {
  readonly lexeme: Lexeme;
  /** The index of the parameter that it names, or -1. */
  readonly parameter: number;
  /** The contents of `__VA_OPT__(…)`. */
  readonly optional: readonly Piece[] | undefined;
  /** The `#` before it. */
  readonly stringifier: Lexeme | undefined;
  /** `##` follows it. */
  isPasted: boolean;
}

export interface Definition {
  /** Undefined for a macro that is used without parentheses. */
  readonly parameters: ReadonlyMap<string, number> | undefined;
  readonly isVariadic: boolean;
  readonly body: readonly Piece[];
}

const LEADING_NAME = new RegExp(`^\\s*(${NAME})`);

/** The macro that a directive is about. */
export function macroNameIn({ text, directive, position }: Part, places: Places): string {
  return LEADING_NAME.exec(text)?.[1] ?? places.fail(position, `#${directive} needs the name of a macro`);
}

export class Macro {
  readonly name: string;
  private parsed: Definition | undefined;

  constructor(
    readonly part: Part,
    private readonly places: Places,
  ) {
    this.name = macroNameIn(part, places);
  }

  get definition(): Definition {
    this.parsed ??= new DefinitionParser(this.part.lexemes, this.places).parse();
    return this.parsed;
  }

  saysTheSameAs(other: Macro): boolean {
    const words = ({ part }: Macro) => part.lexemes.map(({ text }) => text).join(" ");
    return words(this) === words(other);
  }
}

class DefinitionParser {
  private index = 1;
  private parameters: Map<string, number> | undefined;
  private isVariadic = false;

  constructor(
    private readonly lexemes: readonly Lexeme[],
    private readonly places: Places,
  ) {}

  parse(): Definition {
    if (this.lexemes[1]?.followsSpace === false && this.accept("(")) this.parameters = this.parameterList();
    return { parameters: this.parameters, isVariadic: this.isVariadic, body: this.pieces(false) };
  }

  private parameterList(): Map<string, number> {
    const parameters = new Map<string, number>();
    if (this.accept(")")) return parameters;
    do {
      const isNamed = this.lexemes[this.index]?.kind === "name";
      const name = isNamed ? this.lexemes[this.index++].text : "__VA_ARGS__";
      this.isVariadic = this.accept("...");
      if (!isNamed && !this.isVariadic) this.fail("expected the name of a parameter");
      if (parameters.has(name)) this.fail(`the macro has two parameters named ${quote(name)}`);
      parameters.set(name, parameters.size);
    } while (!this.isVariadic && this.accept(","));
    if (!this.accept(")")) this.fail('expected ")" after the parameters of the macro');
    return parameters;
  }

  /** Up to the end of the line, or of `__VA_OPT__(…)`. */
  private pieces(isOptional: boolean): Piece[] {
    const pieces: Piece[] = [];
    for (let depth = 0; ; ) {
      const next: Lexeme | undefined = this.lexemes[this.index];
      if (!next && isOptional) this.fail('__VA_OPT__ lacks its ")"');
      if (!next || (isOptional && depth === 0 && this.accept(")"))) break;
      if (this.accept("##")) {
        (pieces.at(-1) ?? this.fail('"##" needs something on its left')).isPasted = true;
        continue;
      }
      depth += next.text === "(" ? 1 : next.text === ")" ? -1 : 0;
      pieces.push(this.piece(isOptional));
    }
    if (pieces.at(-1)?.isPasted) this.fail('"##" needs something on its right');
    return pieces;
  }

  private piece(isOptional: boolean): Piece {
    const first = this.lexemes[this.index];
    const stringifier = this.parameters && this.accept("#") ? first : undefined;
    const lexeme = this.lexemes[this.index++] ?? first;
    const parameter = this.parameters?.get(lexeme.text) ?? -1;
    let optional: Piece[] | undefined;
    if (this.isVariadic && lexeme.text === "__VA_OPT__") {
      if (isOptional) this.fail("__VA_OPT__ cannot be nested");
      if (!this.accept("(")) this.fail('expected "(" after __VA_OPT__');
      optional = this.pieces(true);
    }
    if (stringifier && parameter < 0 && !optional)
      this.places.fail(first.position, `${quote(first.text)} is not followed by a parameter of the macro`);
    return { lexeme, parameter, optional, stringifier, isPasted: false };
  }

  private accept(wanted: string): boolean {
    const text = this.lexemes[this.index]?.text;
    if (text !== wanted && DIGRAPHS.get(text) !== wanted) return false;
    this.index++;
    return true;
  }

  private fail(message: string): never {
    return this.places.fail(this.lexemes[Math.min(this.index, this.lexemes.length - 1)].position, message);
  }
}
