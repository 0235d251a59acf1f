// The tables for people, in GitHub's Markdown. Bold marks the best figure and a raised bound.
import { type ComparedRun, comparisonsOf, configurationName } from "../../api/results/comparison.js";
import { fileLabel, printable } from "../terminal/text.js";
import { type BoundGroup, boundsRows } from "./bounds.js";
import { type Cell, detailsOf, gridsOf, type Table, tableOf } from "./tables.js";
import { overallWinnerOf, ruleOf } from "./winner.js";

/** Also breaks what would become a link or an emoji by itself. */
function literal(text: string): string {
  return printable(text).replace(/[\\`*_[\]<>|&~#$@]|:(?! )|(?<=www)\./gi, "\\$&");
}

const cellText = ({ text, isBest }: Cell) => (isBest ? `**${literal(text)}**` : literal(text));

function table({ head, rows }: Table, textOf = cellText): string {
  const lines = [head.map(literal), head.map(() => "---"), ...rows.map((row) => row.map(textOf))];
  return lines.map((cells) => `| ${cells.join(" | ")} |`).join("\n");
}

function sequenceText(run: ComparedRun, groups: readonly BoundGroup[]): string {
  const rounds = boundsRows(run.rounds, groups).map((row) => {
    if (typeof row === "string") return row;
    const tuple = row.cells.map(({ text, raised }) => (raised ? `**${text}**` : text)).join(", ");
    return row.method === run.abstraction ? `(${tuple})` : `${row.method} (${tuple})`;
  });
  return rounds.join(" → ");
}

function blocksOf(comparison: readonly ComparedRun[]): string[] {
  const { subject, verdict, costs, groups, legend, reasons, warnings } = detailsOf(comparison);
  const bounds = tableOf("", comparison, {
    policy: configurationName,
    [`bounds of ${legend} by round`]: (run) => sequenceText(run, groups),
  });
  return [
    `## ${literal(`${fileLabel(comparison[0].file)}: ${subject}`)}: ${verdict}`,
    ...warnings.map(literal),
    table(costs),
    ...reasons.map(literal),
    ...(groups.length > 0 ? [table(bounds, ({ text }) => text)] : []),
  ];
}

export function markdownText(runs: readonly ComparedRun[]): string {
  const overall = overallWinnerOf(runs);
  const titled = (one?: Table) => (one ? [`## ${one.title}`, table(one)] : []);
  const lead = overall ? ["## Winner", `**${overall.sentence}**`, ruleOf(runs)] : [];
  const winners = [overall?.ranking, overall?.byQuery].map(titled);
  const blocks = [lead, ...winners, ...comparisonsOf(runs).map(blocksOf), ...gridsOf(runs).map(titled)];
  return `${blocks.flat().join("\n\n")}\n`;
}
