// The variables of the context-bounded reduction, and the relations on them.

import { Encoding } from "../../../abstractions/relations/encoding.js";
import type { Formulas } from "../../../abstractions/relations/formulas.js";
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
const times = <T>(count: number, make: (index: number) => T) =>
  Array.from({ length: count }, (_, index) => make(index));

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
    this.spawns = shape.rules.filter((rule) => rule.kind === "spawn");

    const layout = new Layout();
    const slots = new Slots(program);
    const order = orderSlots(program, slots, kernel.budget);
    const inOnePiece = program.globals.length <= MOST_GLOBALS_IN_ONE_PIECE;
    const sharedRegister = (isInPiece: boolean) => {
      const register = layout.register(true);
      this.copies.set(register, times(isInPiece ? 0 : switches, layout.constant));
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
      this.owners[context] = times(bitsFor(this.threadCount), layout.constant);
    }
    this.births = givens.map((given) => ({
      given,
      site: times(bitsFor(this.spawns.length), layout.constant),
    }));

    const space = new Space(kernel, layout);
    this.encoding = new Encoding(program, space, slots, registers);
    this.nothing = space.change();
    this.variables = space.cube(layout.registers.flatMap((register) => [atEntry(register), register]));
    const { bdd } = space;
    const anyOwner = (bits: number[]) =>
      bdd.any(times(this.threadCount, (thread) => bdd.number(bits, thread)));
    this.validOwners = space.keep(bdd.all(this.owners.map(anyOwner)));
  }

  /** The thread owns the context, and takes over the shared data. */
  resume(context: number, thread: number): Change {
    const { program, space, globals } = this.encoding;
    return this.change(`resume ${context} ${thread}`, space.layout.shared, (bdd) => {
      const start = () => [
        bdd.canHold(program.initially, (variable) => next(globals[variable])),
        bdd.number([...this.born, ...this.made].map(next), 0),
      ];
      const data =
        context === 0
          ? start()
          : [...this.copies].map(([register, copies]) => bdd.equal(next(register), copies[context - 1]));
      return bdd.all([bdd.number(this.owners[context], thread), ...data]);
    });
  }

  sitOut(context: number, thread: number): Change {
    return this.change(`sit out ${context} ${thread}`, [], (bdd) =>
      bdd.not(bdd.number(this.owners[context], thread)),
    );
  }

  /** The thread leaves the shared data as the next context finds them. */
  suspend(context: number): Change {
    return this.change(`suspend ${context}`, this.encoding.space.layout.shared, (bdd) =>
      bdd.all([...this.copies].map(([register, copies]) => bdd.equal(register, copies[context]))),
    );
  }

  /** The new thread either becomes the next of the threads that are analysed, or never runs. */
  spawn(rule: Spawn): Change {
    const number = this.spawns.indexOf(rule);
    return this.change(`spawn ${number}`, [...this.born, ...this.made], (bdd) => {
      const goes = (bits: Register[], from: number, to: number) =>
        bdd.and(bdd.number(bits, from), bdd.number(bits.map(next), to));
      const limit = this.spawnLimit ?? 0;
      const counted = bdd.any(
        times(limit + 1, (count) => goes(this.made, count, Math.min(count + 1, limit))),
      );
      const hasRoom = this.spawnLimit === null ? TRUE : bdd.not(bdd.number(this.made, limit));
      const takenUp = this.births.map(({ site, given }, count) => {
        const variables = this.encoding.localsAt(rule.start).map((register) => given.get(register) as number);
        const handed = bdd.take(variables, rule.args, this.encoding.placingAt(rule.from));
        return bdd.all([goes(this.born, count, count + 1), bdd.number(site, number), hasRoom, handed]);
      });
      const dropped = bdd.all(this.born.map((bit) => bdd.equal(bit, next(bit))));
      return bdd.and(counted, bdd.any([dropped, ...takenUp]));
    });
  }

  birth(thread: number, rule: Spawn): Change {
    const index = thread - this.initialThreads;
    const { site, given } = this.births[index];
    return this.change(`birth ${thread} ${this.spawns.indexOf(rule)}`, [], (bdd) => {
      const exists = bdd.any(
        times(this.births.length - index, (later) => bdd.number(this.born, index + 1 + later)),
      );
      const locals = this.encoding.localsAt(rule.start).slice(0, rule.args.length);
      const handed = locals.map((register) => bdd.equal(register, given.get(register) as number));
      return bdd.all([bdd.number(site, this.spawns.indexOf(rule)), exists, ...handed]);
    });
  }

  /** What the target demands of the thread that runs last, when it stands at a point. */
  meets(target: BooleanTarget, point: number): Change {
    return this.change(`meets ${point}`, [], (bdd) => {
      const places =
        target.kind === "all" ? [target] : target.places.filter((place) => place.point === point);
      return bdd.any(places.map(({ condition }) => this.encoding.canHold(point, condition)));
    });
  }

  /** Counts the initial threads and the spawned ones that get to run. */
  threadsBornIn(state: Valuation): number {
    const born = this.born.reduce((count, register, bit) => count + (state[register] ? 2 ** bit : 0), 0);
    return this.initialThreads + born;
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

  private change(key: string, written: readonly Register[], relationOf: (bdd: Formulas) => Bdd): Change {
    const { space } = this.encoding;
    return getOrAdd(this.changes, key, () => space.change(relationOf(space.bdd), written));
  }
}
