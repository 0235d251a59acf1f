// Makes the atoms of polynomials, and does Java's arithmetic on them.
import { NameTable } from "../../../../cpds/collections.js";
import { type Atom, Polynomial, ZERO } from "./polynomial.js";

/** A product with more terms and atoms than this stays a product. */
const MAX_SIZE = 48;

const FOLDED: Record<string, (a: number, b: number) => number> = {
  "/": (a, b) => Math.trunc(a / b),
  "%": (a, b) => a % b,
  min: Math.min,
  max: Math.max,
};

export class Atoms {
  private readonly names = new NameTable();

  /** Atoms of one name are equal. */
  named(name: string, traits: Partial<Atom> = {}): Polynomial {
    return Polynomial.of({ id: this.names.add(name), isFixed: false, inputs: [], ...traits });
  }

  apply(operator: string, inputs: readonly Polynomial[]): Polynomial {
    const [a, b] = inputs.length === 1 && /^[+-]$/.test(operator) ? [ZERO, inputs[0]] : inputs;
    if (operator === "+") return a.plus(b);
    if (operator === "-") return a.minus(b);
    const sizeOf = ({ terms, atoms }: Polynomial) => terms.length + atoms.length;
    if (operator === "*" && sizeOf(a) * sizeOf(b) <= MAX_SIZE) return a.times(b);
    const [left, right] = [a.constant, b?.constant];
    if (/^(<<|>>>?)$/.test(operator) && right !== undefined && right >= 0 && right < 31)
      return this.apply(operator === "<<" ? "*" : "/", [a, Polynomial.of(2 ** right)]);
    const divides =
      operator === "/" && right && a.terms.every(({ coefficient }) => coefficient % right === 0);
    if (divides) return a.dividedBy(right);
    const folded = left === undefined || right === undefined ? undefined : FOLDED[operator]?.(left, right);
    if (folded !== undefined && Number.isSafeInteger(folded)) return Polynomial.of(folded);
    const isFixed = inputs.every((input) => input.isFixed);
    return this.named(`${operator}(${inputs.map(({ key }) => key)})`, { operator, inputs, isFixed });
  }
}
