// The synchronous product of the claims' automata. They read the letters of the process that has no automaton, if there is one.
import type { Budget } from "../../../cpds/budget.js";
import { getOrAdd, Numbering } from "../../../cpds/collections.js";
import { type Claim, goalsAt } from "./claims.js";
import { type Choices, type Meeting, type Reader, SILENT, type System } from "./components.js";
import type { Acceptor, Move } from "./derive.js";
import type { Grammar } from "./grammar.js";
import { effect, normalise, type Symmetry, type Tuple, twinsOf } from "./symmetries.js";

interface Mover {
  readonly component: number;
  readonly targets: readonly number[];
  chosen: number;
  /** A later mover whose choice this one does not exceed. */
  ceiling?: Mover;
}

/** A tuple has the state of each automaton. The process without one has 0, or 1 + the ending that it has marked. */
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
  private readonly meetings: (Meeting & { readonly action: number })[];
  private readonly mirrored: Uint8Array;
  private readonly twins: ReadonlyMap<number, number>;
  private readonly known = new Map<number, Map<number, Move[]>>();

  constructor(
    private readonly system: System,
    private readonly claims: readonly (Claim | null)[],
    private readonly symmetries: readonly Symmetry[],
    private readonly grammar: Grammar,
    private readonly budget: Budget,
  ) {
    const isNarrow = claims.every((claim) => (claim?.table.size ?? grammar.endings.length) < 2 ** 16);
    const tuple = () => (isNarrow ? new Uint16Array(claims.length) : new Uint32Array(claims.length));
    [this.current, this.next] = [tuple(), tuple()];
    this.currentCodes = new Uint16Array(this.current.buffer);
    this.nextCodes = new Uint16Array(this.next.buffer);
    this.exact = claims.indexOf(null);
    this.watchers = [...claims.keys()].filter((component) => (claims[component]?.others ?? null) !== null);
    // A process with few letters is the likeliest to refuse, so it is asked first.
    const letterCount = ({ component }: Reader) => system.components[component].labels.length;
    this.meetings = [...system.meetings].map(([action, { plain, send, receive }]) => {
      return { action, plain: [...plain].sort((a, b) => letterCount(a) - letterCount(b)), send, receive };
    });
    this.mirrored = new Uint8Array(system.model.actions.length);
    this.twins = twinsOf(symmetries);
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
    const tuple = this.load(state);
    if (this.claims.some((claim, component) => claim?.table.goals[tuple[component]] === 0)) return false;
    let unions = new Set<Choices>([0n]);
    for (const [component, claim] of this.claims.entries()) {
      const goals = claim ? goalsAt(claim, tuple[component]) : [this.grammar.endings[tuple[component] - 1]];
      if (goals.length === 1 && goals[0] === 0n) continue;
      unions = new Set([...unions].flatMap((union) => goals.map((goal) => union | goal)));
      this.budget.charge(4 * unions.size);
    }
    return unions.has(this.system.choices);
  }

  /** By the letter that the process without an automaton reads. Only with such a process is a state met twice. */
  private moves(state: number): Map<number, Move[]> {
    return this.exact < 0 ? this.explore(state) : getOrAdd(this.known, state, () => this.explore(state));
  }

  /**
   * A symmetry that fixes the state maps a rendezvous to one with symmetric results. So a rendezvous is left out
   * if its image comes earlier, in the order of action, sender and receiver.
   */
  private explore(state: number): Map<number, Move[]> {
    const tuple = this.load(state);
    const moves = new Map<number, Move[]>();
    const fixing = this.symmetries.filter((symmetry) => effect(symmetry, tuple) === 0);
    this.mirrored.fill(0);
    for (const { lowered } of fixing) for (const action of lowered) this.mirrored[action] = 1;
    const isReady = ({ component, letter }: Reader) => {
      const claim = this.claims[component];
      return !claim || claim.table.targets(tuple[component], claim.columns[letter]).length > 0;
    };
    for (const { action, plain, send, receive } of this.meetings) {
      if (this.mirrored[action]) continue;
      if (plain.length > 0 && plain.every(isReady)) this.fire(action, plain, moves);
      if (send.length === 0) continue;
      const keeping = fixing.filter(({ actions }) => !actions.has(action));
      for (const sender of send.filter(isReady)) {
        if (keeping.some((symmetry) => lowers(symmetry, sender))) continue;
        const keepingSender = keeping.filter(({ processes }) => !processes.has(sender.component));
        for (const receiver of receive) {
          if (receiver.component === sender.component || !isReady(receiver)) continue;
          if (!keepingSender.some((symmetry) => lowers(symmetry, receiver)))
            this.fire(action, [sender, receiver], moves);
        }
      }
    }
    this.budget.charge(this.meetings.length);
    return moves;
  }

  /** Adds a move for every combination of edges of the participants and of the watchers, up to twins. */
  private fire(action: number, readers: readonly Reader[], moves: Map<number, Move[]>): void {
    const { claims, current, next } = this;
    const movers: Mover[] = [];
    const add = (component: number, { table }: Claim, column: number) =>
      movers.push({ component, targets: table.targets(current[component], column), chosen: 0 });
    let read = SILENT;
    for (const { component, letter } of readers) {
      const claim = claims[component];
      if (claim) add(component, claim, claim.columns[letter]);
      else read = letter;
    }
    for (const component of this.watchers) {
      const claim = claims[component] as Claim;
      if (!readers.some((reader) => reader.component === component))
        add(component, claim, claim.others as number);
    }
    if (movers.some(({ targets }) => targets.length === 0)) return;
    const found = getOrAdd(moves, read, () => []);
    // Under symmetry the actions along a path are those of different images of one run.
    const name = this.symmetries.length > 0 ? null : this.system.model.actions[action].name;
    this.capTwins(movers);
    const advance = (mover: Mover) => {
      const last = mover.ceiling?.chosen ?? mover.targets.length - 1;
      mover.chosen = mover.chosen < last ? mover.chosen + 1 : 0;
      return mover.chosen > 0;
    };
    do {
      next.set(current);
      for (const { component, targets, chosen } of movers) next[component] = targets[chosen];
      normalise(this.symmetries, next);
      found.push({ target: this.numberOfNext(), name });
    } while (movers.some(advance));
  }

  /** If twins choose from one list, exchanging their choices gives the image of the result: one order is enough. */
  private capTwins(movers: readonly Mover[]): void {
    const waiting = new Map<number | undefined, Mover>();
    for (const mover of movers) {
      if (mover.targets.length === 1) continue;
      const earlier = waiting.get(mover.component);
      if (earlier?.targets === mover.targets) earlier.ceiling = mover;
      waiting.set(this.twins.get(mover.component), mover);
    }
  }

  private numberOfNext(): number {
    this.budget.charge(4 + this.next.length);
    const key: string = Reflect.apply(String.fromCharCode, null, this.nextCodes);
    return this.keys.numberOf(key, key);
  }

  private load(state: number): Tuple {
    const key = this.keys.values[state];
    for (let at = 0; at < key.length; at++) this.currentCodes[at] = key.charCodeAt(at);
    return this.current;
  }
}

function lowers({ processes }: Symmetry, { component }: Reader): boolean {
  return (processes.get(component) ?? component) < component;
}
