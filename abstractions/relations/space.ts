// Relations between the data at a procedure's entry and the data now (Reps, Lal and Kidd, 2007), as BDDs.
import { type Bdd, Renaming, TRUE } from "../solvers/bdd/functions.js";
import type { Kernel } from "../solvers/bdd/kernel.js";
import { Formulas } from "./formulas.js";

/** A register is the BDD variable of a value now. Its value at the entry lies just before it, and its next just after. */
export type Register = number;

export const atEntry = (register: Register) => register - 1;
export const next = (register: Register) => register + 1;

/** Hands out BDD variables in order. */
export class Layout {
  size = 0;
  readonly registers: Register[] = [];
  /** The registers that a callee shares with its caller. */
  readonly shared: Register[] = [];

  register(isShared: boolean): Register {
    this.size += 3;
    const register = this.size - 2;
    this.registers.push(register);
    if (isShared) this.shared.push(register);
    return register;
  }

  /** A variable that keeps its value for a whole run. */
  constant = () => this.size++;
}

/** A relation between the present values and the next values of the `written` registers. The others stay. */
export interface Change {
  readonly relation: Bdd;
  readonly written: readonly Register[];
  readonly cube: Bdd;
}

/** How a call sets up its callee. */
export interface Passing {
  /** Between the caller's present values and the next values of the parameters. */
  readonly relation: Bdd;
  readonly parameters: readonly Register[];
  /** The callee's values equal those at its entry. */
  readonly unchanged: Bdd;
}

/** A value for every BDD variable. */
export type Valuation = readonly boolean[];

export class Space {
  readonly bdd: Formulas;
  private readonly kept: Bdd[] = [];
  readonly locals: readonly Register[];
  private readonly advance: Renaming;
  /** Renames a callee's entry values to its caller's present ones, and its present values to the caller's next ones. */
  private readonly underCaller: Renaming;
  private readonly callersOwn: Bdd;
  private readonly meeting: Bdd;

  constructor(
    readonly kernel: Kernel,
    readonly layout: Layout,
  ) {
    const { registers, shared } = layout;
    this.bdd = new Formulas(kernel);
    const isShared = new Set(shared);
    this.locals = registers.filter((register) => !isShared.has(register));
    this.advance = new Renaming(registers.map((register) => [next(register), register]));
    this.underCaller = new Renaming([
      ...shared.flatMap((register): [number, number][] => [
        [atEntry(register), register],
        [register, next(register)],
      ]),
      ...this.locals.map((register): [number, number] => [atEntry(register), next(register)]),
    ]);
    this.callersOwn = this.cube([...registers.map(atEntry), ...this.locals]);
    this.meeting = this.cube([...shared, ...this.locals.map(next)]);
  }

  /** Protects a BDD from collection for as long as the space lives. */
  keep(function_: Bdd): Bdd {
    this.kept.push(function_);
    return function_;
  }

  cube(variables: readonly number[]): Bdd {
    return this.keep(this.bdd.cube(variables));
  }

  collect(roots: () => Iterable<Bdd>): void {
    this.kernel.collect(() => [...this.kept, ...roots()]);
  }

  change(relation: Bdd = TRUE, written: readonly Register[] = []): Change {
    return { relation: this.keep(relation), written, cube: this.cube(written) };
  }

  passing(relation: Bdd, parameters: readonly Register[]): Passing {
    const carried = [...this.layout.shared, ...parameters].sort((a, b) => a - b);
    const unchanged = this.bdd.all(carried.map((register) => this.bdd.equal(atEntry(register), register)));
    return { relation: this.keep(relation), parameters, unchanged: this.keep(unchanged) };
  }

  image(set: Bdd, { relation, written, cube }: Change): Bdd {
    const moved = this.bdd.andExists(set, relation, cube);
    return written.length === 0 ? moved : this.bdd.rename(moved, this.advance);
  }

  /** The states in which a callee starts. Only those that some caller really brings about are ever explored. */
  enter(caller: Bdd, { relation, unchanged }: Passing): Bdd {
    const passed = this.bdd.andExists(caller, relation, this.callersOwn);
    return this.bdd.and(this.bdd.rename(passed, this.advance), unchanged);
  }

  /** The merge function: the callee's shared data and results, with the caller's locals. */
  merge(caller: Bdd, { relation }: Passing, callee: Bdd): Bdd {
    const { bdd } = this;
    const met = bdd.andExists(bdd.and(caller, relation), bdd.rename(callee, this.underCaller), this.meeting);
    return bdd.rename(met, this.advance);
  }

  /** A member of a set that agrees with `known` wherever that has a value. */
  pick(sets: readonly Bdd[], known: readonly (boolean | undefined)[] = []): Valuation {
    const fixed = this.bdd.assignment(
      known.flatMap((value, variable) => (value === undefined ? [] : [[variable, value] as const])),
    );
    const picked = this.bdd.pick(sets.reduce((all, set) => this.bdd.and(all, set), fixed));
    if (!picked) throw new Error("a state in a relation has no predecessor");
    return Array.from({ length: this.layout.size }, (_, variable) => picked.get(variable) ?? false);
  }

  /** A state of `set` that a change takes to `after`. */
  before(set: Bdd, { relation, written }: Change, after: Valuation): Valuation {
    return this.pick([relation, set], this.shifted(after, written, written));
  }

  /** A state of `caller` in which a call starts its callee in `entered`. */
  beforeEntering(caller: Bdd, { relation, parameters }: Passing, entered: Valuation): Valuation {
    const forgotten = [...this.layout.registers.map(atEntry), ...this.locals];
    return this.pick([relation, caller], this.shifted(entered, parameters, forgotten));
  }

  /** The caller's state at the call and the callee's at its return, for a merged state. */
  beforeMerging(caller: Bdd, { relation }: Passing, callee: Bdd, merged: Valuation) {
    const { shared } = this.layout;
    const atCall = this.pick(
      [caller, relation, this.bdd.rename(callee, this.underCaller)],
      this.shifted(merged, shared, shared),
    );
    const atReturn = [...merged];
    for (const register of shared) atReturn[atEntry(register)] = atCall[register];
    for (const register of this.locals) atReturn[atEntry(register)] = atCall[next(register)];
    return { atCall, atReturn };
  }

  /** A valuation whose `moved` registers have their value as the next one; other next values and `forgotten` are unknown. */
  private shifted(
    valuation: Valuation,
    moved: readonly Register[],
    forgotten: readonly number[],
  ): (boolean | undefined)[] {
    const known: (boolean | undefined)[] = [...valuation];
    for (const variable of [...forgotten, ...this.layout.registers.map(next)]) known[variable] = undefined;
    for (const register of moved) known[next(register)] = valuation[register];
    return known;
  }
}
