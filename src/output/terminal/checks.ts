// The report of `check` for people. Each result is drawn as it comes, unless it is one of a C program's many routine checks.

import { type QueryResult, qualifyProofs, statusOf } from "../../api/results/result.js";
import { groupsBy } from "../alike.js";
import { type Look, prose } from "./look.js";
import { fileLabel } from "./text.js";
import { drawWitness } from "./trace/draw.js";
import { drawHeading, drawNotes, drawVerdict } from "./verdict.js";

export class CheckReport {
  /** The results so far of the latest file. */
  private results: QueryResult[] = [];
  private folded: QueryResult[] = [];
  private needsGap = false;

  constructor(private readonly look: () => Look) {}

  async add(result: QueryResult): Promise<string[]> {
    const before = result.file === this.results[0]?.file ? [] : await this.endFile();
    this.results.push(result);
    const isRoutine = (result.kind ?? "assertions") !== "assertions" && result.verdict !== "reachable";
    if (!isRoutine || this.look().trace === "full") return [...before, ...(await this.draw(result))];
    this.folded.push(result);
    return before;
  }

  /** What was held back of the latest file. */
  async endFile(): Promise<string[]> {
    const { results, folded } = this;
    [this.results, this.folded] = [[], []];
    const blocks: string[][] = [];
    for (const alike of groupsBy(folded, ({ reason }) => reason ?? null))
      blocks.push(alike.length > 1 ? this.block(drawCounts(alike, this.look())) : await this.draw(alike[0]));
    qualifyProofs(results);
    const notes = drawNotes(results, this.look());
    if (notes.length === 0) return blocks.flat();
    this.needsGap = true;
    return [...blocks.flat(), "", ...notes];
  }

  private async draw(result: QueryResult): Promise<string[]> {
    const table = await drawWitness(result, this.look());
    return this.block([...(await drawVerdict(result, this.look())), ...table], table.length > 0);
  }

  private block(lines: string[], isLong = false): string[] {
    const gap = this.needsGap ? [""] : [];
    this.needsGap = isLong;
    return [...gap, ...lines];
  }
}

/** As in "✓ 42 checks: unreachable  (list.c, 40 memory, 2 division, ilp32, 0.31 s)". */
function drawCounts(alike: readonly QueryResult[], { palette, width }: Look): string[] {
  const last = alike[alike.length - 1];
  const counts = groupsBy(alike, ({ kind }) => kind).map((own) => `${own.length} ${own[0].kind}`);
  const facts = [fileLabel(last.file), ...counts, last.dataModel, `${last.seconds.toFixed(2)} s`];
  return [
    drawHeading(statusOf(last), `${alike.length} checks`, last.verdict, facts.join(", "), palette),
    ...(last.reason ? prose(last.reason, width) : []),
  ];
}
