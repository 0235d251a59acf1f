// From a run of threads over memory to a witness in the user's lines and names.
import { getOrAdd } from "../../collections.js";
import type { Binding, ThreadWitness } from "../../thread-witness.js";
import { type Access, InvalidChoice } from "../events.js";
import { Interpreter } from "../interpreter.js";
import type { ProgramRun } from "../program.js";
import { guessOf, violationAt } from "../violation.js";
import { type Effect, Observer, routineOf } from "./effects.js";
import { endingOf } from "./ending.js";
import { Footprints } from "./footprints.js";
import { Names, staticNames } from "./names.js";
import { isScalar } from "./parts.js";
import { briefOf, variableOf } from "./readings.js";
import { Rows } from "./rows.js";
import { gathered, neededFor, type PlannedMove, planned } from "./schedule.js";
import { type Locate, type ProgramProblem, remembering } from "./subject.js";

const MOST_FIRST_VALUES = 1000;

/** By static object and offset: the largest access that starts there. */
type Touched = Map<number, Map<number, number>>;

function noteTouch(touched: Touched, { object, offset, size }: Access): void {
  if (object.region !== "static") return;
  const sizes = getOrAdd(touched, ~object.origin, () => new Map<number, number>());
  if (sizes.size < MOST_FIRST_VALUES) sizes.set(offset, Math.max(size, sizes.get(offset) ?? 0));
}

/** Of an array or a struct, only the parts that the run touches. */
function firstValues({ statics, memory }: Interpreter, touched: Touched, names: Names): Binding[] {
  const readings = statics.flatMap((object, index) => {
    const whole = object.missing === undefined ? variableOf(object) : undefined;
    if (!whole) return [];
    const stretches = isScalar(whole.type) ? [[0, whole.type.size]] : [...(touched.get(index) ?? [])];
    const all = stretches
      .sort(([a], [b]) => a - b)
      .flatMap(([offset, size]) => briefOf(memory, object, whole, offset, offset + size));
    return [...new Map(all.map((each) => [each.name, each])).values()];
  });
  return readings
    .filter(({ type }) => type.kind !== "opaque")
    .slice(0, MOST_FIRST_VALUES)
    .map((reading) => names.binding(reading));
}

/** Undefined unless the moves are a run that violates the property. */
function narrate(
  problem: ProgramProblem,
  moves: readonly PlannedMove[],
  addresses: ProgramRun["addresses"],
  locate: Locate,
): Omit<ThreadWitness, "stackOf" | "query"> | undefined {
  const { model } = problem;
  const interpreter = new Interpreter(model, addresses);
  const observer = new Observer(interpreter);
  const rows = new Rows(observer, locate);
  const touched: Touched = new Map();
  const started = new Map<number, number>();
  const latest: Effect[] = [];
  let last: Effect | undefined;
  for (const [index, move] of moves.entries()) {
    last = rows.take(move, index === moves.length - 1 && problem.property !== "deadlock");
    if (!last || guessOf(last.event)) return undefined;
    const { accesses, instruction, site } = last.event;
    latest[move.thread] = last;
    for (const access of accesses) noteTouch(touched, access);
    if (instruction.op === "spawn") started.set(site, (started.get(site) ?? 0) + 1);
  }
  const events = latest.flatMap(({ event }) => event);
  const violation = violationAt(interpreter, problem, events, last?.event);
  if (!last || violation.kind === "none") return undefined;
  const names = new Names(interpreter, rows.remarks.makers, locate);
  const actors = new Set([0, ...rows.all.map(({ thread }) => thread)]);
  if (violation.kind === "deadlock") for (const { thread } of violation.waiting) actors.add(thread);
  const statics = addresses?.size ? staticNames(model) : undefined;
  return {
    values: firstValues(new Interpreter(model, addresses), touched, names),
    threads: [...actors].map((thread) => ({
      process: names.threads[thread],
      procedure: routineOf(interpreter.threads[thread]),
    })),
    ...endingOf({ observer, rows, names, locate, latest, last }, violation),
    ...(statics && {
      addresses: [...(addresses ?? [])].map(([index, value]) => ({
        name: statics[index],
        value: String(value),
      })),
    }),
    threadsPerSite: Math.max(1, ...started.values()),
  };
}

/** The run must violate the problem's property. */
export function witnessOf(
  problem: ProgramProblem,
  run: ProgramRun,
  query: ThreadWitness["query"],
  locate: Locate,
): ThreadWitness {
  const lineAt = remembering(locate);
  const footprints = new Footprints(problem, run, lineAt);
  const all = [...footprints.moves.keys()];
  const tidied = (kept: number[]) => () => gathered(footprints, kept);
  const trimmed = footprints.anchors.length ? [tidied(neededFor(footprints))] : [];
  // A leak depends on all threads, and a run may depend on the order in which objects get their addresses.
  for (const order of [...trimmed, tidied(all), () => all])
    try {
      const told = narrate(problem, planned(footprints, order()), run.addresses, lineAt);
      if (told) return { stackOf: "calls", query, ...told };
    } catch (error) {
      if (!(error instanceof InvalidChoice)) throw error;
    }
  throw new Error("the run rests on a guess");
}
