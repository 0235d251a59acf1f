import { getOrAdd } from "../../../cpds/collections.js";
import {
  type ComparedRun,
  contenderName,
  contestsOf,
  decided,
  finalRound,
  isContradictory,
  statusOfContest,
  subjectName,
} from "../../api/results/comparison.js";
import { statusOf, verdictText } from "../../api/results/query-result.js";
import { fileLabel } from "../terminal/text.js";
import { boundsByRound } from "./bounds.js";
import { type Content, type Html, html } from "./html.js";
import type { Body } from "./page.js";
import { badge, duration, fold, listed, table, talliesOf } from "./parts.js";
import type { Figure, Point } from "./plot.js";

type Contest = readonly ComparedRun[];

const MOST_OPEN = 12;
const MOST_DETAILED = 40;
const MOST_SWEEPS = 40;
/** In milliseconds. A logarithmic axis has no zero. */
const SHORTEST_TIME = 0.1;
const TIME = { label: "Median ms (log scale)", scale: "log" } as const;

const timeOf = ({ seconds }: ComparedRun) => Math.max(SHORTEST_TIME, seconds * 1000);

function contestText(contest: Contest): string {
  return isContradictory(contest) ? "contradictory" : verdictText(decided(contest)[0] ?? contest[0]);
}

export async function comparisonBody(runs: readonly ComparedRun[]): Promise<Body> {
  const contests = contestsOf(runs);
  const contenders = [...new Set(runs.map(contenderName))];
  const solved = contests.filter((contest) => !isContradictory(contest)).flatMap(decided);
  const gaveUp = runs.length - decided(runs).length;
  const articles: Html[] = [];
  for (const [index, contest] of contests.entries()) articles.push(await article(contest, index));
  return {
    tallies: talliesOf(contests, statusOfContest, contestText),
    headlines: {
      ...(runs.length === 0 && { success: "No query was selected" }),
      ...(gaveUp > 0 && { success: `Every query passed, but ${gaveUp} of ${runs.length} runs gave up` }),
      ...(contests.some(isContradictory) && {
        fault: "Verdicts contradict each other, which is a fault in cpds",
      }),
    },
    sections: [
      { title: "Plots", content: solved.length > 0 && (await plots(solved, contenders)) },
      { title: "Runs", content: runs.length > 0 && articles },
    ],
  };
}

async function plots(solved: readonly ComparedRun[], contenders: readonly string[]): Promise<Html> {
  const { figure } = await import("./plot.js");
  // Every plot lists every contender, so that each keeps its look.
  const seriesOf = (runs: Contest, points: (own: ComparedRun[]) => Point[]) =>
    contenders.map((name) => ({ name, points: points(runs.filter((run) => contenderName(run) === name)) }));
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

async function article(contest: Contest, index: number): Promise<Html> {
  const [{ file, name, line }] = contest;
  const runTable = table<ComparedRun>(
    `Runs of ${name}`,
    [
      { title: "Policy", cell: contenderName },
      {
        title: "Verdict",
        cell: (run) => badge(isContradictory(contest) ? "fault" : statusOf(run), run.verdict),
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
    contest,
  );
  const reasons = contest.map(
    (run) => run.reason && html`<p class="dim">${contenderName(run)}: ${run.reason}</p>`,
  );
  const rounds: Content[] = [];
  for (const run of contest.filter((one) => one.rounds.length > 0))
    rounds.push(
      html`<h4>${contenderName(run)}</h4>${await boundsByRound(run.rounds, index < MOST_DETAILED ? "tables" : "brief")}`,
    );
  const title = subjectName(contest[0]);
  const summary = html`<h3>${title}</h3> ${badge(statusOfContest(contest), contestText(contest))} <span class="dim">${fileLabel(file)}:${line}</span>`;
  const content = [runTable, reasons, rounds.length > 0 && fold("Bounds by round", rounds)];
  return html`<article>${fold(summary, content, index < MOST_OPEN || isContradictory(contest))}</article>`;
}
