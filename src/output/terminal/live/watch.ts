// Feeds the live view. Its components load only if the work lasts.
import type { ProgressEvent } from "../../../../refinement/events.js";
import type { LoadProgress } from "../../../frontends/front-end.js";
import { fold, QueryProgress, secondsNow } from "./progress.js";
import { openScreen, type ScreenHost } from "./screen.js";

/** By the kind of job. Any other kind only loads its file. */
const ACTIVITIES: Partial<Record<string, string>> = {
  abstract: "abstracting",
  certify: "checking a proof",
  convert: "converting",
  replay: "replaying",
  verify: "searching",
  verifySeveral: "searching",
  verifyTogether: "searching",
};

/** Shows a batch as it runs. A slot is a worker's number, from 0; it runs one job at a time. */
export function watchBatch(host: ScreenHost, total: number) {
  const running: (QueryProgress | undefined)[] = [];
  const verdicts = new Map<string, number>();
  const batch = { total, startedAt: secondsNow(), verdicts, running };
  const screen = openScreen(host, async () => (await import("./view.js")).drawLive.bind(null, batch));
  return {
    start(slot: number, label: string, kind: string) {
      running[slot] = new QueryProgress(label, ACTIVITIES[kind] ?? "loading");
    },
    loading(slot: number, ...[phase, done, total]: Parameters<LoadProgress>) {
      const count = total === undefined ? done || "" : `${done}/${total}`;
      if (running[slot]) running[slot].activity = `${phase} ${count}`.trim();
    },
    report(slot: number, event: ProgressEvent) {
      if (running[slot]) fold(running[slot], event);
    },
    /** The job goes on with the queries that the label names. */
    rename(slot: number, label: string) {
      if (running[slot]) running[slot].label = label;
    },
    /** A job whose worker failed early finishes without having started. */
    finish(slot: number, verdict: string, isLast = true) {
      if (isLast) running[slot] = undefined;
      verdicts.set(verdict, (verdicts.get(verdict) ?? 0) + 1);
    },
    close: () => screen?.close(),
  };
}
