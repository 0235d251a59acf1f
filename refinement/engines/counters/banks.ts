// Registers for the globals and for the whole stacks of several threads that do not recurse. Each thread has a bank.

import type { RegisterMoves } from "../../../abstractions/relations/derivation.js";
import { Encoding } from "../../../abstractions/relations/encoding.js";
import { MOST_GLOBALS_IN_ONE_PIECE, orderSlots, Slots } from "../../../abstractions/relations/order.js";
import { type Change, Layout, next, type Register, Space } from "../../../abstractions/relations/space.js";
import { Renaming, TRUE } from "../../../abstractions/solvers/bdd/functions.js";
import type { Kernel } from "../../../abstractions/solvers/bdd/kernel.js";
import { type BooleanProgram, type BooleanRule, keyOf } from "../../../cpds/boolean/program.js";
import { ENDED } from "../../../cpds/boolean/shape.js";
import { getOrAdd } from "../../../cpds/collections.js";

interface Permutation {
  readonly moves: RegisterMoves;
  readonly renaming: Renaming;
}

export class RegisterBanks {
  readonly space: Space;
  readonly nothing: Change;
  private readonly encodings: readonly Encoding[];
  /** By bank, the registers that are not globals, in the order of their slots. */
  private readonly own: readonly (readonly Register[])[];
  private readonly changes = new Map<string, Change>();
  private readonly permutations = new Map<string, Permutation>();

  constructor(
    private readonly program: BooleanProgram,
    count: number,
    private readonly live: readonly ReadonlySet<number>[],
    kernel: Kernel,
  ) {
    const [layout, slots, globalCount] = [new Layout(), new Slots(program, true), program.globals.length];
    const order = orderSlots(program, slots, kernel.budget);
    const registers = Array.from({ length: count }, (): Register[] => []);
    const allocate = (slot: number, banks: readonly Register[][]) => {
      const global = slot < globalCount ? layout.register(true) : undefined;
      for (const bank of banks) bank[slot] = global ?? layout.register(false);
    };
    // Threads are independent given the globals. So if those are few, each thread's data stays in one piece.
    if (globalCount <= MOST_GLOBALS_IN_ONE_PIECE) {
      for (const slot of order) if (slot < globalCount) allocate(slot, registers);
      for (const bank of registers) for (const slot of order) if (slot >= globalCount) allocate(slot, [bank]);
    } else for (const slot of order) allocate(slot, registers);

    this.space = new Space(kernel, layout);
    this.nothing = this.space.change();
    this.encodings = registers.map((bank) => new Encoding(program, this.space, slots, bank));
    this.own = registers.map((bank) => bank.slice(globalCount));
  }

  at(bank: number): Encoding {
    return this.encodings[bank];
  }

  /** Forgets the locals that are dead at a point, or the whole bank if its thread has ended. */
  forgetting(bank: number, point: number): Change {
    return getOrAdd(this.changes, `forget ${bank} ${point}`, () => {
      if (point === ENDED) return this.space.change(TRUE, this.own[bank]);
      const locals = this.at(bank).localsAt(point);
      return this.space.change(
        TRUE,
        locals.filter((_, index) => !this.isLive(point, index)),
      );
    });
  }

  /** Gives a new frame in the bank `to` its first locals. */
  handing(from: number, rule: BooleanRule & { kind: "call" | "spawn" }, to: number): Change {
    return getOrAdd(this.changes, `hand ${from} ${to} ${keyOf(this.program, rule)}`, () => {
      const locals = this.at(to).localsAt(rule.start);
      const isLive = (_: unknown, index: number) => this.isLive(rule.start, index);
      const [targets, values] = [locals.filter(isLive).map(next), rule.args.filter(isLive)];
      return this.space.change(
        this.space.bdd.take(targets, values, this.at(from).placingAt(rule.from)),
        locals,
      );
    });
  }

  private isLive(point: number, local: number): boolean {
    return this.live[point].has(this.program.globals.length + local);
  }

  /** Bank i takes the thread of bank `order[i]`. */
  permutation(order: readonly number[]): Permutation {
    return getOrAdd(this.permutations, order.join(), () => {
      const moves = order.flatMap((from, to) =>
        from === to ? [] : this.own[from].map((register, slot) => [register, this.own[to][slot]] as const),
      );
      return { moves, renaming: new Renaming(moves) };
    });
  }
}
