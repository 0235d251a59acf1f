// Which truth values some comparisons can have together.
import type { Budget, Task } from "../../cpds/budget.js";
import { getOrAdd } from "../../cpds/collections.js";
import { isComparison } from "../../cpds/program/operators.js";
import { type Term, type Terms, variablesIn } from "../../cpds/program/terms.js";
import { enumerateBits } from "./smt.js";

const MOST_VALUATIONS = 48;
const EFFORT = 1_000_000;

type TruthTable = readonly (readonly boolean[])[];

/** A key that is equal for lists that differ only in their variables' names, as the copies of a thread's code do. */
function shapeOf(conditions: readonly Term[]): string {
  const numbers = new Map<Term, number>();
  const parts: string[] = [];
  const visit = (term: Term): number =>
    getOrAdd(numbers, term, () =>
      parts.push(`${term.kind} ${term.width} ${"value" in term ? term.value : term.operands.map(visit)}`),
    );
  return `${conditions.map(visit)};${parts.join(";")}`;
}

/** If only `x + constant` and constants are compared, the values of x around each boundary give every valuation. */
function turningPoints(conditions: readonly Term[]): bigint[] | undefined {
  if (variablesIn(...conditions).size !== 1 || !conditions.every(({ kind }) => isComparison(kind)))
    return undefined;
  const [offsets, limits] = [new Set([0n]), new Set([0n])];
  for (const side of conditions.flatMap(({ operands }) => operands)) {
    const [x, offset] = side.operands;
    limits.add(1n << BigInt(side.width - 1));
    if (side.kind === "constant") limits.add(side.value);
    else if (side.kind === "add" && x.kind === "variable" && offset.kind === "constant")
      offsets.add(offset.value);
    else if (side.kind !== "variable") return undefined;
  }
  const boundaries = [...limits].flatMap((limit) => [...offsets].map((offset) => limit - offset));
  return [...new Set(boundaries.flatMap((value) => [value - 1n, value, value + 1n]))];
}

export class Valuations {
  private readonly known = new Map<string, TruthTable | undefined>();

  constructor(
    private readonly terms: Terms,
    private readonly budget: Budget,
  ) {}

  /** All of them, unless they are too many or too hard to find. */
  *of(conditions: readonly Term[]): Task<TruthTable | undefined> {
    const key = shapeOf(conditions);
    if (!this.known.has(key)) this.known.set(key, yield* this.enumerate(conditions));
    return this.known.get(key);
  }

  private *enumerate(conditions: readonly Term[]): Task<TruthTable | undefined> {
    const { terms, budget } = this;
    if (conditions.length === 1 && conditions[0].kind === "variable") return [[false], [true]];
    const points = turningPoints(conditions);
    if (!points) {
      const rows = yield* enumerateBits(conditions, MOST_VALUATIONS, EFFORT, budget);
      return rows?.map((row) => row.map(Boolean));
    }
    const { width } = conditions[0].operands[0];
    const rows = new Map<string, boolean[]>();
    for (const point of points) {
      const value = terms.constant(point, width);
      const row = conditions.map((condition) => terms.substitute(condition, () => value) === terms.true);
      rows.set(row.join(), row);
      if (budget.spend(20 * row.length)) yield;
    }
    return [...rows.values()];
  }
}
