// What a worker can do with an input. Each job is one call of the API.

import type { ListingOptions } from "../../abstractions/languages/listing.js";
import { drive } from "../../cpds/budget.js";
import type { Proof } from "../../refinement/certificates/proof.js";
import type { ProgressEvent } from "../../refinement/events.js";
import type { ConvertOptions } from "../api/convert.js";
import { answer, certifyProof, type Input, replayClaim } from "../api/input.js";
import { budgetFor, type LimitOptions, peakMegabytes } from "../api/limits.js";
import type { AskOptions } from "../api/options.js";
import type { QueryId } from "../api/outline.js";
import type { CheckAnswer } from "../api/results/result.js";
import type { Claim } from "../api/results/stored-result.js";
import type { PushdownModel } from "../frontends/front-end.js";

interface Question {
  readonly id: QueryId | undefined;
  readonly options: AskOptions & LimitOptions;
}

type Report = (event: ProgressEvent) => void;

export const JOBS = {
  outline: (input: Input, listsQueries: boolean) => input.outline(listsQueries),

  verify: (input: Input, { id, options }: Question, report: Report) => answer(input, id, options, report),

  /** For a fresh worker, whose peak memory is then that of this query. */
  async measure(input: Input, { id, options }: Question, report: Report) {
    const { witness, targetProcesses, word, ...outcome } = (await answer(
      input,
      id,
      options,
      report,
    )) as CheckAnswer;
    return { ...outcome, peakMemory: peakMegabytes() };
  },

  replay: async (input: Input, { claim, limits }: { claim: Claim; limits: LimitOptions }) =>
    replayClaim(input, claim, limits),

  certify: async (input: Input, { id, proof, limits }: { id: QueryId; proof: Proof; limits: LimitOptions }) =>
    certifyProof(input, id, proof, limits),

  convert: async (input: Input, options: ConvertOptions) =>
    (await import("../api/convert.js")).convertInput(input, options),

  async abstract(
    input: Input,
    { id, process, options }: { id: QueryId; process: number; options: ListingOptions & LimitOptions },
  ) {
    const { listAbstraction } = await import("../../abstractions/languages/listing.js");
    const { model } = input.loaded.models[id.model] as PushdownModel;
    return drive(listAbstraction(model, model.queries[id.query], process, options, budgetFor(options)));
  },
} satisfies Record<string, Job>;

export type Job = (input: Input, args: never, report: Report) => unknown;
export type JobKind = keyof typeof JOBS;
export type JobInput<Kind extends JobKind> = Parameters<(typeof JOBS)[Kind]>[1];
export type JobOutput<Kind extends JobKind> = Awaited<ReturnType<(typeof JOBS)[Kind]>>;
