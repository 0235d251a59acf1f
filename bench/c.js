import { fileURLToPath } from "node:url";
import { cli, printTable, sideBySide, timeNode } from "./support/measure.js";

export const title = "The Bluetooth driver v3 in C and as a CPDS: seconds with start-up";

const REPEATS = 3;

function secondsFor(extension, adders) {
  const file = fileURLToPath(new URL(`../models/bluetooth-v3.${extension}`, import.meta.url));
  return timeNode([cli, "check", file, "-D", `N=${adders}`]).seconds;
}

export async function run() {
  const rows = [];
  for (const adders of [2, 3, 4]) {
    const measurements = ["c", "cpds"].map((extension) => () => secondsFor(extension, adders));
    const [c, cpds] = await sideBySide(measurements, REPEATS);
    rows.push([adders, c.toFixed(2), cpds.toFixed(2), (c / cpds).toFixed(1)]);
  }
  printTable(["N", "C", "CPDS", "ratio"], rows);
}
