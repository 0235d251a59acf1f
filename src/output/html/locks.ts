import {
  dataModelOf,
  isInBaseline,
  type LockResult,
  notesOf,
  statusInRun,
} from "../../api/results/result.js";
import type { Coverage, ListedClass } from "../../frontends/front-end.js";
import { coverageTexts, standingOf, warningTexts, withWarnings } from "../caveats.js";
import { type Finding, isKnown, queriesOf } from "../findings.js";
import { baselineText, type Review } from "../review.js";
import { fileLabel, placeText, plural } from "../terminal/text.js";
import { traceOf } from "../trace/witness.js";
import { extentOf, otherPlacesOf, placesOf, queryTitle, sentenceOf, titleOf } from "../wording.js";
import { type Html, html } from "./html.js";
import type { Body } from "./page.js";
import { article, badge, type Column, drawWarnings, duration, fold, table, talliesOf } from "./parts.js";
import { SequenceCharts } from "./sequence-chart.js";

const MOST_OPEN = 5;
const MOST_SAFE_LISTED = 10_000;

export function lockBody(review: Review): Body {
  const { results, coverage, baseline } = review;
  const findings = review.findings.toSorted((a, b) => Number(isKnown(a)) - Number(isKnown(b)));
  const violations = results.filter(({ verdict }) => verdict === "violation").length;
  const notes = [...new Set(results.flatMap(notesOnProgram))];
  const charts = new SequenceCharts();
  const label = (result: LockResult) => {
    if (isInBaseline(result)) return "in the baseline";
    if (standingOf(result) === "warned") return "safe, with warnings";
    const { verdict } = result;
    return verdict === "safe"
      ? "proved safe"
      : verdict === "violation" && violations > 1
        ? "violations"
        : verdict;
  };
  const passed = results.length > 0 ? "Every query is proved safe" : "There is no query to answer";
  return {
    tallies: talliesOf(results, (result) => standingOf(result, statusInRun(result)), label),
    headlines: {
      success: results.some(isInBaseline) ? "Nothing is new since the baseline" : passed,
      failure: baseline
        ? plural(findings.filter((one) => !isKnown(one)).length, "new finding")
        : `${plural(violations, "violation")} in ${plural(findings.length, "finding")}`,
    },
    sections: {
      Baseline:
        baseline &&
        html`<p>${baselineText(review)}</p>${listOf("Fixed", baseline.fixed?.map(titleOf) ?? [])}`,
      Findings: findings.map((finding, index) => drawFinding(finding, index, charts)),
      Coverage: coverage && drawCoverage(coverage),
      Notes: notes.length > 0 && notes.map((note) => html`<p>${note}</p>`),
      Verdicts: results.length > 0 && verdictTable(results, findings),
    },
  };
}

function listOf(title: string, items: readonly string[]): Html | false {
  const list = html`<ul>${items.map((item) => html`<li>${item}</li>`)}</ul>`;
  return items.length > 0 && fold(`${title} (${items.length})`, list, items.length <= MOST_OPEN);
}

function drawCoverage(coverage: Coverage): Html {
  const columns: Column<ListedClass>[] = [
    { title: "Class", kind: "name", cell: (listed) => listed.class },
    { title: "Place", kind: "name", cell: placeText },
    { title: "Why", cell: ({ reason }) => reason },
  ];
  const lists = Object.entries({ Checked: coverage.checked, "Not checked": coverage.unchecked }).map(
    ([title, classes]) =>
      classes.length > 0 && fold(`${title} (${classes.length})`, table(title, columns, classes)),
  );
  return html`${coverageTexts(coverage).map((text) => html`<p>${text}</p>`)}${lists}`;
}

function notesOnProgram(result: LockResult): string[] {
  const dataModel = dataModelOf(result);
  const notes = dataModel ? [`The data model is ${dataModel}.`, ...notesOf(result).shared] : [];
  return notes.map((note) => `${fileLabel(result.file)}: ${note}`);
}

function drawFinding(finding: Finding, index: number, charts: SequenceCharts): Html {
  const { example } = finding;
  const title = titleOf(finding);
  const content = html`<div id="finding-${index + 1}">
    <p class="dim">${placesOf(finding)}</p>
    <p>${sentenceOf(finding)}</p>${drawWarnings(warningTexts(example))}
    ${charts.draw(traceOf(title, example.file, example.witness))}
    ${listOf("It also races at", otherPlacesOf(finding))}
    <p class="dim">${extentOf(finding)}</p></div>`;
  const count = plural(queriesOf(finding).length, "violation");
  const badges = badge(
    isKnown(finding) ? "unknown" : "failure",
    [example.baseline, count].filter(Boolean).join(": "),
  );
  return article(`${index + 1}. ${title}`, badges, content, index < MOST_OPEN && !isKnown(finding));
}

function verdictTable(results: readonly LockResult[], findings: readonly Finding[]): Html {
  const keyOf = ({ file, name }: LockResult) => JSON.stringify([file, name]);
  const numbers = new Map(
    findings
      .flatMap(({ violations }, index) => violations.map((one) => [keyOf(one), index + 1] as const))
      .reverse(),
  );
  const remark = (result: LockResult) => {
    const number = numbers.get(keyOf(result));
    return number
      ? html`<a href="#finding-${number}">Finding ${number}</a>`
      : (result.reason ?? drawWarnings(warningTexts(result)));
  };
  const columns: Column<LockResult>[] = [
    { title: "Looks for", kind: "name", cell: queryTitle },
    { title: "Verdict", cell: (result) => badge(standingOf(result), withWarnings(result.verdict, result)) },
    { title: "File", kind: "name", cell: ({ file }) => fileLabel(file) },
    { title: "Time", kind: "number", cell: ({ seconds }) => duration(seconds) },
  ];
  const safe = results.filter((result) => standingOf(result) === "success");
  const others = results.filter((result) => standingOf(result) !== "success");
  const safeTable =
    safe.length > MOST_SAFE_LISTED
      ? html`<p>They are too many to list here; --json lists them.</p>`
      : table("Safe queries", columns, safe);
  return html`${others.length > 0 && table("Queries that need attention", [...columns, { title: "See", cell: remark }], others)}
    ${safe.length > 0 && fold(`${plural(safe.length, "query", "queries")} proved safe`, safeTable, safe.length <= 20)}`;
}
