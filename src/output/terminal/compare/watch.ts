// Feeds the live view of a comparison. Its components load only if the work lasts.
import type { Round } from "../../../../refinement/events.js";
import type { Measurement } from "../../../cli/compare/measurement.js";
import type { Comparison, TurnObserver } from "../../../cli/compare/turns.js";
import { openScreen, type ScreenHost } from "../live/screen.js";

/** How far a running sample has come. */
export interface SampleProgress {
  readonly startedAt: number;
  rounds: number;
  last?: Round;
  states: number;
  nodes: number;
}

export interface ComparisonProgress {
  readonly comparisons: readonly Comparison[];
  readonly startedAt: number;
  readonly running: Map<Measurement, SampleProgress>;
}

const now = () => performance.now() / 1000;

/** Gives undefined where nothing may be drawn. */
export function watchComparisons(
  host: ScreenHost,
  comparisons: readonly Comparison[],
): (TurnObserver & { close(): void }) | undefined {
  const progress: ComparisonProgress = { comparisons, startedAt: now(), running: new Map() };
  const screen = openScreen(host, async () => {
    const { drawColumns } = await import("./columns.js");
    return (viewport) => drawColumns(progress, now(), viewport);
  });
  if (!screen) return undefined;
  return {
    started: (measurement) =>
      progress.running.set(measurement, { startedAt: now(), rounds: 0, states: 0, nodes: 0 }),
    progress(measurement, event) {
      const sample = progress.running.get(measurement) as SampleProgress;
      if (event.type === "round") Object.assign(sample, { rounds: sample.rounds + 1, last: event.round });
      if (event.type === "status") Object.assign(sample, { states: event.states, nodes: event.nodes });
    },
    ended: (measurement) => progress.running.delete(measurement),
    close: () => screen.close(),
  };
}
