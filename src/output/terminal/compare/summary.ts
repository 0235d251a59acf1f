// All queries against all configurations, as in Kidd's table 4.1.
import { basename } from "node:path";
import {
  type ComparedRun,
  comparisonsOf,
  configurationName,
  definesText,
} from "../../../api/results/comparison.js";
import { type Figure, ROUNDS, STATES, TIME } from "../../comparison/tables.js";
import type { Palette } from "../palette.js";
import { fileLabel } from "../text.js";
import { drawFields, figureCell, figureField } from "./layout.js";

export interface Grid {
  readonly title: string;
  readonly configurations: readonly string[];
  readonly rows: readonly { readonly label: string; readonly cells: readonly string[] }[];
}

const GRIDS: readonly (readonly [string, Figure])[] = [
  ["Rounds", ROUNDS],
  ["States", STATES],
  ["Time", TIME],
];

type Cell = (figure: Figure, run: ComparedRun, comparison: readonly ComparedRun[]) => string;

/** None for a single query, whose own table says it all. */
export function gridsOf(runs: readonly ComparedRun[], cell: Cell): Grid[] {
  const comparisons = comparisonsOf(runs);
  if (comparisons.length < 2) return [];
  const kinds = (of: (run: ComparedRun) => string) => new Set(runs.map(of)).size;
  const areBasenamesDistinct = kinds(({ file }) => basename(file)) === kinds(({ file }) => file);
  const namesQueries = kinds(({ file, name }) => JSON.stringify([file, name])) > kinds(({ file }) => file);
  const labelOf = (run: ComparedRun) =>
    [
      fileLabel(areBasenamesDistinct ? basename(run.file) : run.file),
      namesQueries && run.name,
      definesText(run),
    ]
      .filter(Boolean)
      .join(" ");
  const configurations = [...new Set(runs.map(configurationName))];
  return GRIDS.map(([title, figure]) => ({
    title,
    configurations,
    rows: comparisons.map((comparison) => ({
      label: labelOf(comparison[0]),
      cells: configurations.map((name) => {
        const run = comparison.find((one) => configurationName(one) === name);
        if (!run) return "";
        return run.verdict === "unknown" ? "unknown " : cell(figure, run, comparison);
      }),
    })),
  }));
}

export async function drawSummary(
  runs: readonly ComparedRun[],
  palette: Palette,
  width: number,
): Promise<string[]> {
  const lines: string[] = [];
  for (const { title, configurations, rows } of gridsOf(runs, figureCell)) {
    const key = { title: "", cells: rows.map(({ label }) => label) };
    const fields = configurations.map((name, column) =>
      figureField(
        name,
        rows.map(({ cells }) => cells[column]),
        palette,
      ),
    );
    lines.push(palette.bold(title), ...(await drawFields([key], fields, palette, width)), "");
  }
  if (runs.length < 2) return [];
  const repeats = runs.reduce((most, { samples }) => Math.max(most, samples.length), 0);
  const times =
    repeats > 1 ? `Times are medians of ${repeats} runs.` : "Times are of one run; --repeat gives medians.";
  return [...lines, palette.dim(`* best with a verdict. ${times}`)];
}
