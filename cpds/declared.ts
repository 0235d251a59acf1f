import { didYouMean, type Name, quote, type Reporter } from "./diagnostics.js";

interface Options {
  readonly first?: number;
  /** Its names are visible too, unless one of these hides them. */
  readonly outer?: Declared;
  /** For an unknown name that is near no known one. */
  readonly hint?: string;
  /** A second declaration of a name is reported without ending the reading. */
  readonly carriesOn?: boolean;
}

/** Names of one kind, numbered in order of declaration. */
export class Declared {
  readonly numbers = new Map<string, number>();

  constructor(
    private readonly kind: string,
    names: readonly Name[],
    private readonly reporter: Reporter,
    private readonly options: Options = {},
  ) {
    for (const [index, { text, at }] of names.entries()) {
      if (this.numbers.has(text)) {
        reporter.error(at, "duplicate-name", `there is already a ${kind} ${quote(text)}`);
        if (!options.carriesOn) reporter.throwIfErrors();
      } else this.numbers.set(text, (options.first ?? 0) + index);
    }
  }

  find({ text }: Name): number | undefined {
    return this.numbers.get(text) ?? this.options.outer?.numbers.get(text);
  }

  numberOf(name: Name): number {
    const number = this.find(name);
    if (number !== undefined) return number;
    const { kind, options } = this;
    const known = [...this.numbers.keys(), ...(options.outer?.numbers.keys() ?? [])];
    const hint = didYouMean(name.text, known) ?? options.hint;
    return this.reporter.fail(name.at, `unknown-${kind}`, `there is no ${kind} ${quote(name.text)}`, hint);
  }
}
