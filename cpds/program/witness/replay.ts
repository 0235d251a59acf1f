// Searches the plain interpreter for a run that does what a witness claims. It goes by threads, lines and values, and
// never by how statements were split into instructions, so that a witness outlives the lowering and the library.
import { Budget, type Task } from "../../budget.js";
import { getOrAdd } from "../../collections.js";
import type { ThreadReplay, ThreadWitness } from "../../thread-witness.js";
import { type Event, InvalidChoice } from "../events.js";
import { Interpreter } from "../interpreter.js";
import type { Move, ProgramRun } from "../program.js";
import { type Mark, Trail } from "../trail.js";
import { violationAt } from "../violation.js";
import { claimsOf, neighboursOf } from "./claims.js";
import { Observer } from "./effects.js";
import { bitsOf, Identities } from "./identities.js";
import { type Candidate, Inputs } from "./inputs.js";
import { LineMatcher } from "./lines.js";
import { isAskedFault, Matcher, type Progress, type Setting } from "./matching.js";
import { staticNames } from "./names.js";
import { witnessOf } from "./narration.js";
import { type Locate, type ProgramProblem, remembering } from "./subject.js";
import { Variables } from "./variables.js";

const WORK_PER_MOVE = 40;
/** After so many moves without a choice, the search looks whether it is going round in a circle. */
const LONGEST_STRIDE = 256;
/** A search through all combinations of the threads' choices can be exponential, so it gets a bound of its own. */
const EXHAUSTIVE_MOVES = 300_000;
const EXHAUSTIVE_MOVES_PER_STEP = 200;

type Mismatch = Extract<ThreadReplay, { ok: false }>;
type Attempt = () => Progress | undefined;

interface Alternative {
  readonly step: number;
  /** Of the interpreter and of the search, when it arose. */
  readonly marks: readonly [Mark, Mark];
  readonly attempt: Attempt;
}

const CANNOT_START: Mismatch = { ok: false, step: null, message: "the program cannot start like this" };

class RunSearch {
  private readonly setting: Setting;
  private readonly matcher: Matcher;
  private readonly inputs: Inputs;
  private readonly previous: (number | undefined)[];
  private readonly moves: Move[] = [];
  /** The last event of each thread, and how many moves lead to the fault that is asked about. */
  private readonly latest: (Event | undefined)[] = [];
  private readonly fault = { after: 0 };
  private work = 0;
  private furthest = 0;

  constructor(
    problem: ProgramProblem,
    private readonly interpreter: Interpreter,
    private readonly witness: ThreadWitness,
    locate: Locate,
    private readonly budget: Budget,
  ) {
    const claims = claimsOf(problem, witness);
    const { previous, following } = neighboursOf(claims);
    const trail = new Trail();
    this.setting = {
      problem,
      claims,
      following,
      trail,
      observer: new Observer(interpreter),
      identities: new Identities(interpreter, trail, witness),
      lines: new LineMatcher(problem.model, claims, locate),
      variables: new Variables(interpreter),
    };
    this.matcher = new Matcher(this.setting);
    this.inputs = new Inputs(this.setting, this.matcher);
    this.previous = previous;
    // A race also depends on where exactly the step before the last one ends.
    if (problem.property === "data-race" && claims.length > 1)
      previous[claims.length - 1] = claims.length - 2;
  }

  /** Throws LimitReached, since a limit says nothing about the run. */
  *run(): Task<readonly Move[] | Mismatch> {
    const { variables, identities, trail } = this.setting;
    // A variable that the program lacks cannot matter.
    const fitsAtStart = this.witness.values.every((binding) => {
      const readings = variables.staticsNamed(binding.name);
      return !readings.length || readings.some((reading) => reading && identities.isValue(reading, binding));
    });
    if (!fitsAtStart) return CANNOT_START;
    const start = [this.interpreter.mark(), trail.mark()] as const;
    const found = (yield* this.search(start, false)) || (yield* this.search(start, true));
    if (found) return this.moves.slice(0, this.fault.after || undefined);
    return this.mismatch(found === undefined ? " (the search stopped before it had tried every run)" : "");
  }

  private mismatch(remark: string): Mismatch {
    const { problem, identities } = this.setting;
    const process = this.witness.steps.at(this.furthest)?.moves[0].process;
    if (process === undefined) {
      const kind = problem.property === "reachability" ? problem.query.check.kind : problem.property;
      const ends = {
        assertions: "a failure of the assertion",
        leaks: "a leak",
        "data-race": "a race",
        deadlock: "a deadlock",
      };
      const end = kind in ends ? ends[kind as keyof typeof ends] : "a failure of the check";
      return { ok: false, step: null, message: `the run does not end at ${end}${remark}` };
    }
    const fault = problem.model.procedures.some(({ name }) => name === identities.routineOf(process))
      ? `the thread ${process} cannot do what the step says`
      : `the program has no thread ${process}`;
    return { ok: false, step: this.furthest, message: fault + remark };
  }

  /**
   * Depth first. Undefined if it gives up. The witness gives the values that threads pass to each other, so a step
   * that cannot be taken is nearly always the fault of an earlier choice of the same thread. Unless it is exhaustive,
   * the search therefore jumps back to that thread's previous step, and never ends that step in the same state again.
   */
  private *search(start: Alternative["marks"], isExhaustive: boolean): Task<boolean | undefined> {
    const { interpreter } = this;
    const { claims, following, trail, variables, identities } = this.setting;
    const mostWork = isExhaustive
      ? 2 * this.work + EXHAUSTIVE_MOVES + EXHAUSTIVE_MOVES_PER_STEP * claims.length
      : Infinity;
    const seen = new Set<string>();
    const deadEnds = new Map<number | undefined, Set<number>>();
    const pending: Alternative[] = [];
    let begun = 0;
    const stateBefore = (step: number) => variables.fingerprintOf(identities.threadOf(claims[step].process));
    const jumpBack = (step: number) => {
      getOrAdd(deadEnds, step, () => new Set()).add(stateBefore(step));
      while (pending.length > 0 && pending[pending.length - 1].step > (this.previous[step] ?? -1))
        pending.pop();
      return undefined;
    };
    const offer = (step: number, attempts: readonly Attempt[]) => {
      const marks = [interpreter.mark(), trail.mark()] as const;
      for (const attempt of attempts.toReversed()) pending.push({ step, marks, attempt });
    };
    const begin = (step: number): Progress | undefined => {
      const next = following[step - 1];
      if (next !== undefined && deadEnds.get(next)?.has(stateBefore(next))) return undefined;
      if (!isExhaustive && step < claims.length) offer(step, [() => jumpBack(step)]);
      const visit = isExhaustive ? step : ++begun;
      return { step, visit, chosen: 0, decisions: 0, inputs: 0, isOver: false, mayEnd: true, isLoose: false };
    };

    pending.push({ step: 0, marks: start, attempt: () => begin(0) });
    for (let next = pending.pop(); next; next = pending.pop()) {
      if (this.work++ > mostWork) return undefined;
      if (this.budget.spend(WORK_PER_MOVE)) yield;
      interpreter.undo(next.marks[0]);
      trail.undo(next.marks[1]);
      const progress = next.attempt();
      if (!progress) continue;
      const { step, visit, chosen, decisions, isOver, mayEnd } = progress;
      const key = `${interpreter.hash()} ${trail.hash} ${visit} ${chosen} ${decisions} ${+isOver}${+mayEnd}`;
      if (seen.size === seen.add(key).size) continue;
      this.furthest = Math.max(this.furthest, step);
      if (step < claims.length)
        offer(
          step,
          this.attemptsAt(progress, () => begin(step + 1)),
        );
      else if (this.endFits()) return true;
    }
    return false;
  }

  private endFits(): boolean {
    const { problem, identities } = this.setting;
    if (this.fault.after) return true;
    const events = this.latest.flatMap((event) => event ?? []);
    const last = this.latest[this.moves.at(-1)?.thread ?? 0];
    const violation = violationAt(this.interpreter, problem, events, last);
    if (violation.kind !== "race") return violation.kind === "leak" || violation.kind === "deadlock";
    const [first, second] = (this.witness.accesses ?? []).map(({ process }) => identities.threadOf(process));
    // The first may be one of several threads that have just read the object.
    const named = this.latest[first ?? -1];
    return (
      second === last?.thread &&
      named !== undefined &&
      violationAt(this.interpreter, problem, [named], last).kind === "race"
    );
  }

  /** The likeliest first. */
  private attemptsAt(progress: Progress, nextStep: Attempt): Attempt[] {
    const { claims, identities, observer } = this.setting;
    const { process, procedure } = claims[progress.step];
    const thread = identities.threadOf(process);
    if (thread === undefined)
      return identities
        .candidatesFor(process)
        .map((each) => () => (identities.bindThread(process, each) ? progress : undefined));
    if (procedure !== undefined && !progress.isOver && observer.procedureOf(thread) !== procedure) return [];
    const attempts = this.inputs.candidates(thread, progress).map(
      (candidate): Attempt =>
        () =>
          this.advance(thread, candidate, { ...progress }),
    );
    if (progress.mayEnd)
      attempts.push(() => (this.matcher.isComplete(thread, progress) ? nextStep() : undefined));
    return attempts;
  }

  /** Moves the thread up to its next move that can be noticed, or its next choice. */
  private advance(thread: number, first: Candidate, progress: Progress): Progress | undefined {
    for (let taken = 0; taken < LONGEST_STRIDE; taken++) {
      const candidates = taken ? this.inputs.candidates(thread, progress) : [first];
      if (candidates.length !== 1) break;
      if (!this.take(thread, candidates[0], progress)) return undefined;
      if (progress.mayEnd) break;
    }
    return progress;
  }

  private take(thread: number, { input, decision }: Candidate, progress: Progress): boolean {
    const { problem, claims, observer, identities, trail } = this.setting;
    const claim = claims[progress.step];
    // After the steps, a thread that waits for a signal stays where it is.
    if (claim.procedure === undefined && this.interpreter.blockerOf(thread)) return false;
    this.work++;
    this.budget.charge(WORK_PER_MOVE);
    const move = { thread, input };
    let effect: ReturnType<Observer["step"]>;
    try {
      effect = observer.step(move);
    } catch (error) {
      if (!(error instanceof InvalidChoice)) throw error;
    }
    if (!effect) return false;
    trail.push(this.moves, move);
    trail.set(this.latest, thread, effect.event);
    if (decision !== undefined) {
      const { kind, value } = claim.decisions[decision];
      if (kind === "wakes" && !identities.bindThread(value, Number(input))) return false;
      progress.decisions = decision + 1;
    }
    if (
      isAskedFault(problem, effect.event) &&
      !effect.event.guess &&
      identities.threadOf(this.witness.end?.process ?? "") === thread
    ) {
      if (!this.fault.after) trail.toggle([-2]);
      trail.set(this.fault, "after", this.moves.length);
    }
    return this.matcher.fits(effect, progress, decision !== undefined);
  }
}

/** If it succeeds, the witness is that of the run which was found, in the program's present lines. Throws LimitReached. */
export function* replayWitness(
  problem: ProgramProblem,
  witness: ThreadWitness,
  query: ThreadWitness["query"],
  locate: Locate,
  budget = new Budget(),
): Task<ThreadReplay> {
  const { model } = problem;
  const names = witness.addresses ? staticNames(model) : [];
  const addresses: ProgramRun["addresses"] = new Map(
    witness.addresses
      ?.map(({ name, value }) => [names.indexOf(name), bitsOf(value, model.pointerWidth) ?? 0n] as const)
      .filter(([index]) => index >= 0),
  );
  let interpreter: Interpreter;
  try {
    interpreter = new Interpreter(model, addresses);
  } catch (error) {
    if (error instanceof InvalidChoice) return CANNOT_START;
    throw error;
  }
  const moves = yield* new RunSearch(problem, interpreter, witness, remembering(locate), budget).run();
  return "ok" in moves
    ? moves
    : { ok: true, witness: witnessOf(problem, { moves, addresses }, query, locate) };
}
