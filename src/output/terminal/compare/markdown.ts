// The tables for people, in GitHub's Markdown. Bold marks the best figure and a raised bound.
import {
  type ComparedRun,
  contenderName,
  contestsOf,
  finalRound,
  subjectName,
} from "../../../api/results/comparison.js";
import { fileLabel, printable } from "../text.js";
import { boundsRows, type Place, placesOf, tupleText } from "./bounds.js";
import { contestVerdict, reasonsOf } from "./contest.js";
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
} from "./figures.js";
import { gridsOf } from "./summary.js";

/** Also breaks what would become a link or an emoji by itself. */
function literal(text: string): string {
  return printable(text).replace(/[\\`*_[\]<>|&~#$@]|:(?! )|(?<=www)\./gi, "\\$&");
}

function table(head: readonly string[], rows: readonly (readonly string[])[]): string {
  return [head, head.map(() => "---"), ...rows].map((cells) => `| ${cells.join(" | ")} |`).join("\n");
}

function figureCell(figure: Figure, run: ComparedRun, contest: readonly ComparedRun[]): string {
  return isBest(figure, run, contest) ? `**${figureText(figure, run)}**` : figureText(figure, run);
}

function sequenceText(run: ComparedRun, places: readonly Place[]): string {
  const rounds = boundsRows(run, places).map((row) => {
    if (typeof row === "string") return row;
    const tuple = row.cells.map(({ text, raised }) => (raised ? `**${text}**` : text)).join(", ");
    return row.method === run.abstraction ? `(${tuple})` : `${row.method} (${tuple})`;
  });
  return rounds.join(" → ");
}

function blocksOf(contest: readonly ComparedRun[]): string[] {
  const [first] = contest;
  const places = placesOf(contest.flatMap(({ rounds }) => rounds));
  const figures = [ROUNDS, STATES, NODES, MEMORY, TIME];
  const spread = contest.some(spreadText) ? ["spread"] : [];
  const costs = contest.map((run) => [
    contenderName(run),
    run.verdict,
    tupleText(places, finalRound(run)),
    ...figures.map((figure) => figureCell(figure, run, contest)),
    ...spread.map(() => spreadText(run)),
  ]);
  const bounds = table(
    ["policy", `bounds of ${literal(places.map(({ label }) => label).join(", "))} by round`],
    contest.map((run) => [contenderName(run), sequenceText(run, places)]),
  );
  return [
    `## ${literal(`${fileLabel(first.file)}: ${subjectName(first)}`)}: ${contestVerdict(contest)}`,
    table(["policy", "verdict", "final bounds", ...figures.map(({ title }) => title), ...spread], costs),
    ...reasonsOf(contest).map(literal),
    ...(places.length > 0 ? [bounds] : []),
  ];
}

export function markdownText(runs: readonly ComparedRun[]): string {
  const grids = gridsOf(runs, figureCell).flatMap(({ title, contenders, rows }) => [
    `## ${title}`,
    table(
      ["model", ...contenders],
      rows.map(({ label, cells }) => [literal(label), ...cells.map((cell) => cell.trim())]),
    ),
  ]);
  return `${[...contestsOf(runs).flatMap(blocksOf), ...grids].join("\n\n")}\n`;
}
