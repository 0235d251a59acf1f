import { dataModelOf, type LockResult, notesOf, statusOf } from "../../api/results/result.js";
import { type Finding, findingsOf } from "../findings.js";
import { fileLabel, plural } from "../terminal/text.js";
import { traceOf } from "../trace/witness.js";
import { extentOf, placesOf, queryTitle, sentenceOf, titleOf } from "../wording.js";
import { type Html, html } from "./html.js";
import type { Body } from "./page.js";
import { article, badge, type Column, duration, fold, table, talliesOf } from "./parts.js";
import { SequenceCharts } from "./sequence-chart.js";

const MOST_OPEN = 5;

export function lockBody(results: readonly LockResult[]): Body {
  const findings = findingsOf(results);
  const violations = findings.reduce((sum, finding) => sum + finding.violations.length, 0);
  const notes = [...new Set(results.flatMap(notesOnProgram))];
  const charts = new SequenceCharts();
  const label = ({ verdict }: LockResult) =>
    verdict === "safe" ? "proved safe" : verdict === "violation" && violations > 1 ? "violations" : verdict;
  return {
    tallies: talliesOf(results, statusOf, label),
    headlines: {
      success: results.length > 0 ? "Every query is proved safe" : "There is no query to answer",
      failure: `${plural(violations, "violation")} in ${plural(findings.length, "finding")}`,
    },
    sections: {
      Findings: findings.map((finding, index) => drawFinding(finding, index, charts)),
      Notes: notes.length > 0 && notes.map((note) => html`<p>${note}</p>`),
      Verdicts: results.length > 0 && verdictTable(results, findings),
    },
  };
}

function notesOnProgram(result: LockResult): string[] {
  const dataModel = dataModelOf(result);
  const notes = dataModel ? [`The data model is ${dataModel}.`, ...notesOf(result).shared] : [];
  return notes.map((note) => `${fileLabel(result.file)}: ${note}`);
}

function drawFinding(finding: Finding, index: number, charts: SequenceCharts): Html {
  const { example, violations } = finding;
  const title = titleOf(finding);
  const content = html`<div id="finding-${index + 1}">
    <p class="dim">${placesOf(finding)}</p>
    <p>${sentenceOf(finding)}</p>
    ${charts.draw(traceOf(title, example.file, example.witness))}
    <p class="dim">${extentOf(finding)}</p></div>`;
  const count = badge("failure", plural(violations.length, "violation"));
  return article(`${index + 1}. ${title}`, count, content, index < MOST_OPEN);
}

function verdictTable(results: readonly LockResult[], findings: readonly Finding[]): Html {
  const numbers = new Map<LockResult, number>(
    findings.flatMap(({ violations }, index) => violations.map((one) => [one, index + 1] as const)),
  );
  const remark = (result: LockResult) => {
    const number = numbers.get(result);
    return number ? html`<a href="#finding-${number}">Finding ${number}</a>` : result.reason;
  };
  const columns: Column<LockResult>[] = [
    { title: "Looks for", kind: "name", cell: queryTitle },
    { title: "Verdict", cell: (result) => badge(statusOf(result), result.verdict) },
    { title: "File", kind: "name", cell: ({ file }) => fileLabel(file) },
    { title: "Time", kind: "number", cell: ({ seconds }) => duration(seconds) },
  ];
  const safe = results.filter((result) => statusOf(result) === "success");
  const others = results.filter((result) => statusOf(result) !== "success");
  return html`${others.length > 0 && table("Queries not proved safe", [...columns, { title: "See", cell: remark }], others)}
    ${safe.length > 0 && fold(`${plural(safe.length, "query", "queries")} proved safe`, table("Safe queries", columns, safe), safe.length <= 20)}`;
}
