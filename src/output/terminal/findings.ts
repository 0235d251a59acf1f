// The report of `atomicity`, `races` and `deadlocks` for people.

import type { Diagnostic } from "../../../cpds/diagnostics.js";
import {
  dataModelOf,
  isInBaseline,
  isLockWitness,
  type LockResult,
  statusInRun,
} from "../../api/results/result.js";
import { groupsBy } from "../alike.js";
import { caveatsText, coverageTexts, standingOf, warningTexts, withWarnings } from "../caveats.js";
import { causeInRun, type Finding, findingsOf, isKnown, linesOf } from "../findings.js";
import { baselineText, type Review } from "../review.js";
import { extentOf, otherPlacesOf, placesOf, queryTitle, sentenceOf, titleOf } from "../wording.js";
import { drawMark, INDENT, indented, type Look, type Palette, prose } from "./look.js";
import { clip, fileLabel, measureFor, placeAmong, plural, printable, wrap } from "./text.js";
import { drawWitness } from "./trace/draw.js";
import { drawHeading, drawNotes, drawWarned, drawWarnings } from "./verdict.js";

/** A compact report leaves out the schedules of later findings. */
const MOST_SCHEDULES = 10;
const MOST_UNKNOWNS_NAMED = 3;
const MOST_LISTED = 5;

const HINT = `The first ${MOST_SCHEDULES} findings have a schedule; --trace full shows all.`;

/** Findings in lock programs come at the end, since many violations have one cause. The others come as they are found. */
export class FindingReport {
  private readonly causes = new Set<string>();
  private drawn = 0;

  constructor(private readonly look: () => Look) {}

  async add(result: LockResult): Promise<string[]> {
    if (standingOf(result) === "warned") return drawWarnedProof(result, this.look());
    if (!result.witness || isLockWitness(result.witness) || isInBaseline(result)) return [];
    const [finding] = findingsOf([result]);
    const cause = JSON.stringify([result.file, causeInRun(finding.example)]);
    if (this.causes.has(cause)) return [];
    this.causes.add(cause);
    return this.draw(finding);
  }

  /** What a baseline has is only counted. */
  async close({ results, findings, baseline }: Review): Promise<string[]> {
    const look = this.look();
    const lines: string[][] = [];
    for (const finding of findings)
      if (isLockWitness(finding.example.witness) && !isKnown(finding)) lines.push(await this.draw(finding));
    if (look.trace === "compact" && this.drawn > MOST_SCHEDULES) lines.push([look.palette.dim(HINT), ""]);
    const notes = groupsBy(
      results.filter(({ notes }) => notes),
      ({ file }) => file,
    ).map((own) => drawNotes(own, look));
    const blocks = [...drawUnknowns(results, look), drawFixed(baseline?.fixed ?? [], look), ...notes];
    return [...lines.flat(), ...blocks.flatMap((block) => (block.length > 0 ? [...block, ""] : []))];
  }

  private async draw(finding: Finding): Promise<string[]> {
    const look = this.look();
    const isBrief = this.drawn++ >= MOST_SCHEDULES && look.trace === "compact";
    return [...(await drawFinding(finding, isBrief ? { ...look, trace: "none" } : look)), ""];
  }
}

/** Other proofs are only counted. */
function drawWarnedProof(result: LockResult, { palette, lockWidth: width }: Look): string[] {
  const verdict = withWarnings(result.verdict, result);
  const heading = drawHeading("warned", queryTitle(result), verdict, fileLabel(result.file), palette);
  return [heading, ...drawWarnings(warningTexts(result), palette, width), ""];
}

async function drawFinding(finding: Finding, look: Look): Promise<string[]> {
  const { palette, trace, lockWidth: width } = look;
  const [title, ...moreTitle] = prose(titleOf(finding), width, palette.bold);
  const extent = extentOf(finding);
  const { example } = finding;
  // A run of threads shows the source in its own table, and one of processes ends with who waits for what.
  const hasSource = trace !== "none" && isLockWitness(example.witness);
  const hasSentence = trace === "none" || !("initial" in example.witness);
  return [
    `${drawMark("failure", palette)} ${title.slice(INDENT.length)}`,
    ...moreTitle,
    ...prose(`at ${placesOf(finding)}`, width, palette.dim),
    ...(hasSentence ? prose(sentenceOf(finding), width) : []),
    ...drawWarnings(warningTexts(example), palette, width),
    ...(await drawWitness(example, look)),
    ...(hasSource ? ["", ...indented(await drawSource(finding, look)), ""] : []),
    ...drawOtherPlaces(finding, look),
    ...(extent ? prose(extent, width, palette.dim) : []),
  ];
}

/** At most a few, unless the trace is full. */
function drawList(items: readonly string[], { trace, lockWidth: width }: Look): string[] {
  const shown = trace === "full" || items.length <= MOST_LISTED + 1 ? items : items.slice(0, MOST_LISTED);
  const more = shown === items ? [] : [`and ${items.length - shown.length} more; --trace full shows all`];
  return [...shown, ...more].flatMap((item) => prose(`- ${item}`, width));
}

function drawOtherPlaces(finding: Finding, look: Look): string[] {
  const places = otherPlacesOf(finding);
  return places.length > 0 ? [`${INDENT}It also races at:`, ...drawList(places, look)] : [];
}

function drawFixed(fixed: readonly Finding[], look: Look): string[] {
  if (fixed.length === 0) return [];
  const heading = `${plural(fixed.length, "finding")} of the baseline ${fixed.length === 1 ? "is" : "are"} fixed`;
  return [
    `${drawMark("success", look.palette)} ${look.palette.bold(heading)}`,
    ...drawList(fixed.map(titleOf), look),
  ];
}

async function drawSource(finding: Finding, { palette, lockWidth: width }: Look) {
  const lines = linesOf(finding);
  const files = [...new Set(lines.map(({ file }) => file))];
  const texts = new Map(
    lines
      .sort((a, b) => files.indexOf(a.file) - files.indexOf(b.file) || a.line - b.line)
      .map(({ file, line, text }) => [placeAmong(files, file, line), printable(text.replaceAll("\t", " "))]),
  );
  const measure = await measureFor([...texts.values()]);
  const margin = Math.max("line".length, ...[...texts.keys()].map((label) => label.length));
  return [...texts].map(([label, text]) => {
    const gutter = `${label.padStart(margin)} | `;
    return palette.dim(gutter) + clip(text, width - INDENT.length - gutter.length, measure);
  });
}

/** By file and reason. Those of a Java program come by reason alone, the commonest first, and may be cut short. */
function drawUnknowns(
  results: readonly LockResult[],
  { palette, trace, lockWidth: width }: Look,
): string[][] {
  const unknown = results.filter((result) => result.verdict === "unknown" && !isInBaseline(result));
  const groups = groupsBy(
    unknown,
    ({ object, file, reason }) => `${object === undefined && file}\n${reason}`,
  );
  const ofJava = groups.filter(([{ object }]) => object !== undefined).sort((a, b) => b.length - a.length);
  const left = trace !== "full" && ofJava.length > MOST_LISTED + 1 ? ofJava.splice(MOST_LISTED) : [];
  const headingOf = ({ length }: readonly LockResult[], where: string) =>
    `${drawMark("unknown", palette)} ${palette.bold(`${plural(length, "query is", "queries are")} unknown ${where}`)}`;
  const blocks = [...groups.filter(([{ object }]) => object === undefined), ...ofJava].map((group) => {
    const titles = group.slice(0, MOST_UNKNOWNS_NAMED).map((result) => `- ${queryTitle(result)}`);
    const more = group.length > titles.length ? [`- and ${group.length - titles.length} more`] : [];
    const files = [...new Set(group.map(({ file }) => file))];
    const details = [group[0].reason ?? "", ...titles, ...more].flatMap((text) => prose(text, width));
    return [
      headingOf(group, `in ${files.length > 1 ? `${files.length} files` : fileLabel(files[0])}`),
      ...details,
    ];
  });
  const rest = headingOf(left.flat(), `for ${left.length} other reasons; --trace full shows all`);
  return left.length > 0 ? [...blocks, [rest]] : blocks;
}

/** The lines above the count: what the verdicts cover and assume, and how they differ from a baseline. */
export function drawCaveats(
  review: Review,
  warnings: readonly Diagnostic[],
  { lockWidth: width }: Look,
): string[] {
  const texts = [
    ...(review.coverage ? coverageTexts(review.coverage) : []),
    caveatsText(warnings),
    baselineText(review),
  ];
  return texts.filter(Boolean).flatMap((text) => wrap(printable(text), width));
}

/** `complete` is false if some input was not checked at all. */
export function drawCount(
  { results, findings: { length: findings } }: Review,
  complete: boolean,
  palette: Palette,
) {
  const count = (wanted: LockResult["verdict"]) => results.filter(({ verdict }) => verdict === wanted).length;
  const [violations, unknown, safe] = [count("violation"), count("unknown"), count("safe")];
  const parts = [
    violations > 0 && palette.red(`${plural(violations, "violation")} in ${plural(findings, "finding")}`),
    unknown > 0 && palette.yellow(`${unknown} unknown`),
    `${safe === results.length && complete ? "all " : ""}${safe} proved safe`,
  ];
  const statuses = new Set(results.map(statusInRun));
  const isPassed = complete && [...statuses].every((status) => status === "success");
  const warned = drawWarned(results, palette);
  const passed = warned ? "warned" : "success";
  const mark = drawMark(statuses.has("failure") ? "failure" : isPassed ? passed : "unknown", palette);
  const total = palette.bold(plural(results.length, "query", "queries"));
  const dataModels = [...new Set(results.flatMap((result) => dataModelOf(result) ?? []))].join(", ");
  const facts = dataModels && `  ${palette.dim(`(${dataModels})`)}`;
  return `${mark} ${total}: ${parts.filter(Boolean).join(", ")}${warned}${complete ? "" : "; some input was not checked"}${facts}`;
}
