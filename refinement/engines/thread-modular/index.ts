// The thread-modular over-approximation: each thread runs alone, while the shared data may change at any time in
// any way that some other thread can change it. It holds for any number of threads, recursive or not.

import { Encoding } from "../../../abstractions/relations/encoding.js";
import { orderSlots, Slots } from "../../../abstractions/relations/order.js";
import {
  atEntry,
  type Change,
  Layout,
  next,
  type Register,
  Space,
} from "../../../abstractions/relations/space.js";
import {
  type Environment,
  type Move,
  type Position,
  ThreadSaturation,
  type Weight,
} from "../../../abstractions/relations/thread.js";
import { type Bdd, FALSE, Renaming, TRUE } from "../../../abstractions/solvers/bdd/functions.js";
import { Kernel } from "../../../abstractions/solvers/bdd/kernel.js";
import type { BooleanProgram, BooleanRule, BooleanTarget } from "../../../cpds/boolean/program.js";
import { ENDED, shapeOf, yieldPoints } from "../../../cpds/boolean/shape.js";
import type { Budget, Task } from "../../../cpds/budget.js";
import { getOrAdd } from "../../../cpds/collections.js";
import { change, LimitReached } from "../../../cpds/reason.js";
import type { Engine } from "../../context.js";

/** Mode 0 is the very start, and mode 1 a sole first thread before it has spawned. Each other mode is a kind of thread. */
const ALONE = 1;
const FIRST_KIND = 2;

class Interference implements Environment {
  /** For each kind of thread, what it can do to the globals in one step or one atomic section. */
  readonly guarantees: Bdd[];
  /** Whether the target was seen; for an `all` target, the globals with which each thread was seen at its top. */
  isHit = false;
  readonly atTop: Bdd[];
  private readonly encoding: Encoding;
  private readonly spawns: readonly BooleanRule[];
  private readonly yields: ReadonlySet<number>;
  /** For each kind of thread, whether several may run at once. */
  private readonly isMany: readonly boolean[];
  private relied: readonly Change[] = [];
  /** The globals as they were when the atomic section began. */
  private readonly snapshot: Register[] = [];
  private readonly changes = new Map<BooleanRule | string, Change>();
  private readonly notGlobal: Bdd;
  private readonly notSnapshot: Bdd;
  private readonly fromSnapshot: Renaming;

  constructor(
    private readonly program: BooleanProgram,
    private readonly target: BooleanTarget,
    kernel: Kernel,
  ) {
    const shape = shapeOf(program);
    const hasAtomic = shape.rules.some(({ kind }) => kind === "atomic");
    const [layout, slots] = [new Layout(), new Slots(program)];
    const registers: Register[] = [];
    for (const slot of orderSlots(program, slots, kernel.budget)) {
      if (slot < program.globals.length && hasAtomic) this.snapshot[slot] = layout.register(true);
      registers[slot] = layout.register(slot < program.globals.length);
    }
    const space = new Space(kernel, layout);
    this.encoding = new Encoding(program, space, slots, registers);
    const { globals } = this.encoding;
    const others = space.locals.flatMap((register) => [register, next(register)]);
    this.notSnapshot = space.cube([...layout.registers.map(atEntry), ...others]);
    this.notGlobal = space.cube([...layout.registers.map(atEntry), ...others, ...this.snapshot]);
    this.fromSnapshot = new Renaming(this.snapshot.map((register, index) => [register, globals[index]]));

    this.spawns = shape.rules.filter((rule) => rule.kind === "spawn");
    this.isMany = [
      ...program.threads.map(() => false),
      ...this.spawns.map(() => shape.threads > program.threads.length + 1),
    ];
    this.guarantees = this.isMany.map(() => FALSE);
    this.atTop = program.threads.map(() => FALSE);
    this.yields = yieldPoints(program, target);
  }

  /** Runs every thread against the guarantees so far, and says whether they grew. */
  *saturate(budget: Budget): Task<boolean> {
    const { space, globals } = this.encoding;
    const before = this.guarantees.map((guarantee) => space.keep(guarantee));
    this.relied = this.guarantees.map((_, kind) => {
      const others = this.guarantees.filter((_, other) => other !== kind || this.isMany[kind]);
      return space.change(space.bdd.any(others), globals);
    });
    yield* new ThreadSaturation(this.encoding, this, budget).run();
    return this.guarantees.some((guarantee, kind) => guarantee !== before[kind]);
  }

  get reachesTarget(): boolean {
    const { target, encoding } = this;
    if (target.kind === "some") return this.isHit;
    return encoding.space.bdd.all([encoding.canHold(0, target.condition), ...this.atTop]) !== FALSE;
  }

  runsIn = (mode: number) => mode >= ALONE;

  live(): Weight[] {
    return [...this.guarantees, ...this.atTop].map((set) => ({ kind: "start", set }));
  }

  movesAt(at: Position): Move[] {
    const { threads, initially } = this.program;
    if (at.mode === 0) {
      const changes = [this.encoding.space.change(this.encoding.canHold(0, initially))];
      return threads.map(({ start }, thread) => ({
        to: { ...at, point: start, mode: threads.length === 1 ? ALONE : FIRST_KIND + thread },
        changes,
      }));
    }
    return at.mode >= FIRST_KIND && !at.atomic && this.yields.has(at.point)
      ? [{ to: at, changes: [this.relied[at.mode - FIRST_KIND]] }]
      : [];
  }

  alongside(at: Position, rule: BooleanRule, to: Position): Move[] {
    const { space, globals } = this.encoding;
    const copy = (into: readonly Register[], from: readonly Register[]) =>
      space.bdd.all(into.map((register, index) => space.bdd.equal(next(register), from[index])));
    if (at.atomic !== to.atomic) {
      const snap = () => space.change(to.atomic ? copy(this.snapshot, globals) : TRUE, this.snapshot);
      return [{ to, changes: [getOrAdd(this.changes, `atomic ${to.atomic}`, snap)] }];
    }
    if (rule.kind !== "spawn") return [{ to, changes: [] }];
    const handOver = getOrAdd(this.changes, rule, () =>
      space.change(this.encoding.argumentsOf(rule), space.locals),
    );
    // A thread that is spawned inside an atomic section starts from the snapshot, and sees the section as interference.
    const rewind = getOrAdd(this.changes, "rewind", () =>
      space.change(this.snapshot.length > 0 ? copy(globals, this.snapshot) : TRUE, space.layout.shared),
    );
    const kind = FIRST_KIND + this.program.threads.length + this.spawns.indexOf(rule);
    return [
      { to: { ...to, mode: Math.max(to.mode, FIRST_KIND) }, changes: [] },
      {
        to: { mode: kind, atomic: false, point: rule.start, isRoot: true },
        changes: at.atomic ? [handOver, rewind] : [handOver],
      },
    ];
  }

  observe(at: Position, { set }: Weight): boolean {
    const { target, encoding, program } = this;
    const { bdd } = encoding.space;
    if (at.mode >= FIRST_KIND)
      for (const rule of program.points[at.point]?.rules ?? []) this.guarantee(at, rule, set);
    if (at.mode === 0) return false;
    if (target.kind === "all") {
      const thread = Math.max(0, at.mode - FIRST_KIND);
      if ((target.tops[thread] ?? ENDED) === at.point)
        this.atTop[thread] = bdd.or(this.atTop[thread], bdd.exists(set, this.notGlobal));
      return false;
    }
    this.isHit ||= target.places.some(
      ({ point, condition }) =>
        point === at.point && bdd.and(set, encoding.canHold(point, condition)) !== FALSE,
    );
    return this.isHit;
  }

  private guarantee(at: Position, rule: BooleanRule, set: Bdd): void {
    const { space, globals } = this.encoding;
    const { bdd } = space;
    const { relation, written } = this.encoding.update(rule);
    const leavesSection =
      rule.kind === "end" ||
      (rule.kind === "return" && at.isRoot) ||
      (rule.kind === "atomic" && !rule.enters);
    if (at.atomic ? !leavesSection : !written.some((register) => globals.includes(register))) return;
    const kept = globals.filter((register) => !written.includes(register));
    const unchanged = bdd.all(kept.map((register) => bdd.equal(register, next(register))));
    const hidden = at.atomic ? this.notSnapshot : this.notGlobal;
    const step = bdd.and(bdd.andExists(set, relation, hidden), unchanged);
    const effect = at.atomic ? bdd.rename(bdd.exists(step, bdd.cube(globals)), this.fromSnapshot) : step;
    this.guarantees[at.mode - FIRST_KIND] = bdd.or(this.guarantees[at.mode - FIRST_KIND], effect);
  }
}

export const threadModular: Engine<"boolean"> = function* ({ model, query }, _, context) {
  const interference = new Interference(model, query.target, context.track(new Kernel(context.budget)));
  while ((yield* interference.saturate(context.budget)) && !interference.reachesTarget);
  context.record({ method: "thread-modular", bounds: {}, candidate: null });
  if (!interference.reachesTarget) return { kind: "holds", method: "thread-modular" };
  throw new LimitReached("method", "the threads cannot be proved safe one by one", change("method"));
};
