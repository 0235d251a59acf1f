import { definesText } from "../../api/results/comparison.js";
import { placeOf, type QueryResult, type Status, statusOf, verdictText } from "../../api/results/result.js";
import type { RuleListing } from "../../api/rule-coverage.js";
import type { SourceFile } from "../../api/sources.js";
import { standingOf, warningTexts, withWarnings } from "../caveats.js";
import { linesIn } from "../source-lines.js";
import { dotted, placeText, plural } from "../terminal/text.js";
import { traceOf } from "../trace/witness.js";
import { boundsByRound } from "./bounds.js";
import { type Content, type Html, html } from "./html.js";
import type { Body } from "./page.js";
import {
  article,
  badge,
  type Column,
  drawWarnings,
  duration,
  passedLast,
  table,
  talliesOf,
} from "./parts.js";
import { drawRuleCoverage } from "./rule-coverage.js";
import { SequenceCharts } from "./sequence-chart.js";

const MOST_OPEN = 8;
/** Later queries have their rounds as brief tables only. */
const MOST_PLOTTED = 40;

const verdictBadge = (result: QueryResult) =>
  badge(standingOf(result), withWarnings(verdictText(result), result));

export async function checkBody(
  results: readonly QueryResult[],
  sources: readonly SourceFile[],
  listings: readonly RuleListing[] = [],
) {
  const ordered = passedLast(results, standingOf);
  const charts = new SequenceCharts(linesIn(sources));
  const details: Html[] = [];
  for (const [index, result] of ordered.entries()) {
    const { name, file, witness, rounds } = result;
    const content = html`<div id="query-${index + 1}">${facts(result)}
      ${witness && html`<h4>Witness</h4>${charts.draw(traceOf(name, file, witness))}`}
      ${rounds.length > 0 && html`<h4>Bounds by round</h4>`}${await boundsByRound(rounds, index < MOST_PLOTTED ? "plots" : "brief")}</div>`;
    details.push(article(name, verdictBadge(result), content, index < MOST_OPEN));
  }
  const share = (status: Status) =>
    `${results.filter((one) => statusOf(one) === status).length} of ${plural(results.length, "query", "queries")}`;
  return {
    tallies: talliesOf(
      results,
      standingOf,
      (one) => `${verdictText(one)}${one.warnings ? ", with warnings" : ""}`,
    ),
    headlines: {
      ...(results.length === 0 && { success: "No query was selected" }),
      failure: `${share("failure")} failed`,
      unknown: `${share("unknown")} undecided`,
    },
    sections: {
      Verdicts: results.length > 1 && verdictTable(ordered),
      Queries: details,
      Coverage: listings.map(drawRuleCoverage),
    },
  } satisfies Body;
}

function verdictTable(results: readonly QueryResult[]): Html {
  const numbers = new Map(results.map((result, index) => [result, index + 1]));
  const link = (result: QueryResult) => html`<a href="#query-${numbers.get(result)}">${result.name}</a>`;
  const columns: Column<QueryResult>[] = [
    { title: "Query", kind: "name", cell: link },
    { title: "Verdict", cell: verdictBadge },
    { title: "Place", kind: "name", cell: (result) => placeText(placeOf(result)) },
    { title: "Method", cell: ({ method }) => method },
    { title: "Rounds", kind: "number", cell: ({ rounds }) => rounds.length },
    { title: "Time", kind: "number", cell: ({ seconds }) => duration(seconds) },
  ];
  return table("Verdicts", columns, results);
}

function facts(result: QueryResult): Content {
  const { method, rounds, seconds, reason, word } = result;
  const costs = [plural(rounds.length, "round"), duration(seconds)];
  return [
    html`<p class="dim">${dotted(placeText(placeOf(result)), definesText(result), result.dataModel, method, ...costs)}</p>`,
    drawWarnings(warningTexts(result)),
    (result.notes ?? []).map((note) => html`<p>${note}</p>`),
    reason && html`<p>${reason}</p>`,
    word?.length === 0 && html`<p>Every grammar has the empty word.</p>`,
    !!word?.length &&
      html`<p>Every grammar has the word <code>${word.map((one) => `"${one}"`).join(" ")}</code></p>`,
  ];
}
