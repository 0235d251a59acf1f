// Conditions on integers as Boolean formulas over comparisons and over the bits of variables that have few values.
import { getOrAdd, reachableFrom } from "../../cpds/collections.js";
import { type Term, Terms, variablesIn } from "../../cpds/program/terms.js";
import { equation } from "./linear.js";
import { MOST_VALUES, type ValueSets } from "./values.js";

/** A one-bit term of the logic's own table, whose variables are versions of facts. */
export type Formula = Term;

/** Something that is true or false in a state. */
export type Fact = { readonly id: number; readonly variables: readonly number[] } & (
  | { readonly kind: "atom"; readonly term: Term }
  /** A binary digit of the position of a variable's value in its domain. */
  | { readonly kind: "digit"; readonly digit: number }
  /** The variable is live where its thread stands. */
  | { readonly kind: "alive" }
);
export type Atom = Fact & { readonly kind: "atom" };

/** A fact's value before a step, after it, or when the frame made its last call. */
const VERSIONS = ["now", "next", "saved"] as const;
export type Version = (typeof VERSIONS)[number];

/** What a term equals, under conditions that exclude each other. */
type Cases = ReadonlyMap<Term, Formula>;
const MOST_CASES = MOST_VALUES ** 2;

export class Logic {
  readonly formulas = new Terms();
  private readonly facts: Fact[] = [];
  private readonly atoms = new Map<Term, Fact>();
  private readonly digits = new Map<number, Fact[]>();
  private readonly alives = new Map<number, Fact>();
  private readonly conditions = new Map<Term, Formula>();
  private readonly splits = new Map<Term, Cases>();

  constructor(
    private readonly terms: Terms,
    readonly domains: ValueSets["domains"],
  ) {}

  private register(make: (id: number) => Fact): Fact {
    return this.facts[this.facts.push(make(this.facts.length)) - 1];
  }

  alive(variable: number): Fact {
    return getOrAdd(this.alives, variable, () =>
      this.register((id) => ({ id, kind: "alive", variables: [variable] })),
    );
  }

  digitsOf(variable: number): readonly Fact[] {
    const length = Math.ceil(Math.log2(this.domains.get(variable)?.length ?? 1));
    return getOrAdd(this.digits, variable, () =>
      Array.from({ length }, (_, digit) =>
        this.register((id) => ({ id, kind: "digit", digit, variables: [variable] })),
      ),
    );
  }

  symbol(fact: Fact, version: Version = "now"): Formula {
    return this.formulas.variable(VERSIONS.length * fact.id + VERSIONS.indexOf(version), 1);
  }

  meaningOf(symbol: number): readonly [Fact, Version] {
    return [this.facts[Math.floor(symbol / VERSIONS.length)], VERSIONS[symbol % VERSIONS.length]];
  }

  atomsIn(...formulas: Formula[]): Atom[] {
    return [...variablesIn(...formulas)]
      .map((symbol) => this.meaningOf(symbol)[0])
      .filter((fact) => fact.kind === "atom");
  }

  literal(formula: Formula, value: boolean): Formula {
    return value ? formula : this.formulas.not(formula);
  }

  /** A value's code is its position in the domain. A code past the end stands for the same value as without its highest digit. */
  hasValue(variable: number, value: bigint, version: Version = "now"): Formula {
    const domain = this.domains.get(variable) ?? [];
    const code = domain.indexOf(value);
    const digits = this.digitsOf(variable);
    const half = 2 ** (digits.length - 1);
    const telling = code < half && code + half >= domain.length ? digits.slice(0, -1) : digits;
    return this.formulas.and(
      ...telling.map((fact, digit) => this.literal(this.symbol(fact, version), ((code >> digit) & 1) === 1)),
    );
  }

  decode(variable: number, holds: (fact: Fact) => boolean): bigint {
    const domain = this.domains.get(variable) ?? [];
    const digits = this.digitsOf(variable);
    const code = digits.reduce((sum, fact, digit) => sum + (holds(fact) ? 2 ** digit : 0), 0);
    return domain[code] ?? domain[code - 2 ** (digits.length - 1)];
  }

  /** The condition under which a digit is set after this value is assigned to its variable. */
  digitAfter(variable: number, digit: number, value: Term): Formula {
    const setting = (this.domains.get(variable) ?? []).filter((_, code) => (code >> digit) & 1);
    return this.formulas.or(...setting.map((each) => this.condition(this.terms.equals(value, each))));
  }

  condition(term: Term): Formula {
    return getOrAdd(this.conditions, term, () => this.translate(term));
  }

  private translate(term: Term): Formula {
    const { formulas, terms } = this;
    const { kind, operands } = term;
    if (kind === "constant") return formulas.constant(term.value, 1);
    if (kind === "if")
      return formulas.if(...(operands.map((each) => this.condition(each)) as [Term, Term, Term]));
    if (kind === "and" || kind === "or" || kind === "xor")
      return formulas.apply(kind, this.condition(operands[0]), this.condition(operands[1]));
    let result = formulas.false;
    for (const [plain, when] of this.split(term)) {
      const normal = plain.kind === "eq" ? equation(terms, plain.operands[0], plain.operands[1]) : plain;
      const holds = normal === term ? this.atom(term) : this.condition(normal);
      result = formulas.or(result, formulas.and(when, holds));
    }
    return result;
  }

  private atom(term: Term): Formula {
    const make = (id: number): Fact => ({ id, kind: "atom", term, variables: [...variablesIn(term)] });
    return this.symbol(getOrAdd(this.atoms, term, () => this.register(make)));
  }

  private cases(term: Term): Cases {
    if (term.width > 1) return getOrAdd(this.splits, term, () => this.split(term));
    const holds = this.condition(term);
    return this.merged([
      [this.terms.true, holds],
      [this.terms.false, this.formulas.not(holds)],
    ]);
  }

  private split(term: Term): Cases {
    const { formulas, terms } = this;
    const { kind, width, operands } = term;
    const whole = new Map([[term, formulas.true]]);
    if (kind === "constant") return whole;
    if (kind === "variable") {
      const domain = this.domains.get(term.variable);
      const caseOf = (value: bigint) =>
        [terms.constant(value, width), this.hasValue(term.variable, value)] as const;
      return domain ? this.merged(domain.map(caseOf)) : whole;
    }
    if (kind === "if") {
      return this.merged(
        [...this.cases(operands[0])].flatMap(([bit, when]) =>
          [...this.cases(operands[bit === terms.true ? 1 : 2])].map(
            ([value, also]) => [value, formulas.and(when, also)] as const,
          ),
        ),
      );
    }
    const left = [...this.cases(operands[0])];
    if (kind === "zeroExtend" || kind === "signExtend" || kind === "truncate")
      return this.merged(
        left.map(([value, when]) => [terms.resize(value, width, kind === "signExtend"), when]),
      );
    const right = [...this.cases(operands[1])];
    if (left.length * right.length > MOST_CASES) return whole;
    return this.merged(
      left.flatMap(([a, when]) =>
        right.map(([b, also]) => [terms.apply(kind, a, b), formulas.and(when, also)] as const),
      ),
    );
  }

  private merged(cases: readonly (readonly [Term, Formula])[]): Cases {
    const { formulas } = this;
    const all = new Map<Term, Formula>();
    for (const [value, when] of cases)
      if (when !== formulas.false) all.set(value, formulas.or(all.get(value) ?? formulas.false, when));
    return all.size === 1 ? new Map([[[...all.keys()][0], formulas.true]]) : all;
  }
}

export function conjunctsOf(condition: Term): Term[] {
  const parts = reachableFrom([condition], (part) => (part.kind === "and" ? part.operands : []));
  return [...parts].filter((part) => part.kind !== "and" && !(part.kind === "constant" && part.value));
}
