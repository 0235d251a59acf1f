// Where --csv and --markdown go.
import { extname } from "node:path";
import { NO_FILE, refusal } from "../../../cpds/refusal.js";
import type { ComparedRun } from "../../api/results/comparison.js";
import { FORMATS } from "../../frontends/table.js";
import { csvText } from "../../output/comparison/csv.js";
import { markdownText } from "../../output/comparison/markdown.js";
import { prepareOutput } from "../../output/write.js";
import type { Session } from "../session.js";
import type { ExportFlags } from "./flags.js";
import { parseOperand } from "./subjects.js";

const WRITERS = [
  ["csv", csvText],
  ["markdown", markdownText],
] as const;

export interface Exports {
  /** The tables for people must stay out of the way. */
  readonly takeStandardOutput: boolean;
  write(runs: readonly ComparedRun[]): Promise<void>;
}

/** `--csv a.cpds b.cpds` must not overwrite a.cpds. */
function refuseModelName(flag: string, target: string): void {
  const extension = extname(parseOperand(target).file).toLowerCase();
  if (FORMATS.some((format) => extension === `.${format}`))
    throw refusal(
      target,
      "usage",
      `--${flag} would write to a model's file`,
      `put --${flag} after the models`,
    );
}

/** Call it before the work, so that a bad path fails early. Throws InputError. */
export async function prepareExports(
  flags: ExportFlags,
  inputs: readonly string[],
  { output }: Session,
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
    if (printed.includes(flag)) writes.push((runs) => output.verbatim(textOf(runs)));
    else if (typeof target === "string") {
      refuseModelName(flag, target);
      const write = await prepareOutput(target, inputs);
      writes.push((runs) => write(textOf(runs)).catch((error) => output.report(error.diagnostics)));
    }
  }
  return {
    takeStandardOutput: printed.length > 0,
    async write(runs) {
      for (const write of writes) await write(runs);
    },
  };
}
