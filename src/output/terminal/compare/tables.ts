// What people see of the runs on one query.
import { getOrAdd } from "../../../../cpds/collections.js";
import {
  type ComparedRun,
  configurationName,
  decided,
  finalRound,
  isContradictory,
  statusOfComparison,
  subjectName,
} from "../../../api/results/comparison.js";
import { verdictText } from "../../../api/results/query-result.js";
import { type BoundGroup, boundGroupsOf, boundsRows, tupleText } from "../../comparison/bounds.js";
import { type Figure, MEMORY, NODES, ROUNDS, STATES, spreadText, TIME } from "../../comparison/tables.js";
import type { Palette } from "../palette.js";
import { drawTable } from "../table.js";
import { fileLabel, printable, wrap } from "../text.js";
import { drawFields, type Field, figureCell, figureField, INDENT, sideBySide, widthOf } from "./layout.js";

const RAISED = "↑";

export function comparisonVerdict(comparison: readonly ComparedRun[]): string {
  if (isContradictory(comparison)) return "contradictory verdicts";
  const [best] = decided(comparison);
  return best ? verdictText(best) : "unknown";
}

/** Each reason once, with the configurations that give it. */
export function reasonsOf(comparison: readonly ComparedRun[]): string[] {
  const byReason = new Map<string, string[]>();
  for (const run of comparison)
    if (run.reason) getOrAdd(byReason, run.reason, () => []).push(configurationName(run));
  return [...byReason].map(([reason, names]) => `${names.join(", ")}: ${reason}`);
}

function drawHeading(comparison: readonly ComparedRun[], palette: Palette): string {
  const [first] = comparison;
  const status = statusOfComparison(comparison);
  const tint = status === "success" ? palette.green : status === "unknown" ? palette.yellow : palette.red;
  const mark = status === "success" ? "✓" : status === "unknown" ? "?" : "✗";
  const place = palette.dim(`(${fileLabel(first.file)}:${first.line})`);
  return `${tint(mark)} ${palette.bold(printable(subjectName(first)))}: ${tint(comparisonVerdict(comparison))}  ${place}`;
}

function prose(text: string, width: number): string[] {
  return wrap(printable(text), width - INDENT.length).map((line) => INDENT + line);
}

async function drawCosts(
  comparison: readonly ComparedRun[],
  groups: readonly BoundGroup[],
  palette: Palette,
  width: number,
): Promise<string[]> {
  const field = (title: string, cell: (run: ComparedRun) => string): Field => ({
    title,
    cells: comparison.map(cell),
  });
  const figure = (one: Figure) =>
    figureField(
      one.title,
      comparison.map((run) => figureCell(one, run, comparison)),
      palette,
    );
  const filled = (fields: Field[]) => fields.filter(({ cells }) => cells.some(Boolean));
  const keys = [field("policy", configurationName)];
  const exact = filled([
    {
      ...field("verdict", ({ verdict }) => verdict),
      paint: (text) => (text === "unknown" ? palette.yellow(text) : text),
    },
    figure(ROUNDS),
    field("final bounds", (run) => tupleText(groups, finalRound(run))),
    figure(STATES),
  ]);
  const measured = filled([
    figure(NODES),
    figure(MEMORY),
    figure(TIME),
    { ...field("spread", spreadText), paint: palette.dim },
  ]);
  const whole = await drawFields(keys, [...exact, ...measured], palette, Infinity);
  if ((await widthOf(whole)) <= width) return whole;
  return [
    ...(await drawFields(keys, exact, palette, width)),
    "",
    ...(await drawFields(keys, measured, palette, width)),
  ];
}

async function drawSequence(
  run: ComparedRun,
  groups: readonly BoundGroup[],
  palette: Palette,
): Promise<string[]> {
  const namesMethods = run.rounds.some(({ method, attempt = method }) => attempt !== run.abstraction);
  const bound = {
    alignRight: true,
    paint: (text: string) => (text.endsWith(RAISED) ? palette.bold(palette.cyan(text)) : text),
  };
  const rows = boundsRows(run, groups);
  const table = await drawTable(
    [{ alignRight: true, paint: palette.dim }, ...groups.map(() => bound), { paint: palette.dim }],
    rows
      .filter((row) => typeof row !== "string")
      .map(({ number, method, cells }) => ({
        cells: [
          `${number}:`,
          ...cells.map(({ text, raised }) => text + (raised ? RAISED : " ")),
          namesMethods ? method : "",
        ],
      })),
    " ",
  );
  for (const [index, row] of rows.entries())
    if (typeof row === "string") table.splice(index, 0, palette.dim(row));
  return [palette.bold(configurationName(run)), ...table];
}

export async function drawComparison(
  comparison: readonly ComparedRun[],
  palette: Palette,
  width: number,
): Promise<string[]> {
  if (comparison.length === 0) return [];
  const groups = boundGroupsOf(comparison.flatMap(({ rounds }) => rounds));
  const reasons = reasonsOf(comparison).flatMap((reason) => prose(reason, width));
  const lines = [
    drawHeading(comparison, palette),
    "",
    ...(await drawCosts(comparison, groups, palette, width)),
    ...(reasons.length > 0 ? ["", ...reasons] : []),
  ];
  if (groups.length === 0) return lines;
  const legend = `Bounds by round (${RAISED} raised, · exact) of ${groups.map(({ label }) => label).join(", ")}`;
  const sequences = comparison
    .filter(({ rounds }) => rounds.length > 0)
    .map((run) => drawSequence(run, groups, palette));
  return [...lines, "", ...prose(legend, width), ...(await sideBySide(await Promise.all(sequences), width))];
}
