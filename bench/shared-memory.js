import { printTable } from "./support/measure.js";
import { measureQuery } from "./support/query.js";

export const title = "Boolean programs under a bound: seconds with start-up, and peak MB";

function rowOf(model, bound, options) {
  const { verdict, exhausted, method, wall, megabytes } = measureQuery(model, options);
  return [
    model,
    bound,
    exhausted ? "no bug within the bound" : `${verdict} (${method})`,
    wall.toFixed(2),
    megabytes.toFixed(0),
  ];
}

export async function run() {
  printTable(
    ["program", "bound", "result", "seconds", "MB"],
    [
      ...[2, 3, 4, 5, 6].map((threads) => rowOf("bluetooth.bp", `${threads} threads`, { threads })),
      ...[1, 2, 3, 4, 5, 6].map((contextBound) =>
        rowOf("recursive-walk.bp", `context bound ${contextBound}`, { contextBound }),
      ),
    ],
  );
}
