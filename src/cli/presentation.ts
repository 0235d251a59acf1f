// What the commands with verdicts make of their results: text, files and the explorer.

import type { Property } from "../../cpds/problem.js";
import type { COMMAND_OF } from "../api/reasons.js";
import type { LockResult, QueryResult, Result, Status } from "../api/results/result.js";
import { dataModelOf, gravest, statusInRun } from "../api/results/result.js";
import type { RuleListing } from "../api/rule-coverage.js";
import type { SourceFile } from "../api/sources.js";
import { findingsOf, isKnown } from "../output/findings.js";
import { type Review, reviewFields } from "../output/review.js";
import { CheckReport } from "../output/terminal/checks.js";
import { drawCaveats, drawCount, FindingReport } from "../output/terminal/findings.js";
import { lookOf, type TraceDetail } from "../output/terminal/look.js";
import { drawRuleCoverage } from "../output/terminal/rule-coverage.js";
import { drawTally } from "../output/terminal/verdict.js";
import { traceOf } from "../output/trace/witness.js";
import { queryTitle, titleOf } from "../output/wording.js";
import { type ExploreFlags, prepareExplorer } from "./explore.js";
import { openOutputFile, openReport, openSarif, summaryOf } from "./output-files.js";
import type { Session } from "./session.js";

export interface PresentationFlags extends ExploreFlags {
  readonly trace: TraceDetail;
  readonly sarif?: string;
  readonly junit?: string;
  readonly report?: string;
  readonly baseline?: string;
}

type VerdictCommand = (typeof COMMAND_OF)[Property];

const NOTHING_TO_ASK = {
  races: "No two processes have conflicting accesses, so there is no race.",
  deadlocks: "No thread can wait, so there is no deadlock.",
  atomicity: "No field that can change is shared between threads, so no unit of work can be torn.",
};

/** Call it before the work, so that a bad path or a missing terminal fails early. Throws InputError. */
export async function prepareVerdicts(
  command: VerdictCommand,
  flags: PresentationFlags,
  inputs: readonly string[],
  session: Session,
) {
  const { output, signal } = session;
  const explore = prepareExplorer(flags, inputs, session);
  const junit = async (title: string, results: readonly Result[]) =>
    (await import("../output/junit.js")).junitText(summaryOf(title, inputs, session), results, flags.trace);
  const writeJunit = await openOutputFile("junit", flags.junit, inputs, session, () => junit("", []));
  const writeReport = await openReport(command, flags.report, inputs, session);
  const writeSarif = await openSarif(flags.sarif, inputs, session);
  const look = () => lookOf(flags.trace, output.palette, process.stdout);
  const [checks, findings] = [new CheckReport(look), new FindingReport(look)];
  let lastFault: Result | undefined;

  return {
    /** Call it for each result as it comes. */
    async show(result: Result): Promise<void> {
      // A fault in a shared search hits all the queries of its program.
      const isRepeat =
        dataModelOf(result) && lastFault?.file === result.file && lastFault.reason === result.reason;
      if (result.fault && !isRepeat) output.note(`cpds: error: ${queryTitle(result)}: ${result.reason}\n`);
      if (result.fault) lastFault = result;
      // After Ctrl-C, people get only the count of what is unknown.
      if (signal.aborted && result.verdict === "unknown") return;
      await output.show(() => (isQueryResult(result) ? checks.add(result) : findings.add(result)));
    },

    /** Prints the tally, writes the files and runs the explorer. `sources` are the texts that were checked, if at hand. */
    async close(
      results: readonly Result[],
      sources: readonly SourceFile[],
      {
        listings = [],
        ...about
      }: Pick<Review, "coverage" | "baseline"> & { listings?: readonly RuleListing[] } = {},
    ): Promise<Status> {
      const queries = results.filter(isQueryResult);
      const locks = results.filter((result): result is LockResult => !isQueryResult(result));
      const review = { results: locks, findings: findingsOf(locks), ...about };
      const { palette, errors, shard } = output;
      if (command === "check") {
        await output.show(() => checks.endFile());
        if (results.length > (signal.aborted ? 0 : 1))
          await output.show(() => ["", drawTally(queries, palette)]);
        for (const listing of listings) await output.show(() => ["", ...drawRuleCoverage(listing, look())]);
      } else {
        output.document = { ...output.document, ...reviewFields(review) };
        await output.show(() => findings.close(review));
        await output.reportCaveats();
        await output.show(() => drawCaveats(review, output.warnings, look()));
        if (results.length > 0 || (shard && errors.length === 0))
          await output.show(() => [drawCount(review, errors.length === 0, palette)]);
        else if (errors.length === 0)
          await output.show(() => [`${palette.green("✓")} ${NOTHING_TO_ASK[command]}`]);
      }
      if (writeSarif) {
        const { checkAlerts, lockAlerts } = await import("../output/sarif/alerts.js");
        await writeSarif([...checkAlerts(queries), ...lockAlerts(review)], sources);
      }
      await writeJunit?.(await junit(command, results));
      await writeReport?.(
        command === "check"
          ? await (await import("../output/html/check.js")).checkBody(queries, sources, listings)
          : (await import("../output/html/locks.js")).lockBody(review),
      );
      await explore?.(
        [
          ...queries.flatMap(({ name, file, witness }) => (witness ? traceOf(name, file, witness) : [])),
          ...review.findings
            .filter((one) => !isKnown(one))
            .map((one) => traceOf(titleOf(one), one.example.file, one.example.witness)),
        ],
        sources,
      );
      return gravest(results.map(statusInRun));
    },
  };
}

function isQueryResult(result: Result): result is QueryResult {
  return "expected" in result;
}
