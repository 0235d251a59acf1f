import { getOrAdd } from "../../../cpds/collections.js";
import {
  type ComparedRun,
  comparisonsOf,
  configurationName,
  decided,
  finalRound,
  isContradictory,
  statusOfComparison,
  subjectName,
} from "../../api/results/comparison.js";
import { statusOf, verdictText } from "../../api/results/query-result.js";
import { fileLabel } from "../terminal/text.js";
import { boundsByRound } from "./bounds.js";
import { type Content, type Html, html } from "./html.js";
import type { Body } from "./page.js";
import { badge, duration, fold, listed, table, talliesOf } from "./parts.js";
import type { Figure, Point } from "./plot.js";

type Comparison = readonly ComparedRun[];

const MOST_OPEN = 12;
const MOST_DETAILED = 40;
const MOST_SWEEPS = 40;
/** In milliseconds. A logarithmic axis has no zero. */
const SHORTEST_TIME = 0.1;
const TIME = { label: "Median ms (log scale)", scale: "log" } as const;

const timeOf = ({ seconds }: ComparedRun) => Math.max(SHORTEST_TIME, seconds * 1000);

function comparisonText(comparison: Comparison): string {
  return isContradictory(comparison) ? "contradictory" : verdictText(decided(comparison)[0] ?? comparison[0]);
}

export async function comparisonBody(runs: readonly ComparedRun[]): Promise<Body> {
  const comparisons = comparisonsOf(runs);
  const configurations = [...new Set(runs.map(configurationName))];
  const solved = comparisons.filter((comparison) => !isContradictory(comparison)).flatMap(decided);
  const gaveUp = runs.length - decided(runs).length;
  const articles: Html[] = [];
  for (const [index, comparison] of comparisons.entries()) articles.push(await article(comparison, index));
  return {
    tallies: talliesOf(comparisons, statusOfComparison, comparisonText),
    headlines: {
      ...(runs.length === 0 && { success: "No query was selected" }),
      ...(gaveUp > 0 && { success: `Every query passed, but ${gaveUp} of ${runs.length} runs gave up` }),
      ...(comparisons.some(isContradictory) && {
        fault: "Verdicts contradict each other, which is a fault in cpds",
      }),
    },
    sections: [
      { title: "Plots", content: solved.length > 0 && (await plots(solved, configurations)) },
      { title: "Runs", content: runs.length > 0 && articles },
    ],
  };
}

async function plots(solved: readonly ComparedRun[], configurations: readonly string[]): Promise<Html> {
  const { figure } = await import("./plot.js");
  // Every plot lists every configuration, so that each keeps its look.
  const seriesOf = (runs: Comparison, points: (own: ComparedRun[]) => Point[]) =>
    configurations.map((name) => ({
      name,
      points: points(runs.filter((run) => configurationName(run) === name)),
    }));
  const sweeps = new Map<string, ComparedRun[]>();
  for (const run of solved)
    if (run.sweep) getOrAdd(sweeps, JSON.stringify([run.file, run.name]), () => []).push(run);

  const bySize = [...sweeps.values()].slice(0, MOST_SWEEPS).map(
    (runs): Figure => ({
      caption: `Time against size: ${runs[0].name} in ${fileLabel(runs[0].file)}`,
      x: { label: runs[0].sweep?.name ?? "", scale: "count" },
      y: TIME,
      series: seriesOf(runs, (own) =>
        own.map((run): Point => [run.sweep?.value ?? 0, timeOf(run)]).sort((a, b) => a[0] - b[0]),
      ),
    }),
  );
  const byTime: Figure = {
    caption: "Queries solved against time",
    x: { ...TIME, label: "ms allowed for each query (log scale)" },
    y: { label: "Queries solved", scale: "count from 0" },
    steps: true,
    series: seriesOf(solved, (own) =>
      own
        .map(timeOf)
        .sort((a, b) => a - b)
        .map((time, before) => [time, before + 1]),
    ),
  };
  return html`<div class="figures">${[...bySize, byTime].map(figure)}</div>
    <p class="dim">A run that gave up has no point.
    ${sweeps.size === 0 && "A sweep, such as --sweep N=1..6, adds plots of time against size."}
    ${sweeps.size > MOST_SWEEPS && `Only the first ${MOST_SWEEPS} queries have a plot of time against size.`}</p>`;
}

function finalBounds(run: ComparedRun): string {
  const bounds = Object.entries(finalRound(run)?.bounds ?? {});
  const bounded = bounds.filter(([, bound]) => bound !== null).map((entry) => entry.join("\u00a0"));
  return bounded.length === 0 && bounds.length > 0 ? "all exact" : listed(bounded);
}

async function article(comparison: Comparison, index: number): Promise<Html> {
  const [{ file, name, line }] = comparison;
  const runTable = table<ComparedRun>(
    `Runs of ${name}`,
    [
      { title: "Policy", cell: configurationName },
      {
        title: "Verdict",
        cell: (run) => badge(isContradictory(comparison) ? "fault" : statusOf(run), run.verdict),
      },
      { title: "Rounds", kind: "number", cell: ({ rounds }) => rounds.length },
      { title: "Time", kind: "number", cell: ({ seconds }) => duration(seconds) },
      {
        title: "Spread",
        kind: "number",
        cell: ({ samples, spread }) =>
          samples.length > 1 ? `${duration(spread.min)} – ${duration(spread.max)}` : "–",
      },
      { title: "Peak nodes", kind: "number", cell: ({ peakNodes }) => peakNodes },
      {
        title: "Memory",
        kind: "number",
        cell: ({ peakMemory }) => (peakMemory === null ? "–" : `${Math.round(peakMemory)} MB`),
      },
      { title: "Final bounds", kind: "name", cell: finalBounds },
    ],
    comparison,
  );
  const reasons = comparison.map(
    (run) => run.reason && html`<p class="dim">${configurationName(run)}: ${run.reason}</p>`,
  );
  const rounds: Content[] = [];
  for (const run of comparison.filter((one) => one.rounds.length > 0))
    rounds.push(
      html`<h4>${configurationName(run)}</h4>${await boundsByRound(run.rounds, index < MOST_DETAILED ? "tables" : "brief")}`,
    );
  const title = subjectName(comparison[0]);
  const summary = html`<h3>${title}</h3> ${badge(statusOfComparison(comparison), comparisonText(comparison))} <span class="dim">${fileLabel(file)}:${line}</span>`;
  const content = [runTable, reasons, rounds.length > 0 && fold("Bounds by round", rounds)];
  return html`<article>${fold(summary, content, index < MOST_OPEN || isContradictory(comparison))}</article>`;
}
