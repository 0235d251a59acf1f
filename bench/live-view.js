import { hasTerminal, inTerminal } from "../test/support/terminal.js";
import { printTable, sideBySide } from "./support/measure.js";

export const title = "The live view: long runs on a terminal, with it and with --quiet";

const REPEATS = 5;
const RUNS = [
  "check models/bluetooth-v3-looping.cpds -D N=26",
  "check models/bluetooth-v3.cpds -D N=7 --policy individual",
];

async function timed(args, showsView) {
  const started = performance.now();
  const terminal = inTerminal([...args, "--trace", "none", ...(showsView ? [] : ["--quiet"])]);
  const { status } = await terminal.ended;
  if (status > 1 || terminal.written().includes("q stops") !== showsView)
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
