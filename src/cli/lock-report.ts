// What `atomicity` and `races` make of their results. `merge` makes the same of saved ones.

import { type LockResult, lockStatusOf } from "../api/results/lock-result.js";
import { gravest, type Status } from "../api/results/status.js";
import { findingsOf } from "../output/findings.js";
import { prepareReport } from "../output/html/file.js";
import type { TestCase } from "../output/junit.js";
import { drawLockReport, lookOf } from "../output/terminal/findings.js";
import { paletteFor } from "../output/terminal/palette.js";
import type { TraceDetail } from "../output/terminal/run.js";
import { drawSchedule } from "../output/terminal/schedule.js";
import { sentenceOf } from "../output/wording.js";
import { version } from "../version.js";
import { prepareJunit } from "./batch/junit-file.js";
import type { Session } from "./session.js";

export interface LockReportFlags {
  readonly trace: TraceDetail;
  readonly sarif?: string;
  readonly junit?: string;
  readonly report?: string;
}

const JUNIT_WIDTH = 120;
const NO_CONFLICT = "No two processes have conflicting accesses, so there is no race.";
const NOTHING_SHARED = "No field that can change is shared between threads, so no unit of work can be torn.";

/** Call it before the work, so that a bad path fails early. Throws InputError. */
export async function prepareLockReport(
  command: string,
  flags: LockReportFlags,
  inputs: readonly string[],
  session: Session,
): Promise<(results: readonly LockResult[]) => Promise<Status>> {
  const { output } = session;
  const writeJunit = await prepareJunit(flags, inputs, session);
  const writeReport = await prepareReport(flags, inputs, session);
  const writeSarif = flags.sarif === undefined ? undefined : await prepareSarif(flags.sarif, inputs, session);

  return async (results) => {
    for (const { fault, name, reason } of results)
      if (fault) output.note(`cpds: error: ${name}: ${reason}\n`);
    const complete = output.errors.length === 0;
    if (complete || results.length > 0) {
      await output.show(() =>
        results.length === 0 && !output.shard
          ? [`${output.palette.green("✓")} ${command === "races" ? NO_CONFLICT : NOTHING_SHARED}`]
          : drawLockReport(results, complete, lookOf(flags.trace, output.palette, process.stdout)),
      );
    }
    await writeSarif?.(results);
    await writeJunit?.(command, await Promise.all(results.map((result) => testCase(result, flags.trace))));
    await writeReport?.(command, ({ lockBody }) => lockBody(results));
    return gravest(results.map(lockStatusOf));
  };
}

async function prepareSarif(file: string, inputs: readonly string[], { output, signal }: Session) {
  const write = await (await import("../output/write.js")).prepareOutput(file, inputs);
  const { sarifText } = await import("../output/sarif.js");
  const writeLog = (results: readonly LockResult[]) =>
    write(sarifText({ version: version(), results, errors: output.errors, interrupted: signal.aborted }));
  // An earlier run's log must not stand for a run that stopped before it had results.
  const otherwise = output.ifStoppedEarly;
  output.ifStoppedEarly = async () => {
    await otherwise?.();
    await writeLog([]);
  };
  return (results: readonly LockResult[]) => {
    output.ifStoppedEarly = otherwise;
    return writeLog(results);
  };
}

async function testCase(result: LockResult, trace: TraceDetail): Promise<TestCase> {
  const { file, name, seconds, reason } = result;
  const common = { file, name, seconds, status: lockStatusOf(result) };
  const [finding] = findingsOf([result]);
  if (!finding) return { ...common, message: reason };
  const { example, parties } = finding;
  const plain = paletteFor(process.stdout, false);
  const details =
    trace === "none" ? [] : await drawSchedule(example.witness.steps, trace === "full", JUNIT_WIDTH, plain);
  return {
    ...common,
    line: parties[0].file === file ? parties[0].line : undefined,
    message: sentenceOf(example),
    details,
  };
}
