import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { cli, printTable, sideBySide, timeNode } from "./support/measure.js";

export const title = "Loading a C program: seconds with start-up";

const REPEATS = 3;
const SIZES = [10_000, 100_000];

const unit = (i) => `struct node${i} { struct node${i} *next; int key; char name[8]; };
static struct node${i} *list${i};
int sum${i}(int limit) {
  int total = 0;
  for (struct node${i} *node = list${i}; node; node = node->next) {
    if (node->key > limit && node->name[0] != 'x') total += node->key % 7;
    else total -= ${i};
  }
  return total + (limit > 0 ? ${i > 0 ? `sum${i - 1}(limit - 1)` : "0"} : 0);
}
`;
const LINES = unit(0).split("\n").length - 1;

/** Main can reach every function, so all of them are lowered, but it runs only one, so the search is trivial. */
function program(lines) {
  const count = lines / LINES;
  const units = Array.from({ length: count }, (_, i) => unit(i));
  return `${units.join("")}int main(void) { assert(sum${count - 1}(0) == 0); }\n`;
}

export async function run() {
  const folder = mkdtempSync(join(tmpdir(), "cpds-load-"));
  try {
    const measurements = SIZES.map((lines) => {
      const file = join(folder, `${lines}.i`);
      writeFileSync(file, program(lines));
      return () => timeNode([cli, "check", file]).seconds;
    });
    const seconds = await sideBySide(measurements, REPEATS);
    const ratio = (row) => (row > 0 ? (seconds[row] / seconds[row - 1]).toFixed(1) : "");
    const rows = SIZES.map((lines, row) => [lines.toLocaleString("en"), seconds[row].toFixed(2), ratio(row)]);
    printTable(["Lines", "Seconds", "× row above"], rows);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
