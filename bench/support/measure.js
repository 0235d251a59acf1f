import { spawnSync } from "node:child_process";
import { fileURLToPath } from "node:url";

export const cli = fileURLToPath(new URL("../../dist/cli.cjs", import.meta.url));

export function median(values) {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

/** Runs Node to its end, and throws unless it exits 0. Returns its wall time and output. */
export function timeNode(args, options = {}) {
  const started = performance.now();
  const run = spawnSync(process.execPath, args, { encoding: "utf8", maxBuffer: 2 ** 30, ...options });
  const seconds = (performance.now() - started) / 1000;
  if (run.status !== 0) throw new Error(`node ${args.join(" ")} exited ${run.status}: ${run.stderr}`);
  return { seconds, stdout: run.stdout };
}

/** The median of each measurement. They take turns, so that a busy machine slows all alike. */
export async function sideBySide(measurements, repeats) {
  const samples = measurements.map(() => []);
  for (let turn = 0; turn < repeats; turn++) {
    for (const [index, measure] of measurements.entries()) samples[index].push(await measure());
  }
  return samples.map(median);
}

/** Prints a Markdown table. */
export function printTable(header, rows) {
  const widths = header.map((_, c) => Math.max(...[header, ...rows].map((row) => String(row[c]).length)));
  for (const row of [header, widths.map((width) => "-".repeat(width)), ...rows]) {
    console.log(`| ${row.map((cell, c) => String(cell).padEnd(widths[c])).join(" | ")} |`);
  }
}
