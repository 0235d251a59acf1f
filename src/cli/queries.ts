// What `check`, `atomicity`, `races` and `deadlocks` do: load the files, answer the queries about one property, and present the results.

import { basename } from "node:path";
import { type Diagnostic, InputError } from "../../cpds/diagnostics.js";
import type { Property } from "../../cpds/problem.js";
import { LimitReached } from "../../cpds/reason.js";
import { warning } from "../../cpds/refusal.js";
import { type AskOptions, aimOf } from "../api/options.js";
import type { OpenInput, Selection } from "../api/outline.js";
import {
  demandQueries,
  emptySelection,
  refuseUnknownNames,
  selects,
  WHOLE_FILE,
  wholeHeading,
} from "../api/outline.js";
import { COMMAND_OF, reasonText } from "../api/reasons.js";
import type { LockResult, ProvedQuery, QueryResult, Result, Status } from "../api/results/result.js";
import { certificateText, qualifyProofs, resultOf } from "../api/results/result.js";
import type { RuleListing } from "../api/rule-coverage.js";
import type { ModelSource, Operand } from "../api/sources.js";
import { filesOf, leftOut, namesIn, operandsOf, readSource, sourceWithoutBytes } from "../api/sources.js";
import { FRONT_ENDS } from "../frontends/table.js";
import { queryTitle } from "../output/wording.js";
import { openBaseline } from "./baseline/open.js";
import { runBatch } from "./batch/run.js";
import type { BatchFlags } from "./flags.js";
import { openEach, openSource, refuseIdleFlags } from "./load.js";
import { openOutputFile } from "./output-files.js";
import { type PresentationFlags, prepareVerdicts } from "./presentation.js";
import { answerAlone, answerJointly, answerSeveral } from "./progress.js";
import { refuseTwiceStandardInput } from "./saved.js";
import type { Session } from "./session.js";

/** Beyond so many queries of lock programs, a job takes several. They are mostly quicker than a message to the worker. */
const MOST_JOBS = 500;

export interface QueryFlags extends BatchFlags, PresentationFlags, Selection {}

export interface Question {
  readonly property: Property;
  /** Those that bear on verdicts and witnesses. */
  readonly options: AskOptions;
  /** The hint for a selection without a query. */
  readonly whyNone?: string;
  /** Where to write the proofs. */
  readonly certificate?: string;
}

export async function answerQueries(
  { property, options, whyNone, certificate }: Question,
  names: readonly string[],
  flags: QueryFlags,
  session: Session,
): Promise<Status> {
  const { output, limits, stop } = session;
  const command = COMMAND_OF[property];
  const results: Result[] = [];
  output.document = { ...(command !== "check" && { command }), queries: results };
  const operands = operandsOf(names, flags, property);
  const inputs = [
    ...new Set([...names, ...namesIn(operands), ...(flags.baseline === undefined ? [] : [flags.baseline])]),
  ];
  const writeCertificate = await openOutputFile("certificate", certificate, inputs, session);
  const presentation = await prepareVerdicts(command, flags, inputs, session);
  refuseIdleFlags(operands, flags, property);
  for (const name of names) refuseTwiceStandardInput(name, flags.baseline ?? "", "baseline");
  const baseline = await openBaseline(flags.baseline, command, namesIn(operands), session);
  if (!flags.format) await output.report(leftOut(names, property));

  let isLate = false;
  let loadMilliseconds = 0;
  const open = async (operand: Operand) => {
    try {
      const source = await readSource(operand, property, flags, stop);
      const started = performance.now();
      const input = await openSource(source, session);
      if (FRONT_ENDS[source.format].isLinked) loadMilliseconds = performance.now() - started;
      if (!source.settings.coverage) demandQueries(operand.file, input);
      return input;
    } catch (error) {
      if (operand.mayBeStray && error instanceof InputError) return leaveOut(operand.file, error, session);
      // A shard cannot tell which queries of such a file are its own.
      if (error !== stop.reason || session.signal.aborted || flags.shard) throw error;
      isLate = true;
      return notLoaded(operand.file, property);
    }
  };
  const checkNames = (all: readonly (OpenInput | [])[]) => isLate || refuseUnknownNames(all.flat(), flags);
  const opened = (await openEach(operands, open, checkNames, session)).flat();
  const sources = opened.map(({ source }) => source);
  const coverage = opened.flatMap(coverageOf).at(0);
  output.document = { ...output.document, coverage };
  let listed = 0;
  const all = opened.flatMap(({ source, queries }, input) =>
    queries.map(({ heading, id, sharesSearch }) => ({
      heading,
      id,
      sharesSearch,
      source,
      input,
      position: listed++,
    })),
  );
  const items = all.filter(({ heading, id }) => !id || selects(flags, heading));
  if (whyNone && items.length === 0 && all.length > 0 && output.errors.length === 0)
    throw emptySelection(whyNone);

  const proved: ProvedQuery[] = [];
  const asked = { ...options, ...limits, proof: writeCertificate !== undefined };
  const positions = new Map<Result, number>();
  const selection = items.map(({ heading }) => heading.name);
  const perJob = property === "reachability" ? 1 : Math.ceil(items.length / MOST_JOBS);
  await runBatch<(typeof items)[number], Result>(
    {
      items,
      loadMilliseconds,
      asked: { command, sources, options: { ...options, selection, baseline: baseline?.digest } },
      labelOf: ({ heading, source }) =>
        opened.length > 1 ? `${queryTitle(heading)} in ${basename(source.file)}` : queryTitle(heading),
      // The queries of a lock program share its analysis.
      ...(property !== "reachability" && { groupOf: ({ input, id }) => `${input} ${id?.model}` }),
      async answer({ heading, id, source }, runner) {
        return resultOf(heading, options, await answerAlone(source, { id, options: asked }, runner));
      },
      joint: {
        keyOf({ sharesSearch, input, id, position }) {
          if (sharesSearch) return `${input} ${id?.model}`;
          return id && perJob > 1 ? `${input} ${id.model} ${Math.floor(position / perJob)}` : undefined;
        },
        async answer(together, runner, settle) {
          const ids = together.flatMap(({ id }) => id ?? []);
          const [{ source, sharesSearch }] = together;
          await (sharesSearch ? answerJointly : answerSeveral)(
            source,
            { ids, options: asked },
            runner,
            (answer, index) => settle(resultOf(together[index].heading, options, answer), index),
          );
        },
      },
      async onResult(whole, { source, position }) {
        const { proof, file, name, defines, verdict } = whole as QueryResult;
        const result = proof
          ? { ...whole, proof: undefined }
          : (baseline?.judge(whole as LockResult) ?? whole);
        if (proof) proved.push({ file, name, defines, ...aimOf(source.settings), proof });
        else if (writeCertificate && verdict === "unreachable")
          await output.report([uncertified(whole as QueryResult, source)]);
        results.push(result);
        positions.set(result, position);
        return presentation.show(result);
      },
    },
    flags,
    session,
  ).finally(() => {
    results.sort((a, b) => (positions.get(a) ?? 0) - (positions.get(b) ?? 0));
    qualifyProofs(results);
  });
  const listings = await listUnfiredRules(sources, session);
  if (listings.length > 0) output.document = { ...output.document, ruleCoverage: listings };
  // Its memory is of more use to the output.
  session.supervisor.retire();
  // When no model loads, an earlier certificate is worth more than an empty one.
  if (items.some(({ id }) => id)) await writeCertificate?.(certificateText(namesIn(operands), proved));
  const isWhole = results.length === all.length && output.errors.length === 0 && !isLate;
  return presentation.close(results, sources.flatMap(filesOf), {
    coverage,
    listings,
    baseline: baseline && { fixed: isWhole ? baseline.fixedIn(results as LockResult[]) : undefined },
  });
}

/** For the sources that ask for it, until the command is stopped. */
async function listUnfiredRules(sources: readonly ModelSource[], { supervisor, limits, output }: Session) {
  const listings: RuleListing[] = [];
  for (const source of sources.filter(({ settings }) => settings.coverage)) {
    try {
      listings.push(await supervisor.run("coverage", source, limits, limits));
    } catch (error) {
      if (!(error instanceof LimitReached)) throw error;
      await output.report([
        warning(source.file, "no-coverage", `the rules were not listed: ${reasonText(error)}`),
      ]);
    }
  }
  return listings;
}

/** With the settings that chose it, which a replay needs again. */
function coverageOf({ coverage, source: { settings } }: OpenInput) {
  const { main, library, class: classes } = settings;
  return coverage ? { ...coverage, options: { main, library, class: classes } } : [];
}

async function leaveOut(file: string, { diagnostics }: InputError, { output }: Session): Promise<[]> {
  const { message } = diagnostics.find(({ severity }) => severity === "error") ?? diagnostics[0];
  const hint = "the exit status does not cover what is left out; name the file to have it checked";
  await output.report([warning(file, "left-out", `this file is left out of the folder: ${message}`, hint)]);
  return [];
}

/** Stands for a file that the deadline came before, so that it counts as unknown. No job on it can start. */
function notLoaded(file: string, property: Property): OpenInput {
  const source = sourceWithoutBytes(file, "cpds", property);
  const heading = wholeHeading(source, WHOLE_FILE);
  return { source, warnings: [], constants: [], processes: [], queries: [{ heading }] };
}

function uncertified({ file, name, method }: QueryResult, { format }: ModelSource): Diagnostic {
  const [why, hint] =
    format === "c"
      ? ["none is written for C", "the result lists the predicates of a proof, if it has any"]
      : [
          `the method ${method} gives none`,
          "only the method cpds does, for a fixed number of threads with little data",
        ];
  return warning(file, "no-certificate", `${name} has no certificate, since ${why}`, hint);
}
