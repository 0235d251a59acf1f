// Runs the measurements of a comparison, each sample in a worker process of its own.

import type { SearchOptions } from "../../../refinement/options.js";
import type { ComparedRun, Configuration } from "../../api/results/comparison.js";
import type { CheckAnswer } from "../../api/results/result.js";
import { fold, QueryProgress, secondsNow } from "../../output/terminal/live/progress.js";
import { openScreen } from "../../output/terminal/live/screen.js";
import type { Supervisor } from "../../workers/supervisor.js";
import { InterimAnswer } from "../progress.js";
import type { Session } from "../session.js";
import type { CompareFlags } from "./flags.js";
import type { Subject } from "./subjects.js";

/** What one worker process found. */
type Sample = Omit<CheckAnswer, "witness"> & Pick<ComparedRun, "peakMemory">;

const NOT_RUN: Sample = {
  verdict: "unknown",
  reason: "interrupted before a verdict",
  seconds: 0,
  rounds: [],
  states: 0,
  peakNodes: 0,
  peakMemory: null,
};

/** One configuration on one subject, with its samples so far. */
export class Measurement {
  readonly samples: Sample[] = [];
  isRunning = false;
  /** Of the sample under way, once its model is loaded. */
  progress?: QueryProgress;

  constructor(
    readonly subject: Subject,
    readonly configuration: Configuration,
    readonly repeat: number,
  ) {}

  /** A run that ends without a verdict is not repeated. */
  get isComplete(): boolean {
    return this.samples.length >= this.repeat || this.samples.at(-1)?.verdict === "unknown";
  }

  get result(): ComparedRun {
    const [first = NOT_RUN] = this.samples;
    const samples = this.samples.map(({ seconds }) => seconds);
    const sorted = samples.length > 0 ? samples.toSorted((a, b) => a - b) : [0];
    const middle = (sorted.length - 1) / 2;
    const peaks = this.samples.flatMap(({ peakMemory }) => peakMemory ?? []);
    return {
      ...this.subject.heading,
      ...this.configuration,
      ...first,
      ...this.disagreement(first),
      seconds: (sorted[Math.floor(middle)] + sorted[Math.ceil(middle)]) / 2,
      samples,
      spread: { min: sorted[0], max: sorted[sorted.length - 1] },
      peakMemory: peaks.length > 0 ? peaks.reduce((most, peak) => Math.max(most, peak)) : null,
    };
  }

  /** A repeat that hits a limit leaves the verdict standing; one with the opposite verdict does not. */
  private disagreement(first: Sample): Partial<Sample> {
    const index = this.samples.findIndex(({ verdict }) => verdict !== first.verdict);
    if (index < 0) return {};
    const { verdict, reason, fault } = this.samples[index];
    if (verdict === "unknown") return { reason: `repeat ${index + 1}: ${reason}`, ...(fault && { fault }) };
    return {
      verdict: "unknown",
      reason: `contradictory verdicts: ${first.verdict} at first, ${verdict} in repeat ${index + 1}; please report it`,
      fault: true,
    };
  }
}

type SampleOptions = SearchOptions & Session["limits"];
/** The measurements of one subject. */
type Measurements = readonly Measurement[];

/** The one with the fewest samples. Each repeat starts one configuration further on, so that none always leads. */
function nextTurn(comparisons: readonly Measurements[]): Measurement | undefined {
  for (const comparison of comparisons) {
    const { length } = comparison;
    const rank = ({ samples: { length: turn } }: Measurement, position: number) =>
      turn * length + ((position + length - (turn % length)) % length);
    const [next] = comparison
      .map((measurement, position) => ({ measurement, rank: rank(measurement, position) }))
      .filter(({ measurement }) => !measurement.isRunning && !measurement.isComplete)
      .sort((a, b) => a.rank - b.rank);
    if (next) return next.measurement;
  }
  return undefined;
}

async function sample(
  measurement: Measurement,
  supervisor: Supervisor,
  options: SampleOptions,
): Promise<Sample> {
  const { subject, configuration } = measurement;
  const progress = new InterimAnswer("reachability");
  // For threads, only the method cpds has policies to compare.
  const input = { id: subject.query, options: { ...options, ...configuration, method: "cpds" as const } };
  const outcome = await supervisor
    .run("measure", subject.source, input, {
      timeout: options.timeout,
      onStart() {
        progress.watch.onStart();
        measurement.progress = new QueryProgress(subject.heading.name);
      },
      onProgress(event) {
        progress.watch.onProgress(event);
        if (measurement.progress) fold(measurement.progress, event);
      },
    })
    .catch((error) => ({ ...(progress.endedBy(error) as CheckAnswer), peakMemory: null }));
  supervisor.retire();
  measurement.progress = undefined;
  return outcome;
}

/** `onComparison` is called in the order of the comparisons, also after Ctrl-C. */
export async function takeTurns(
  comparisons: readonly Measurements[],
  { jobs, maxBound, symmetry }: CompareFlags,
  session: Session,
  onComparison: (runs: ComparedRun[]) => Promise<void>,
): Promise<void> {
  const { signal, limits } = session;
  const open = [...comparisons];
  let delivered = Promise.resolve();
  const deliver = () => {
    while (open.length > 0 && (signal.aborted || open[0].every(({ isComplete }) => isComplete))) {
      const runs = (open.shift() as Measurements).map(({ result }) => result);
      delivered = delivered.then(() => onComparison(runs));
    }
    return delivered;
  };

  const work = async (supervisor: Supervisor) => {
    for (let measurement = nextTurn(open); measurement && !signal.aborted; measurement = nextTurn(open)) {
      measurement.isRunning = true;
      const taken = await sample(measurement, supervisor, { maxBound, symmetry, ...limits });
      measurement.isRunning = false;
      if (signal.aborted && taken.verdict === "unknown") return;
      measurement.samples.push(taken);
      // Drawing a table would take time from the next sample.
      await deliver();
    }
  };

  // Each sample needs a fresh worker, and this one has parsed the models.
  session.supervisor.retire();
  const slots = Math.min(jobs, comparisons.flat().length);
  const startedAt = secondsNow();
  const screen = openScreen(session, async () => {
    const { drawColumns } = await import("../../output/terminal/compare/columns.js");
    return (viewport) => drawColumns(comparisons, startedAt, viewport);
  });
  const workers = Array.from({ length: slots }, () => work(session.newSupervisor()));
  await Promise.all(workers).finally(() => screen?.close());
  await deliver();
}
