// Answers a list of queries on a pool of workers, and gives the results in the list's order, or as they come from a shared search.

import { setTimeout } from "node:timers/promises";
import { groupsBy } from "../../output/alike.js";
import type { JobRunner, Supervisor } from "../../workers/supervisor.js";
import type { BatchFlags } from "../flags.js";
import type { Session } from "../session.js";
import { WorkQueue } from "./queue.js";
import { type Asked, recordOf } from "./shard.js";

/** Quick queries of one group are sent in chunks of about this long, to spare a round trip for each. */
const CHUNK_MILLISECONDS = 50;
/** No other worker can take over the rest of a chunk that turns out slow. */
const LARGEST_CHUNK = 64;
/** After a quicker load than this, all workers start at once. */
const LONG_LOAD_MILLISECONDS = 1000;

interface Batch<Item, Result> {
  /** All of them: --shard is applied here. */
  readonly items: readonly Item[];
  readonly asked: Asked;
  /** How long each further worker would load before it could help. */
  readonly loadMilliseconds?: number;
  /** Names a running query in the progress display. */
  labelOf(item: Item): string;
  /** Items of one group share work that their worker keeps, so they stay on one worker where possible. */
  groupOf?(item: Item): string;
  /** Must give a result whatever stops the job. After Ctrl-C every job is rejected at once. */
  answer(item: Item, runner: JobRunner): Promise<Result>;
  /** For neighbours that one job answers together. */
  readonly joint?: {
    /** Theirs is the same. Undefined for an item that `answer` takes. */
    keyOf(item: Item): string | undefined;
    /** Must settle each item once, whatever stops the job. */
    answer(items: readonly Item[], runner: JobRunner, settle: Settle<Result>): Promise<void>;
  };
  /** Called in the order of `items`, also after Ctrl-C. But among those of one job, it is the order of their results. */
  onResult(result: Result, item: Item): void | Promise<void>;
}

type Settle<Result> = (result: Result, index: number) => void;

/** The items of one job, and its results in the order in which they come. */
class Job<Item, Result> {
  readonly open: Set<number>;
  readonly results: Promise<[Result, Item]>[];
  private readonly settlers: ((settled: [Result, Item]) => void)[] = [];

  constructor(readonly items: readonly Item[]) {
    this.open = new Set(items.keys());
    this.results = items.map(() => new Promise((resolve) => this.settlers.push(resolve)));
  }

  get firstOpen(): number {
    return this.open.values().next().value ?? 0;
  }

  settle(result: Result, index: number): void {
    this.settlers[this.items.length - this.open.size]([result, this.items[index]]);
    this.open.delete(index);
  }
}

/** Answers this shard's queries. The command lists the results, all and in the order of the items, as `queries` in its JSON. */
export async function runBatch<Item, Result extends { readonly verdict: string }>(
  batch: Batch<Item, Result>,
  { jobs: slots, shard }: BatchFlags,
  session: Session,
): Promise<void> {
  const { output } = session;
  const { joint, loadMilliseconds = 0 } = batch;
  output.shard = shard && (await recordOf(shard, batch.asked, batch.items.length, output.errors));
  const items = output.shard?.positions.map((position) => batch.items[position]) ?? batch.items;
  const jobs = groupsBy(items.keys(), (index) => joint?.keyOf(items[index]) ?? index).map(
    (indices) => new Job<Item, Result>(indices.map((index) => items[index])),
  );
  const queue = new WorkQueue(jobs.map(({ items: [first] }, index) => batch.groupOf?.(first) ?? index));
  const live = output.terminal && !output.overlay && (await import("../../output/terminal/live/watch.js"));
  const view = live ? live.watchBatch(session, items.length) : undefined;
  const sharesWork = batch.groupOf !== undefined;
  const labelOf = ({ items: own, firstOpen, open: { size } }: Job<Item, Result>) =>
    batch.labelOf(own[firstOpen]) + (size > 1 ? ` and ${size - 1} more` : "");

  let settled = 0;

  /** The view hears of a job only after `turn`, the end of the one before it in its slot. */
  const answer = async (
    job: Job<Item, Result>,
    supervisor: Supervisor,
    slot: number,
    turn: Promise<unknown>,
  ) => {
    const runner: JobRunner = {
      run: (kind, model, input, watch = {}) =>
        supervisor.run(kind, model, input, {
          sharesWork,
          ...watch,
          onStart() {
            if (view) turn.then(() => view.start(slot, labelOf(job), kind));
            watch.onStart?.();
          },
          onProgress(event, index = 0) {
            if (view && index === job.firstOpen) turn.then(() => view.report(slot, event));
            watch.onProgress?.(event, index);
          },
        }),
    };
    const settle: Settle<Result> = (result, index) => {
      turn.then(() => {
        job.settle(result, index);
        settled++;
        view?.finish(slot, result.verdict, job.open.size === 0);
        view?.rename(slot, labelOf(job));
      });
    };
    if (joint?.keyOf(job.items[0]) === undefined) settle(await batch.answer(job.items[0], runner), 0);
    else await joint.answer(job.items, runner, settle);
    await turn;
  };

  /** Waits until the rest, at the pace so far, would take longer than another load, or until there is no rest. */
  const untilLoadPays = async (load: number) => {
    const started = performance.now();
    for (let spent = 0; settled < items.length; spent = performance.now() - started) {
      if (spent > load / 2 && spent * (items.length - settled) > load * settled) return;
      await setTimeout(CHUNK_MILLISECONDS);
    }
  };

  const work = async (supervisor: Supervisor, slot: number) => {
    if (slot > 0 && loadMilliseconds > LONG_LOAD_MILLISECONDS) await untilLoadPays(loadMilliseconds);
    for (let size = 1; ; ) {
      const chunk = queue.take(slot, size);
      if (chunk.length === 0) break;
      const started = performance.now();
      await chunk.reduce((turn, index) => answer(jobs[index], supervisor, slot, turn), Promise.resolve());
      const fitting = Math.floor((chunk.length * CHUNK_MILLISECONDS) / (performance.now() - started));
      size = Math.max(1, Math.min(fitting, 2 * chunk.length, LARGEST_CHUNK));
    }
    if (slot > 0) supervisor.retire();
  };

  const deliver = async () => {
    for (const { results } of jobs) for (const result of results) await batch.onResult(...(await result));
  };

  const pool = Array.from({ length: Math.min(slots, jobs.length) }, (_, slot) =>
    slot === 0 ? session.supervisor : session.newSupervisor(),
  );
  await Promise.all([deliver(), ...pool.map(work)]).finally(() => view?.close());
}
