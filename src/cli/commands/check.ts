import { basename } from "node:path";
import { Option } from "commander";
import type { Diagnostic } from "../../../cpds/diagnostics.js";
import { problem } from "../../../cpds/refusal.js";
import { isThreadWitness } from "../../../cpds/thread-witness.js";
import { ABSTRACTIONS, POLICIES, type SearchOptions } from "../../../refinement/options.js";
import { certificateText, type ProvedQuery } from "../../api/results/certificate.js";
import type { Answer, QueryResult } from "../../api/results/query-result.js";
import { aimOf } from "../../frontends/settings.js";
import type { JobLimits, QueryOutline } from "../../workers/jobs.js";
import type { JobRunner } from "../../workers/supervisor.js";
import { runBatch } from "../batch/run.js";
import { type BatchFlags, batchOptions, maxBoundOption } from "../flags.js";
import { appliedDefines, chosenQueries, type OpenModel, openBatch } from "../load.js";
import { openOutputFile } from "../output-files.js";
import { type PresentationFlags, preparePresentation, presentationOptions } from "../presentation.js";
import { Progress } from "../progress.js";
import type { CommandDefinition } from "../session.js";
import { refuseContradictions, refuseIdleFlags, sharedOptions } from "../shared-flags.js";

interface CheckFlags extends BatchFlags, PresentationFlags, SearchOptions {
  readonly certificate?: string;
}

interface Question {
  readonly model: OpenModel;
  readonly query: QueryOutline;
}

export const check: CommandDefinition<CheckFlags> = {
  usage: "check <FILE...>",
  description: "answer each query; - is standard input",
  options: [
    new Option("--policy <NAME>", "how bounds are raised").choices(POLICIES).default("auto"),
    new Option("--abstraction <NAME>", "by default auto under --policy auto, else prefix").choices(
      ABSTRACTIONS,
    ),
    maxBoundOption(),
    new Option("--no-symmetry", "search symmetric states one by one"),
    new Option("--certificate <FILE>", "write the proofs of the unreachable queries, for cpds certify"),
    ...sharedOptions(),
    ...presentationOptions(),
    ...batchOptions(),
  ],
  examples: [
    "check models/bluetooth-v1.cpds",
    "check models/bluetooth-v2.cpds -D N=2 --policy individual",
    "check models/bluetooth.bp --threads 3",
    "check models/anbn.cpds --json > result.json",
  ],

  async run(files, flags, session) {
    const results: QueryResult[] = [];
    session.output.document = { queries: results };
    refuseIdleFlags(files, flags);
    refuseContradictions(flags);
    const proved: ProvedQuery[] = [];
    const writeCertificate = await openOutputFile("certificate", flags.certificate, files, session);
    const presentation = await preparePresentation("check", flags, files, session);

    const models = await openBatch(files, flags, session);
    const questions = models.flatMap((model) =>
      chosenQueries(model, flags).map((query) => ({ model, query })),
    );
    const { policy, abstraction, maxBound, symmetry } = flags;
    const selection = models.map((model) => chosenQueries(model, flags).map(({ index }) => index));
    await runBatch(
      {
        items: questions,
        asked: {
          command: "check",
          sources: models.map(({ source }) => source),
          options: { selection, policy, abstraction, maxBound, symmetry },
        },
        labelOf: ({ model, query }) =>
          models.length > 1 ? `${query.name} in ${basename(model.source.file)}` : query.name,
        answer: (question, runner) => answer(question, flags, runner, session.limits),
        async onResult({ proof, ...result }, { model }) {
          const { file, name, defines, verdict } = result;
          if (proof) proved.push({ file, name, defines, ...aimOf(model.source.settings), proof });
          else if (writeCertificate && verdict === "unreachable")
            await session.output.report([uncertified(result, model)]);
          results.push(result);
          return presentation.show(result);
        },
      },
      flags,
      session,
    );
    // When no model loads, an earlier certificate is worth more than an empty one.
    if (questions.length > 0) await writeCertificate?.(certificateText(files, proved));
    return presentation.close(
      results,
      models.map(({ source }) => source),
    );
  },
};

function uncertified({ file, name, method }: QueryResult, { source }: OpenModel): Diagnostic {
  const isC = source.format === "c";
  const message = `${name} has no certificate, since ${isC ? "none is written for C" : `the method ${method} gives none`}`;
  const hint = isC
    ? "the result lists the predicates of a proof, if it has any"
    : "only the method cpds does, for a fixed number of threads with little data";
  return { ...problem(file, "no-certificate", message, hint), severity: "warning" };
}

/** Always gives a result: whatever stops the worker makes the query unknown. */
async function answer(
  { model, query }: Question,
  { policy, abstraction, maxBound, symmetry, certificate }: CheckFlags,
  runner: JobRunner,
  limits: JobLimits,
): Promise<QueryResult> {
  const progress = new Progress();
  const options = { policy, abstraction, maxBound, symmetry, proof: certificate !== undefined };
  const input = { query: query.index, options, limits };
  const outcome: Answer = await runner
    .run("decide", model.source, input, {
      timeout: limits.timeout,
      onStart: () => progress.start(),
      onProgress: (event) => progress.record(event),
    })
    .catch((error) => progress.endedBy(error));
  const steps = model.asksForWord ? outcome.witness?.steps : undefined;
  const word = steps?.flatMap(({ action }) => action ?? []);
  return {
    file: model.source.file,
    name: query.name,
    line: query.line,
    defines: appliedDefines(model),
    ...aimOf(model.source.settings),
    expected: query.expected,
    ...outcome,
    ...(outcome.witness && !isThreadWitness(outcome.witness) && { targetProcesses: query.processes }),
    ...(word && { word }),
  };
}
