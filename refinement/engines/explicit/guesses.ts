// Solves easy conditions by trying values, since z3 takes long to start and some milliseconds for each question.
import type { Budget, Task } from "../../../cpds/budget.js";
import { getOrAdd } from "../../../cpds/collections.js";
import { evaluate } from "../../../cpds/integers/interpreter.js";
import { isComparison } from "../../../cpds/program/operators.js";
import { subtermsOf, type Term } from "../../../cpds/program/terms.js";

/** Values of symbols, by the number of their variable. */
export type Solution = ReadonlyMap<number, bigint>;
type Unknown = Term & { kind: "variable" };

/** So many tries may show that there is no solution. Fewer are spent where they cannot. */
const MOST_TRIES = 1024;
const MOST_TRIES_IN_HOPE = 128;
const SMALL = Array.from({ length: 16 }, (_, value) => BigInt(value));

const gcd = (a: number, b: number): number => (b === 0 ? a : gcd(b, a % b));

/** After how many values of its first operand a remainder or a mask repeats, short of where that wraps or changes sign. */
function periodOf({ kind, operands: [, second] }: Term): number {
  if (second?.kind !== "constant" || second.value >= Math.min(MOST_TRIES, 2 ** (second.width - 1)))
    return Infinity;
  if (kind === "and") return 2 ** second.value.toString(2).length;
  return (kind === "urem" || kind === "srem") && second.value > 0n ? Number(second.value) : Infinity;
}

/**
 * Where the outcome of a comparison with a constant can change. Between two borders, values of the symbol that are a
 * period apart act alike, so the period is 1 if the symbol is only compared.
 */
function bordersOf(symbol: Term, subterms: readonly Term[]): { borders: bigint[]; period: number } {
  const offsets = new Map([[symbol, 0n]]);
  for (const term of subterms) {
    const [first, second] = term.operands;
    if (term.kind === "add" && first === symbol && second.kind === "constant")
      offsets.set(term, second.value);
  }
  // The symbol plus a constant wraps at these.
  const borders = [...offsets.values()].flatMap((offset) => [
    -offset,
    (1n << BigInt(symbol.width - 1)) - offset,
  ]);
  let period = 1;
  for (const term of subterms) {
    const offset = term.operands.map((operand) => offsets.get(operand)).find((each) => each !== undefined);
    if (offset === undefined || offsets.has(term)) continue;
    const limit = term.operands.find((operand) => operand.kind === "constant");
    if (limit && isComparison(term.kind)) borders.push(limit.value - offset, limit.value - offset + 1n);
    else {
      const own = periodOf(term);
      period = own * period > MOST_TRIES ** 2 ? Infinity : (own * period) / gcd(own, period);
    }
  }
  return { borders: wrapped(borders, symbol), period };
}

const wrapped = (values: readonly bigint[], { width }: Term) => [
  ...new Set(values.map((value) => BigInt.asUintN(width, value))),
];

export class Guesser {
  /** The values of the latest solutions, which often fit the next question too. */
  private readonly recent = new Map<number, bigint>();
  private readonly limits = new Map<Term, boolean>();

  constructor(
    private readonly symbolsIn: (term: Term) => readonly Term[],
    private readonly budget: Budget,
  ) {}

  remember(solution: Solution): Solution {
    for (const [variable, value] of solution) this.recent.set(variable, value);
    return solution;
  }

  /** Undefined if trying does not tell. The last condition is the likeliest to fail. */
  *solve(conditions: readonly Term[]): Task<Solution | "unsat" | undefined> {
    const subterms = [...subtermsOf(conditions)];
    const symbols = subterms.filter((term) => term.kind === "variable");
    const ordered = conditions.toReversed();
    const fits = (solution: Solution) => this.hold(ordered, (variable) => solution.get(variable) ?? 0n);
    const choices = symbols.map((symbol) => this.valuesFor(symbol, conditions, subterms));
    const count = choices.reduce((product, { values }) => product * values.length, 1);
    if (choices.some(({ values, isComplete }) => isComplete && values.length === 0)) return "unsat";
    const isComplete = count <= MOST_TRIES && choices.every((choice) => choice.isComplete);

    if (symbols.length > 1) {
      const known = new Map(symbols.map(({ variable }) => [variable, this.recent.get(variable) ?? 0n]));
      if (fits(known)) return known;
      const changing = this.symbolsIn(ordered[0]);
      const moved = symbols.filter((symbol) => changing.includes(symbol));
      const near = moved.flatMap(({ variable }) =>
        [0n, 1n, -1n].map((by) => (known.get(variable) ?? 0n) + by),
      );
      const tries = symbols.flatMap((symbol, at) =>
        changing.includes(symbol)
          ? wrapped([...near, ...choices[at].values], symbol)
              .slice(0, 32)
              .map((value) => [symbol.variable, value] as const)
          : [],
      );
      for (const [variable, value] of tries.slice(0, MOST_TRIES_IN_HOPE)) {
        const solution = new Map(known).set(variable, value);
        if (fits(solution)) return this.remember(solution);
        if (this.budget.spend(symbols.length)) yield;
      }
    }
    for (let guess = 0; guess < Math.min(count, isComplete ? MOST_TRIES : MOST_TRIES_IN_HOPE); guess++) {
      let digits = guess;
      const solution = new Map<number, bigint>();
      for (const [at, { values }] of choices.entries()) {
        solution.set(symbols[at].variable, values[digits % values.length]);
        digits = Math.floor(digits / values.length);
      }
      if (fits(solution)) return this.remember(solution);
      if (this.budget.spend(symbols.length)) yield;
    }
    return isComplete ? "unsat" : undefined;
  }

  private hold(conditions: readonly Term[], lookUp: (variable: number) => bigint): boolean {
    const done = new Map<Term, bigint>();
    const hold = conditions.every((condition) => evaluate(condition, lookUp, done));
    this.budget.charge(10 + 3 * done.size);
    return hold;
  }

  /** Whether the condition only compares this symbol with constants. */
  private isLimitOn(symbol: Term, condition: Term): boolean {
    const symbols = this.symbolsIn(condition);
    if (symbols.length !== 1 || symbols[0] !== symbol) return false;
    return getOrAdd(
      this.limits,
      condition,
      () => bordersOf(symbol, [...subtermsOf([condition])]).period === 1,
    );
  }

  /** They are complete if every other value acts like one of them, or breaks a limit. */
  private valuesFor(symbol: Unknown, conditions: readonly Term[], subterms: readonly Term[]) {
    const limits = conditions.filter((condition) => this.isLimitOn(symbol, condition));
    const isAllowed = (value: bigint) => this.hold(limits, () => value);
    const { borders, period } = bordersOf(symbol, subterms);
    // A condition of one bit may be the symbol itself.
    const hopeful = wrapped([...borders, 1n, ...borders.map((border) => border - 1n)], symbol);
    if (period === 1) return { values: hopeful.filter(isAllowed), isComplete: true };

    const starts = wrapped([...borders, 1n], symbol).sort((a, b) => (a < b ? -1 : 1));
    const ranges = starts
      .map((start, at) => ({ start, length: Number((starts[at + 1] ?? 1n << BigInt(symbol.width)) - start) }))
      .filter(({ start }) => isAllowed(start))
      .map(({ start, length }) => ({ start, length: Math.min(length, period) }));
    if (ranges.reduce((sum, { length }) => sum + length, 0) <= MOST_TRIES) {
      const values = ranges.flatMap(({ start, length }) =>
        Array.from({ length }, (_, at) => start + BigInt(at)),
      );
      return { values, isComplete: true };
    }
    const constants = subterms.flatMap((term) =>
      term.kind === "constant" ? [term.value, term.value + 1n, term.value - 1n] : [],
    );
    const values = wrapped([...SMALL, ...hopeful, ...constants], symbol).slice(0, MOST_TRIES_IN_HOPE);
    return { values: values.filter(isAllowed), isComplete: false };
  }
}
