// The files that flags such as --report ask for. What draws them is loaded only if they are asked for.

import { InputError } from "../../cpds/diagnostics.js";
import type { SourceFile } from "../api/sources.js";
import type { Body } from "../output/html/page.js";
import type { Alert } from "../output/sarif/alerts.js";
import type { OutputKind, RunSummary } from "../output/write.js";
import type { Session } from "./session.js";

/** Writes a file whole. If that fails, it reports an error, and the other files are still written. */
export type Write = (text: string) => Promise<void>;

/**
 * Call it before the work, so that a bad path fails early. Gives nothing without a file. Throws InputError.
 * If the command stops before it writes, the file gets `withoutResults`, so that an earlier run's does not stand for it.
 */
export async function openOutputFile(
  kind: OutputKind,
  file: string | undefined,
  inputs: readonly string[],
  { output }: Session,
  withoutResults?: () => Promise<string>,
): Promise<Write | undefined> {
  if (file === undefined) return undefined;
  const { prepareOutput } = await import("../output/write.js");
  const writeFile = await prepareOutput(kind, file, inputs).catch((error) => {
    // A command line with a wrong output name writes no file at all.
    output.unwrittenFiles.clear();
    throw error;
  });
  const write: Write = async (text) => {
    output.unwrittenFiles.delete(kind);
    await writeFile(text).catch((error) =>
      error instanceof InputError ? output.report(error.diagnostics) : Promise.reject(error),
    );
  };
  if (withoutResults) output.unwrittenFiles.set(kind, async () => write(await withoutResults()));
  return write;
}

/** `command` is empty for a run that has no results. */
export function summaryOf(command: string, inputs: readonly string[], session: Session): RunSummary {
  const { errors, warnings, shard } = session.output;
  return { command, inputs, errors, warnings, shard, interrupted: session.signal.aborted };
}

/** For --report. Throws InputError. */
export async function openReport(
  command: string,
  file: string | undefined,
  inputs: readonly string[],
  session: Session,
): Promise<((body: Body) => Promise<void>) | undefined> {
  const page = async (title: string, body?: Body) =>
    (await import("../output/html/page.js")).pageText(summaryOf(title, inputs, session), body);
  const write = await openOutputFile("report", file, inputs, session, () => page(""));
  return write && (async (body) => write(await page(command, body)));
}

/** For --sarif. Throws InputError. */
export async function openSarif(file: string | undefined, inputs: readonly string[], session: Session) {
  const log = async (alerts: readonly Alert[], sources: readonly SourceFile[]) =>
    (await import("../output/sarif/log.js")).sarifText(summaryOf("", inputs, session), alerts, sources);
  const write = await openOutputFile("sarif", file, inputs, session, () => log([], []));
  return write && (async (...results: Parameters<typeof log>) => write(await log(...results)));
}
