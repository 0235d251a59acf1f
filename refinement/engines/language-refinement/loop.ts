// The refinement loop (Kidd 2009, algorithm 4.2): intersect, look at a shortest word, raise bounds.

import type { Automaton } from "../../../abstractions/languages/automaton.js";
import { type Task, within } from "../../../cpds/budget.js";
import type { Machine } from "../../../cpds/pushdown/machine.js";
import {
  hasConditions,
  type Network,
  nameOf,
  project,
  type Rendezvous,
} from "../../../cpds/pushdown/network.js";
import { boundReached, change, LimitReached } from "../../../cpds/reason.js";
import { automataProof } from "../../certificates/write.js";
import type { Context } from "../../context.js";
import type { Phase } from "../../events.js";
import { shortestPath } from "../../search/breadth-first.js";
import { Quotient, wordOf } from "../../search/symmetry/quotient.js";
import { NO_SYMMETRY, Symmetry } from "../../search/symmetry/symmetry.js";
import { type VerifiedSwap, verifySwap } from "../../search/symmetry/verify.js";
import type { LeftOut, Verdict } from "../../verdict.js";
import { Approximation } from "./approximation.js";
import { guessedPart } from "./exact-part.js";
import { Product } from "./intersection/product.js";
import { shortestWordWithStack, universalAutomaton } from "./intersection/pushdown.js";
import type { Method } from "./method.js";
import type { ProcessStatus } from "./policies.js";
import { type Trial, tryWord, witnessOf } from "./realise.js";

/** With more swaps than this to verify on third processes, a short search without symmetry comes first. */
const MANY_SWAPS = 64;
const SWAPS_PER_SLICE = 8;

export class RefinementLoop {
  /** By process; the pushdown process has none. */
  private readonly approximations = new Map<number, Approximation>();
  private readonly reported: Automaton[] = [];
  /** In the latest intersection. */
  private leftOut: LeftOut | undefined;

  constructor(
    private readonly network: Network,
    private readonly method: Method,
    private readonly context: Context,
  ) {}

  run(): Task<Verdict<"pushdown">> {
    return this.context.attempt(this.attempt, "abstracting", this.rounds());
  }

  private get attempt(): string {
    const { name, pushdown, excludes } = this.method;
    if (pushdown !== undefined) return `${name} ${this.network.components[pushdown].process.name}`;
    return excludes === "always" ? `${name}, excluding` : name;
  }

  /** Whether the intersection reads words from the end. */
  private get backwards(): boolean {
    return this.method.abstraction.readsBackwards && !hasConditions(this.network);
  }

  private enter(phase: Phase): void {
    this.context.phases.set(this.attempt, phase);
  }

  private *rounds(): Task<Verdict<"pushdown">> {
    const { network, context } = this;
    const { name, abstraction, published, pushdown, givesUp } = this.method;
    yield* this.start();
    if (this.method.isSecondary && this.bounded.length === 0)
      throw new LimitReached("method", "there is nothing to abstract");
    for (;;) {
      const automata = this.currentAutomata();
      this.enter("intersecting");
      const watchers = abstraction.watchesOthers ? this.bounded : [];
      const hopeless = automata.some((automaton) => automaton.acceptsNothing);
      const { word, symmetry } = hopeless
        ? { word: null, symmetry: NO_SYMMETRY }
        : yield* this.findWord(automata, watchers);
      this.record(word);
      if (!word) {
        const [{ backwards, leftOut }, swaps] = [this, symmetry.swaps.flat()];
        const proof = () => automataProof(network, { automata, watchers, pushdown, backwards, swaps });
        return { kind: "holds", method: name, proof, ...(leftOut && !hopeless && { leftOut }) };
      }

      const suspects = this.bounded.filter(
        (process) => !abstraction.isExactOn?.(this.lengthOf(word, process), this.boundOf(process)),
      );
      let blamed = suspects;
      let trials: Trial[] = [];
      if (blamed.length === 0 || !published || !abstraction.isExactOn) {
        this.enter("replaying");
        trials = yield* tryWord(network, word, context.budget);
        const witness = witnessOf(network, word, trials, context.budget);
        if (witness) return { kind: "violated", method: name, run: witness };
        blamed = yield* this.culprits(blamed, trials);
      }
      if (givesUp && word.length > givesUp.length) return { kind: "unknown", reason: givesUp.reason };
      this.reportSpurious(word, abstraction.kept ? suspects : blamed, blamed, trials);
      this.enter("refining");
      yield* this.refine(word, blamed, trials);
    }
  }

  private *start(): Task<void> {
    const byMachine = new Map<Machine, Approximation>();
    for (const [process, { machine }] of this.network.components.entries()) {
      if (process === this.method.pushdown) continue;
      const first =
        byMachine.get(machine) ??
        (yield* Approximation.first(machine, this.method, this.backwards, this.context));
      byMachine.set(machine, first);
      // Alike processes stay interchangeable only if they are refined together.
      this.approximations.set(process, this.method.published ? first.copy() : first);
    }
  }

  private get bounded(): number[] {
    return [...this.approximations].filter(([, { bound }]) => bound !== null).map(([process]) => process);
  }

  private approximationOf(process: number): Approximation {
    return this.approximations.get(process) as Approximation;
  }

  private boundOf(process: number): number {
    return this.approximationOf(process).bound as number;
  }

  private lengthOf(word: readonly Rendezvous[], process: number): number {
    return (this.method.abstraction.watchesOthers ? word : project(process, word)).length;
  }

  private currentAutomata(): Automaton[] {
    return this.network.components.map(({ machine, process }, index) => {
      if (index === this.method.pushdown) return universalAutomaton(machine);
      const { automaton, bound } = this.approximationOf(index);
      if (this.reported[index] !== automaton) {
        this.reported[index] = automaton;
        this.context.emit({
          type: "abstraction",
          method: this.method.name,
          attempt: this.attempt,
          process: process.name,
          bound,
          states: automaton.size,
        });
      }
      return automaton;
    });
  }

  private *findWord(
    automata: readonly Automaton[],
    watchers: readonly number[],
  ): Task<{ word: Rendezvous[] | null; symmetry: Symmetry }> {
    const { network, context } = this;
    const { families, pushdown } = this.method;
    const intersect = (symmetry: Symmetry) => this.intersect(automata, watchers, symmetry);
    const costly = families.flat().filter(({ letters }) => letters.size > 0).length;
    if (costly > MANY_SWAPS) {
      const word = yield* within(costly / SWAPS_PER_SLICE, intersect(NO_SYMMETRY));
      if (word !== undefined) return { word, symmetry: NO_SYMMETRY };
    }
    const rows: VerifiedSwap[][] = [];
    for (const family of families) {
      rows.push([]);
      for (const swap of family) {
        const verified = yield* verifySwap(swap, network, automata, pushdown, context.budget);
        if (verified) rows[rows.length - 1].push(verified);
        else rows.push([]);
      }
    }
    const symmetry = new Symmetry(
      rows.filter(({ length }) => length > 0),
      automata.length,
    );
    return { word: yield* intersect(symmetry), symmetry };
  }

  private *intersect(
    automata: readonly Automaton[],
    watchers: readonly number[],
    symmetry: Symmetry,
  ): Task<Rendezvous[] | null> {
    const { network, context, method } = this;
    const product = new Product(network, automata, watchers, context.budget, method.pushdown);
    const quotient = new Quotient(product, symmetry);
    let word: Rendezvous[] | null;
    if (method.pushdown === undefined) {
      const path = yield* shortestPath(quotient, { isTarget: () => product.accepts() }, context);
      word = path && (this.backwards ? wordOf(path).reverse() : wordOf(path));
    } else word = yield* shortestWordWithStack(product, quotient, method.pushdown, context);
    this.leftOut = product.leftOut && {
      ...product.leftOut,
      isDoubtful: this.bounded.length > 0 || method.pushdown !== undefined,
    };
    return word;
  }

  private record(word: readonly Rendezvous[] | null): void {
    const { components } = this.network;
    const bounds = Object.fromEntries(
      components.map(({ process }, index) => [process.name, this.approximations.get(index)?.bound ?? null]),
    );
    const candidate = word?.map((rendezvous) => nameOf(this.network, rendezvous)) ?? null;
    this.context.record({ method: this.method.name, bounds, candidate }, this.attempt);
  }

  private reportSpurious(
    word: readonly Rendezvous[],
    inexact: readonly number[],
    blamed: readonly number[],
    trials: readonly Trial[],
  ): void {
    const { network, attempt } = this;
    const suspects = inexact.map((process) => ({
      process,
      bound: this.boundOf(process),
      followed: trials[process]?.followed,
    }));
    this.context.emit({
      type: "spurious",
      attempt,
      blamed: blamed.map((process) => network.components[process].process.name),
      guessed: guessedPart(word, this.method.abstraction, suspects),
    });
  }

  /** The processes that cannot produce their part, or else those whose automaton claims a goal that they miss. */
  private *culprits(suspects: readonly number[], trials: readonly Trial[]): Task<number[]> {
    const culprits = suspects.filter((process) => trials[process].goals === 0);
    for (const process of culprits.length > 0 ? [] : suspects) {
      const { letters, goals } = trials[process];
      const claimed = this.method.excludes
        ? yield* this.approximationOf(process).automaton.goalsAfter(letters)
        : -1;
      if (claimed & ~goals) culprits.push(process);
    }
    if (culprits.length === 0) throw new Error("a word that every abstraction holds exactly has no run");
    return culprits;
  }

  private *refine(
    word: readonly Rendezvous[],
    blamed: readonly number[],
    trials: readonly Trial[],
  ): Task<void> {
    const { excludes } = this.method;
    if (excludes !== "always") yield* this.raiseBounds(word, new Set(blamed));
    for (const process of excludes ? blamed : []) {
      yield* this.approximationOf(process).exclude(trials[process].letters, trials[process].goals);
    }
  }

  private *raiseBounds(word: readonly Rendezvous[], blamed: ReadonlySet<number>): Task<void> {
    const { policy, maxBound } = this.method;
    const { bounded } = this;
    const statuses = bounded.map(
      (process): ProcessStatus => ({
        bound: this.boundOf(process),
        length: this.lengthOf(word, process),
        blamed: blamed.has(process),
        states: this.approximationOf(process).automaton.size,
      }),
    );
    const raised = new Map<Approximation, number>();
    policy(statuses).forEach((wanted, index) => {
      const approximation = this.approximationOf(bounded[index]);
      const bound = Math.min(wanted, maxBound);
      if (bound > (raised.get(approximation) ?? statuses[index].bound)) raised.set(approximation, bound);
    });
    if (raised.size === 0) throw boundReached(maxBound, change("abstraction"));
    for (const [approximation, bound] of raised) yield* approximation.raiseTo(bound);
  }
}
