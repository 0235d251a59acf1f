import { type ComparedRun, definesText, finalRound } from "../../api/results/comparison.js";
import { printable } from "../terminal/text.js";

type Value = string | number | null | undefined;

const microseconds = (seconds: number) => Number(seconds.toFixed(6));

function finalBounds(run: ComparedRun): string {
  return Object.entries(finalRound(run)?.bounds ?? {})
    .filter(([, bound]) => bound !== null)
    .map((bound) => bound.join("="))
    .join(" ");
}

const COLUMNS: Record<string, (run: ComparedRun) => Value> = {
  file: ({ file }) => file,
  name: ({ name }) => name,
  defines: definesText,
  sweep: ({ sweep }) => sweep?.name,
  value: ({ sweep }) => sweep?.value,
  policy: ({ policy }) => policy,
  abstraction: ({ abstraction }) => abstraction,
  verdict: ({ verdict }) => verdict,
  rounds: ({ rounds }) => rounds.length,
  states: ({ states }) => states,
  peakNodes: ({ peakNodes }) => peakNodes,
  peakMemory: ({ peakMemory }) => peakMemory,
  seconds: ({ seconds }) => microseconds(seconds),
  minSeconds: ({ spread }) => microseconds(spread.min),
  maxSeconds: ({ spread }) => microseconds(spread.max),
  repeats: ({ samples }) => samples.length,
  finalBounds,
  reason: ({ reason }) => reason,
};

/**
 * A spreadsheet takes a leading = + - or @ for a formula, quoted or not, unless an apostrophe precedes it.
 * One that splits at semicolons would find the start of a cell after those too.
 */
function field(value: Value): string {
  if (typeof value !== "string") return String(value ?? "");
  const text = printable(value).replace(/(^|;)(?=[\s"]*[=+\-@])/g, "$1'");
  return /[",;]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

export function csvText(runs: readonly ComparedRun[]): string {
  const rows = runs.map((run) => Object.values(COLUMNS).map((column) => field(column(run))));
  return [Object.keys(COLUMNS), ...rows].map((row) => `${row.join(",")}\n`).join("");
}
