// What a stored witness claims about each step, whichever release wrote it.
import type { Binding, ThreadMove, ThreadStep, ThreadWitness, Value } from "../thread-witness.js";

/** One thing that must happen in a step. A step's facts may happen in any order, but its action comes last. */
export interface Fact extends Binding {
  readonly kind: "change" | "argument" | "read" | "chosen" | "action";
}

export interface StepClaim extends Pick<ThreadMove, "process" | "procedure" | "line" | "text"> {
  readonly facts: readonly Fact[];
  /** Values to try, in this order, for nondeterministic calls whose results are not among the facts. */
  readonly guesses: readonly bigint[];
}

/** A nondeterministic value may be stored only after a return or two. */
const STEPS_OF_GUESSES = 4;

export function bitsOf(value: Value): bigint | undefined {
  if (value === "NULL") return 0n;
  return /^-?\d{1,40}$/.test(String(value)) ? BigInt(value) : undefined;
}

function claimOf({ action, moves: [move] }: ThreadStep): StepClaim {
  const { process, procedure, line, text, changes, enters, reads = [], chosen = [] } = move;
  const as = (kind: Fact["kind"], all: readonly Binding[]) => all.map((binding) => ({ ...binding, kind }));
  const results = chosen.map((value) => ({ name: "", value }));
  const facts = [
    ...as("change", changes),
    ...as("argument", enters?.locals ?? []),
    ...as("read", reads),
    ...as("chosen", results),
    ...as("action", action === "step" ? [] : [{ name: action, value: enters?.procedure ?? "" }]),
  ];
  return { process, procedure, line, text, facts, guesses: [] };
}

/**
 * The first release recorded neither reads nor the results of nondeterministic calls, and no columns. Its `inputs`
 * list those results among other values, so they become guesses, as do the values that the thread goes on to store.
 */
function migrated(claims: readonly StepClaim[], steps: readonly ThreadStep[]): StepClaim[] {
  const ahead = new Map<string, StepClaim[]>();
  const withGuesses = (claim: StepClaim, { moves: [{ inputs = [] }] }: ThreadStep) => {
    const next = [claim, ...(ahead.get(claim.process) ?? [])].slice(0, STEPS_OF_GUESSES);
    ahead.set(claim.process, next);
    const stored = next.flatMap(({ facts }) => facts.map(({ value }) => value));
    return { ...claim, guesses: [...inputs, ...stored, 0, 1].flatMap((value) => bitsOf(value) ?? []) };
  };
  return claims
    .toReversed()
    .map((claim, back) => withGuesses(claim, steps[steps.length - 1 - back]))
    .reverse();
}

export function claimsOf({ steps }: ThreadWitness): StepClaim[] {
  const claims = steps.map(claimOf);
  return steps.some(({ moves }) => moves[0].column !== undefined) ? claims : migrated(claims, steps);
}
