// The choices of one transaction, and the conditions that they put on the symbols. A transaction is run once for each
// list of choices, from its start, so nothing has to be copied where it forks.
import type { Task } from "../../../cpds/budget.js";
import type { Term } from "../../../cpds/program/terms.js";
import { RunLost } from "./conditions.js";
import type { Model } from "./model.js";
import { type State, visitThread } from "./states.js";
import type { References } from "./values.js";

/** What a transaction did, as far as a run needs it. Threads are known by their handles. */
export type Entry =
  | { readonly kind: "condition"; readonly condition: Term }
  /** From here on, the symbol stands for another value. */
  | { readonly kind: "renewal"; readonly symbol: Term }
  | MoveEntry;

export interface MoveEntry {
  readonly kind: "move";
  readonly thread: number;
  input?: Term;
  /** The new object, which needs an address only if the run depends on it. */
  made?: number;
  isSpawn?: boolean;
  wakes?: number;
}

/** Thrown where a transaction needs z3. It can be run again once `rest` is done. */
export class Unsolved {
  constructor(readonly rest: Task<unknown>) {}
}

function* resumed(waitsFor: Promise<unknown>, task: Task<unknown>): Task<void> {
  yield waitsFor;
  try {
    yield* task;
  } catch (error) {
    // The solver's failure is remembered too, and ends the transaction in its next attempt.
    if (!(error instanceof RunLost)) throw error;
  }
}

/** For a task whose result is remembered. Throws Unsolved. */
function atOnce<T>(task: Task<T>): T {
  for (;;) {
    const next = task.next();
    if (next.done) return next.value;
    if (next.value) throw new Unsolved(resumed(next.value, task));
  }
}

export class Path {
  /** The number of the set of conditions. */
  set: number;
  readonly choices: number[] = [];
  /** The lists of choices that lead elsewhere, from the end of the script on. */
  readonly alternatives: number[][] = [];
  /** How many conditions have been looked at. */
  questions = 0;
  private used: Set<Term> | undefined;

  constructor(
    private readonly model: Model,
    private readonly state: State,
    private readonly script: readonly number[],
    readonly log?: Entry[],
  ) {
    this.set = state.path;
  }

  /** One of so many ways, from 0. */
  choose(count: number): number {
    if (count === 1) return 0;
    const { choices, script } = this;
    if (choices.length >= script.length)
      for (let other = count - 1; other > 0; other--) this.alternatives.push([...choices, other]);
    return choices[choices.push(script[choices.length] ?? 0) - 1];
  }

  allows(condition: Term): boolean {
    if (condition.kind === "constant") return condition.value === 1n;
    const { conditions } = this.model;
    this.questions++;
    return conditions.knownToAllow(this.set, condition) ?? atOnce(conditions.allows(this.set, condition));
  }

  /** The condition must be allowed. */
  add(condition: Term): void {
    if (condition.kind === "constant") return;
    this.set = this.model.conditions.with(this.set, condition);
    this.log?.push({ kind: "condition", condition });
  }

  /** Forks if the condition can both hold and fail. */
  decide(condition: Term): boolean {
    const opposite = this.model.terms.not(condition);
    if (!this.allows(condition)) return false;
    if (!this.allows(opposite)) return true;
    const holds = this.choose(2) === 1;
    this.add(holds ? condition : opposite);
    return holds;
  }

  /** A value that the term can have, and a small one if possible. */
  exampleOf(term: Term): bigint {
    const { terms, conditions } = this.model;
    const limits = [16, 1024].map((limit) => terms.apply("ult", term, terms.constant(limit, term.width)));
    const small = limits.find((limit) => this.allows(limit));
    return atOnce(conditions.exampleOf(term, small ? conditions.with(this.set, small) : this.set));
  }

  /** The first free symbol of that name, so that a loop that reads inputs comes back to the same state. */
  fresh(name: string, width: number): Term {
    const used = this.symbolsInUse();
    let symbol: Term;
    let generation = 0;
    do symbol = this.model.symbol(`${name} ${generation++}`, width);
    while (used.has(symbol));
    this.model.budget.charge(10 * generation);
    used.add(symbol);
    this.log?.push({ kind: "renewal", symbol });
    return symbol;
  }

  private symbolsInUse(): Set<Term> {
    if (this.used) return this.used;
    const { conditions } = this.model;
    const { path, threads, groups } = this.state;
    const used = new Set(conditions.symbolsOfSet(path));
    const add = ({ symbols }: References) => {
      for (const symbol of symbols) used.add(symbol);
    };
    for (const thread of threads) visitThread(thread, add);
    for (const { references } of groups) add(references);
    this.used = used;
    return used;
  }
}
