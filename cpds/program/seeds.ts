// Inputs that are functions of a seed, as the results of rand_r are.
import { getOrAdd } from "../collections.js";
import type { Event } from "./events.js";
import type { Interpreter } from "./interpreter.js";
import type { Instruction } from "./program.js";
import type { Guess } from "./values.js";

/** A guess stands for itself, whatever bits the run gives it. */
type Seed = bigint | Guess;

const REASON = "cpds does not know the random numbers after a seed is used again";

export class Seeds {
  private readonly results = new Map<Instruction, Map<Seed, Seed>>();
  /** Guesses from one seed are equal, so the first stands for all. */
  private readonly firsts = new Map<Seed, Seed>();

  /** The seed of the thread's next instruction. */
  next(interpreter: Interpreter, thread: number): Seed | undefined {
    const next = interpreter.threads[thread] && interpreter.nextOf(thread);
    if (!next || !("seed" in next) || !next.seed) return undefined;
    const { guess, bits } = interpreter.evaluate(thread, next.seed);
    return guess ? (this.firsts.get(guess) ?? guess) : bits;
  }

  /** Gives a reason for doubt if the seed has had another result. */
  note(seed: Seed, { instruction, written, site }: Event): Guess | undefined {
    if (!written) return undefined;
    const { guess, bits } = written.value;
    const results = getOrAdd(this.results, instruction, () => new Map<Seed, Seed>());
    const first = getOrAdd(results, seed, () => guess ?? bits);
    if (guess) this.firsts.set(guess, first);
    return guess || first === bits ? undefined : { reason: REASON, site };
  }
}
