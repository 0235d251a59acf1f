// Whether an index differs for different values of a counter that tells threads apart.
import type { Atoms } from "./atoms.js";
import { type Atom, atomsBehind, ONE, Polynomial, type Progression, ZERO } from "./polynomial.js";
import { boundsOf, COMMON, type Index, UNKNOWN } from "./spans.js";

export class Partition {
  private readonly counter: Progression;

  constructor(
    private readonly id: Atom,
    private readonly atoms: Atoms,
    /** Whether an atom is the same for all the threads. */
    private readonly isInvariant: (atom: Atom) => boolean,
  ) {
    this.counter = id.counter as Progression;
  }

  classify(value: Polynomial): Index {
    const key = this.rotation(value) ?? this.stride(value);
    if (key) return this.own(key);
    const [lows, highs] = [false, true].map((isUpper) =>
      boundsOf(
        value,
        isUpper,
        (atom) => atom.id === this.id.id,
        (atom) => (isUpper ? this.butLast(atom) : undefined),
      ),
    );
    const pairs = lows.flatMap((low) => highs.map((high) => this.between(low, high)));
    const decided = pairs.find(({ kind }) => kind === "own") ?? pairs.find(({ kind }) => kind === "common");
    if (decided) return decided;
    // All threads start or end at the same index.
    const isShared = (ends: Polynomial[]) => ends.length > 0 && ends.every((end) => !this.uses(end));
    const hasSteps = value.atoms.some(({ counter }) => counter && Math.abs(counter.step.constant ?? 2) > 1);
    return isShared(lows) || (isShared(highs) && !hasSteps) || this.folds(value) ? COMMON : UNKNOWN;
  }

  private own(key: string): Index {
    return { kind: "own", key: `${this.id.id} ${key}` };
  }

  private uses(value: Polynomial): boolean {
    return [...atomsBehind([value])].some(({ id }) => id === this.id.id);
  }

  private isSteady(value: Polynomial): boolean {
    return value.atoms.every(this.isInvariant);
  }

  /** An upper bound of the number of values between the counter's first and last. */
  private get extent(): Polynomial | undefined {
    const { from, to, step } = this.counter;
    return step.isAtLeast(ONE) ? to?.minus(from) : to ? from.minus(to) : undefined;
  }

  /** The value of `id == last ? a : b` for every thread but the last, which has nobody above it. */
  private butLast({ operator, inputs }: Atom): Polynomial | undefined {
    const test = operator === "?" ? inputs[0].atom : undefined;
    const { to, step } = this.counter;
    if (!test || !to || !step.equals(ONE) || test.inputs.length !== 2) return undefined;
    const gap = test.inputs[0].minus(test.inputs[1]);
    const wanted = Polynomial.of(this.id).minus(to).plus(ONE);
    if (gap.equals(wanted) && /^(==|>=|!=|<)$/.test(test.operator ?? ""))
      return inputs[/==|>=/.test(test.operator ?? "") ? 2 : 1];
    return undefined;
  }

  /** Each thread stays between these two, both included. */
  private between(low: Polynomial, high: Polynomial): Index {
    if (!this.uses(low) || !this.uses(high)) return UNKNOWN;
    const { slope, rest } = low.split(this.id);
    const extent = high.minus(low);
    const { from, step } = this.counter;
    if (slope.terms.length > 0 && [slope, rest, extent, step].every((each) => this.isSteady(each))) {
      const distance = slope.times(step);
      const width = distance.isAtLeast(ZERO) ? distance : ZERO.minus(distance);
      if (!extent.isLessThan(width)) return extent.isAtLeast(width) ? COMMON : UNKNOWN;
      // Accesses within one block, as at `2 * id` and `2 * id + 1`, get one key.
      const isInFirst = rest.isAtLeast(ZERO) && rest.plus(extent).isLessThan(width);
      return this.own(`blocks ${slope.key} from ${from.key} at ${isInFirst ? "" : rest.key}`);
    }
    const next = this.advanced(low);
    if (next?.equals(high)) return COMMON;
    return next?.equals(high.plus(ONE)) ? this.own(`parts ${low.key}`) : UNKNOWN;
  }

  /** The value for the next thread, if it cannot be less. */
  private advanced(value: Polynomial): Polynomial | undefined {
    let rises = this.counter.step.isAtLeast(ONE);
    const advance = (part: Polynomial): Polynomial => {
      rises &&= part.terms.every(
        ({ coefficient, atoms }) => coefficient > 0 || atoms.every(this.isInvariant),
      );
      return part.substitute((atom) => {
        const itself = Polynomial.of(atom);
        if (atom.id === this.id.id) return itself.plus(this.counter.step);
        if (this.isInvariant(atom)) return itself;
        const { operator = "", inputs } = atom;
        rises &&= operator === "min" || (operator === "/" && this.isSteady(inputs[1]));
        return rises ? this.atoms.apply(operator, inputs.map(advance)) : itself;
      });
    };
    const next = advance(value);
    return rises ? next : undefined;
  }

  private isShifted(value: Polynomial): boolean {
    return this.isSteady(value.minus(Polynomial.of(this.id)));
  }

  /** `(id + c) % n`, for at most n threads. */
  private rotation({ atom }: Polynomial): string | undefined {
    if (atom?.operator !== "%" || !this.extent) return undefined;
    const [dividend, modulus] = atom.inputs;
    const fits = this.isShifted(dividend) && this.isSteady(modulus) && modulus.isAtLeast(this.extent);
    return fits ? `rotation ${atom.id}` : undefined;
  }

  /** `for (i = id; …; i += n)` or `id + k * n`, for at most n threads. */
  private stride(value: Polynomial): string | undefined {
    const [local, other] = value.atoms.filter((atom) => atom.id !== this.id.id && !this.isInvariant(atom));
    if (!local?.counter || other || !this.extent) return undefined;
    const { slope, rest } = value.split(local);
    const [first, stride] = [slope.times(local.counter.from).plus(rest), slope.times(local.counter.step)];
    const fits = this.isShifted(first) && this.isSteady(stride) && stride.isAtLeast(this.extent);
    return fits ? `stride ${stride.key} from ${first.key}` : undefined;
  }

  /** A remainder or a quotient that gives several threads one index, or a stride that is too short. */
  private folds(value: Polynomial): boolean {
    const { operator, inputs = [], counter } = value.atom ?? {};
    if (counter)
      return (
        this.isShifted(counter.from) && this.extent !== undefined && counter.step.isLessThan(this.extent)
      );
    const divisor = inputs[1]?.constant;
    if (operator === "/")
      return divisor !== undefined && this.isShifted(inputs[0]) && this.counter.step.equals(ONE);
    if (operator !== "%" && operator !== "&") return false;
    const hasLocalLoop = inputs[0].atoms.some(({ id, counter }) => counter && id !== this.id.id);
    const size = this.extent?.constant ?? Number.POSITIVE_INFINITY;
    return divisor !== undefined && (hasLocalLoop || divisor + Number(operator === "&") < size);
  }
}
