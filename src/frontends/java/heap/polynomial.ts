// Polynomials with integer coefficients over values that the sources do not tell. Overflow is left out.
import type { JavaNode } from "../program.js";
import type { Context, HeapObject } from "./graph.js";

/** It takes the values `from`, `from + step` and so on, and stops short of `to`. */
export interface Progression {
  readonly from: Polynomial;
  readonly to: Polynomial | null;
  readonly step: Polynomial;
}

/** A symbol. Unless it is fixed, it stands for the value in one run of the code that computes it. */
export interface Atom {
  readonly id: number;
  /** It has one value in the whole run of the program. */
  readonly isFixed: boolean;
  /** What it is computed from. */
  inputs: readonly Polynomial[];
  /** The trace reached a limit here, so its inputs are not known. */
  isUntraced?: boolean;
  /** It is this function of its inputs, such as `/`, `min` or `length`. */
  readonly operator?: string;
  /** The code that computes it. For a counter, the loop or the call that counts. */
  readonly origin?: { readonly node: JavaNode; readonly context: Context };
  readonly counter?: Progression;
  /** It refers to the object that its origin creates. */
  readonly object?: HeapObject;
  /** It is read from an array or a list. That is data, so these are not among its inputs. */
  readonly cell?: { readonly array: Polynomial; readonly index: Polynomial };
}

interface Term {
  readonly coefficient: number;
  readonly atoms: readonly Atom[];
}

export class Polynomial {
  readonly atoms: readonly Atom[];

  private constructor(
    readonly terms: readonly Term[],
    /** Equal for equal polynomials. */
    readonly key: string,
  ) {
    this.atoms = terms.length === 1 ? terms[0].atoms : terms.flatMap(({ atoms }) => atoms);
  }

  private static sum(terms: readonly Term[]): Polynomial {
    const sums = new Map<string, Term>();
    for (const term of terms) {
      const atoms = [...term.atoms].sort((a, b) => a.id - b.id);
      const name = atoms.map(({ id }) => `x${id}`).join("");
      sums.set(name, { atoms, coefficient: term.coefficient + (sums.get(name)?.coefficient ?? 0) });
    }
    const kept = [...sums].filter(([, term]) => term.coefficient !== 0).sort(([a], [b]) => (a < b ? -1 : 1));
    const key = kept.map(([name, { coefficient }]) => coefficient + name).join("+");
    return new Polynomial(
      kept.map(([, term]) => term),
      key,
    );
  }

  static of(value: number | Atom): Polynomial {
    return typeof value === "number"
      ? Polynomial.sum([{ coefficient: value, atoms: [] }])
      : new Polynomial([{ coefficient: 1, atoms: [value] }], `1x${value.id}`);
  }

  get constant(): number | undefined {
    return this.atoms.length === 0 ? (this.terms[0]?.coefficient ?? 0) : undefined;
  }

  /** The atom, if it is nothing more. */
  get atom(): Atom | undefined {
    const { atoms, terms } = this;
    return atoms.length === 1 && terms.length === 1 && terms[0].coefficient === 1 ? atoms[0] : undefined;
  }

  get isFixed(): boolean {
    return this.atoms.every(({ isFixed }) => isFixed);
  }

  plus(other: Polynomial): Polynomial {
    return Polynomial.sum([...this.terms, ...other.terms]);
  }

  minus(other: Polynomial): Polynomial {
    return this.plus(other.times(Polynomial.of(-1)));
  }

  times(other: Polynomial): Polynomial {
    const product = (a: Term, b: Term) => ({
      coefficient: a.coefficient * b.coefficient,
      atoms: [...a.atoms, ...b.atoms],
    });
    return Polynomial.sum(this.terms.flatMap((a) => other.terms.map((b) => product(a, b))));
  }

  dividedBy(divisor: number): Polynomial {
    return Polynomial.sum(this.terms.map((term) => ({ ...term, coefficient: term.coefficient / divisor })));
  }

  equals(other: Polynomial): boolean {
    return this.key === other.key;
  }

  /** Provably so, given that no atom is negative, as holds for sizes and counts. */
  isAtLeast(other: Polynomial): boolean {
    return this.minus(other).terms.every(({ coefficient }) => coefficient > 0);
  }

  isLessThan(other: Polynomial): boolean {
    return other.isAtLeast(this.plus(ONE));
  }

  substitute(replace: (atom: Atom) => Polynomial): Polynomial {
    const products = this.terms.map(({ coefficient, atoms }) =>
      atoms.reduce((product, atom) => product.times(replace(atom)), Polynomial.of(coefficient)),
    );
    return Polynomial.sum(products.flatMap(({ terms }) => terms));
  }

  /** It as `slope * atom + rest`. The slope has the atom too unless this is linear in it. */
  split({ id }: Atom): { slope: Polynomial; rest: Polynomial } {
    const [slope, rest]: Term[][] = [[], []];
    for (const { coefficient, atoms } of this.terms) {
      const at = atoms.findIndex((atom) => atom.id === id);
      (at < 0 ? rest : slope).push({ coefficient, atoms: atoms.filter((_, index) => index !== at) });
    }
    return { slope: Polynomial.sum(slope), rest: Polynomial.sum(rest) };
  }
}

export const [ZERO, ONE] = [0, 1].map((value) => Polynomial.of(value));

export const distinct = (values: readonly Polynomial[]) => [
  ...new Map(values.map((value) => [value.key, value])).values(),
];

export const only = <T>(items: readonly T[]) => (items.length === 1 ? items[0] : undefined);

/** The atoms of these, and all that those are computed from. */
export function atomsBehind(values: readonly Polynomial[]): Set<Atom> {
  const reached = new Set(values.flatMap(({ atoms }) => atoms));
  for (const { inputs } of reached)
    for (const { atoms } of inputs) for (const atom of atoms) reached.add(atom);
  return reached;
}
