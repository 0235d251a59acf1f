// One translation unit: follows its directives, and expands the text between them.
import { dirname, isAbsolute, join } from "node:path";
import { getOrAdd } from "../../../../cpds/collections.js";
import { didYouMean, quote } from "../../../../cpds/diagnostics.js";
import { Builtins } from "./builtins.js";
import { Condition } from "./condition.js";
import { Expander, type More } from "./expander.js";
import { CLANG_TESTS, GCC_TESTS } from "./features.js";
import type { Headers, Inclusion } from "./headers.js";
import { type Lexeme, lexeme, spell, tokenize, unquoted } from "./lexer.js";
import { Macro, macroNameIn } from "./macro.js";
import type { Places } from "./places.js";
import { CONTINUES_CONDITIONAL, OPENS_CONDITIONAL, type Part, type SourceFile } from "./source-file.js";

/** What every unit of the program, or of the library, starts from. */
export interface Environment {
  readonly macros: ReadonlyMap<string, Macro>;
  /** Such as `linux`: see Builtins. */
  readonly systemNames: readonly string[];
  readonly headers: Headers;
  readonly isCharSigned: boolean;
  readonly hintForMissing: string;
}

const DEEPEST_INCLUDE = 200;
/** Finding a header costs about as much as this many tokens. */
const STEPS_PER_INCLUDE = 200;
/** A query is named after its line. In the arguments of a macro, that is the line of the macro's name. */
const ASSERTIONS = new Set([
  "assert",
  "__assert_fail",
  "__VERIFIER_assert",
  "__VERIFIER_error",
  "reach_error",
]);
const DIRECTIVES = "define undef include if ifdef ifndef elif else endif line error warning pragma".split(
  " ",
);

export class Unit {
  private readonly macros: Map<string, Macro>;
  private readonly expander: Expander;
  private readonly builtins: Builtins;
  private readonly includers: (Inclusion & { index: number })[] = [];
  private current: Inclusion & { index: number };
  private readonly pushedMacros = new Map<string, (Macro | undefined)[]>();
  private readonly includedOnce = new Set<string>();
  private readonly identities = new Map<SourceFile, string>();
  /** As line markers name them. */
  private readonly systemFiles = new Set<string>();

  constructor(
    private readonly main: SourceFile,
    private readonly environment: Environment,
    private readonly places: Places,
    private readonly followsMarkers: boolean,
    private readonly output: (each: Lexeme) => void,
  ) {
    this.current = { file: main, index: 0 };
    this.macros = new Map(environment.macros);
    this.builtins = new Builtins(
      {
        mainFile: main.region.file,
        tests: this.macros.has("__clang__") ? CLANG_TESTS : GCC_TESTS,
        includeLevel: () => this.includers.length,
        isMacro: (name) => this.macros.has(name),
        expand: (lexemes) => this.expander.expand(lexemes),
        hasHeader: (header, isNext) => environment.headers.find(header, this.current, isNext) !== undefined,
      },
      new Set(environment.systemNames),
      places,
    );
    this.expander = new Expander(this.macros, places, this.builtins.anywhere);
  }

  run(): void {
    const emit = (each: Lexeme, origin: number) => this.emit(each, origin);
    const more: More = (passesDirectives) => this.nextText(passesDirectives);
    for (;;) {
      const lexemes = more(true);
      if (lexemes) this.expander.stream(lexemes, emit, this.builtins.inText, more);
      else if (this.includers.length === 0) return;
      else this.current = this.includers.pop() ?? this.current;
    }
  }

  private emit(each: Lexeme, origin: number): void {
    const { kind, text, position } = each;
    if (kind === "pragma") this.pragma(each);
    else if (origin !== position && ASSERTIONS.has(text) && this.lineAt(origin) !== this.lineAt(position))
      this.output(lexeme(kind, text, origin, true));
    else this.output(each);
  }

  /** Follows directives up to the next text. Undefined at the end of a file. */
  private nextText(passesDirectives: boolean): readonly Lexeme[] | undefined {
    for (;;) {
      const part: Part | undefined = this.current.file.parts[this.current.index];
      if (!part || (part.directive !== undefined && !passesDirectives)) return undefined;
      this.current.index++;
      if (part.directive === undefined) {
        const { lexemes } = part;
        this.expander.spend(lexemes.length + (part.text.length >> 6), part.position);
        return lexemes;
      }
      this.expander.spend(1 + (part.text.length >> 6), part.position);
      if (OPENS_CONDITIONAL.has(part.directive)) this.skip(part, (group) => this.holds(group));
      else if (CONTINUES_CONDITIONAL.has(part.directive)) this.skip(part, () => false);
      else this.follow(part);
    }
  }

  /** Goes to the first group of a conditional that is chosen, or else past its end. */
  private skip(first: Part, isChosen: (group: Part) => boolean): void {
    for (let group = first; group.directive !== "endif" && !isChosen(group); ) {
      this.expander.spend(1, group.position);
      this.current.index = group.groupEnd + 1;
      group = this.current.file.parts[group.groupEnd];
    }
  }

  private holds(part: Part): boolean {
    const { directive = "", position } = part;
    if (directive === "else") return true;
    if (directive.endsWith("def"))
      return this.builtins.isDefined(macroNameIn(part, this.places)) !== directive.endsWith("ndef");
    const lexemes = this.expander.expand(part.lexemes, this.builtins.inCondition);
    return new Condition(lexemes, position, this.environment.isCharSigned, this.places).holds();
  }

  private follow(part: Part): void {
    const { directive = "", position } = part;
    switch (directive) {
      case "define":
        this.define(new Macro(part, this.places));
        break;
      case "undef": {
        const name = macroNameIn(part, this.places);
        this.macros.delete(name);
        this.builtins.undefine(name);
        break;
      }
      case "include":
      case "include_next":
      case "import":
        this.include(part);
        break;
      case "":
      case "line":
        if (this.followsMarkers && (directive || part.lexemes.length > 0)) this.renumber(part);
        break;
      case "pragma":
        this.pragma(lexeme("pragma", spell(part.lexemes), position, true));
        break;
      case "error":
        this.places.fail(position, `#error ${spell(part.lexemes)}`.trim());
        break;
      case "warning":
        this.warn(position, `#warning ${spell(part.lexemes)}`.trim());
        break;
      case "endif":
      case "ident":
      case "sccs":
        break;
      default:
        this.places.fail(
          position,
          `unknown directive ${quote(`#${directive}`)}`,
          didYouMean(directive, DIRECTIVES),
        );
    }
  }

  private define(macro: Macro): void {
    const { name, part } = macro;
    if (name === "defined") this.places.fail(part.position, '"defined" cannot be the name of a macro');
    const earlier = this.macros.get(name);
    if (earlier && !this.isSystem(part.position) && !earlier.saysTheSameAs(macro))
      this.warn(part.position, `${quote(name)} redefined`);
    this.macros.set(name, macro);
  }

  private include(part: Part): void {
    const header = this.builtins.headerName(part.lexemes, part.position);
    const { name, position } = header;
    this.expander.spend(STEPS_PER_INCLUDE, position);
    const found =
      this.environment.headers.find(header, this.current, part.directive === "include_next") ??
      this.places.fail(position, `cannot find the header ${quote(name)}`, this.environment.hintForMissing);
    if (this.includedOnce.size > 0 && this.includedOnce.has(this.identityOf(found.file))) return;
    if (part.directive === "import") this.includedOnce.add(this.identityOf(found.file));
    if (this.includers.push(this.current) > DEEPEST_INCLUDE) {
      const message = `#include is nested more than ${DEEPEST_INCLUDE} deep`;
      this.places.reporter.fail(position, "too-large", message, "give the header an include guard");
    }
    this.current = { ...found, index: 0 };
  }

  private identityOf(file: SourceFile): string {
    return getOrAdd(this.identities, file, () => this.environment.headers.identityOf(file));
  }

  private renumber(part: Part): void {
    const [line, literal, ...flags] = part.directive ? this.expander.expand(part.lexemes) : part.lexemes;
    if (!/^\d{1,10}$/.test(line?.text ?? "") || (literal && literal.kind !== "string"))
      this.places.fail(part.position, "expected a line number, and perhaps the name of a file in quotes");
    const { region } = this.current.file;
    const before = region.markerAt(part.position);
    const name = literal ? unquoted(literal.text) : before.name;
    const file = literal ? this.pathOf(name) : before.file;
    // Flag 3 alone also marks what a system's macro expands to, in the user's own line.
    if (["1", "3"].every((flag) => flags.some(({ text }) => text === flag))) this.systemFiles.add(file);
    const isSystem = this.systemFiles.has(file) || this.isSystem(region.base);
    region.renumber(part.textPosition + part.text.length, Number(line.text), { file, name, isSystem });
  }

  private pathOf(name: string): string {
    const { file } = this.main.region;
    if (name === "<stdin>") return file;
    return isAbsolute(name) ? name : join(dirname(file), name);
  }

  /** Those that speak to the preprocessor end here. */
  private pragma(pragma: Lexeme): void {
    const { text, position } = pragma;
    const [first, second, third] = tokenize(text, 0);
    const operand = third?.kind === "string" ? unquoted(third.text) : "";
    const word = first?.text === "GCC" ? `GCC ${second?.text}` : first?.text;
    if (word === "once") this.includedOnce.add(this.identityOf(this.current.file));
    else if (word === "push_macro")
      getOrAdd(this.pushedMacros, operand, () => []).push(this.macros.get(operand));
    else if (word === "pop_macro") this.popMacro(operand);
    else if (word === "GCC error") this.places.fail(position, operand);
    else if (word === "GCC warning") this.warn(position, operand);
    else if (word !== "GCC system_header" && word !== "GCC poison") this.output(pragma);
  }

  private popMacro(name: string): void {
    const pushed = this.pushedMacros.get(name);
    if (!pushed?.length) return;
    const macro = pushed.pop();
    if (macro) this.macros.set(name, macro);
    else this.macros.delete(name);
  }

  private lineAt(position: number): number {
    return this.places.regionAt(position).lineAt(position);
  }

  private isSystem(position: number): boolean {
    return this.places.regionAt(position).markerAt(position).isSystem;
  }

  private warn(position: number, message: string): void {
    this.places.reporter.warn(position, "preprocessor", message);
  }
}
