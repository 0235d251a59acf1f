// The tables for people, in GitHub's Markdown. Bold marks the best figure and a raised bound.
import {
  type ComparedRun,
  comparisonsOf,
  configurationName,
  finalRound,
  subjectName,
} from "../../api/results/comparison.js";
import { gridsOf } from "../terminal/compare/summary.js";
import { comparisonVerdict, reasonsOf } from "../terminal/compare/tables.js";
import { fileLabel, printable } from "../terminal/text.js";
import { type BoundGroup, boundGroupsOf, boundsRows, tupleText } from "./bounds.js";
import {
  type Figure,
  figureText,
  isBest,
  MEMORY,
  NODES,
  ROUNDS,
  STATES,
  spreadText,
  TIME,
} from "./tables.js";

/** Also breaks what would become a link or an emoji by itself. */
function literal(text: string): string {
  return printable(text).replace(/[\\`*_[\]<>|&~#$@]|:(?! )|(?<=www)\./gi, "\\$&");
}

function table(head: readonly string[], rows: readonly (readonly string[])[]): string {
  return [head, head.map(() => "---"), ...rows].map((cells) => `| ${cells.join(" | ")} |`).join("\n");
}

function figureCell(figure: Figure, run: ComparedRun, comparison: readonly ComparedRun[]): string {
  return isBest(figure, run, comparison) ? `**${figureText(figure, run)}**` : figureText(figure, run);
}

function sequenceText(run: ComparedRun, groups: readonly BoundGroup[]): string {
  const rounds = boundsRows(run, groups).map((row) => {
    if (typeof row === "string") return row;
    const tuple = row.cells.map(({ text, raised }) => (raised ? `**${text}**` : text)).join(", ");
    return row.method === run.abstraction ? `(${tuple})` : `${row.method} (${tuple})`;
  });
  return rounds.join(" → ");
}

function blocksOf(comparison: readonly ComparedRun[]): string[] {
  const [first] = comparison;
  const groups = boundGroupsOf(comparison.flatMap(({ rounds }) => rounds));
  const figures = [ROUNDS, STATES, NODES, MEMORY, TIME];
  const spread = comparison.some(spreadText) ? ["spread"] : [];
  const costs = comparison.map((run) => [
    configurationName(run),
    run.verdict,
    tupleText(groups, finalRound(run)),
    ...figures.map((figure) => figureCell(figure, run, comparison)),
    ...spread.map(() => spreadText(run)),
  ]);
  const bounds = table(
    ["policy", `bounds of ${literal(groups.map(({ label }) => label).join(", "))} by round`],
    comparison.map((run) => [configurationName(run), sequenceText(run, groups)]),
  );
  return [
    `## ${literal(`${fileLabel(first.file)}: ${subjectName(first)}`)}: ${comparisonVerdict(comparison)}`,
    table(["policy", "verdict", "final bounds", ...figures.map(({ title }) => title), ...spread], costs),
    ...reasonsOf(comparison).map(literal),
    ...(groups.length > 0 ? [bounds] : []),
  ];
}

export function markdownText(runs: readonly ComparedRun[]): string {
  const grids = gridsOf(runs, figureCell).flatMap(({ title, configurations, rows }) => [
    `## ${title}`,
    table(
      ["model", ...configurations],
      rows.map(({ label, cells }) => [literal(label), ...cells.map((cell) => cell.trim())]),
    ),
  ]);
  return `${[...comparisonsOf(runs).flatMap(blocksOf), ...grids].join("\n\n")}\n`;
}
