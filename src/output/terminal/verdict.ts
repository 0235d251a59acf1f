import type { Replay } from "../../../cpds/pushdown/replay.js";
import { type QueryResult, statusOf, verdictText } from "../../api/results/query-result.js";
import type { Status } from "../../api/results/status.js";
import type { Palette } from "./palette.js";
import { fileLabel, plural, printable } from "./text.js";

/** As in "✓ crash: unreachable  (m.cpds:7)". */
export function drawHeading(status: Status, name: string, verdict: string, facts: string, palette: Palette) {
  const mark = status === "success" ? "✓" : status === "unknown" ? "?" : "✗";
  const tint = status === "success" ? palette.green : status === "unknown" ? palette.yellow : palette.red;
  return `${tint(mark)} ${palette.bold(printable(name))}: ${tint(verdict)}  ${palette.dim(`(${facts})`)}`;
}

export function drawVerdict(result: QueryResult, palette: Palette): string[] {
  const { file, line, name, method, rounds, seconds, reason } = result;
  const facts = [
    `${fileLabel(file)}:${line}`,
    method,
    plural(rounds.length, "round"),
    `${seconds.toFixed(2)} s`,
  ];
  const lines = [
    drawHeading(statusOf(result), name, verdictText(result), facts.filter(Boolean).join(", "), palette),
  ];
  if (result.word) lines.push(`  ${describeWord(result.word)}`);
  for (const note of result.notes ?? []) lines.push(`  ${printable(note)}`);
  return reason ? [...lines, `  ${printable(reason)}`] : lines;
}

function describeWord(word: readonly string[]): string {
  if (word.length === 0) return "Every grammar has the empty word.";
  return `Every grammar has the word ${printable(word.map((terminal) => `"${terminal}"`).join(" "))}`;
}

export function drawTally(results: readonly QueryResult[], palette: Palette): string {
  const verdicts = (["reachable", "unreachable", "unknown"] as const)
    .map((verdict) => [results.filter((result) => result.verdict === verdict).length, verdict] as const)
    .filter(([count]) => count > 0)
    .map(([count, verdict]) => `${count} ${verdict}`);
  const failed = results.filter((result) => statusOf(result) === "failure").length;
  const tally = `${palette.bold(plural(results.length, "query", "queries"))}: ${verdicts.join(", ")}`;
  return failed > 0 ? `${tally}; ${palette.red(`${failed} failed`)}` : tally;
}

export function drawReplay(
  name: string,
  replay: { readonly ok: true } | Extract<Replay, { ok: false }>,
  palette: Palette,
): string[] {
  const title = palette.bold(printable(name));
  if (replay.ok) return [`${palette.green("✓")} ${title}: ${palette.green("the witness replays")}`];
  const place = replay.step === null ? "" : `step ${replay.step + 1}: `;
  return [
    `${palette.red("✗")} ${title}: ${palette.red("the witness does not replay")}`,
    `  ${place}${printable(replay.message)}`,
  ];
}
