// What `compare` makes of its results. `merge` makes the same of saved ones.

import {
  type ComparedRun,
  comparisonsOf,
  finished,
  statusOfComparison,
} from "../../api/results/comparison.js";
import { gravest, type Status } from "../../api/results/status.js";
import { drawSummary } from "../../output/terminal/compare/summary.js";
import { drawComparison } from "../../output/terminal/compare/tables.js";
import { openReport } from "../output-files.js";
import type { Session } from "../session.js";
import { prepareExports } from "./exports.js";
import type { ExportFlags } from "./flags.js";

const COLUMNS_WITHOUT_TERMINAL = 110;

export interface Presentation {
  show(comparison: readonly ComparedRun[]): Promise<void>;
  close(runs: readonly ComparedRun[]): Promise<Status>;
}

/** Call it before the work, so that a bad path fails early. Throws InputError. */
export async function preparePresentation(
  flags: ExportFlags,
  inputs: readonly string[],
  session: Session,
): Promise<Presentation> {
  const { output, signal } = session;
  const exports = await prepareExports(flags, inputs, session);
  const writeReport = await openReport("compare", flags.report, inputs, session);
  let shown = 0;
  const print = async (draw: (width: number) => Promise<string[]>) => {
    if (exports.takeStandardOutput || flags.json) return;
    const lines = await draw(process.stdout.columns || COLUMNS_WITHOUT_TERMINAL);
    if (lines.length > 0) await output.show(() => (shown++ > 0 ? ["", ...lines] : lines));
  };
  return {
    show: (comparison) => print((width) => drawComparison(finished(comparison), output.palette, width)),
    async close(runs) {
      const done = finished(runs);
      await print((width) => drawSummary(done, output.palette, width));
      // When trouble let nothing run, an earlier file is worth more than an empty one.
      if (done.length > 0 || (output.errors.length === 0 && !signal.aborted)) await exports.write(done);
      await writeReport?.(await (await import("../../output/html/comparison.js")).comparisonBody(done));
      return gravest(comparisonsOf(runs).map(statusOfComparison));
    },
  };
}
