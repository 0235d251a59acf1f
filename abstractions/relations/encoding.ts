// A program's rules as relations on registers.

import type {
  BooleanMove,
  BooleanProgram,
  BooleanRule,
  Call,
  Expression,
} from "../../cpds/boolean/program.js";
import { getOrAdd } from "../../cpds/collections.js";
import { type Bdd, TRUE } from "../solvers/bdd/functions.js";
import type { Placing } from "./formulas.js";
import type { Slots } from "./order.js";
import { type Change, next, type Passing, type Register, type Space, type Valuation } from "./space.js";

export class Encoding {
  readonly globals: readonly Register[];
  readonly results: readonly Register[];
  private readonly updates = new Map<BooleanRule, Change>();
  private readonly effects = new Map<BooleanRule, Change>();
  private readonly passings = new Map<BooleanRule, Passing>();

  constructor(
    readonly program: BooleanProgram,
    readonly space: Space,
    private readonly slots: Slots,
    /** By slot. */
    private readonly registers: readonly Register[],
  ) {
    this.globals = registers.slice(0, program.globals.length);
    this.results = slots.results.map((slot) => registers[slot]);
  }

  localsAt(point: number): Register[] {
    return this.slots.localsAt(point).map((slot) => this.registers[slot]);
  }

  globalsIn(state: Valuation): boolean[] {
    return this.globals.map((register) => state[register]);
  }

  localsIn(state: Valuation, point: number): boolean[] {
    return this.localsAt(point).map((register) => state[register]);
  }

  /** Reads a move from the state just after its rule, in which a return's values are still in the result registers. */
  moveOf(thread: number, rule: BooleanRule, state: Valuation): BooleanMove {
    const move = { thread, rule, globals: this.globalsIn(state) };
    if (rule.kind === "end") return { ...move, data: [] };
    if (rule.kind === "return")
      return { ...move, data: rule.values.map((_, index) => state[this.results[index]]) };
    return { ...move, data: this.localsIn(state, rule.kind === "call" ? rule.start : rule.from) };
  }

  placingAt(point: number): Placing {
    return (variable, isNext) => this.registers[this.slots.of(point, variable)] + (isNext ? 1 : 0);
  }

  canHold(point: number, condition: Expression): Bdd {
    return this.space.bdd.canHold(condition, this.placingAt(point));
  }

  update(rule: BooleanRule): Change {
    return getOrAdd(this.updates, rule, () => {
      const placing = this.placingAt(rule.from);
      const written = rule.update.targets.map((target) => placing(target, false));
      return this.space.change(this.space.bdd.update(rule.update, placing), written);
    });
  }

  /** The next values of a new frame's first locals. */
  argumentsOf(rule: BooleanRule & { args: readonly Expression[]; start: number }): Bdd {
    return this.space.bdd.take(this.localsAt(rule.start).map(next), rule.args, this.placingAt(rule.from));
  }

  passing(rule: Call): Passing {
    return getOrAdd(this.passings, rule, () =>
      this.space.passing(this.argumentsOf(rule), this.localsAt(rule.start).slice(0, rule.args.length)),
    );
  }

  /** Puts the returned values in the result registers, and forgets the locals. */
  leave(rule: BooleanRule & { kind: "return" | "end" }): Change {
    return getOrAdd(this.effects, rule, () => {
      const values = rule.kind === "return" ? rule.values : [];
      const relation = this.space.bdd.take(this.results.map(next), values, this.placingAt(rule.from));
      return this.space.change(relation, [...this.results, ...this.localsAt(rule.from)]);
    });
  }

  /** Copies the result registers to the caller's locals, and forgets those registers. */
  receive(rule: Call): Change {
    return getOrAdd(this.effects, rule, () => {
      const { bdd } = this.space;
      const taken = rule.results.map((result) =>
        result === null ? null : this.placingAt(rule.from)(result, false),
      );
      const relation = bdd.all(
        taken.map((register, index) =>
          register === null ? TRUE : bdd.equal(next(register), this.results[index]),
        ),
      );
      return this.space.change(relation, [...this.results, ...taken.filter((register) => register !== null)]);
    });
  }
}
