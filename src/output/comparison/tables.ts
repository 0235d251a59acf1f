// The tables of a comparison, as data that the terminal, Markdown and HTML each draw.

import { basename } from "node:path";
import type { ComparedRun, Comparison } from "../../api/results/comparison.js";
import {
  comparisonsOf,
  configurationName,
  definesText,
  finalRound,
  isContradictory,
  solvedIn,
  statusOfComparison,
  subjectName,
} from "../../api/results/comparison.js";
import { type Status, statusOf, verdictText } from "../../api/results/result.js";
import { groupsBy } from "../alike.js";
import { type Standing, standingOf, warningTexts, withWarnings } from "../caveats.js";
import { fileLabel, placeText } from "../terminal/text.js";
import { boundGroupsOf, boundText, legendOf } from "./bounds.js";

export interface Cell {
  readonly text: string;
  /** Only a number has it. */
  readonly isBest?: boolean;
  /** Only a verdict has it. */
  readonly status?: Status;
}

export interface Table {
  readonly title: string;
  /** The first column names the rows. */
  readonly head: readonly string[];
  readonly rows: readonly (readonly Cell[])[];
}

type Columns<Row> = Record<string, (row: Row) => Cell | string>;

/** Leaves out a column that is empty. */
export function tableOf<Row>(title: string, rows: readonly Row[], columns: Columns<Row>): Table {
  const head = Object.keys(columns).filter((name) => rows.some(columns[name]));
  const cell = (value: Cell | string) => (typeof value === "string" ? { text: value } : value);
  return { title, head, rows: rows.map((row) => head.map((name) => cell(columns[name](row)))) };
}

const digits = (seconds: number) => seconds.toFixed(seconds < 1 ? 3 : seconds < 100 ? 2 : 1);
const megabytesText = (megabytes: number) => `${Math.round(megabytes)} MB`;
export const timeText = (seconds: number) => `${digits(seconds)} s`;
export const countText = (count: number) => count.toLocaleString("en-US");

/** The best is the least among the runs with a verdict, as far as the text shows. If all tie, none is best. */
function cost(of: (run: ComparedRun) => number | null, text = countText) {
  const textOf = (value: number | null) => (typeof value === "number" ? text(value) : "–");
  return (run: ComparedRun, comparison: Comparison): Cell => {
    const eligible = solvedIn(comparison);
    const least = text(Math.min(...eligible.flatMap((other) => of(other) ?? [])));
    const best = eligible.filter((other) => textOf(of(other)) === least);
    return { text: textOf(of(run)), isBest: best.length < comparison.length && best.includes(run) };
  };
}

const COSTS = {
  rounds: cost(({ rounds }) => rounds.length),
  states: cost(({ states }) => states),
  nodes: cost(({ peakNodes }) => peakNodes),
  memory: cost(({ peakMemory }) => peakMemory, megabytesText),
  time: cost(({ seconds }) => seconds, timeText),
};

const bestOf = (comparison: Comparison) => solvedIn(comparison)[0] ?? comparison[0];

export function verdictOf(comparison: Comparison): string {
  const best = bestOf(comparison);
  return isContradictory(comparison) ? "contradictory verdicts" : withWarnings(verdictText(best), best);
}

export function standingOfComparison(comparison: Comparison): Standing {
  return standingOf(bestOf(comparison), statusOfComparison(comparison));
}

/** All that is shown of one query: its heading, what each run cost, and each reason for giving up, once. */
export function detailsOf(comparison: Comparison) {
  const groups = boundGroupsOf(comparison.flatMap(({ rounds }) => rounds));
  const column = (name: keyof typeof COSTS) => (run: ComparedRun) => COSTS[name](run, comparison);
  const costs = tableOf(`Runs of ${comparison[0].name}`, comparison, {
    policy: configurationName,
    verdict: (run) => ({ text: run.verdict, status: isContradictory(comparison) ? "fault" : statusOf(run) }),
    rounds: column("rounds"),
    "final bounds": (run) => {
      const round = finalRound(run);
      return round ? groups.map((group) => boundText(group, round)).join(" ") : "";
    },
    states: column("states"),
    nodes: column("nodes"),
    memory: column("memory"),
    time: column("time"),
    spread: ({ samples, spread }) =>
      samples.length > 1 ? `${digits(spread.min)}–${digits(spread.max)}` : "",
  });
  const reasons = groupsBy(comparison, ({ reason }) => reason ?? "").flatMap((runs) =>
    runs[0].reason ? `${runs.map(configurationName).join(", ")}: ${runs[0].reason}` : [],
  );
  const [first] = comparison;
  const heading = {
    subject: subjectName(first),
    status: standingOfComparison(comparison),
    warnings: warningTexts(bestOf(comparison)),
    place: placeText(first),
  };
  return { ...heading, verdict: verdictOf(comparison), costs, groups, legend: legendOf(groups), reasons };
}

/** All queries against all configurations, as in Kidd's table 4.1. A single query needs none. */
export function gridsOf(runs: readonly ComparedRun[]): Table[] {
  const comparisons = comparisonsOf(runs);
  if (comparisons.length < 2) return [];
  const kinds = (of: (run: ComparedRun) => unknown) => groupsBy(runs, of).length;
  const files = kinds(({ file }) => file);
  const shorten = kinds(({ file }) => basename(file)) === files ? basename : String;
  const namesQueries = kinds(({ file, name }) => [file, name]) > files;
  const model = ([run]: Comparison) =>
    [fileLabel(shorten(run.file)), namesQueries && run.name, definesText(run)].filter(Boolean).join(" ");
  const gridOf = (title: string, cell: typeof COSTS.time) => {
    const column = (name: string) => (comparison: Comparison) => {
      const run = comparison.find((one) => configurationName(one) === name);
      if (run && run.verdict !== "unknown") return cell(run, comparison);
      return { text: run?.verdict ?? "", isBest: false };
    };
    const columns = [...new Set(runs.map(configurationName))].map((name) => [name, column(name)]);
    return tableOf(title, comparisons, { model, ...Object.fromEntries(columns) });
  };
  return [gridOf("Rounds", COSTS.rounds), gridOf("States", COSTS.states), gridOf("Time", COSTS.time)];
}
