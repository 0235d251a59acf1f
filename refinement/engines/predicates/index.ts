// The outer loop: abstract the integers by predicates, let the shared-memory engines check that, and learn from a false run.

import { Abstraction } from "../../../abstractions/predicates/abstraction.js";
import { Flow, type FlowStep } from "../../../abstractions/predicates/flow.js";
import { type Atom, type Formula, Logic } from "../../../abstractions/predicates/logic.js";
import { withoutStacks } from "../../../abstractions/predicates/stackless.js";
import { Tracking } from "../../../abstractions/predicates/tracking.js";
import { Valuations } from "../../../abstractions/predicates/valuations.js";
import { findValueSets, type ValueSets } from "../../../abstractions/predicates/values.js";
import type { BooleanProgram, BooleanQuery } from "../../../cpds/boolean/program.js";
import { shapeOf } from "../../../cpds/boolean/shape.js";
import type { Task } from "../../../cpds/budget.js";
import { getOrAdd } from "../../../cpds/collections.js";
import type { IntegerProgram } from "../../../cpds/integers/program.js";
import { reachability } from "../../../cpds/problem.js";
import { LimitReached, limitOf } from "../../../cpds/reason.js";
import type { Context, Engine } from "../../context.js";
import { methodOf, type Options } from "../../options.js";
import { takeTurns } from "../../turns.js";
import type { Verdict } from "../../verdict.js";
import { backwardPredicates, forwardPredicates, lemmaAgainst } from "./discovery.js";
import { Path, type Visit, visitsOf } from "./path.js";

const METHOD = "predicates";
const LEMMA_ROUNDS = 4;
const MOST_PREDICATES = 400;

type Model = { program: BooleanProgram; query: BooleanQuery };

class PredicateLoop {
  /** The latest abstraction. */
  model: Model | undefined;
  private lemmaRounds = 0;
  private readonly logic: Logic;
  private readonly predicates = new Set<Atom>();
  private readonly lemmas = new Map<FlowStep, Set<Formula>>();
  private readonly cores = new Map<string, readonly number[] | undefined>();

  static *of(program: IntegerProgram, context: Context): Task<PredicateLoop> {
    const flow = yield* Flow.of(program, context.budget);
    return new PredicateLoop(flow, yield* findValueSets(flow, context.budget), context);
  }

  private constructor(
    private readonly flow: Flow,
    private readonly values: ValueSets,
    private readonly context: Context,
  ) {
    this.logic = new Logic(flow.program.terms, values.domains);
  }

  *run(targets: ReadonlySet<number>, options: Options): Task<Verdict<"integers">> {
    const { flow, logic, context } = this;
    const { budget, phases } = context;
    const valuations = new Valuations(flow.program.terms, budget);
    for (;;) {
      phases.set(METHOD, "abstracting");
      const predicates = [...this.predicates];
      const abstraction = new Abstraction(new Tracking(flow, logic, predicates), budget);
      this.model = yield* abstraction.build(this.values.steps, targets, this.lemmas, valuations);

      phases.set(METHOD, "intersecting");
      const finding = yield* check(this.model, { ...options, proof: false }, context);
      context.dropKernels();
      context.record({ method: METHOD, bounds: { predicates: predicates.length }, candidate: null });
      if (finding.kind === "unknown") return finding;
      const terms = predicates.map(({ term }) => term);
      if (finding.kind === "holds")
        return { kind: "holds", method: METHOD, predicates: { terms, of: flow.program } };

      phases.set(METHOD, "replaying");
      const path = new Path(abstraction, visitsOf(abstraction, this.model.program, finding.run, targets));
      const run = yield* path.realise(budget);
      if (run) return { kind: "violated", method: METHOD, run };

      phases.set(METHOD, "refining");
      yield* this.refine(abstraction.tracking, path);
    }
  }

  private *refine(tracking: Tracking, path: Path): Task<void> {
    const { predicates } = this;
    const { visits } = path;
    const core = yield* path.core(this.context.budget);
    // A run may be false only because the known predicates were abstracted too coarsely, so lemmas get a few rounds first.
    const blamed = [...new Set(core.flatMap(({ at }) => visits[at] ?? []))];
    const learnt = yield* this.learnLemmas(tracking, blamed);
    if (learnt && ++this.lemmaRounds % LEMMA_ROUNDS !== 0) return;
    const { size } = predicates;
    for (const atom of backwardPredicates(tracking, visits, core)) predicates.add(atom);
    if (predicates.size > MOST_PREDICATES) throw stalled(`needs more than ${MOST_PREDICATES} predicates`);
    if (learnt || predicates.size > size || (yield* this.learnLemmas(tracking, visits))) return;
    for (const atom of forwardPredicates(tracking, visits, core)) predicates.add(atom);
    if (predicates.size === size) throw stalled("found no predicate that rules out a false run");
  }

  private *learnLemmas(tracking: Tracking, visits: readonly Visit[]): Task<boolean> {
    let learnt = false;
    for (const visit of visits.filter(({ transition }) => !transition.isExact)) {
      const lemma = yield* lemmaAgainst(tracking, visit, this.cores, this.context.budget);
      const known = getOrAdd(this.lemmas, visit.transition.step, () => new Set());
      if (!lemma || known.has(lemma)) continue;
      known.add(lemma);
      learnt = true;
    }
    return learnt;
  }
}

/** With several threads and recursion, the program without its stacks often gives the proof sooner. */
function check({ program, query }: Model, options: Options, context: Context): Task<Verdict<"boolean">> {
  const problem = reachability("boolean", program, query);
  const exact = context.solve(problem, options);
  const isChosen = methodOf(options) || options.contextBound !== undefined;
  if (isChosen || program.threads.length === 1 || !shapeOf(program).recursive) return exact;
  function* stackless(): Task<Verdict<"boolean">> {
    return yield* context.solveTransformed(withoutStacks(problem), { method: "counters" });
  }
  const attempts = [exact, stackless()].map((task) => ({ task, share: 1 }));
  return takeTurns(attempts, context.budget);
}

function stalled(why: string): LimitReached {
  const advice = "try bounding the inputs, loops or recursion with __VERIFIER_assume";
  return new LimitReached("method", `predicate abstraction ${why}`, advice);
}

export const predicates: Engine<"integers"> = function* ({ model, query }, options, context) {
  const loop = yield* PredicateLoop.of(model, context);
  return yield* context.attempt(METHOD, "abstracting", loop.run(query, options));
};

/** The abstraction with which the loop ends, be it by a verdict or by a limit. */
export function* currentAbstraction(
  program: IntegerProgram,
  targets: ReadonlySet<number>,
  options: Options,
  context: Context,
): Task<Model> {
  const loop = yield* PredicateLoop.of(program, context);
  try {
    yield* loop.run(targets, options);
  } catch (error) {
    if (!loop.model || (limitOf(error)?.limit ?? "cancelled") === "cancelled") throw error;
  }
  return loop.model as Model;
}
