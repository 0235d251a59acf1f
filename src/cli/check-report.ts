// What `check` makes of its results. `merge` makes the same of saved ones.

import { type QueryResult, statusOf } from "../api/results/query-result.js";
import { gravest, type Status } from "../api/results/status.js";
import type { TestCase } from "../output/junit.js";
import { type Palette, paletteFor } from "../output/terminal/palette.js";
import type { TraceDetail } from "../output/terminal/run.js";
import { drawTally, drawVerdict } from "../output/terminal/verdict.js";
import { drawWitness } from "../output/terminal/witness.js";
import type { WriteJunit } from "./batch/junit-file.js";
import type { Session } from "./session.js";

export class CheckReport {
  private afterTable = false;

  constructor(
    private readonly trace: TraceDetail,
    private readonly session: Session,
  ) {}

  async show(result: QueryResult): Promise<void> {
    const { output, signal } = this.session;
    if (result.fault) output.note(`cpds: error: ${result.name}: ${result.reason}\n`);
    // After Ctrl-C the JSON still lists every query; people only get their count.
    if (signal.aborted && result.verdict === "unknown") return;
    await output.show(async () => {
      const table = await this.table(result, output.palette);
      const gap = this.afterTable ? [""] : [];
      this.afterTable = table.length > 0;
      return [...gap, ...drawVerdict(result, output.palette), ...table];
    });
  }

  async close(results: readonly QueryResult[], writeJunit: WriteJunit | undefined): Promise<Status> {
    const { output, signal } = this.session;
    if (results.length > 1 || (signal.aborted && results.length > 0)) {
      await output.show(() => ["", drawTally(results, output.palette)]);
    }
    await writeJunit?.("check", await Promise.all(results.map((result) => this.testCase(result))));
    return gravest(results.map(statusOf));
  }

  private table({ witness, targetProcesses = [] }: QueryResult, palette: Palette): Promise<string[]> {
    return drawWitness(witness, targetProcesses, this.trace, palette);
  }

  private async testCase(result: QueryResult): Promise<TestCase> {
    const { file, name, line, seconds, verdict, expected, reason } = result;
    const status = statusOf(result);
    const message = reason ?? (expected ? `${verdict}, but expected ${expected}` : verdict);
    const details = status === "failure" ? await this.table(result, paletteFor(process.stdout, false)) : [];
    return { file, name, line, seconds, status, message, details };
  }
}
