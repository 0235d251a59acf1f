// What `compare` makes of its results. `merge` makes the same of saved ones.
import { NO_FILE, problem, refusal } from "../../../cpds/refusal.js";
import type { ComparedRun, Comparison } from "../../api/results/comparison.js";
import {
  comparisonsOf,
  configurationName,
  decided,
  isContradictory,
  statusOfComparison,
  subjectName,
} from "../../api/results/comparison.js";
import { gravest } from "../../api/results/result.js";
import { csvText } from "../../output/comparison/csv.js";
import { markdownText } from "../../output/comparison/markdown.js";
import { drawComparison, drawSummary } from "../../output/terminal/compare/tables.js";
import { openOutputFile, openReport, openSarif } from "../output-files.js";
import type { Session } from "../session.js";
import type { ExportFlags } from "./flags.js";

const COLUMNS_WITHOUT_TERMINAL = 110;

/** Those that Ctrl-C did not cut off before their first sample. */
const finished = (runs: readonly ComparedRun[]) => runs.filter(({ samples }) => samples.length > 0);

/** Call it before the work, so that a bad path fails early. Throws InputError. */
export async function preparePresentation(flags: ExportFlags, inputs: readonly string[], session: Session) {
  const { output, signal } = session;
  const printed = (["csv", "markdown", "json"] as const).filter(
    (flag) => flags[flag] === true || flags[flag] === "-",
  );
  const [one, other] = printed;
  const clash = `--${one} and --${other} both want standard output`;
  if (other) throw refusal(NO_FILE, "usage", clash, `give --${one} a file`);
  const open = (flag: "csv" | "markdown") =>
    flag === one
      ? (text: string) => output.verbatim(text)
      : openOutputFile(flag, flags[flag] as string | undefined, inputs, session);
  const [writeCsv, writeMarkdown] = [await open("csv"), await open("markdown")];
  const writeReport = await openReport("compare", flags.report, inputs, session);
  const writeSarif = await openSarif(flags.sarif, inputs, session);
  let shown = 0;
  const print = async (draw: typeof drawSummary, runs: readonly ComparedRun[]) => {
    if (printed.length > 0) return;
    const lines = await draw(runs, output.palette, process.stdout.columns || COLUMNS_WITHOUT_TERMINAL);
    if (lines.length > 0) await output.show(() => (shown++ > 0 ? ["", ...lines] : lines));
  };
  return {
    show: (comparison: Comparison) => print(drawComparison, finished(comparison)),
    async close(runs: readonly ComparedRun[]) {
      const done = finished(runs);
      await print(drawSummary, done);
      // If an error or Ctrl-C came before any run, an earlier file is worth more than an empty one.
      if (done.length > 0 || (output.errors.length === 0 && !signal.aborted)) {
        await writeCsv?.(csvText(done));
        await writeMarkdown?.(markdownText(done));
      }
      await writeReport?.(await (await import("../../output/html/comparison.js")).comparisonBody(done));
      const best = comparisonsOf(done).map(bestRunOf);
      await writeSarif?.((await import("../../output/sarif/alerts.js")).checkAlerts(best), []);
      return gravest(comparisonsOf(runs).map(statusOfComparison));
    },
  };
}

/** The run that has the best verdict known. */
function bestRunOf(comparison: Comparison): ComparedRun {
  const [run] = [...decided(comparison), ...comparison];
  return isContradictory(comparison)
    ? { ...run, verdict: "unknown", reason: "the verdicts contradict each other" }
    : run;
}

export function faultsOf(comparison: Comparison) {
  const fault = (message: string, hint?: string) =>
    problem(comparison[0].file, "fault", `${subjectName(comparison[0])}: ${message}`, hint);
  const faults = comparison
    .filter((run) => run.fault)
    .map((run) => fault(`${configurationName(run)}: ${run.reason}`));
  if (!isContradictory(comparison)) return faults;
  const claims = decided(comparison).map((run) => `${configurationName(run)} says ${run.verdict}`);
  const hint = "this is a fault in cpds itself; please report it, with the input and the command";
  return [...faults, fault(`contradictory verdicts: ${claims.join(", ")}`, hint)];
}
