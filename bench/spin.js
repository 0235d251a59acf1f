import { execFileSync, spawnSync } from "node:child_process";
import { copyFileSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { printTable } from "./support/measure.js";
import { measureQuery } from "./support/query.js";

export const title = "Beside Spin: its search alone, without generating and compiling; cpds with start-up";

const PHILOSOPHERS = 14;

function measureSpin(model, N, panFlags) {
  const cwd = mkdtempSync(join(tmpdir(), "cpds-spin-"));
  const execute = (program, ...args) => execFileSync(program, args, { cwd, encoding: "utf8", stdio: "pipe" });
  try {
    copyFileSync(new URL(`./${model}.pml`, import.meta.url), join(cwd, "model.pml"));
    execute("spin", `-DN=${N}`, "-a", "model.pml");
    execute("cc", "-O2", "-DSAFETY", "-DMEMLIM=8192", "-o", "pan", "pan.c");
    const started = performance.now();
    const report = execute("./pan", "-E", ...panFlags);
    const wall = (performance.now() - started) / 1000;
    if (!/errors: 0/.test(report) || /too small|not completed/.test(report))
      throw new Error(`Spin did not prove ${model}:\n${report}`);
    const figure = (name) => Number(new RegExp(`([\\d.e+]+)\\s+${name}`).exec(report)[1]);
    return { wall, states: figure("states, stored"), megabytes: figure("total actual memory usage") };
  } finally {
    rmSync(cwd, { recursive: true, force: true });
  }
}

function measureCpds(model, N, options) {
  const result = measureQuery(model, { defines: { N }, timeout: 300, ...options });
  if (result.verdict !== "unreachable") throw new Error(`cpds says ${result.verdict} for ${model}, N=${N}`);
  return result;
}

const rate = ({ states, wall }) => states / wall;
const count = (value) => Math.round(value).toLocaleString("en");

export async function run() {
  const missing = ["spin", "cc"].filter((program) => spawnSync(program, ["--version"]).error);
  if (missing.length > 0) return console.log(`Skipped: ${missing.join(" and ")} not found.`);

  const spin8 = measureSpin("bluetooth-v3", 8, ["-w26"]);
  const [cpds8, cpds32] = [8, 32].map((N) => measureCpds("bluetooth-v3", N));
  const spinRing = measureSpin("philosophers", PHILOSOPHERS, ["-w24", `-m${3 ** PHILOSOPHERS}`]);
  // One method alone visits each state once; by default several race, and counting wins.
  const cpdsRing = measureCpds("philosophers", PHILOSOPHERS, {
    query: "neighbours_eat",
    abstraction: "regular",
    policy: "global",
  });

  printTable(
    ["model", "N", "tool", "states", "seconds", "states per second", "peak MB"],
    [
      ["Bluetooth v3", 8, "Spin", spin8],
      ["Bluetooth v3", 8, "cpds", cpds8],
      ["Bluetooth v3", 32, "cpds", cpds32],
      ["philosophers", PHILOSOPHERS, "Spin", spinRing],
      ["philosophers", PHILOSOPHERS, "cpds", cpdsRing],
    ].map(([model, N, tool, one]) => [
      model,
      N,
      tool,
      count(one.states),
      one.wall.toFixed(2),
      count(rate(one)),
      count(one.megabytes),
    ]),
  );
  console.log();
  printTable(
    ["Spin ÷ cpds", "ratio"],
    [
      ["Bluetooth v3, time at N=8", spin8.wall / cpds8.wall],
      ["Bluetooth v3, Spin's time at N=8 and cpds's at N=32", spin8.wall / cpds32.wall],
      ["philosophers, time", spinRing.wall / cpdsRing.wall],
      ["philosophers, states per second", rate(spinRing) / rate(cpdsRing)],
    ].map(([name, ratio]) => [name, ratio.toFixed(2)]),
  );
}
