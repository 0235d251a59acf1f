// Feeds the live view of a comparison. Its components load only if the work lasts.
import type { ProgressEvent } from "../../../../refinement/events.js";
import { openScreen, type ScreenHost } from "../live/screen.js";
import type { ComparisonProgress, Measured } from "./progress.js";

export interface ComparisonObserver {
  /** The model is loaded, and the sample's clock runs. */
  started(measurement: Measured): void;
  progress(measurement: Measured, event: ProgressEvent): void;
  ended(measurement: Measured): void;
  close(): void;
}

const now = () => performance.now() / 1000;

/** Gives undefined where nothing may be drawn. */
export function watchComparisons(
  host: ScreenHost,
  comparisons: ComparisonProgress["comparisons"],
): ComparisonObserver | undefined {
  const running: ComparisonProgress["running"] = new Map();
  const progress = { comparisons, startedAt: now(), running };
  const screen = openScreen(host, async () => {
    const { drawColumns } = await import("./columns.js");
    return (viewport) => drawColumns(progress, now(), viewport);
  });
  if (!screen) return undefined;
  return {
    started: (measurement) => running.set(measurement, { startedAt: now(), rounds: 0, states: 0, nodes: 0 }),
    progress(measurement, event) {
      const sample = running.get(measurement);
      if (!sample) return;
      if (event.type === "round") Object.assign(sample, { rounds: sample.rounds + 1, last: event.round });
      if (event.type === "status") Object.assign(sample, { states: event.states, nodes: event.nodes });
    },
    ended: (measurement) => running.delete(measurement),
    close: () => screen.close(),
  };
}
