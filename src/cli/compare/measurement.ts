import type { ComparedRun, Configuration } from "../../api/results/comparison.js";
import type { Outcome } from "../../api/results/query-result.js";
import type { QueryProgress } from "../../output/terminal/live/progress.js";
import type { Subject } from "./subjects.js";

/** What one worker process found. */
export type Sample = Omit<Outcome, "witness"> & Pick<ComparedRun, "peakMemory" | "fault">;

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
      ...this.discord(first),
      seconds: (sorted[Math.floor(middle)] + sorted[Math.ceil(middle)]) / 2,
      samples,
      spread: { min: sorted[0], max: sorted[sorted.length - 1] },
      peakMemory: peaks.length > 0 ? peaks.reduce((most, peak) => Math.max(most, peak)) : null,
    };
  }

  /** A repeat that hits a limit leaves the verdict standing; one with the opposite verdict does not. */
  private discord(first: Sample): Partial<Sample> {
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
