// Conditions on the inputs of a run.

import { solveBits } from "../../../abstractions/predicates/smt.js";
import type { Budget, Task } from "../../../cpds/budget.js";
import { getOrAdd, Numbering, sortedSet } from "../../../cpds/collections.js";
import { evaluate } from "../../../cpds/integers/interpreter.js";
import type { Term, Terms } from "../../../cpds/program/terms.js";
import { LimitReached } from "../../../cpds/reason.js";
import { Guesser, type Solution } from "./guesses.js";

/** One run cannot be followed further. Others still can, but there will be no proof. */
export class RunLost extends LimitReached {}

const MAX_DEPTH = 1000;

const keyOf = (conditions: readonly Term[]) => sortedSet(conditions.map(({ id }) => id)).join();

/** Numbers the sets of conditions; 0 is the empty one. */
export class Conditions {
  private readonly sets = new Numbering<readonly Term[]>();
  private readonly solutions = new Map<string, Solution | "unsat" | "unknown">();
  private readonly facts = new Map<Term, { symbols: readonly Term[]; depth: number }>();
  private readonly guesser: Guesser;
  /** By set and then by one more condition. */
  private readonly allowed: Map<Term, boolean>[] = [];
  private readonly extended: Map<Term, number>[] = [];
  private readonly mentioned: ReadonlySet<Term>[] = [];

  constructor(
    private readonly terms: Terms,
    private readonly budget: Budget,
  ) {
    this.sets.numberOf("", []);
    this.guesser = new Guesser((term) => this.symbolsIn(term), budget);
  }

  get(set: number): readonly Term[] {
    return this.sets.values[set];
  }

  numberOf(conditions: readonly Term[]): number {
    const sorted = [...new Set(conditions)].sort((a, b) => a.id - b.id);
    this.budget.charge(5 * sorted.length);
    return this.sets.numberOf(keyOf(sorted), sorted);
  }

  with(set: number, condition: Term): number {
    this.extended[set] ??= new Map();
    return getOrAdd(this.extended[set], condition, () => this.numberOf([...this.get(set), condition]));
  }

  symbolsOfSet(set: number): ReadonlySet<Term> {
    this.mentioned[set] ??= new Set(this.get(set).flatMap((condition) => this.symbolsIn(condition)));
    return this.mentioned[set];
  }

  symbolsIn(term: Term): readonly Term[] {
    return this.factsOf(term).symbols;
  }

  private factsOf(term: Term): { symbols: readonly Term[]; depth: number } {
    let facts = this.facts.get(term);
    if (facts) return facts;
    const below = term.operands.map((operand) => this.factsOf(operand));
    const symbols = term.kind === "variable" ? [term] : [...new Set(below.flatMap((each) => each.symbols))];
    facts = { symbols, depth: 1 + Math.max(0, ...below.map(({ depth }) => depth)) };
    if (facts.depth > MAX_DEPTH)
      throw new RunLost("method", "the search met a value that depends on inputs through too many steps");
    this.budget.charge(10 + symbols.length);
    this.facts.set(term, facts);
    return facts;
  }

  /** The part of a set that bears on these symbols. */
  restricted(set: number, symbols: ReadonlySet<Term>): number {
    for (const symbol of this.symbolsOfSet(set))
      if (!symbols.has(symbol)) return this.numberOf(this.about(symbols, this.get(set)));
    return set;
  }

  /** The conditions that bear on these symbols, directly or through other symbols. */
  about(symbols: Iterable<Term>, conditions: readonly Term[]): Term[] {
    const mentions = new Map<Term, Term[]>();
    for (const condition of conditions) {
      for (const symbol of this.symbolsIn(condition)) {
        getOrAdd(mentions, symbol, () => []).push(condition);
      }
    }
    const [reached, found] = [new Set(symbols), new Set<Term>()];
    for (const symbol of reached) {
      for (const condition of mentions.get(symbol) ?? []) {
        if (!found.has(condition)) for (const other of this.symbolsIn(condition)) reached.add(other);
        found.add(condition);
      }
    }
    this.budget.charge(5 * conditions.length);
    return conditions.filter((condition) => found.has(condition));
  }

  knownToAllow(set: number, condition: Term): boolean | undefined {
    return this.allowed[set]?.get(condition);
  }

  /** Whether a satisfiable set stays so with one more condition. */
  *allows(set: number, condition: Term): Task<boolean> {
    const known = this.get(set);
    const isAllowed =
      known.includes(condition) ||
      (!known.includes(this.terms.not(condition)) &&
        (yield* this.solvePart([...this.about(this.symbolsIn(condition), known), condition])) !== undefined);
    this.allowed[set] ??= new Map();
    this.allowed[set].set(condition, isAllowed);
    return isAllowed;
  }

  /** The term's value in some solution of a satisfiable set. */
  *exampleOf(term: Term, set: number): Task<bigint> {
    const solution = yield* this.solve(this.about(this.symbolsIn(term), this.get(set)));
    return evaluate(term, (variable) => solution?.get(variable) ?? 0n);
  }

  *solve(conditions: readonly Term[]): Task<Solution | undefined> {
    const solution = new Map<number, bigint>();
    for (let rest = conditions; rest.length > 0; ) {
      const part = new Set([rest[0], ...this.about(this.symbolsIn(rest[0]), rest)]);
      const values = yield* this.solvePart([...part]);
      if (!values) return undefined;
      for (const [symbol, value] of values) solution.set(symbol, value);
      rest = rest.filter((condition) => !part.has(condition));
    }
    return solution;
  }

  private *solvePart(conditions: Term[]): Task<Solution | undefined> {
    const key = keyOf(conditions);
    if (!this.solutions.has(key)) this.solutions.set(key, yield* this.solveAnew(conditions));
    const answer = this.solutions.get(key);
    if (answer === "unknown")
      throw new RunLost("method", "the solver could not decide a condition on the program's inputs");
    return answer === "unsat" ? undefined : answer;
  }

  private *solveAnew(conditions: Term[]): Task<Solution | "unsat" | "unknown"> {
    const guessed = yield* this.guesser.solve(conditions);
    if (guessed) return guessed;
    const symbols = [...new Set(conditions.flatMap((condition) => this.symbolsIn(condition)))];
    const answer = yield* solveBits(conditions, symbols, this.budget);
    if (typeof answer === "string") return answer;
    const values = symbols.flatMap((symbol, at) =>
      symbol.kind === "variable" ? [[symbol.variable, answer[at]] as const] : [],
    );
    return this.guesser.remember(new Map(values));
  }
}
