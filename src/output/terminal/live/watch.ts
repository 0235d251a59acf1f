// Feeds the live view. Its components load only if the work lasts.

import type { BatchObserver } from "./observer.js";
import { type BatchProgress, fold, newBatch, newQuery } from "./progress.js";
import { type Overlay, openScreen, type ScreenHost } from "./screen.js";

const ACTIVITIES: Partial<Record<string, string>> = {
  abstract: "abstracting",
  certify: "checking a proof",
  convert: "converting",
  replay: "replaying",
  verify: "searching",
};

function show(host: ScreenHost, batch: BatchProgress): Overlay | undefined {
  return openScreen(host, async () => {
    const { drawLive } = await import("./view.js");
    return (viewport) => drawLive(batch, viewport);
  });
}

export function watchBatch(host: ScreenHost): BatchObserver {
  let batch = newBatch(0);
  let screen: Overlay | undefined;
  return {
    batchStarted(total) {
      batch = newBatch(total);
      screen = show(host, batch);
    },
    queryStarted(label, slot) {
      batch.running[slot] = newQuery(label);
    },
    progress(event, slot) {
      const query = batch.running[slot];
      if (query) fold(query, event);
    },
    queryFinished(verdict, slot) {
      batch.running[slot] = undefined;
      batch.verdicts.set(verdict, (batch.verdicts.get(verdict) ?? 0) + 1);
    },
    batchEnded: () => screen?.close(),
  };
}

/** Shows one job outside a batch. Any kind without an activity of its own only loads its file. */
export function watchJob(host: ScreenHost, kind: string, file: string) {
  const batch = newBatch(1);
  const query = newQuery(file === "-" ? "<stdin>" : file, ACTIVITIES[kind] ?? "loading");
  batch.running.push(query);
  const screen = show(host, batch);
  return { progress: fold.bind(null, query), close: () => screen?.close() };
}
