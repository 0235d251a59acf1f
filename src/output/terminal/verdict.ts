import type { Certification } from "../../../refinement/certificates/checker/certify.js";
import type { WitnessReplay } from "../../api/adapters/adapter.js";
import {
  notesOf,
  placeOf,
  type QueryResult,
  type Result,
  type Status,
  statusOf,
  verdictText,
} from "../../api/results/result.js";
import { type Standing, standingOf, warningTexts, withWarnings } from "../caveats.js";
import { drawMark, INDENT, indented, type Look, type Palette, prose, tintOf } from "./look.js";
import { fileLabel, paragraph, placeText, plural, printable } from "./text.js";

const MOST_ACTIONS_SHOWN = 40;

/** As in "✓ crash: unreachable  (m.cpds:7)". */
export function drawHeading(
  status: Standing,
  name: string,
  verdict: string,
  facts: string,
  palette: Palette,
) {
  const heading = `${drawMark(status, palette)} ${palette.bold(printable(name))}: ${tintOf(status, palette)(verdict)}`;
  return facts ? `${heading}  ${palette.dim(`(${facts})`)}` : heading;
}

export async function drawVerdict(result: QueryResult, { palette, width }: Look): Promise<string[]> {
  const { name, method, rounds, seconds, reason, word, witness, dataModel } = result;
  const notes = notesOf(result).own;
  const time = `${seconds.toFixed(2)} s`;
  const facts = [placeText(placeOf(result)), dataModel, method, plural(rounds.length, "round"), time]
    .filter(Boolean)
    .join(", ");
  const verdict = withWarnings(verdictText(result), result);
  const prose = async (text: string) => indented(await paragraph(text, width - INDENT.length));
  // Above a table that is fitted to the width, the heading fits too.
  const isTooLong = witness && "stackOf" in witness && `? ${name}: ${verdict}  (${facts})`.length > width;
  const lines = [drawHeading(standingOf(result), name, verdict, isTooLong ? "" : facts, palette)];
  if (isTooLong) lines.push(...(await prose(`(${facts})`)).map(palette.dim));
  if (word) lines.push(INDENT + describeWord(word));
  for (const text of reason ? [...notes, reason] : notes) lines.push(...(await prose(text)));
  return [...lines, ...drawWarnings(warningTexts(result), palette, width)];
}

export function drawWarnings(texts: readonly string[], palette: Palette, width: number): string[] {
  return texts.flatMap((text) => prose(text, width, palette.yellow));
}

/** The end of a count of verdicts. Empty if none has a warning. */
export function drawWarned(results: readonly Result[], palette: Palette): string {
  const { length } = results.filter(({ warnings }) => warnings?.length);
  return length > 0 ? `; ${palette.yellow(`${length} with warnings`)}` : "";
}

/** What all these results of one program must be read with. */
export function drawNotes(results: readonly Result[], { palette, width }: Look): string[] {
  const notes = [...new Set(results.flatMap((result) => notesOf(result).shared))];
  if (notes.length === 0) return [];
  const heading = palette.bold(`${notes.length > 1 ? "Notes" : "Note"} on ${fileLabel(results[0].file)}:`);
  return [heading, ...notes.flatMap((note) => prose(note, width))];
}

function describeWord(word: readonly string[]): string {
  if (word.length === 0) return "Every grammar has the empty word.";
  return `Every grammar has the word ${printable(word.map((terminal) => `"${terminal}"`).join(" "))}`;
}

export function drawTally(results: readonly QueryResult[], palette: Palette): string {
  const verdicts = ["reachable", "unreachable", "unknown"].flatMap((verdict) => {
    const { length } = results.filter((result) => result.verdict === verdict);
    return length > 0 ? `${length} ${verdict}` : [];
  });
  const failed = results.filter((result) => statusOf(result) === "failure").length;
  const tally = `${palette.bold(plural(results.length, "query", "queries"))}: ${verdicts.join(", ")}`;
  return (failed > 0 ? `${tally}; ${palette.red(`${failed} failed`)}` : tally) + drawWarned(results, palette);
}

/** `step` counts from 0. */
export function replayFailureText({ step, message }: WitnessReplay & { ok: false }): string {
  return step === null ? message : `step ${step + 1}: ${message}`;
}

export function drawReplay(title: string, replay: WitnessReplay, palette: Palette): string[] {
  const facts = "migrated" in replay ? "from an earlier release, so as today's run with its accesses" : "";
  if (replay.ok) return [drawHeading("success", title, "the witness replays", facts, palette)];
  return [
    drawHeading("failure", title, "the witness does not replay", "", palette),
    INDENT + printable(replayFailureText(replay)),
  ];
}

export function drawCertification(name: string, result: Certification, palette: Palette): string[] {
  const { status, obligation, message = "", word } = result;
  const heading = (mark: Status, text: string) => `${drawMark(mark, palette)} ${printable(name)}: ${text}`;
  if (status === "holds") return [heading("success", "the proof holds")];
  const reason = INDENT + printable(message);
  if (status === "unknown") return [heading("unknown", "the proof was not checked to its end"), reason];
  const lines = [heading("failure", `the proof fails (${obligation})`), reason];
  if (!word) return lines;
  const shown = word.length > MOST_ACTIONS_SHOWN ? [...word.slice(0, MOST_ACTIONS_SHOWN), "…"] : word;
  return [...lines, `  word: ${printable(shown.join(" ")) || "(empty)"}`];
}

export function drawUnproved(names: readonly string[]): string[] {
  return [`The certificate has no proof for: ${names.map(printable).join(", ")}`];
}
