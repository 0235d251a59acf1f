// Everything that a worker can do with a model. A new command adds an entry; its types follow.

import { type ListingOptions, listAbstraction } from "../../abstractions/languages/listing.js";
import { printDot } from "../../cpds/pushdown/format/dot.js";
import { printModel } from "../../cpds/pushdown/format/print.js";
import { replay } from "../../cpds/pushdown/replay.js";
import type { ClaimedStep } from "../../cpds/pushdown/witness.js";
import type { Proof } from "../../refinement/certificates/proof.js";
import { decide } from "../../refinement/decide.js";
import type { ProgressEvent } from "../../refinement/events.js";
import type { SearchOptions } from "../../refinement/options.js";
import { budgetFor } from "../api/limits.js";
import type { Answer } from "../api/results/query-result.js";
import type { Loaded, LoadedModel } from "../frontends/table.js";
import { LOCK_JOBS } from "./lock-jobs.js";
import { type Checkable, modelFor, SHARED_JOBS } from "./shared-jobs.js";

/** The command has made sure that the file loads to what the job takes. */
export interface JobContext<Subject extends Loaded = LoadedModel> {
  readonly loaded: Subject;
  report(event: ProgressEvent): void;
}

export interface JobLimits {
  /** In seconds; 0 for none. */
  readonly timeout: number;
  /** In megabytes. */
  readonly maxMemory: number;
}

const PRINTERS = { cpds: printModel, dot: printDot };
export type ExportFormat = keyof typeof PRINTERS;

interface Search {
  readonly query: number;
  readonly options: SearchOptions;
  readonly limits: JobLimits;
}

function outlineOf({ model, warnings, constants, asksForWord }: LoadedModel) {
  return {
    warnings,
    constants,
    asksForWord,
    deepestStack: model.processes.reduce((most, { initial }) => Math.max(most, initial.stack.length), 0),
    processes: model.processes.map(({ name }) => name),
    queries: model.queries.map(({ name, line, expected, targets }, index) => {
      const named = targets.flatMap(({ anyOf }) => anyOf.map((one) => model.processes[one.process].name));
      return { index, name, line, expected, processes: [...new Set(named)] };
    }),
  };
}

/** `method` is for a shared-memory program. */
function answer(
  { query, options, limits }: Search,
  { loaded, report }: JobContext<Checkable>,
  method?: "cpds",
): Promise<Answer> {
  return "model" in loaded
    ? decide(loaded.model, loaded.model.queries[query], options, budgetFor(limits), report)
    : loaded.decide(query, { ...options, ...(method && { method }) }, budgetFor(limits), report);
}

export const JOBS = {
  ...LOCK_JOBS,
  ...SHARED_JOBS,

  outline(_: null, { loaded }: JobContext<Checkable>): ReturnType<typeof outlineOf> {
    if ("model" in loaded) return outlineOf(loaded);
    const { warnings, constants } = loaded;
    const queries = loaded.queries.map(({ name, line, expected }, index) => ({
      index,
      name,
      line,
      expected,
      processes: [],
    }));
    return { warnings, constants, asksForWord: false, deepestStack: 1, processes: [], queries };
  },

  decide: (input: Search, context: JobContext<Checkable>) => answer(input, context),

  /** For a fresh worker, whose peak memory is then that of this query. */
  measure: async (input: Search, context: JobContext<Checkable>) => {
    const { witness: _, ...outcome } = await answer(input, context, "cpds");
    return { ...outcome, peakMemory: (await import("./peak-memory.js")).peakMegabytes() };
  },

  abstract: (
    input: { query: number; process: number; options: ListingOptions; limits: JobLimits },
    { loaded: { model } }: JobContext,
  ) =>
    listAbstraction(model, model.queries[input.query], input.process, input.options, budgetFor(input.limits)),

  replay: (input: { query: number; steps: readonly ClaimedStep[] }, { loaded: { model } }: JobContext) =>
    replay(model, model.queries[input.query], input.steps),

  certify: async (
    input: { query: number; proof: Proof; limits: JobLimits },
    { loaded }: JobContext<Checkable>,
  ) => {
    const { certify } = await import("../../refinement/certificates/checker/certify.js");
    const { model } = await modelFor(loaded, [input.query], input.limits);
    return certify(model, model.queries[0], input.proof, budgetFor(input.limits));
  },

  convert: async (
    input: { to: ExportFormat; queries: readonly number[]; limits: JobLimits },
    { loaded }: JobContext<Checkable>,
  ) => {
    const { model, notes } = await modelFor(loaded, input.queries, input.limits);
    return { text: PRINTERS[input.to](model), notes };
  },

  promela: async (
    input: { queries: readonly number[]; stackBound: number; limits: JobLimits },
    { loaded }: JobContext<Checkable>,
  ) => {
    const { printPromela } = await import("../../cpds/pushdown/promela/print.js");
    const { model, notes } = await modelFor(loaded, input.queries, input.limits);
    return {
      text: await printPromela(model, model.queries[0], input.stackBound, budgetFor(input.limits)),
      notes,
    };
  },
} satisfies Record<string, Job>;

export type Job = (input: never, context: JobContext<never>) => unknown;
export type JobKind = keyof typeof JOBS;
export type JobInput<Kind extends JobKind> = Parameters<(typeof JOBS)[Kind]>[0];
export type JobOutput<Kind extends JobKind> = Awaited<ReturnType<(typeof JOBS)[Kind]>>;

/** What the parent knows of a model; the model itself stays in the worker. */
export type Outline = JobOutput<"outline">;
export type QueryOutline = Outline["queries"][number];
