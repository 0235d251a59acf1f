// Macro expansion: C11 6.10.3, and what GCC does where that leaves a choice.
import { quote } from "../../../../cpds/diagnostics.js";
import { escaped, type Lexeme, lexeme, spell, tokenize } from "./lexer.js";
import type { Definition, Macro, Piece } from "./macro.js";
import type { Places } from "./places.js";

/** A step is a token or a directive, or 4 characters of a long token. */
const MOST_STEPS = 6_000_000;
const DEEPEST_ARGUMENT = 256;

/** What a name means that is no macro. It may take its operands from `input`. */
export type Builtin = (name: Lexeme, input: Input) => Lexeme | undefined;

/** The next run of text. The arguments of a macro may span directives, but the search for its "(" may not. */
export type More = (passesDirectives: boolean) => readonly Lexeme[] | undefined;

interface Context {
  readonly lexemes: readonly Lexeme[];
  index: number;
  /** The macro that these came from. */
  readonly macro: string | undefined;
}

/** Text, under the expansions that are still being read. */
export class Input {
  private readonly below: Context[] = [];
  private top: Context;

  constructor(
    lexemes: readonly Lexeme[],
    private readonly active: Set<string>,
    private readonly more?: More,
  ) {
    this.top = { lexemes, index: 0, macro: undefined };
  }

  /** Whether the last token came from a macro. */
  get isExpanding(): boolean {
    return this.top.macro !== undefined;
  }

  push(lexemes: readonly Lexeme[], macro: string): void {
    this.below.push(this.top);
    this.top = { lexemes, index: 0, macro };
    this.active.add(macro);
  }

  peek(passesDirectives = false): Lexeme | undefined {
    while (this.top.index === this.top.lexemes.length) {
      if (this.top.macro === undefined) {
        const lexemes = this.more?.(passesDirectives);
        if (!lexemes) return undefined;
        this.top = { lexemes, index: 0, macro: undefined };
      } else {
        this.active.delete(this.top.macro);
        this.top = this.below.pop() as Context;
      }
    }
    return this.top.lexemes[this.top.index];
  }

  next(passesDirectives = false): Lexeme | undefined {
    const next = this.peek(passesDirectives);
    if (!next) return undefined;
    this.top.index++;
    if (this.active.size === 0 || next.kind !== "name" || !this.active.has(next.text)) return next;
    return lexeme("name", next.text, next.position, next.followsSpace, true);
  }

  /** What stands between "(", which is next, and its ")", cut at the first `commas` commas. */
  parenthesized(commas: number): Lexeme[][] | undefined {
    this.next();
    const lists: Lexeme[][] = [[]];
    for (let depth = 0; ; ) {
      const next = this.next(true);
      if (!next) return undefined;
      if (next.text === "(") depth++;
      else if (next.text === ")" && depth-- === 0) return lists;
      if (next.text === "," && depth === 0 && lists.length <= commas) lists.push([]);
      else lists[lists.length - 1].push(next);
    }
  }
}

/** One use of a macro. */
interface Use {
  readonly name: Lexeme;
  readonly written: readonly (readonly Lexeme[])[];
  readonly expanded: (readonly Lexeme[] | undefined)[];
  /** The index of the variadic parameter, or -1. */
  readonly rest: number;
}

const spaced = (each: Lexeme, followsSpace: boolean) =>
  each.followsSpace === followsSpace
    ? each
    : lexeme(each.kind, each.text, each.position, followsSpace, each.isPainted);

export class Expander {
  private readonly active = new Set<string>();
  private steps = 0;
  private depth = 0;

  constructor(
    private readonly macros: ReadonlyMap<string, Macro>,
    private readonly places: Places,
    /** The builtins that mean the same everywhere. */
    private readonly builtin: Builtin,
  ) {}

  spend(steps: number, position: number): void {
    this.steps += steps;
    if (this.steps <= MOST_STEPS) return;
    const message = `preprocessing takes more than ${MOST_STEPS / 1e6} million tokens`;
    this.places.reporter.fail(position, "too-large", message, "look for a macro or a header that multiplies");
  }

  expand(lexemes: readonly Lexeme[], builtin = this.builtin): Lexeme[] {
    const result: Lexeme[] = [];
    if (lexemes.length === 0) return result;
    const { position } = lexemes[0];
    this.spend(lexemes.length, position);
    if (++this.depth > DEEPEST_ARGUMENT) {
      const message = `uses of macros are nested more than ${DEEPEST_ARGUMENT} deep`;
      this.places.reporter.fail(position, "too-large", message);
    }
    this.stream(lexemes, (each) => result.push(each), builtin);
    this.depth--;
    return result;
  }

  /** `emit` also gets the position in `lexemes` that a token came of: its own, or the outermost macro's. */
  stream(
    lexemes: readonly Lexeme[],
    emit: (each: Lexeme, origin: number) => void,
    builtin: Builtin,
    more?: More,
  ): void {
    const input = new Input(lexemes, this.active, more);
    // The space before a macro goes to whatever comes out next.
    let owesSpace = false;
    let origin = 0;
    for (let next = input.next(); next; next = input.next()) {
      if (!input.isExpanding) origin = next.position;
      if (owesSpace) next = spaced(next, true);
      owesSpace = false;
      if (next.kind !== "name" || next.isPainted) {
        emit(next, origin);
        continue;
      }
      const macro = this.macros.get(next.text);
      if (!macro) emit(builtin(next, input) ?? next, origin);
      else if (macro.definition.parameters && input.peek()?.text !== "(") emit(next, origin);
      else {
        input.push(this.replacement(next, macro.definition, input), macro.name);
        owesSpace = next.followsSpace;
      }
    }
  }

  private replacement(name: Lexeme, definition: Definition, input: Input): Lexeme[] {
    const { parameters, isVariadic, body } = definition;
    const written = parameters ? this.argumentsOf(name, parameters.size, isVariadic, input) : [];
    const rest = parameters && isVariadic ? parameters.size - 1 : -1;
    const result = this.substitute(body, { name, written, expanded: [], rest });
    if (result.length > 0) result[0] = spaced(result[0], false);
    return result;
  }

  /** The variadic one is left out if the use leaves it out. */
  private argumentsOf(name: Lexeme, count: number, isVariadic: boolean, input: Input): Lexeme[][] {
    const lists =
      input.parenthesized(isVariadic ? count - 1 : Number.POSITIVE_INFINITY) ??
      this.places.fail(name.position, `the arguments of the macro ${quote(name.text)} never end`, 'add ")"');
    for (const list of lists) this.spend(list.length, name.position);
    const needed = isVariadic ? count - 1 : count;
    if (needed === 0 && lists.length === 1 && lists[0].length === 0) return [];
    if (lists.length === count || lists.length === needed) return lists;
    const takes = `${isVariadic ? "at least " : ""}${needed} argument${needed === 1 ? "" : "s"}`;
    return this.places.fail(
      name.position,
      `the macro ${quote(name.text)} takes ${takes}, not ${lists.length}`,
    );
  }

  private substitute(pieces: readonly Piece[], use: Use): Lexeme[] {
    const result: Lexeme[] = [];
    let previous: Piece | undefined;
    // Whether the operand of `##` so far has any token.
    let hasLeft = false;
    let owesSpace = false;
    for (const piece of pieces) {
      let isJoined = previous?.isPasted === true;
      const lexemes = this.operand(piece, isJoined || piece.isPasted, use);
      const isRest = use.rest >= 0 && piece.parameter === use.rest && !piece.stringifier;
      if (isJoined && hasLeft && isRest && result.at(-1)?.text === ",") {
        // GNU: `, ## __VA_ARGS__` pastes nothing, and loses its comma if there are no such arguments.
        if (use.written.length <= use.rest) result.pop();
        isJoined = false;
        owesSpace = lexemes[0]?.followsSpace ?? false;
      } else if (!isJoined) owesSpace ||= (piece.stringifier ?? piece.lexeme).followsSpace;
      let steps = 1;
      for (let index = 0; index < lexemes.length; index++) {
        let next = lexemes[index];
        if (index === 0) {
          next =
            isJoined && hasLeft ? this.paste(result.pop() as Lexeme, next, use) : spaced(next, owesSpace);
          owesSpace = false;
        }
        result.push(next);
        steps += 1 + (next.text.length >> 2);
      }
      this.spend(steps, use.name.position);
      hasLeft = lexemes.length > 0 || (isJoined && hasLeft);
      previous = piece;
    }
    return result;
  }

  private operand(piece: Piece, isPasted: boolean, use: Use): readonly Lexeme[] {
    const { lexeme: own, parameter, optional, stringifier } = piece;
    const { position } = use.name;
    let lexemes: readonly Lexeme[];
    if (optional) lexemes = this.expanded(use.rest, use).length > 0 ? this.substitute(optional, use) : [];
    else if (parameter < 0) return [lexeme(own.kind, own.text, position, own.followsSpace)];
    else lexemes = isPasted || stringifier ? (use.written[parameter] ?? []) : this.expanded(parameter, use);
    if (!stringifier) return lexemes;
    const text = spell(lexemes, ({ kind, text }) =>
      kind === "string" || kind === "character" ? escaped(text) : text,
    );
    return [lexeme("string", `"${text}"`, position, false)];
  }

  private expanded(parameter: number, use: Use): readonly Lexeme[] {
    const lexemes = use.expanded[parameter] ?? this.expand(use.written[parameter] ?? []);
    use.expanded[parameter] = lexemes;
    return lexemes;
  }

  private paste(left: Lexeme, right: Lexeme, { name }: Use): Lexeme {
    const [joined, extra] = tokenize(left.text + right.text, 0);
    if (extra || joined.kind === "stray")
      this.places.fail(name.position, `pasting ${quote(left.text)} and ${quote(right.text)} gives no token`);
    return lexeme(joined.kind, joined.text, name.position, left.followsSpace);
  }
}
