import { NO_FILE, refusal } from "../../../cpds/refusal.js";
import { readInput } from "../../api/files/read.js";
import { type ComparedRun, comparisonsOf } from "../../api/results/comparison.js";
import type { LockResult } from "../../api/results/lock-result.js";
import type { QueryResult } from "../../api/results/query-result.js";
import type { Status } from "../../api/results/status.js";
import { prepareReport } from "../../output/html/file.js";
import { prepareJunit } from "../batch/junit-file.js";
import { answersOf } from "../batch/shard.js";
import { CheckReport } from "../check-report.js";
import type { ExportFlags } from "../compare/flags.js";
import { junitOption, reportOption, traceOption } from "../flags.js";
import { sarifOption } from "../lock-flags.js";
import type { LockReportFlags } from "../lock-report.js";
import type { CommandDefinition, Session } from "../session.js";
import { exportOptions } from "./compare.js";

type MergeFlags = ExportFlags & LockReportFlags;

/** Prepares a command's output files, and gives what the command does once its queries are answered. */
type PrepareReport<Result> = (
  command: string,
  flags: MergeFlags,
  inputs: readonly string[],
  session: Session,
) => Promise<(results: readonly Result[]) => Promise<Status>>;

const checkReport: PrepareReport<QueryResult> = async (_, flags, inputs, session) => {
  if (flags.sarif !== undefined) {
    throw refusal(NO_FILE, "usage", "--sarif is for results of atomicity and races", "use --junit");
  }
  const writeJunit = await prepareJunit(flags, inputs, session);
  const writeReport = await prepareReport(flags, inputs, session);
  return async (results) => {
    const report = new CheckReport(flags.trace, session);
    for (const result of results) await report.show(result);
    const status = await report.close(results, writeJunit);
    await writeReport?.("check", ({ checkBody }) => checkBody(results, []));
    return status;
  };
};

const lockReport: PrepareReport<LockResult> = async (...args) =>
  (await import("../lock-report.js")).prepareLockReport(...args);

const compareReport: PrepareReport<ComparedRun> = async (_, flags, inputs, session) => {
  if (flags.sarif !== undefined || flags.junit !== undefined)
    throw refusal(NO_FILE, "usage", "a comparison has no --sarif or --junit", "use --csv or --markdown");
  const { preparePresentation } = await import("../compare/presentation.js");
  const presentation = await preparePresentation(flags, inputs, session);
  return async (runs) => {
    for (const comparison of comparisonsOf(runs)) await presentation.show(comparison);
    return presentation.close(runs);
  };
};

const REPORTS = new Map<string, PrepareReport<never>>([
  ["check", checkReport],
  ["atomicity", lockReport],
  ["races", lockReport],
  ["compare", compareReport],
]);

export const merge: CommandDefinition<MergeFlags> = {
  usage: "merge <RESULT.json...>",
  description: "join the results of --shard runs into one",
  options: [traceOption(), junitOption(), sarifOption(), reportOption(), ...exportOptions()],
  examples: ["merge shard-*.json", "merge shard-*.json --junit results.xml --json > result.json"],

  async run(files, flags, session) {
    if (flags.define || flags.query || flags.format) {
      throw refusal(NO_FILE, "usage", "merge takes no -D, --query or --format", "give them to the shards");
    }
    const { command, fields, diagnostics } = await readRun(files, session).catch(async (error) => {
      // So that the refusal is what the JUnit file and the page hold.
      await prepareJunit(flags, files, session);
      await prepareReport(flags, files, session);
      throw error;
    });
    const prepare = REPORTS.get(command);
    if (!prepare) {
      throw refusal(
        files[0],
        "bad-shard",
        `cannot merge results of ${command}`,
        "use the cpds that wrote them",
      );
    }
    if (command !== "compare" && (flags.csv !== undefined || flags.markdown !== undefined))
      throw refusal(NO_FILE, "usage", "--csv and --markdown are for results of compare", "use --json");
    const report = await prepare(command, flags, files, session);
    session.output.document = fields;
    await session.output.report(diagnostics);
    return report(answersOf(fields) as never[]);
  },
};

async function readRun(files: readonly string[], { signal }: Session) {
  const { joinShards, parseShard } = await import("../batch/join.js");
  const shards = [];
  for (const file of files) shards.push(await parseShard(file, await readInput(file, signal)));
  return joinShards(shards);
}
