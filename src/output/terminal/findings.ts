// The report of `atomicity` and `races` for people.

import type { LockResult } from "../../api/results/result.js";
import { groupsBy } from "../alike.js";
import { type Finding, findingsOf, markedSteps, sourceOf } from "../findings.js";
import { extentOf, placesOf, queryTitle, sentenceOf, titleOf } from "../wording.js";
import { drawMark, INDENT, indented, type Look, type Palette, prose } from "./look.js";
import { clip, fileLabel, measureFor, placeAmong, plural, printable } from "./text.js";
import { drawWitness } from "./trace/draw.js";

/** A compact report leaves out the schedules of later findings. */
const MOST_SCHEDULES = 10;
const MOST_UNKNOWNS_NAMED = 3;

/** `complete` is false if some input was not checked at all. */
export async function drawLockReport(results: readonly LockResult[], complete: boolean, look: Look) {
  const findings = findingsOf(results);
  const schedules = look.trace === "compact" ? MOST_SCHEDULES : findings.length;
  const blocks: string[][] = [];
  for (const [index, finding] of findings.entries())
    blocks.push(await drawFinding(finding, index < schedules ? look : { ...look, trace: "none" }));
  const hint = `The first ${schedules} findings have a schedule; --trace full shows all.`;
  if (findings.length > schedules) blocks.push([look.palette.dim(hint)]);
  blocks.push(...drawUnknowns(results, look), [drawCount(results, findings.length, complete, look.palette)]);
  return blocks.flatMap((block, index) => (index > 0 ? ["", ...block] : block));
}

async function drawFinding(finding: Finding, look: Look): Promise<string[]> {
  const { palette, trace, lockWidth: width } = look;
  const [title, ...moreTitle] = prose(titleOf(finding), width, palette.bold);
  return [
    `${drawMark("failure", palette)} ${title.slice(INDENT.length)}`,
    ...moreTitle,
    ...prose(`at ${placesOf(finding)}`, width, palette.dim),
    ...prose(sentenceOf(finding.example), width),
    ...(await drawWitness(finding.example, look)),
    ...(trace === "none" ? [] : ["", ...indented(await drawSource(finding, look)), ""]),
    ...prose(extentOf(finding), width, palette.dim),
  ];
}

/** The lines of the units and of the marked accesses. */
async function drawSource({ example, parties }: Finding, { palette, lockWidth: width }: Look) {
  const lines = [...parties, ...markedSteps(example).map((step) => sourceOf(example, step))];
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

function drawUnknowns(results: readonly LockResult[], { palette, lockWidth: width }: Look): string[][] {
  const unknown = results.filter(({ verdict }) => verdict === "unknown");
  return groupsBy(unknown, ({ file, reason }) => [file, reason]).map((group) => {
    const titles = group.slice(0, MOST_UNKNOWNS_NAMED).map((result) => `- ${queryTitle(result)}`);
    const more = group.length > titles.length ? [`- and ${group.length - titles.length} more`] : [];
    const heading = `${plural(group.length, "query is", "queries are")} unknown in ${fileLabel(group[0].file)}`;
    const details = [group[0].reason ?? "", ...titles, ...more].flatMap((text) => prose(text, width));
    return [`${drawMark("unknown", palette)} ${palette.bold(heading)}`, ...details];
  });
}

function drawCount(results: readonly LockResult[], findings: number, complete: boolean, palette: Palette) {
  const count = (wanted: LockResult["verdict"]) => results.filter(({ verdict }) => verdict === wanted).length;
  const [violations, unknown, safe] = [count("violation"), count("unknown"), count("safe")];
  const parts = [
    violations > 0 && palette.red(`${plural(violations, "violation")} in ${plural(findings, "finding")}`),
    unknown > 0 && palette.yellow(`${unknown} unknown`),
    `${safe === results.length && complete ? "all " : ""}${safe} proved safe`,
  ];
  const mark = drawMark(
    violations > 0 ? "failure" : unknown > 0 || !complete ? "unknown" : "success",
    palette,
  );
  const total = palette.bold(plural(results.length, "query", "queries"));
  return `${mark} ${total}: ${parts.filter(Boolean).join(", ")}${complete ? "" : "; some input was not checked"}`;
}
