// Answers a list of queries on a pool of workers, and gives the results in the list's order.

import type { JobRunner, Supervisor } from "../../workers/supervisor.js";
import type { BatchFlags } from "../flags.js";
import type { Session } from "../session.js";
import { WorkQueue } from "./queue.js";
import { type Asked, recordOf } from "./shard.js";

/** Quick queries of one group are sent in chunks of about this long, to spare a round trip for each. */
const CHUNK_MILLISECONDS = 50;
/** No other worker can take over the rest of a chunk that turns out slow. */
const LARGEST_CHUNK = 64;

interface Batch<Item, Result> {
  /** All of them: --shard is applied here. */
  readonly items: readonly Item[];
  readonly asked: Asked;
  /** Names a running query in the progress display. */
  labelOf(item: Item): string;
  /** Items of one group share work that their worker keeps, so they stay on one worker where possible. */
  groupOf?(item: Item): string;
  /** Must give a result whatever stops the job. After Ctrl-C every job is rejected at once. */
  answer(item: Item, runner: JobRunner): Promise<Result>;
  /** Called in the order of `items`, also after Ctrl-C. */
  onResult(result: Result, item: Item): void | Promise<void>;
}

/** Answers this shard's queries. The command lists the results, all and in this order, as `queries` in its JSON. */
export async function runBatch<Item, Result extends { readonly verdict: string }>(
  batch: Batch<Item, Result>,
  { jobs, shard }: BatchFlags,
  session: Session,
): Promise<void> {
  const { output } = session;
  output.shard = shard && (await recordOf(shard, batch.asked, batch.items.length, output.errors));
  const items = output.shard?.positions.map((position) => batch.items[position]) ?? batch.items;
  const queue = new WorkQueue(items.map((item, index) => batch.groupOf?.(item) ?? index));
  const settlers: ((result: Result) => void)[] = [];
  const pending = items.map(() => new Promise<Result>((resolve) => settlers.push(resolve)));
  const live = output.terminal && !output.overlay && (await import("../../output/terminal/live/watch.js"));
  const view = live ? live.watchBatch(session, items.length) : undefined;
  const sharesWork = batch.groupOf !== undefined;

  /** The view hears of a query only after `turn`, the end of the one before it in its slot. */
  const answer = async (index: number, supervisor: Supervisor, slot: number, turn: Promise<unknown>) => {
    const item = items[index];
    const result = await batch.answer(item, {
      run: (kind, model, input, watch = {}) =>
        supervisor.run(kind, model, input, {
          sharesWork,
          ...watch,
          onStart() {
            if (view) turn.then(() => view.start(slot, batch.labelOf(item), kind));
            watch.onStart?.();
          },
          onProgress(event) {
            if (view) turn.then(() => view.report(slot, event));
            watch.onProgress?.(event);
          },
        }),
    });
    await turn;
    view?.finish(slot, result.verdict);
    settlers[index](result);
  };

  const work = async (supervisor: Supervisor, slot: number) => {
    for (let size = 1; ; ) {
      const chunk = queue.take(slot, size);
      if (chunk.length === 0) break;
      const started = performance.now();
      await chunk.reduce((turn, index) => answer(index, supervisor, slot, turn), Promise.resolve());
      const fitting = Math.floor((chunk.length * CHUNK_MILLISECONDS) / (performance.now() - started));
      size = Math.max(1, Math.min(fitting, 2 * chunk.length, LARGEST_CHUNK));
    }
    if (slot > 0) supervisor.retire();
  };

  const deliver = async () => {
    for (const [index, item] of items.entries()) await batch.onResult(await pending[index], item);
  };

  const pool = Array.from({ length: Math.min(jobs, items.length) }, (_, slot) =>
    slot === 0 ? session.supervisor : session.newSupervisor(),
  );
  await Promise.all([deliver(), ...pool.map(work)]).finally(() => view?.close());
}
