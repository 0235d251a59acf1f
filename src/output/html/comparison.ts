import {
  type ComparedRun,
  type Comparison,
  comparisonsOf,
  configurationName,
  decided,
  isContradictory,
  solvedIn,
} from "../../api/results/comparison.js";
import { groupsBy } from "../alike.js";
import {
  type Cell,
  detailsOf,
  gridsOf,
  standingOfComparison,
  type Table,
  verdictOf,
} from "../comparison/tables.js";
import { overallWinnerOf, ruleOf } from "../comparison/winner.js";
import { fileLabel } from "../terminal/text.js";
import { boundsByRound } from "./bounds.js";
import { type Content, type Html, html } from "./html.js";
import type { Body } from "./page.js";
import { article, badge, drawWarnings, fold, table, talliesOf } from "./parts.js";
import type { Figure, Point } from "./plot.js";

const MOST_OPEN = 12;
const MOST_DETAILED = 40;
const MOST_SWEEPS = 40;
/** In milliseconds. A logarithmic axis has no zero. */
const SHORTEST_TIME = 0.1;
const TIME = { label: "Median ms (log scale)", scale: "log" } as const;

const timeOf = ({ seconds }: ComparedRun) => Math.max(SHORTEST_TIME, seconds * 1000);

const drawCell = ({ text, isBest, status }: Cell) =>
  status ? badge(status, text) : isBest ? html`<b>${text}</b>` : text;

function drawTable({ title, head, rows }: Table): Html {
  const columns = head.map((title, at) => ({
    title,
    kind: rows[0][at].isBest === undefined ? undefined : ("number" as const),
    cell: (row: readonly Cell[]) => drawCell(row[at]),
  }));
  return table(title, columns, rows);
}

export async function comparisonBody(runs: readonly ComparedRun[]): Promise<Body> {
  const comparisons = comparisonsOf(runs);
  const solved = comparisons.flatMap(solvedIn);
  const gaveUp = runs.length - decided(runs).length;
  const overall = overallWinnerOf(runs);
  const lead = overall ? `${overall.headline}. ` : "";
  const titled = (one?: Table) => one && html`<article><h3>${one.title}</h3>${drawTable(one)}</article>`;
  const winner = overall && [
    html`<article><p><b>${overall.sentence}</b></p><p class="dim">${ruleOf(runs)}</p></article>`,
    [overall.ranking, overall.byQuery].map(titled),
  ];
  return {
    tallies: talliesOf(comparisons, standingOfComparison, verdictOf),
    headlines: {
      success: `${lead}Every query passed${gaveUp > 0 ? `, but ${gaveUp} of ${runs.length} runs gave up` : ""}`,
      warned: `${lead}Nothing failed, but read the warnings`,
      failure: `${lead}Some queries failed`,
      unknown: `${lead}Some queries are undecided`,
      ...(runs.length === 0 && { success: "No query was selected" }),
      ...(comparisons.some(isContradictory) && {
        fault: "Verdicts contradict each other, which is a fault in cpds",
      }),
    },
    sections: {
      Winner: winner,
      Plots: solved.length > 0 && (await plots(solved, runs)),
      Costs: gridsOf(runs).map(titled),
      Runs: await Promise.all(comparisons.map(drawComparison)),
    },
  };
}

async function plots(solved: readonly ComparedRun[], all: readonly ComparedRun[]): Promise<Html> {
  const { figure } = await import("./plot.js");
  // Every plot lists every configuration, so that each keeps its look.
  const names = [...new Set(all.map(configurationName))];
  const seriesOf = (runs: readonly ComparedRun[], points: (own: ComparedRun[]) => Point[]) =>
    names.map((name) => ({ name, points: points(runs.filter((run) => configurationName(run) === name)) }));
  const swept = solved.filter(({ sweep }) => sweep);
  const sweeps = groupsBy(swept, ({ file, name }) => [file, name]);
  const bySize = sweeps.slice(0, MOST_SWEEPS).map(
    (runs): Figure => ({
      caption: `Time against size: ${runs[0].name} in ${fileLabel(runs[0].file)}`,
      x: { label: runs[0].sweep?.name ?? "", scale: "count" },
      y: TIME,
      series: seriesOf(runs, (own) =>
        own.map((run): Point => [run.sweep?.value ?? 0, timeOf(run)]).sort((a, b) => a[0] - b[0]),
      ),
    }),
  );
  const byTime = (a: ComparedRun, b: ComparedRun) => a.seconds - b.seconds;
  const solvedInTime: Figure = {
    caption: "Queries solved against time",
    x: { ...TIME, label: "ms allowed for each query (log scale)" },
    y: { label: "Queries solved", scale: "count from 0" },
    steps: true,
    series: seriesOf(solved, (own) => own.sort(byTime).map((run, before) => [timeOf(run), before + 1])),
  };
  return html`<div class="figures">${[...bySize, solvedInTime].map(figure)}</div>
    <p class="dim">A run that gave up has no point.
    ${sweeps.length === 0 && "A sweep, such as --sweep N=1..6, adds plots of time against size."}
    ${sweeps.length > MOST_SWEEPS && `Only the first ${MOST_SWEEPS} queries have a plot of time against size.`}</p>`;
}

async function drawComparison(comparison: Comparison, index: number): Promise<Html> {
  const { subject, status, verdict, place, costs, groups, legend, reasons, warnings } = detailsOf(comparison);
  const key = groups.length > 0 ? [`The final bounds are those of ${legend}; · is exact.`] : [];
  const rounds: Content[] = [];
  for (const run of comparison.filter((one) => one.rounds.length > 0)) {
    const bounds = await boundsByRound(run.rounds, index < MOST_DETAILED ? "tables" : "brief");
    rounds.push(html`<h4>${configurationName(run)}</h4>${bounds}`);
  }
  const badges = html`${badge(status, verdict)}\n<span class="dim">${place}</span>`;
  const notes = [...reasons, ...key].map((note) => html`<p class="dim">${note}</p>`);
  const content = [
    drawWarnings(warnings),
    drawTable(costs),
    notes,
    rounds.length > 0 && fold("Bounds by round", rounds),
  ];
  return article(subject, badges, content, index < MOST_OPEN || isContradictory(comparison));
}
