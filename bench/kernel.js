import { execFileSync, spawnSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { build } from "esbuild";
import { printTable, sideBySide } from "./support/measure.js";

export const title = "The BDD kernel against BuDDy";

const here = fileURLToPath(new URL(".", import.meta.url));
const RUNS = 5;
/** Like the kernel, BuDDy first collects near 100,000 nodes, doubles its table, and grows its caches with it. */
const BUDDY_FIRST_NODES = 2 ** 17;
/** It has a cache for each kind of operation, where the kernel has one. Ratios of 2, 4 and 64 suit it less. */
const BUDDY_NODES_PER_CACHE_ENTRY = 16;

const CASES = [
  { name: "10 queens", work: "queens", sizes: [10] },
  { name: "11 queens", work: "queens", sizes: [11] },
  { name: "40 images under rule 30 on 20 cells", work: "images", sizes: [20, 40] },
];

const range = (length) => Array.from({ length }, (_, index) => index);
const attacks = (rows, columns) =>
  (rows || columns) && (!rows || !columns || Math.abs(rows) === Math.abs(columns));

// kernel-buddy.c does the same, operation for operation.
const WORK = {
  queens({ FALSE, TRUE }, kernel, bdds, n) {
    const empty = (square) => bdds.not(bdds.variable(square));
    const rowOf = (square) => Math.floor(square / n);
    let board = TRUE;
    for (const row of range(n)) {
      board = bdds.and(
        board,
        range(n).reduce((some, column) => bdds.or(some, bdds.variable(row * n + column)), FALSE),
      );
    }
    for (const square of range(n * n)) {
      const safe = range(n * n)
        .filter((other) => attacks(rowOf(square) - rowOf(other), (square % n) - (other % n)))
        .reduceRight((all, other) => bdds.and(all, empty(other)), TRUE);
      board = bdds.and(board, bdds.or(safe, empty(square)));
      kernel.collect(() => [board]);
    }
    return bdds.count(board, bdds.cube(range(n * n)));
  },

  /** The states of a ring of cells under the cellular automaton rule 30, if every fourth starts at 0. */
  images({ TRUE, Renaming }, kernel, bdds, n, steps) {
    const before = (cell) => bdds.variable(2 * ((cell + n) % n));
    let [relation, states] = [TRUE, TRUE];
    for (const cell of range(n).reverse()) {
      const value = bdds.xor(bdds.or(before(cell), before(cell + 1)), before(cell - 1));
      relation = bdds.and(relation, bdds.xor(value, bdds.not(bdds.variable(2 * cell + 1))));
      if (cell % 4 === 0) states = bdds.and(states, bdds.not(before(cell)));
    }
    const now = bdds.cube(range(n).map((cell) => 2 * cell));
    const back = new Renaming(range(n).map((cell) => [2 * cell + 1, 2 * cell]));
    for (let step = 0; step < steps; step++) {
      states = bdds.rename(bdds.andExists(states, relation, now), back);
      kernel.collect(() => [states, relation, now]);
    }
    return bdds.count(states, now);
  },
};

/** The kernel is not part of the library's interface, so it is bundled from its sources. */
async function loadKernel(folder) {
  const outfile = join(folder, "kernel.mjs");
  const modules = ["abstractions/solvers/bdd/kernel", "abstractions/solvers/bdd/functions", "cpds/budget"];
  const contents = modules.map((module) => `export * from "../${module}.ts";`).join("\n");
  await build({ stdin: { contents, resolveDir: here }, bundle: true, format: "esm", outfile });
  return import(pathToFileURL(outfile).href);
}

function compileBuddy(folder) {
  const program = join(folder, "buddy");
  const { status } = spawnSync("cc", ["-O2", "-o", program, join(here, "kernel-buddy.c"), "-lbdd", "-lm"]);
  return status === 0 ? program : undefined;
}

function runKernel(library, { work, sizes }) {
  const start = performance.now();
  const kernel = new library.Kernel(new library.Budget());
  const answer = String(WORK[work](library, kernel, new library.Functions(kernel), ...sizes));
  return { seconds: (performance.now() - start) / 1000, collections: kernel.collections, answer };
}

function runBuddy(program, { work, sizes }) {
  const args = [BUDDY_FIRST_NODES, BUDDY_NODES_PER_CACHE_ENTRY, work, ...sizes].map(String);
  const [seconds, collections, answer] = execFileSync(program, args, { encoding: "utf8" }).trim().split(" ");
  return { seconds: Number(seconds), collections: Number(collections), answer };
}

async function compare(runners, benchCase) {
  const latest = [];
  const timers = runners.map((runner, side) => () => {
    latest[side] = runner(benchCase);
    return latest[side].seconds;
  });
  const seconds = await sideBySide(timers, RUNS);
  const [ours, theirs] = latest;
  if (theirs && ours.answer !== theirs.answer) {
    throw new Error(`${benchCase.name}: the kernel counts ${ours.answer}, BuDDy ${theirs.answer}`);
  }
  const shown = latest.map(({ collections }, side) => `${seconds[side].toFixed(2)} s (${collections})`);
  const rest = theirs ? [(seconds[0] / seconds[1]).toFixed(2)] : ["skipped", ""];
  return [benchCase.name, ours.answer, ...shown, ...rest];
}

export async function run() {
  const folder = mkdtempSync(join(tmpdir(), "cpds-bench-"));
  try {
    const library = await loadKernel(folder);
    const buddy = compileBuddy(folder);
    if (!buddy) console.log("BuDDy is skipped: it needs a C compiler (cc) and libbdd-dev.\n");
    console.log(`Medians of ${RUNS} alternating runs, with the number of garbage collections.\n`);
    const runners = [(benchCase) => runKernel(library, benchCase)];
    if (buddy) runners.push((benchCase) => runBuddy(buddy, benchCase));
    const rows = [];
    for (const benchCase of CASES) rows.push(await compare(runners, benchCase));
    printTable(["Work", "Solutions", "Kernel", "BuDDy", "Kernel / BuDDy"], rows);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
