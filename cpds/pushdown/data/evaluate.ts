// What a step does to the variables, as plainly as it can be said. The search compiles its own.
import { combinations } from "../../collections.js";
import { isSender, type RuleData } from "../model.js";
import {
  countOf,
  type Expression,
  elementName,
  type Interval,
  membersOf,
  modulo,
  operate,
  type Reference,
  referencesIn,
  shifts,
  sizeOf,
  slotAt,
  slotsOf,
  type Variable,
} from "./expression.js";

/** By slot. */
export type Values = ArrayLike<number>;

/** Why a step is not taken, as in "served would be 3, outside 0..2". It is thrown, but is no fault. */
export class OutOfRange {
  /** Among the participants of the step. */
  participant = 0;

  constructor(readonly message: string) {}
}

/** Gives what the function throws if it goes out of range. */
export function attempt<T>(compute: () => T): T | OutOfRange {
  try {
    return compute();
  } catch (error) {
    if (error instanceof OutOfRange) return error;
    throw error;
  }
}

/** Throws OutOfRange. */
export function evaluate(expression: Expression, values: Values): number {
  if (typeof expression === "number") return expression;
  if (expression.kind === "variable") return values[slotOf(expression, values)];
  if (expression.kind === "conditional")
    return evaluate(evaluate(expression.test, values) ? expression.ifTrue : expression.ifFalse, values);
  const { operator } = expression;
  const left = evaluate(expression.left, values);
  if (operator === "&&" && left === 0) return 0;
  if (operator === "||" && left !== 0) return 1;
  const right = evaluate(expression.right, values);
  const result = operate(operator, left, right);
  if (result !== undefined) return result;
  throw new OutOfRange(shifts(operator) ? `it would shift by ${right}` : "it would divide by zero");
}

function slotOf({ variable, indices }: Reference, values: Values): number {
  const numbers = indices.map((index) => evaluate(index, values));
  const slot = slotAt(variable, numbers);
  if (slot !== undefined) return slot;
  const bounds = variable.dimensions.map(({ low, high }) => `[${low}..${high}]`).join("");
  throw new OutOfRange(`${variable.name}[${numbers.join("][")}] is outside ${variable.name}${bounds}`);
}

function store(variable: Variable, slot: number, value: number, values: number[]): void {
  const { low, high, wraps } = variable;
  if (!wraps && (value < low || value > high))
    throw new OutOfRange(`${elementName(variable, slot)} would be ${value}, outside ${low}..${high}`);
  values[slot] = low + modulo(modulo(value, sizeOf(variable)) - low, sizeOf(variable));
}

/** Only a false guard keeps a rule out of a step. One that fails makes the whole step fail. */
export const isEnabled = (data: RuleData | undefined, values: Values) =>
  !data || attempt(() => evaluate(data.guard, values)) !== 0;

export const holds = (condition: Expression, values: Values) =>
  attempt(() => evaluate(condition, values) !== 0) === true;

/** The ways to give values to the slots that the expressions may read. Each reuses the array of the one before. */
export function valuationsOf(
  expressions: readonly Expression[],
  valuesOf = (variable: Variable): Interval => variable,
) {
  const places = expressions.flatMap((one) => referencesIn(one));
  const read = new Map(
    places.flatMap((place) => slotsOf(place).map((slot) => [slot, valuesOf(place.variable)])),
  );
  function* all(): Generator<Values> {
    const [slots, values] = [[...read.keys()], [] as number[]];
    for (const choice of combinations([...read.values()].map(membersOf))) {
      for (const [at, slot] of slots.entries()) values[slot] = choice[at];
      yield values;
    }
  }
  return { count: countOf([...read.values()]), all: all() };
}

export interface Participant {
  readonly process: number;
  readonly role: string;
  readonly data?: RuleData;
}

/** The values after a step of enabled rules, and those that were sent. */
export function execute(
  participants: readonly Participant[],
  before: Values,
  receiversFirst = false,
): { after: number[]; sent: number[] } | OutOfRange {
  const after = Array.from(before);
  const ranks = participants.map(({ process, role }) =>
    receiversFirst && isSender(role) ? Infinity : process,
  );
  const order = [...participants.keys()].sort((a, b) => ranks[a] - ranks[b]);
  const sent: number[] = [];
  let current = 0;
  const inTurn = (act: (data: RuleData) => void) => {
    for (current of order) {
      const { data } = participants[current];
      if (data) act(data);
    }
  };
  const failure = attempt(() => {
    inTurn(({ guard }) => evaluate(guard, before));
    inTurn(({ sends }) => sent.push(...sends.map((value) => evaluate(value, before))));
    inTurn(({ receives }) => {
      for (const [at, place] of receives.entries())
        store(place.variable, slotOf(place, before), sent[at], after);
    });
    inTurn(({ assignments }) => {
      for (const { place, value } of assignments)
        store(place.variable, slotOf(place, after), evaluate(value, after), after);
    });
  });
  return failure ? Object.assign(failure, { participant: current }) : { after, sent };
}
