// The variables of the context-bounded reduction, and the relations on them.

import { Encoding } from "../../../abstractions/relations/encoding.js";
import { MOST_GLOBALS_IN_ONE_PIECE, orderSlots, Slots } from "../../../abstractions/relations/order.js";
import {
  atEntry,
  type Change,
  Layout,
  next,
  type Register,
  Space,
  type Valuation,
} from "../../../abstractions/relations/space.js";
import { type Bdd, TRUE } from "../../../abstractions/solvers/bdd/functions.js";
import type { Kernel } from "../../../abstractions/solvers/bdd/kernel.js";
import type { BooleanProgram, BooleanRule, BooleanTarget } from "../../../cpds/boolean/program.js";
import { shapeOf } from "../../../cpds/boolean/shape.js";
import { getOrAdd } from "../../../cpds/collections.js";

export interface ContextBounds {
  readonly switches: number;
  /** Threads past this many, the initial ones included, are created but never run. */
  readonly threads: number;
}

type Spawn = BooleanRule & { kind: "spawn" };

const bitsFor = (values: number) => Math.ceil(Math.log2(values));
const times = <T>(count: number, make: () => T) => Array.from({ length: count }, make);

export class ContextData {
  readonly switches: number;
  /** The initial threads, and as many spawned ones as can get a context. */
  readonly threadCount: number;
  readonly spawns: readonly Spawn[];
  readonly encoding: Encoding;
  readonly nothing: Change;
  readonly validOwners: Bdd;
  private readonly initialThreads: number;
  /** How many spawns may run; null if the program cannot make more anyway. */
  private readonly spawnLimit: number | null;
  private readonly owners: number[][] = [];
  /** The numbers of spawned threads that get to run, and of all spawns. */
  private readonly born: Register[];
  private readonly made: Register[];
  /** For each shared register, its value after each context but the last. */
  private readonly copies = new Map<Register, number[]>();
  /** For each spawned thread: which rule spawned it, and by slot what it was given. */
  private readonly births: { site: number[]; given: Map<Register, number> }[];
  private readonly changes = new Map<string, Change>();
  private readonly variables: Bdd;

  constructor(program: BooleanProgram, { switches, threads }: ContextBounds, kernel: Kernel) {
    const shape = shapeOf(program);
    this.switches = switches;
    this.initialThreads = program.threads.length;
    const spawned = Math.max(0, Math.min(switches, Math.min(threads, shape.threads) - this.initialThreads));
    this.threadCount = this.initialThreads + spawned;
    this.spawnLimit = spawned > 0 && threads < shape.threads ? threads - this.initialThreads : null;
    this.spawns = shape.points
      .flatMap((point) => program.points[point].rules)
      .filter((rule) => rule.kind === "spawn");

    const layout = new Layout();
    const slots = new Slots(program);
    const order = orderSlots(program, slots, kernel.budget);
    const inOnePiece = program.globals.length <= MOST_GLOBALS_IN_ONE_PIECE;
    const sharedRegister = (isInPiece: boolean) => {
      const register = layout.register(true);
      this.copies.set(
        register,
        times(isInPiece ? 0 : switches, () => layout.constant()),
      );
      return register;
    };
    [this.born, this.made] = [spawned, this.spawnLimit ?? 0].map((most) =>
      times(bitsFor(most + 1), () => sharedRegister(true)),
    );
    const given = new Set(
      this.spawns.flatMap(({ start, args }) => slots.localsAt(start).slice(0, args.length)),
    );
    const givens = times(spawned, () => new Map<Register, number>());
    const registers: Register[] = [];
    for (const slot of order) {
      registers[slot] = slot < program.globals.length ? sharedRegister(inOnePiece) : layout.register(false);
      if (given.has(slot)) for (const each of givens) each.set(registers[slot], layout.constant());
    }
    // The copies come after the registers in the variable order, so the image of a step does not have to visit them.
    const inPieces = [...this.copies.values()].filter(({ length }) => length === 0);
    for (let context = switches; context >= 0; context--) {
      if (context < switches) for (const copies of inPieces) copies[context] = layout.constant();
      this.owners[context] = times(bitsFor(this.threadCount), () => layout.constant());
    }
    this.births = givens.map((given) => ({
      given,
      site: times(bitsFor(this.spawns.length), () => layout.constant()),
    }));

    const space = new Space(kernel, layout);
    this.encoding = new Encoding(program, space, slots, registers);
    this.nothing = space.change();
    this.variables = space.cube(layout.registers.flatMap((register) => [atEntry(register), register]));
    const anyOwner = (bits: number[]) =>
      space.formulas.any(
        Array.from({ length: this.threadCount }, (_, thread) => space.formulas.number(bits, thread)),
      );
    this.validOwners = space.keep(space.formulas.all(this.owners.map(anyOwner)));
  }

  /** The thread owns the context, and takes over the shared data. */
  resume(context: number, thread: number): Change {
    return this.cached(`resume ${context} ${thread}`, ({ formulas }) => {
      const { program, space } = this.encoding;
      const start = () => [
        formulas.canHold(program.initially, (variable) => next(this.encoding.globals[variable])),
        formulas.number([...this.born, ...this.made].map(next), 0),
      ];
      const data =
        context === 0
          ? start()
          : [...this.copies].map(([register, copies]) => formulas.equal(next(register), copies[context - 1]));
      return space.change(
        formulas.all([formulas.number(this.owners[context], thread), ...data]),
        space.layout.shared,
      );
    });
  }

  sitOut(context: number, thread: number): Change {
    return this.cached(`sit out ${context} ${thread}`, (space) =>
      space.change(space.bdd.not(space.formulas.number(this.owners[context], thread))),
    );
  }

  /** The thread leaves the shared data as the next context finds them. */
  suspend(context: number): Change {
    return this.cached(`suspend ${context}`, (space) => {
      const left = [...this.copies].map(([register, copies]) =>
        space.formulas.equal(register, copies[context]),
      );
      return space.change(space.formulas.all(left), space.layout.shared);
    });
  }

  /** The new thread either becomes the next of the threads that are analysed, or never runs. */
  spawn(rule: Spawn): Change {
    return this.cached(`spawn ${this.spawns.indexOf(rule)}`, (space) => {
      const { formulas, bdd } = space;
      const goes = (bits: Register[], from: number, to: number) =>
        bdd.and(formulas.number(bits, from), formulas.number(bits.map(next), to));
      const limit = this.spawnLimit ?? 0;
      const counted = formulas.any(
        Array.from({ length: limit + 1 }, (_, count) => goes(this.made, count, Math.min(count + 1, limit))),
      );
      const hasRoom = this.spawnLimit === null ? TRUE : bdd.not(formulas.number(this.made, limit));
      const takenUp = this.births.map(({ site, given }, count) => {
        const variables = this.encoding.localsAt(rule.start).map((register) => given.get(register) as number);
        const handed = formulas.take(variables, rule.args, this.encoding.placingAt(rule.from));
        return formulas.all([
          goes(this.born, count, count + 1),
          formulas.number(site, this.spawns.indexOf(rule)),
          hasRoom,
          handed,
        ]);
      });
      const dropped = formulas.all(this.born.map((bit) => formulas.equal(bit, next(bit))));
      return space.change(bdd.and(counted, formulas.any([dropped, ...takenUp])), [
        ...this.born,
        ...this.made,
      ]);
    });
  }

  birth(thread: number, rule: Spawn): Change {
    const index = thread - this.initialThreads;
    const { site, given } = this.births[index];
    return this.cached(`birth ${thread} ${this.spawns.indexOf(rule)}`, (space) => {
      const { formulas } = space;
      const exists = formulas.any(
        this.births.slice(index).map((_, later) => formulas.number(this.born, index + 1 + later)),
      );
      const locals = this.encoding.localsAt(rule.start).slice(0, rule.args.length);
      const handed = locals.map((register) => formulas.equal(register, given.get(register) as number));
      return space.change(
        formulas.all([formulas.number(site, this.spawns.indexOf(rule)), exists, ...handed]),
      );
    });
  }

  /** What the target demands of the thread that runs last, when it stands at a point. */
  meets(target: BooleanTarget, point: number): Change {
    return this.cached(`meets ${point}`, (space) => {
      const conditions =
        target.kind === "all"
          ? [target.condition]
          : target.places.filter((place) => place.point === point).map(({ condition }) => condition);
      return space.change(
        space.formulas.any(conditions.map((condition) => this.encoding.canHold(point, condition))),
      );
    });
  }

  /** Counts the initial threads and the spawned ones that get to run. */
  threadsBornIn(state: Valuation): number {
    return this.born.reduce(
      (count, register, bit) => count + (state[register] ? 2 ** bit : 0),
      this.initialThreads,
    );
  }

  constantsOf(set: Bdd): Bdd {
    return this.encoding.space.bdd.exists(set, this.variables);
  }

  onlyConstants(valuation: Valuation): (boolean | undefined)[] {
    const known: (boolean | undefined)[] = [...valuation];
    for (const register of this.encoding.space.layout.registers)
      known.fill(undefined, atEntry(register), next(register) + 1);
    return known;
  }

  private cached(key: string, make: (space: Space) => Change): Change {
    return getOrAdd(this.changes, key, () => make(this.encoding.space));
  }
}
