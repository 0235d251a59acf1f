// The one way from a problem to a verdict.
import { awaited, type Budget, drive, type Task, WORK_PER_SLICE, within } from "../cpds/budget.js";
import { certainPart, doubtOn } from "../cpds/locks/doubts.js";
import type { LockMove, LockProgram } from "../cpds/locks/program.js";
import type { AnyProblem, ModelKind, Precision, Problem, Property, Transformed } from "../cpds/problem.js";
import { reachability, Spurious } from "../cpds/problem.js";
import { type Model, OUT_OF_RANGE } from "../cpds/pushdown/model.js";
import { limitOf } from "../cpds/reason.js";
import { confirmRun } from "../cpds/replay.js";
import { Context, type Engine } from "./context.js";
import type { ProgressEvent, Report, Round } from "./events.js";
import type { Options } from "./options.js";
import { type EngineRow, PORTFOLIO } from "./portfolio.js";
import { shareTurns, takeTurns } from "./turns.js";
import type { Verdict } from "./verdict.js";

export interface Statistics {
  readonly seconds: number;
  readonly rounds: readonly Round[];
  /** States that searches visited, over all rounds. */
  readonly states: number;
  /** The most BDD nodes held at once. */
  readonly peakNodes: number;
}

const SECONDS_BETWEEN_STATUS = 0.1;
/** On top of as many as the proof took. */
const SLICES_FOR_RANGES = 200;

/** The rule of precision: an under-approximation never proves, and an over-approximation refutes only by a run of the original. */
function qualified<K extends ModelKind>(
  verdict: Verdict<K>,
  { under, over, doubts }: Precision = {},
): Verdict<K> {
  if (verdict.kind === "unknown") return verdict;
  const reason =
    verdict.kind === "holds"
      ? under
      : (over ?? (doubts && doubtOn(verdict.run as readonly LockMove[], doubts)));
  return reason ? { kind: "unknown", reason } : verdict;
}

const engines = new Map<object, unknown>();

export class Verifier extends Context {
  private reported = 0;

  *solve<K extends ModelKind, P extends Property>(
    problem: Problem<K, P>,
    options: Options,
    isShared = false,
  ): Task<Verdict<K>> {
    const { model, precision = {} } = problem;
    const found = yield* this.askEngines(problem, options, isShared);
    const verdict = qualified(found, precision);
    if (found.kind !== "violated" || verdict === found || precision.over) return verdict;
    // The run is doubtful, but another may be certain.
    const certain = { ...problem, model: certainPart(model as LockProgram, precision.doubts) };
    const second = yield* this.askEngines(certain as typeof problem, options, isShared);
    return second.kind === "holds" ? verdict : qualified(second, precision);
  }

  private *askEngines<K extends ModelKind, P extends Property>(
    problem: Problem<K, P>,
    options: Options,
    isShared: boolean,
  ): Task<Verdict<K>> {
    const rows = (PORTFOLIO[problem.kind][problem.property] ?? []) as readonly EngineRow<K, P>[];
    const tasks = rows.flatMap((row) => {
      const share = row.share(problem, options);
      return share ? { ...share, task: this.run(row, problem, options) } : [];
    });
    return yield* takeTurns(tasks, this.budget, () => this.isPreparing(problem), isShared);
  }

  *solveTransformed<A extends ModelKind, B extends ModelKind>(
    { problem, lift }: Transformed<A, B>,
    options: Options,
  ): Task<Verdict<A>> {
    const verdict = yield* this.solve(problem, options);
    if (verdict.kind !== "violated") return verdict;
    const run = lift(verdict.run);
    return run instanceof Spurious ? { kind: "unknown", reason: run.reason } : { ...verdict, run };
  }

  private *run<K extends ModelKind, P extends Property>(
    row: EngineRow<K, P>,
    problem: Problem<K, P>,
    options: Options,
  ): Task<Verdict<K>> {
    // It pauses once either way, so that a task which counts pauses behaves alike on every query.
    if (engines.has(row)) yield;
    else engines.set(row, yield* awaited(row.load()));
    const { precision, ...verdict } = yield* (engines.get(row) as Engine<K, P>)(problem, options, this);
    return qualified(verdict, precision);
  }

  /** For every pause; it reports about ten times a second. */
  readonly reportStatus = (): void => {
    const { seconds } = this.budget;
    if (seconds - this.reported < SECONDS_BETWEEN_STATUS) return;
    this.reported = seconds;
    const phases = [...this.phases].map(([attempt, phase]) => ({ attempt, phase }));
    const { states, nodes, budget } = this;
    this.emit({ type: "status", seconds, states, nodes, bytes: budget.bytes, phases });
  };
}

export interface Outcome<K extends ModelKind> extends Statistics {
  readonly verdict: Verdict<K>;
}

/** A run has been replayed on the problem's model. A limit gives the verdict unknown; an exception is a fault in cpds. */
export async function verify<Asked extends AnyProblem>(
  problem: Asked,
  options: Options,
  budget: Budget,
  onProgress?: Report,
): Promise<Outcome<Asked["kind"]>> {
  const verifier = new Verifier(budget, onProgress);
  let verdict = await drive(decide(problem, options, verifier), verifier.reportStatus);
  if (
    verdict.kind === "holds" &&
    verdict.leftOut?.isDoubtful &&
    verdict.leftOut.process !== null &&
    problem.kind === "pushdown"
  ) {
    if (await drive(staysInRange(problem.model, budget))) verdict = { ...verdict, leftOut: undefined };
  }
  return outcomeOf(problem, verdict, verifier);
}

/** Whether a short search proves that no step goes out of range. */
function* staysInRange(model: Model, budget: Budget): Task<boolean> {
  const query = { name: OUT_OF_RANGE, line: 0, targets: [], ending: "out-of-range", expected: null } as const;
  const slices = SLICES_FOR_RANGES + budget.work / WORK_PER_SLICE;
  const verdict = yield* within(
    slices,
    decide(reachability("pushdown", model, query), {}, new Verifier(budget)),
  );
  return verdict?.kind === "holds";
}

/** An index is a position among the problems. */
interface Listener<K extends ModelKind> {
  /** Only the first problem that is still open reports a status. */
  onProgress?(event: ProgressEvent, index: number): void;
  onOutcome(outcome: Outcome<K>, index: number): void | Promise<void>;
}

/**
 * Verifies problems under one budget, by which engines know that they may share a search. Each outcome is handed out as
 * soon as it is known. If a run cannot be confirmed or handed out, that error is thrown after the other outcomes.
 */
export async function verifyTogether<Asked extends AnyProblem>(
  problems: readonly Asked[],
  options: Options,
  budget: Budget,
  { onProgress, onOutcome }: Listener<Asked["kind"]>,
): Promise<void> {
  const hurried = new Set<number>();
  const verifiers = problems.map(
    (_, index) =>
      new Verifier(
        budget,
        (event) => onProgress?.(event, index),
        () => hurried.add(index),
      ),
  );
  const open = new Set(verifiers);
  const errors: unknown[] = [];
  const tasks = problems.map((problem, index) => decide(problem, options, verifiers[index], true));
  const handOut = async (verdict: Verdict<Asked["kind"]>, index: number) => {
    open.delete(verifiers[index]);
    await onOutcome(await outcomeOf(problems[index], verdict, verifiers[index]), index);
  };
  await drive(
    shareTurns(tasks, budget, hurried, (verdict, index) =>
      handOut(verdict, index).catch((error) => errors.push(error)),
    ),
    () => open.values().next().value?.reportStatus(),
  );
  if (errors.length > 0) throw errors[0];
}

function unknownBy(error: unknown): Verdict<never> {
  const reason = limitOf(error);
  if (!reason) throw error;
  return { kind: "unknown", reason };
}

function* decide<Asked extends AnyProblem>(
  problem: Asked,
  options: Options,
  verifier: Verifier,
  isShared?: boolean,
): Task<Verdict<Asked["kind"]>> {
  try {
    verifier.budget.reserve(0);
    return yield* verifier.solve(problem as Problem<Asked["kind"], Property>, options, isShared);
  } catch (error) {
    return unknownBy(error);
  }
}

async function outcomeOf<K extends ModelKind>(
  problem: AnyProblem,
  found: Verdict<K>,
  verifier: Verifier,
): Promise<Outcome<K>> {
  let verdict = found;
  try {
    if (verdict.kind === "violated") await confirmRun(problem, verdict.run);
  } catch (error) {
    verdict = unknownBy(error);
  }
  const { rounds, states, peakNodes, budget } = verifier;
  return { verdict, seconds: budget.seconds, rounds, states, peakNodes };
}
