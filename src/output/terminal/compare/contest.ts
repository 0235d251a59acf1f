// What people see of the runs on one query.
import { getOrAdd } from "../../../../cpds/collections.js";
import {
  type ComparedRun,
  contenderName,
  decided,
  finalRound,
  isContradictory,
  statusOfContest,
  subjectName,
} from "../../../api/results/comparison.js";
import { verdictText } from "../../../api/results/query-result.js";
import type { Palette } from "../palette.js";
import { drawTable } from "../table.js";
import { fileLabel, printable, wrap } from "../text.js";
import { boundsRows, type Place, placesOf, tupleText } from "./bounds.js";
import { type Figure, MEMORY, NODES, ROUNDS, STATES, spreadText, TIME } from "./figures.js";
import { drawFields, type Field, figureCell, figureField, INDENT, sideBySide, widthOf } from "./layout.js";

const RAISED = "↑";

export function contestVerdict(contest: readonly ComparedRun[]): string {
  if (isContradictory(contest)) return "contradictory verdicts";
  const [best] = decided(contest);
  return best ? verdictText(best) : "unknown";
}

/** Each reason once, with the contenders that give it. */
export function reasonsOf(contest: readonly ComparedRun[]): string[] {
  const byReason = new Map<string, string[]>();
  for (const run of contest)
    if (run.reason) getOrAdd(byReason, run.reason, () => []).push(contenderName(run));
  return [...byReason].map(([reason, names]) => `${names.join(", ")}: ${reason}`);
}

function drawHeading(contest: readonly ComparedRun[], palette: Palette): string {
  const [first] = contest;
  const status = statusOfContest(contest);
  const tint = status === "success" ? palette.green : status === "unknown" ? palette.yellow : palette.red;
  const mark = status === "success" ? "✓" : status === "unknown" ? "?" : "✗";
  const place = palette.dim(`(${fileLabel(first.file)}:${first.line})`);
  return `${tint(mark)} ${palette.bold(printable(subjectName(first)))}: ${tint(contestVerdict(contest))}  ${place}`;
}

function prose(text: string, width: number): string[] {
  return wrap(printable(text), width - INDENT.length).map((line) => INDENT + line);
}

async function drawCosts(
  contest: readonly ComparedRun[],
  places: readonly Place[],
  palette: Palette,
  width: number,
): Promise<string[]> {
  const field = (title: string, cell: (run: ComparedRun) => string): Field => ({
    title,
    cells: contest.map(cell),
  });
  const figure = (one: Figure) =>
    figureField(
      one.title,
      contest.map((run) => figureCell(one, run, contest)),
      palette,
    );
  const filled = (fields: Field[]) => fields.filter(({ cells }) => cells.some(Boolean));
  const keys = [field("policy", contenderName)];
  const exact = filled([
    {
      ...field("verdict", ({ verdict }) => verdict),
      paint: (text) => (text === "unknown" ? palette.yellow(text) : text),
    },
    figure(ROUNDS),
    field("final bounds", (run) => tupleText(places, finalRound(run))),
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

async function drawSequence(run: ComparedRun, places: readonly Place[], palette: Palette): Promise<string[]> {
  const namesMethods = run.rounds.some(({ method, attempt = method }) => attempt !== run.abstraction);
  const bound = {
    alignRight: true,
    paint: (text: string) => (text.endsWith(RAISED) ? palette.bold(palette.cyan(text)) : text),
  };
  const rows = boundsRows(run, places);
  const table = await drawTable(
    [{ alignRight: true, paint: palette.dim }, ...places.map(() => bound), { paint: palette.dim }],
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
  return [palette.bold(contenderName(run)), ...table];
}

export async function drawContest(
  contest: readonly ComparedRun[],
  palette: Palette,
  width: number,
): Promise<string[]> {
  if (contest.length === 0) return [];
  const places = placesOf(contest.flatMap(({ rounds }) => rounds));
  const reasons = reasonsOf(contest).flatMap((reason) => prose(reason, width));
  const lines = [
    drawHeading(contest, palette),
    "",
    ...(await drawCosts(contest, places, palette, width)),
    ...(reasons.length > 0 ? ["", ...reasons] : []),
  ];
  if (places.length === 0) return lines;
  const legend = `Bounds by round (${RAISED} raised, · exact) of ${places.map(({ label }) => label).join(", ")}`;
  const sequences = contest
    .filter(({ rounds }) => rounds.length > 0)
    .map((run) => drawSequence(run, places, palette));
  return [...lines, "", ...prose(legend, width), ...(await sideBySide(await Promise.all(sequences), width))];
}
