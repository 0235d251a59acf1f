// What a worker can do with an input. Each job is one call of the API.

import type { ListingOptions } from "../../abstractions/languages/listing.js";
import { drive } from "../../cpds/budget.js";
import type { ProgressEvent, Report } from "../../refinement/events.js";
import type { ConvertOptions } from "../api/convert.js";
import {
  type Asking,
  type AskingTogether,
  answer,
  answerTogether,
  certifyProof,
  type Input,
} from "../api/input.js";
import { budgetFor, type LimitOptions, peakMegabytes } from "../api/limits.js";
import type { QueryId } from "../api/outline.js";
import { replayClaim } from "../api/replay.js";
import type { Answer, CheckAnswer } from "../api/results/result.js";
import type { PushdownModel } from "../frontends/front-end.js";
import { type Failure, failureOf } from "./failure.js";

/** Well within the grace that a job has beyond its time limit. */
const MILLISECONDS_FOR_SEVERAL = 100;

export const JOBS = {
  outline: (input: Input, listsQueries: boolean) => input.outline(listsQueries),
  verify: answer,
  verifyTogether: answerTogether,

  /** Answers the first query, and the next ones for a moment, each under its own limits. A fault costs only its query. */
  async verifySeveral(input: Input, { ids, options }: AskingTogether) {
    const started = performance.now();
    const answers: (Answer | Failure)[] = [];
    for (const id of ids) {
      answers.push(await answer(input, { id, options }, () => {}).catch(failureOf));
      if (performance.now() - started > MILLISECONDS_FOR_SEVERAL) break;
    }
    return answers;
  },

  replay: replayClaim,
  certify: certifyProof,

  /** For a fresh worker, whose peak memory is then that of this query. */
  async measure(input: Input, asking: Asking, report: Report) {
    const { witness, targetProcesses, word, ...rest } = (await answer(input, asking, report)) as CheckAnswer;
    return { ...rest, peakMemory: peakMegabytes() };
  },

  convert: async (input: Input, options: ConvertOptions) =>
    (await import("../api/convert.js")).convertInput(input, options),

  coverage: async (input: Input, limits: LimitOptions) =>
    (await import("../api/rule-coverage.js")).listUnfiredRules(input, limits),

  async abstract(
    input: Input,
    { id, process, options }: { id: QueryId; process: number; options: ListingOptions & LimitOptions },
  ) {
    const { listAbstraction } = await import("../../abstractions/languages/listing.js");
    const { model } = input.loaded.models[id.model] as PushdownModel;
    return drive(listAbstraction(model, model.queries[id.query], process, options, budgetFor(options)));
  },
} satisfies Record<string, Job>;

export type Job = (
  input: Input,
  args: never,
  report: (event: ProgressEvent, index?: number) => void,
  handOut: (answer: Answer, index: number) => Promise<void>,
) => unknown;
export type JobKind = keyof typeof JOBS;
export type JobInput<Kind extends JobKind> = Parameters<(typeof JOBS)[Kind]>[1];
export type JobOutput<Kind extends JobKind> = Awaited<ReturnType<(typeof JOBS)[Kind]>>;
