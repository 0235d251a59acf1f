// The refinement loop (Kidd 2009, algorithm 4.2): intersect, look at a shortest word, raise bounds.
import { type Abstraction, MAX_EAGER_STATES } from "../abstractions/abstraction.js";
import type { Automaton } from "../abstractions/automaton.js";
import { reduce } from "../abstractions/reduce.js";
import { reversed } from "../abstractions/reverse.js";
import { LimitReached, type Task } from "../cpds/budget.js";
import type { Machine } from "../cpds/machine.js";
import { type Network, project, type Rendezvous } from "../cpds/network.js";
import type { Witness } from "../cpds/witness.js";
import { Product } from "./intersection/product.js";
import { shortestWord } from "./intersection/shortest-word.js";
import type { Policy, Standing } from "./policies.js";
import { tryWord, witnessOf } from "./realise.js";
import type { Search } from "./search.js";

export interface Method {
  readonly abstraction: Abstraction;
  readonly policy: Policy;
  /** Look at no word that the bounds do not vouch for, as the published procedures do. */
  readonly published: boolean;
  readonly maxBound: number;
}

export type Finding =
  | { readonly verdict: "reachable"; readonly method: string; readonly witness: Witness }
  | { readonly verdict: "unreachable"; readonly method: string };

export class RefinementLoop {
  /** null for a process that is used exactly. */
  private readonly bounds: (number | null)[];
  private readonly automata: Automaton[] = [];
  private readonly builtAt: (number | null)[] = [];

  constructor(
    private readonly network: Network,
    private readonly method: Method,
    private readonly search: Search,
  ) {
    this.bounds = network.components.map(({ machine }) => (machine.stepsOnly ? null : 1));
  }

  *run(): Task<Finding> {
    const { network, search } = this;
    const method = this.method.abstraction.name;
    for (;;) {
      yield* this.abstract();
      const word = yield* this.intersect();
      search.record({
        method,
        bounds: Object.fromEntries(
          network.components.map(({ process }, index) => [process.name, this.bounds[index]]),
        ),
        candidate: word?.map(({ action }) => network.model.actions[action].name) ?? null,
      });
      if (!word) return { verdict: "unreachable", method };

      let standings = this.standingsBy(word);
      const vouchedFor = !standings.some(({ blamed }) => blamed);
      if (vouchedFor || !this.method.published) {
        const trials = yield* tryWord(network, word, search.budget);
        const witness = witnessOf(network, word, trials, search.budget);
        if (witness) return { verdict: "reachable", method, witness };
        if (vouchedFor) throw new Error("a word that every abstraction holds exactly has no run");
        const rejecting = trials.some(({ goals }) => goals === 0);
        standings = standings.map((standing) => ({
          ...standing,
          blamed: standing.blamed && (!rejecting || trials[standing.process].goals === 0),
        }));
      }
      this.raise(standings);
    }
  }

  /** Rebuilds the automata whose bound has moved, once for all processes that share a machine. */
  private *abstract(): Task<void> {
    const { abstraction } = this.method;
    const built = new Map<Machine, Map<number | null, Automaton>>();
    for (const [index, { machine, process }] of this.network.components.entries()) {
      const bound = this.bounds[index];
      if (this.builtAt[index] === bound) continue;
      const automaton =
        built.get(machine)?.get(bound) ??
        (yield* bound === null ? this.exactAutomaton(machine) : abstraction.build(machine, bound));
      built.set(machine, (built.get(machine) ?? new Map()).set(bound, automaton));
      this.automata[index] = automaton;
      this.builtAt[index] = bound;
      this.search.emit({
        type: "abstraction",
        method: abstraction.name,
        process: process.name,
        bound,
        states: automaton.size,
      });
    }
  }

  private *intersect(): Task<Rendezvous[] | null> {
    if (this.automata.some((automaton) => automaton.acceptsNothing)) return null;
    const watchers = this.method.abstraction.watchesOthers ? this.bounded : [];
    const product = new Product(this.network, this.automata, watchers, this.search.budget);
    const word = yield* shortestWord(product, this.search);
    return word && this.method.abstraction.readsBackwards ? word.reverse() : word;
  }

  private *exactAutomaton(machine: Machine): Task<Automaton> {
    const { budget } = this.search;
    const forwards = yield* this.search.exactAutomaton(machine);
    if (!this.method.abstraction.readsBackwards) return forwards;
    return yield* reduce(yield* reversed(forwards, budget), MAX_EAGER_STATES, budget);
  }

  private get bounded(): number[] {
    return [...this.bounds.keys()].filter((process) => this.bounds[process] !== null);
  }

  private standingsBy(word: readonly Rendezvous[]): (Standing & { process: number })[] {
    const { abstraction } = this.method;
    return this.bounded.map((process) => {
      const bound = this.bounds[process] as number;
      const { length } = abstraction.watchesOthers ? word : project(this.network, process, word);
      return { process, bound, length, blamed: !abstraction.isExactOn(length, bound) };
    });
  }

  private raise(standings: readonly (Standing & { process: number })[]): void {
    const { policy, maxBound } = this.method;
    const next = policy(standings).map((bound) => Math.min(bound, maxBound));
    if (standings.every(({ bound }, index) => next[index] === bound)) {
      throw new LimitReached(
        "bound",
        `no verdict up to bound ${maxBound}; raise --max-bound or try another --abstraction`,
      );
    }
    for (const [index, { process }] of standings.entries()) this.bounds[process] = next[index];
  }
}
