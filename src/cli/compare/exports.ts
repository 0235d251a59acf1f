// Where --csv and --markdown go.
import { NO_FILE, refusal } from "../../../cpds/refusal.js";
import type { ComparedRun } from "../../api/results/comparison.js";
import { csvText } from "../../output/comparison/csv.js";
import { markdownText } from "../../output/comparison/markdown.js";
import { openOutputFile } from "../output-files.js";
import type { Session } from "../session.js";
import type { ExportFlags } from "./flags.js";

const WRITERS = [
  ["csv", csvText],
  ["markdown", markdownText],
] as const;

export interface Exports {
  /** The tables for people must stay out of the way. */
  readonly takeStandardOutput: boolean;
  write(runs: readonly ComparedRun[]): Promise<void>;
}

/** Call it before the work, so that a bad path fails early. Throws InputError. */
export async function prepareExports(
  flags: ExportFlags,
  inputs: readonly string[],
  session: Session,
): Promise<Exports> {
  const printed = WRITERS.map(([flag]) => flag).filter((flag) => flags[flag] === true || flags[flag] === "-");
  const [one, other] = flags.json ? [...printed, "json"] : printed;
  if (other)
    throw refusal(
      NO_FILE,
      "usage",
      `--${one} and --${other} both want standard output`,
      `give --${one} a file`,
    );
  const writes: ((runs: readonly ComparedRun[]) => unknown)[] = [];
  for (const [flag, textOf] of WRITERS) {
    const target = flags[flag];
    if (printed.includes(flag)) writes.push((runs) => session.output.verbatim(textOf(runs)));
    else if (typeof target === "string") {
      const write = await openOutputFile(flag, target, inputs, session);
      writes.push((runs) => write?.(textOf(runs)));
    }
  }
  return {
    takeStandardOutput: printed.length > 0,
    async write(runs) {
      for (const write of writes) await write(runs);
    },
  };
}
