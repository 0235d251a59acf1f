// What a command needs for --report. All that draws is loaded when the page is written.
import type { Session } from "../../cli/session.js";
import type { Body } from "./page.js";

interface ReportFlags {
  readonly report?: string;
}

type Bodies = typeof import("./bodies.js");
export type WriteReport = (command: string, draw: (bodies: Bodies) => Body | Promise<Body>) => Promise<void>;

/** Call it before the work and after prepareJunit. Without --report it gives nothing. Throws InputError. */
export async function prepareReport(
  { report }: ReportFlags,
  inputs: readonly string[],
  { output, signal }: Session,
): Promise<WriteReport | undefined> {
  if (report === undefined) return undefined;
  const write = await (await import("../write.js")).prepareOutput(report, inputs);
  const { NO_RESULTS, pageText } = await import("./page.js");
  let written = false;
  const writePage = (command: string, body: Body) => {
    written = true;
    const { errors, warnings, shard } = output;
    return write(pageText({ command, inputs, errors, warnings, shard, interrupted: signal.aborted }, body));
  };
  // An earlier run's page must not stand for a run that stopped before it had results.
  const otherwise = output.ifStoppedEarly;
  output.ifStoppedEarly = async () => {
    await otherwise?.();
    if (!written) await writePage("", NO_RESULTS);
  };
  return async (command, draw) => writePage(command, await draw(await import("./bodies.js")));
}
