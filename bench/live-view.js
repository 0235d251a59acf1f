import { hasTerminal, inTerminal } from "../test/support/terminal.js";
import { printTable, sideBySide } from "./support/measure.js";

export const title = "The live view: long runs on a terminal, with it and with --quiet";

const REPEATS = 5;
/** Hundreds of short rounds, and a few long ones. */
const RUNS = [
  "check models/different-endings.cpds --policy individual --max-bound 220",
  "check models/bluetooth-v3.cpds -D N=6 --policy individual",
];

async function timed(args, showsView) {
  const started = performance.now();
  const terminal = inTerminal([...args, "--timeout", "0", ...(showsView ? [] : ["--quiet"])]);
  const { status } = await terminal.ended;
  if (![0, 3].includes(status) || terminal.written().includes("q stops") !== showsView)
    throw new Error(`cpds ${args.join(" ")} exited ${status}:\n${terminal.screen()}`);
  return (performance.now() - started) / 1000;
}

export async function run() {
  if (!hasTerminal) return console.log("Skipped: the pseudo-terminal needs python3.");
  const rows = [];
  for (const line of RUNS) {
    const measurements = [false, true].map((showsView) => () => timed(line.split(" "), showsView));
    const [quiet, live] = await sideBySide(measurements, REPEATS);
    rows.push([line, quiet.toFixed(2), live.toFixed(2), (live / quiet).toFixed(3)]);
  }
  printTable(["command", `--quiet, seconds (median of ${REPEATS})`, "live view", "ratio"], rows);
}
