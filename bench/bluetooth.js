import { printTable } from "./support/measure.js";
import { measureQuery } from "./support/query.js";

export const title = "The Bluetooth driver under each policy: seconds with start-up, and peak MB";

const POLICIES = ["global", "multi-step", "individual", "individual-multi-step", "auto"];
const ROWS = [
  [1, 1],
  [2, 1],
  [2, 2],
  [3, 2],
  [3, 3],
  [3, 4],
  [3, 6],
];

export async function run() {
  const rows = ROWS.map(([version, N]) => {
    const runs = POLICIES.map((policy) => measureQuery(`bluetooth-v${version}`, { defines: { N }, policy }));
    const verdicts = [...new Set(runs.map(({ verdict }) => verdict))].join(", ");
    return [
      `v${version}`,
      N,
      verdicts,
      ...runs.map(({ wall, megabytes }) => `${wall.toFixed(2)} s, ${megabytes.toFixed(0)}`),
    ];
  });
  printTable(["driver", "Add threads", "verdict", ...POLICIES], rows);
}
