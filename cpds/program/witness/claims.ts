// What a stored witness claims about each step, whichever release wrote it.

import { getOrAdd } from "../../collections.js";
import type { Binding, Decision, ThreadStep, ThreadWitness, Value } from "../../thread-witness.js";
import { mainOf } from "../program.js";
import type { Line, ProgramProblem } from "./subject.js";

/** A change, a parameter's value or a read that must happen in a step. They may happen in any order. */
export interface Fact extends Binding {
  readonly step: number;
  readonly id: number;
  readonly isRead: boolean;
  /** It is about something that an earlier release modelled in another way. */
  readonly isOptional: boolean;
}

export interface StepClaim extends Line {
  readonly process: string;
  /** Absent for a claim that follows the steps: the thread goes on unnoticed, as far as the violation needs. */
  readonly procedure?: string;
  readonly facts: readonly Fact[];
  /** By `keyOf`. */
  readonly factsByName: ReadonlyMap<string, readonly Fact[]>;
  /** It comes after the facts, except that a callee's parameters get their values later. */
  readonly action: ThreadStep["action"];
  readonly callee?: string;
  readonly chosen: readonly Value[];
  readonly decisions: readonly Decision[];
  /** Values to try, in this order, for choices that the step does not record. */
  readonly guesses: readonly Value[];
}

/** A nondeterministic value may be stored only after a return or two. */
const STEPS_OF_GUESSES = 4;
const ATOMIC_FUNCTION = /^__VERIFIER_atomic_/;
/** What earlier releases called string literals and compound literals. */
const LITERAL = /^(string\[|literal\b)/;

/** A name from the heap is source text, in which spaces mean nothing. */
export const keyOf = (isRead: boolean, name: string) => `${isRead ? "?" : "!"}${name.replaceAll(" ", "")}`;

const NOTHING = {
  facts: [],
  factsByName: new Map(),
  action: "step",
  chosen: [],
  decisions: [],
  guesses: [],
} as const;

function claimOf(
  { action, moves: [move] }: ThreadStep,
  step: number,
  isOptional: (name: string, step: number) => boolean,
): StepClaim {
  const { changes, enters, reads = [], chosen = [], decisions = [] } = move;
  const written = [...changes, ...(enters?.locals ?? [])];
  const facts = [...written, ...reads].map(({ name, value, meaning }, id) => {
    return {
      name,
      value,
      meaning,
      step,
      id,
      isRead: id >= written.length,
      isOptional: isOptional(name, step),
    };
  });
  const factsByName = new Map<string, Fact[]>();
  for (const fact of facts) getOrAdd(factsByName, keyOf(fact.isRead, fact.name), () => []).push(fact);
  return { ...move, facts, factsByName, action, callee: enters?.procedure, chosen, decisions, guesses: [] };
}

/** For each claim, the same thread's claim before it, and the one after it. */
export function neighboursOf(claims: readonly StepClaim[]) {
  const [previous, following]: (number | undefined)[][] = [[], []];
  const latest = new Map<string, number>();
  for (const [step, { process }] of claims.entries()) {
    const before = latest.get(process);
    previous.push(before);
    if (before !== undefined) following[before] = step;
    latest.set(process, step);
  }
  return { previous, following };
}

/** Where exactly the section of an atomic function begins and ends is up to the lowering. */
function withoutAtomicFunctions(claims: readonly StepClaim[]): StepClaim[] {
  return claims.map((claim, step) => {
    const { action, procedure = "" } = claim;
    const other = action === "atomic_begin" ? claims[step + 1]?.callee : claims[step - 1]?.procedure;
    const isFunctions =
      action.startsWith("atomic") && [procedure, other ?? ""].some((name) => ATOMIC_FUNCTION.test(name));
    return isFunctions ? { ...claim, action: "step" } : claim;
  });
}

/**
 * The first release recorded neither reads nor the results of nondeterministic calls, and no columns. Its `inputs`
 * list those results among other values, so they become guesses, as do the values that the thread goes on to store.
 */
function withGuesses(claims: readonly StepClaim[], steps: readonly ThreadStep[]): StepClaim[] {
  const { following } = neighboursOf(claims);
  return claims.map((claim, step) => {
    const guesses: Value[] = [...(steps[step].moves[0].inputs ?? [])];
    for (
      let next: number | undefined = step, count = 0;
      next !== undefined && count < STEPS_OF_GUESSES;
      count++
    ) {
      for (const { value } of claims[next].facts) guesses.push(value);
      next = following[next];
    }
    return { ...claim, guesses: [...guesses, 0, 1] };
  });
}

export function claimsOf(problem: ProgramProblem, witness: ThreadWitness): StepClaim[] {
  const { steps, threads, waits = [] } = witness;
  const main = mainOf(problem.model);
  const pointers = main.registers.slice(1, main.parameters).map(({ name }) => name);
  // Earlier releases let argv start with any value.
  const isOptional = (name: string, step: number) => LITERAL.test(name) || (!step && pointers.includes(name));
  const claims = withoutAtomicFunctions(steps.map((step, index) => claimOf(step, index, isOptional)));
  const isLeak = problem.property === "reachability" && problem.query.check.kind === "leaks";
  const endings = isLeak
    ? threads.map(({ process }) => ({ process, line: 0, text: "" }))
    : problem.property === "deadlock"
      ? waits
      : [];
  return [
    ...(steps.some(({ moves }) => moves[0].column !== undefined) ? claims : withGuesses(claims, steps)),
    ...endings.map((ending) => ({ ...NOTHING, ...ending, procedure: undefined })),
  ];
}
