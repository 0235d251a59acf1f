// The synchronous product of the claims' automata. They read the letters of the process that has no automaton, if there is one.
import type { Budget } from "../../../cpds/budget.js";
import { combinations, getOrAdd, Numbering } from "../../../cpds/collections.js";
import { holds, OutOfRange, type Values } from "../../../cpds/pushdown/data/evaluate.js";
import { labelName } from "../../../cpds/pushdown/labels.js";
import { initialValues } from "../../../cpds/pushdown/model.js";
import { type Claim, goalsAt } from "./claims.js";
import { SILENT, type System } from "./components.js";
import type { Acceptor, Move } from "./derive.js";
import type { Grammar } from "./grammar.js";
import { type Group, Steps } from "./steps.js";
import { effect, normalise, type Symmetry, type Tuple, twinsOf } from "./symmetries.js";

/** A way for one process to take part in a step. The letter of a watcher is SILENT. */
interface Option {
  readonly component: number;
  readonly letter: number;
  readonly target: number;
}

interface Mover {
  readonly options: readonly Option[];
  chosen: number;
  /** A later mover whose choice this one does not exceed. */
  ceiling?: Mover;
}

const MOST_ARGUMENTS = 2 ** 15;
const NO_VALUES: Values = [];

/**
 * A tuple has the state of each automaton. The process without one has 0, or 1 + the ending that it has marked. Then
 * come the variables, less their least values, and last a 1 if the run has had the last step that the query asks for.
 */
export class Product implements Acceptor {
  readonly start: number;
  private readonly keys = new Numbering<string>();
  private readonly current: Tuple;
  private readonly next: Tuple;
  /** Views of the two tuples as character codes, from which a tuple's key is made. */
  private readonly currentCodes: Uint16Array;
  private readonly nextCodes: Uint16Array;
  private readonly exact: number;
  private readonly watchers: readonly number[];
  private readonly steps: Steps;
  private readonly twins: ReadonlyMap<number, Symmetry>;
  /** By process: for each of its "stuck" letters, the letters that it offers. */
  private readonly offers: readonly ReadonlyMap<number, ReadonlySet<number | undefined>>[];
  private readonly known = new Map<number, Map<number, Move[]>>();
  /** Those of the current tuple. */
  private values = NO_VALUES;

  constructor(
    private readonly system: System,
    private readonly claims: readonly (Claim | null)[],
    private readonly symmetries: readonly Symmetry[],
    private readonly grammar: Grammar,
    private readonly budget: Budget,
  ) {
    const { variables, components, model } = system;
    const isNarrow =
      claims.every((claim) => (claim?.table.size ?? grammar.endings.length) < 2 ** 16) &&
      variables.every(({ low, high }) => high - low < 2 ** 16);
    const length = claims.length + variables.length + 1;
    const tuple = () => (isNarrow ? new Uint16Array(length) : new Uint32Array(length));
    [this.current, this.next] = [tuple(), tuple()];
    this.currentCodes = new Uint16Array(this.current.buffer);
    this.nextCodes = new Uint16Array(this.next.buffer);
    this.exact = claims.indexOf(null);
    this.watchers = [...claims.keys()].filter((component) => (claims[component]?.others ?? null) !== null);
    this.steps = new Steps(system);
    this.twins = twinsOf(symmetries);
    this.offers = components.map(
      (component) =>
        new Map(
          component.labels.flatMap(({ offers }, letter) =>
            offers ? [[letter, new Set(offers.map((one) => component.letterOf(one)))]] : [],
          ),
        ),
    );
    this.setValues(initialValues(model));
    this.start = this.numberOfNext();
  }

  read(state: number, letter: number): readonly Move[] {
    if (letter < this.grammar.firstMark) return this.moves(state).get(letter) ?? [];
    this.next.set(this.load(state));
    this.next[this.exact] = 1 + letter - this.grammar.firstMark;
    return [{ target: this.numberOfNext(), name: null }];
  }

  idle(state: number): readonly Move[] {
    return this.moves(state).get(SILENT) ?? [];
  }

  /** Whether each process can be at a goal such that together they meet every choice target. */
  accepts(state: number): boolean {
    const { query, quotas } = this.system;
    const tuple = this.load(state);
    if (this.claims.some((claim, component) => claim?.table.goals[tuple[component]] === 0)) return false;
    if ((query.ending && tuple.at(-1) === 0) || !holds(query.when ?? 1, this.values)) return false;
    const choices = [...quotas.keys()];
    // For each way to choose so far: how many more processes each choice target needs.
    let ways = [[...quotas.values()]];
    for (const [component, claim] of this.claims.entries()) {
      const goals = claim ? goalsAt(claim, tuple[component]) : [this.grammar.endings[tuple[component] - 1]];
      if (goals.length === 1 && goals[0] === 0n) continue;
      const served = ways.flatMap((way) =>
        goals.map((goal) => way.map((count, at) => (count > 0 && goal & choices[at] ? count - 1 : count))),
      );
      ways = [...new Map(served.map((way) => [way.join(), way])).values()];
      this.budget.charge(8 * served.length);
    }
    return ways.some((way) => way.every((count) => count === 0));
  }

  /** By the letter that the process without an automaton reads. Only with such a process is a state met twice. */
  private moves(state: number): Map<number, Move[]> {
    return this.exact < 0 ? this.explore(state) : getOrAdd(this.known, state, () => this.explore(state));
  }

  private explore(state: number): Map<number, Move[]> {
    const tuple = this.load(state);
    const moves = new Map<number, Move[]>();
    if (tuple.at(-1) === 1) return moves;
    const fixing = this.symmetries.filter((symmetry) => effect(symmetry, tuple) === 0);
    const isReady = (component: number, letter: number) => this.targets(component, letter).length > 0;
    for (const group of this.steps.groups(isReady, this.values, fixing)) this.fire(group, moves);
    if (this.system.query.ending === "deadlock") this.getStuck(moves);
    this.budget.charge(this.system.meetings.length);
    return moves;
  }

  private targets(component: number, letter: number): readonly number[] {
    const [claim, state] = [this.claims[component], this.current[component]];
    return (
      claim?.table.targets(state, letter === SILENT ? (claim.others as number) : claim.columns[letter]) ?? [
        state,
      ]
    );
  }

  private optionsOf(component: number, letters: readonly number[]): Option[] {
    return letters.flatMap((letter) =>
      this.targets(component, letter).map((target) => ({ component, letter, target })),
    );
  }

  /** Adds a move for every combination of edges of the participants and of the watchers, up to twins. */
  private fire({ action, readers }: Group, moves: Map<number, Move[]>): void {
    const watching = this.watchers.filter(
      (watcher) => !readers.some(({ component }) => component === watcher),
    );
    const movers = [...readers, ...watching.map((component) => ({ component, letters: [SILENT] }))].map(
      ({ component, letters }): Mover => ({ options: this.optionsOf(component, letters), chosen: 0 }),
    );
    if (movers.some(({ options }) => options.length === 0)) return;
    this.capTwins(action, movers);
    const advance = (mover: Mover) => {
      const last = mover.ceiling?.chosen ?? mover.options.length - 1;
      mover.chosen = mover.chosen < last ? mover.chosen + 1 : 0;
      return mover.chosen > 0;
    };
    do {
      const taken = movers.map(({ options, chosen }) => options[chosen]);
      const after = this.steps.valuesAfter(taken.slice(0, readers.length), this.values);
      if (!(after instanceof OutOfRange)) this.add(taken, after, moves);
      else if (this.system.query.ending === "out-of-range") this.add(taken, null, moves);
      else this.budget.charge(taken.length);
    } while (movers.some(advance));
  }

  /** Adds a move for each choice of "stuck" letters of whose offers no step can be made. */
  private getStuck(moves: Map<number, Move[]>): void {
    const all = this.offers.map((offers, component) => this.optionsOf(component, [...offers.keys()]));
    const canStep = (chosen: readonly Option[]) => {
      const offered = new Map(
        chosen.map(({ component, letter }) => [component, this.offers[component].get(letter)]),
      );
      this.budget.charge(this.system.meetings.length + chosen.length);
      for (const { readers } of this.steps.groups(
        (component, letter) => offered.get(component)?.has(letter) ?? false,
        this.values,
      )) {
        for (const read of combinations(
          readers.map(({ component, letters }) => letters.map((letter) => ({ component, letter }))),
        ))
          if (!(this.steps.valuesAfter(read, this.values) instanceof OutOfRange)) return true;
      }
      return false;
    };
    if (all.some(({ length }) => length === 0)) return;
    // A step among some processes remains one whatever the others offer.
    let partial = [all.filter(({ length }) => length === 1).flat()].filter((chosen) => !canStep(chosen));
    for (const options of all.filter(({ length }) => length > 1))
      partial = partial
        .flatMap((chosen) => options.map((option) => [...chosen, option]))
        .filter((chosen) => !canStep(chosen));
    for (const chosen of partial) this.add(chosen, null, moves);
  }

  /** Without values, it is the last step of a run. */
  private add(taken: readonly Option[], values: Values | null, moves: Map<number, Move[]>): void {
    const { next, system } = this;
    next.set(this.current);
    for (const { component, target } of taken) next[component] = target;
    if (values) this.setValues(values);
    else next[next.length - 1] = 1;
    normalise(this.symmetries, next);
    const { process, labels } = system.components[taken[0].component];
    // Under symmetry the actions along a path are those of different images of one run.
    const name =
      this.symmetries.length > 0
        ? null
        : labelName(system.model, process.name, labels[taken[0].letter], false);
    const read = taken.find(({ component }) => component === this.exact)?.letter ?? SILENT;
    getOrAdd(moves, read, () => []).push({ target: this.numberOfNext(), name });
  }

  /** If exchanging the choices of twins gives the image of the result, one order is enough. */
  private capTwins(action: number, movers: readonly Mover[]): void {
    const undecided = movers.filter(({ options }) => options.length > 1);
    const byComponent = new Map(undecided.map((mover) => [mover.options[0].component, mover]));
    for (const [component, earlier] of byComponent) {
      const symmetry = this.twins.get(component);
      const later = symmetry && byComponent.get(symmetry.swaps[0].high);
      if (!later || movers.indexOf(later) < movers.indexOf(earlier)) continue;
      if (symmetry.actions.has(action) || effect(symmetry, this.current) !== 0) continue;
      const becomes = (mover: Mover, image: Mover) =>
        mover.options.length === image.options.length &&
        mover.options.every(
          ({ component: own, letter, target }, at) =>
            (symmetry.letters[own][letter] ?? SILENT) === image.options[at].letter &&
            target === image.options[at].target,
        );
      if (movers.every((mover) => mover === later || becomes(mover, mover === earlier ? later : mover)))
        earlier.ceiling = later;
    }
  }

  private setValues(values: Values): void {
    for (const [slot, { low }] of this.system.variables.entries())
      this.next[this.claims.length + slot] = values[slot] - low;
  }

  private numberOfNext(): number {
    this.budget.charge(4 + this.next.length);
    let key = "";
    for (let at = 0; at < this.nextCodes.length; at += MOST_ARGUMENTS)
      key += Reflect.apply(String.fromCharCode, null, this.nextCodes.subarray(at, at + MOST_ARGUMENTS));
    return this.keys.numberOf(key, key);
  }

  private load(state: number): Tuple {
    const { current, claims } = this;
    const key = this.keys.values[state];
    for (let at = 0; at < key.length; at++) this.currentCodes[at] = key.charCodeAt(at);
    this.values = this.system.variables.map(({ low }, slot) => low + current[claims.length + slot]);
    return current;
  }
}
