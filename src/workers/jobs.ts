// Everything that a worker can do with a model. A new command adds an entry; its types follow.
import { printDot } from "../../cpds/format/dot.js";
import { printModel } from "../../cpds/format/print.js";
import { replay } from "../../cpds/replay.js";
import type { ClaimedStep } from "../../cpds/witness.js";
import type { Proof } from "../../refinement/certificates/proof.js";
import { decide } from "../../refinement/decide.js";
import type { ProgressEvent } from "../../refinement/events.js";
import { type ListingOptions, listAbstraction } from "../../refinement/listing.js";
import type { SearchOptions } from "../../refinement/options.js";
import type { Loaded, LoadedModel } from "../frontends/table.js";
import { budgetFor } from "../limits.js";
import { LOCK_JOBS } from "./lock-jobs.js";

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

export const JOBS = {
  ...LOCK_JOBS,

  outline: (_: null, { loaded: { model, warnings, constants, asksForWord } }: JobContext) => ({
    warnings,
    constants,
    asksForWord,
    deepestStack: model.processes.reduce((most, { initial }) => Math.max(most, initial.stack.length), 0),
    processes: model.processes.map(({ name }) => name),
    queries: model.queries.map(({ name, line, expected, targets }, index) => {
      const named = targets.flatMap(({ anyOf }) => anyOf.map((one) => model.processes[one.process].name));
      return { index, name, line, expected, processes: [...new Set(named)] };
    }),
  }),

  decide: (
    input: { query: number; options: SearchOptions; limits: JobLimits },
    { loaded: { model }, report }: JobContext,
  ) => decide(model, model.queries[input.query], input.options, budgetFor(input.limits), report),

  /** For a fresh worker, whose peak memory is then that of this query. */
  measure: async (
    input: { query: number; options: SearchOptions; limits: JobLimits },
    { loaded: { model }, report }: JobContext,
  ) => {
    const { witness: _, ...outcome } = await decide(
      model,
      model.queries[input.query],
      input.options,
      budgetFor(input.limits),
      report,
    );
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
    { loaded: { model } }: JobContext,
  ) => {
    const { certify } = await import("../../refinement/certificates/checker/certify.js");
    return certify(model, model.queries[input.query], input.proof, budgetFor(input.limits));
  },

  convert: (input: { to: ExportFormat; queries: readonly number[] }, { loaded: { model } }: JobContext) =>
    PRINTERS[input.to]({ ...model, queries: input.queries.map((index) => model.queries[index]) }),

  promela: async (
    input: { query: number; stackBound: number; limits: JobLimits },
    { loaded: { model } }: JobContext,
  ) => {
    const { printPromela } = await import("../../cpds/promela/print.js");
    return printPromela(model, model.queries[input.query], input.stackBound, budgetFor(input.limits));
  },
} satisfies Record<string, Job>;

export type Job = (input: never, context: JobContext<never>) => unknown;
export type JobKind = keyof typeof JOBS;
export type JobInput<Kind extends JobKind> = Parameters<(typeof JOBS)[Kind]>[0];
export type JobOutput<Kind extends JobKind> = Awaited<ReturnType<(typeof JOBS)[Kind]>>;

/** What the parent knows of a model; the model itself stays in the worker. */
export type Outline = JobOutput<"outline">;
export type QueryOutline = Outline["queries"][number];
