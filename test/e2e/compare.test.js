import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { cpds, cpdsJson, folderWith, root } from "../support/cli.js";
import { isFullRun } from "../support/scale.js";
import { hasTerminal, inTerminal } from "../support/terminal.js";
import { DARK, LAMP, LIT } from "./samples.js";

const V1 = "models/bluetooth-v1.cpds";
const ENDINGS = "models/different-endings.cpds";
const TWO = ["--policy", "global,auto"];
const preload = `--require ${JSON.stringify(join(root, "test/support/lying-worker.cjs"))}`;
const column = ({ runs }, field) => runs.map((run) => run[field]);

/** Compares on lamp.cpds with watched workers. `samples` has each one's policy and every job of its worker. */
async function watched(context, args, env = {}, run = cpdsJson) {
  const cwd = folderWith({ "lamp.cpds": LAMP + DARK }, context);
  const result = await run(["compare", "lamp.cpds", ...args], {
    cwd,
    env: { NODE_OPTIONS: preload, ...env },
  });
  const read = (file) => readFileSync(join(cwd, file), "utf8").trimEnd().split("\n");
  return { ...result, read, samples: read("samples.log") };
}

test.concurrent("runs the five policies, each as check would", async () => {
  const { status, json } = await cpdsJson(["compare", V1]);
  expect(column(json, "policy")).toEqual([
    "global",
    "multi-step",
    "individual",
    "individual-multi-step",
    "auto",
  ]);
  expect(status).toBe(0);
  for (const run of json.runs.slice(-2)) {
    const [query] = (await cpdsJson(["check", V1, "--policy", run.policy])).json.queries;
    const { file, name, verdict, rounds, states, peakNodes } = query;
    expect(run).toMatchObject({ file, name, verdict, rounds, states, peakNodes });
  }
});

test
  .runIf(isFullRun)
  .concurrent("repeats take turns in fresh workers, whose memory is their own", async (context) => {
    const { json, samples } = await watched(context, [...TWO, "--repeat", "3"], { BALLAST_MEGABYTES: "300" });
    expect(samples).toEqual(
      ["global", "auto", "auto", "global", "global", "auto"].map((policy) => `${policy} measure`),
    );
    for (const { samples: times, seconds, spread, peakMemory } of json.runs) {
      expect([spread.min, seconds, spread.max]).toEqual(times.toSorted((a, b) => a - b));
      expect(peakMemory).toBeGreaterThan(10);
      expect(peakMemory).toBeLessThan(250);
    }
  });

test.concurrent("a timeout stays, is not repeated, and leaves the status to the best verdict", async (context) => {
  const flags = ["--timeout", "100", "--repeat", "2", "--jobs", "2"];
  const { status, json, stderr } = await cpdsJson(["compare", join(root, ENDINGS), ...TWO, ...flags], {
    cwd: folderWith({}, context),
    env: { NODE_OPTIONS: preload, LATE_AT: "global:1" },
  });
  expect(column(json, "verdict")).toEqual(["unknown", "unreachable"]);
  expect(column(json, "samples").map(({ length }) => length)).toEqual([1, 2]);
  expect(json.runs[0].reason).toContain("--timeout");
  expect(stderr).toContain("--jobs");
  expect(status).toBe(0);
});

test.concurrent.for([
  [[ENDINGS, "--max-bound", "2"], 3],
  [["-"], 1],
  [[V1, "missing.cpds"], 2],
])("the status of %j is %i", async ([args, expected]) => {
  const { status, json } = await cpdsJson(["compare", ...args, "--policy", "global"], { input: LAMP + LIT });
  expect(json.runs).toHaveLength(1);
  expect(status).toBe(expected);
});

test.concurrent.for([
  [
    "contradict",
    "auto:1",
    1,
    4,
    ["unreachable", "reachable"],
    "global says unreachable, auto says reachable",
  ],
  ["contradict", "auto:2", 2, 4, ["unreachable", "unknown"], "reachable in repeat 2"],
  ["fault", "global:1", 1, 4, ["unknown", "unreachable"], "planted fault"],
  ["die", "global:1", 2, 0, ["unknown", "unreachable"], "SIGKILL"],
  ["giveUp", "global:2", 2, 0, ["unreachable", "unreachable"], "repeat 2: planted limit"],
])("a worker's %s at %s", async ([LIE, LIE_AT, repeat, expected, verdicts, words], context) => {
  const { status, json, stdout } = await watched(context, [...TWO, "--repeat", `${repeat}`], { LIE, LIE_AT });
  expect(column(json, "verdict")).toEqual(verdicts);
  expect(stdout).toContain(words);
  expect(status).toBe(expected);
});

test.concurrent("Ctrl-C prints and writes what is done", async (context) => {
  const env = { LIE: "interrupt", LIE_AT: "multi-step:1" };
  const [text, { json }] = await Promise.all([
    watched(context, ["--csv", "out.csv"], env, cpds),
    watched(context, [], env),
  ]);
  expect(text.stdout).toMatch(/global +unreachable/);
  expect(text.stdout).not.toContain("multi-step");
  expect(text.read("out.csv")).toHaveLength(2);
  expect(text.status).toBe(130);
  expect(json.interrupted).toBe(true);
  expect(column(json, "samples").map(({ length }) => length)).toEqual([1, 0, 0, 0, 0]);
});

test.concurrent("a sweep applies where its constant is, and a file's own values replace it", async () => {
  const args = ["compare", "-", `${V1}:N=2`, ENDINGS, "--sweep", "N=1..2,4", "--policy", "auto"];
  const { json } = await cpdsJson(args, { input: LAMP + DARK });
  expect(column(json, "defines")).toEqual([{ N: 1 }, { N: 2 }, { N: 4 }, { N: 2 }, {}]);
  expect(column(json, "sweep").slice(-2)).toEqual([{ name: "N", value: 2 }, null]);
  expect(Object.keys(json.runs[3].rounds[0].bounds)).toContain("Add[2]");
});

test.concurrent("a value that does not load costs only its own runs", async () => {
  const input = LAMP.replace("c[N]", "c[N * N / N]") + DARK;
  const { status, json } = await cpdsJson(["compare", "-", "--sweep", "N=0,1", "--policy", "auto"], {
    input,
  });
  expect(column(json, "defines")).toEqual([{ N: 1 }]);
  expect(json.errors[0].message).toMatch(/^with N=0: /);
  expect(status).toBe(2);
});

test.concurrent.for([
  [["--sweep", "N=3..1"], "rising range"],
  [["--sweep", "N=1..99999999999"], "at most 1000"],
  [["--sweep", "M=1"], "no file has a constant"],
  [["--sweep", "N=1", "-D", "N=2"], "both set"],
  [[`${V1}:M=1`, "--query", "none"], "has no constant"],
  [["--policy", "global,best"], "one or more of"],
  [["--csv", "--markdown"], "both want standard output"],
  [["--csv", "other.cpds"], "are sources"],
])("%j is refused", async ([flags, words]) => {
  const { status, stdout, stderr } = await cpds(["compare", V1, ...flags]);
  expect(stderr).toContain(words);
  expect([status, stdout]).toEqual([2, ""]);
});

test.concurrent("shards merge into the whole comparison", async (context) => {
  const cwd = folderWith({ "lamp.cpds": LAMP + DARK }, context);
  for (const part of [1, 2]) {
    const args = ["compare", "lamp.cpds:N=1..3", ...TWO, "--shard", `${part}/2`, "--json"];
    writeFileSync(join(cwd, `${part}.json`), (await cpds(args, { cwd })).stdout);
  }
  const { status, json } = await cpdsJson(["merge", "2.json", "1.json", "--csv", "all.csv"], { cwd });
  expect(json.runs.map(({ defines, policy }) => `${defines.N} ${policy}`)).toEqual(
    [1, 2, 3].flatMap((n) => [`${n} global`, `${n} auto`]),
  );
  expect(readFileSync(join(cwd, "all.csv"), "utf8").trimEnd().split("\n")).toHaveLength(7);
  expect(status).toBe(0);
});

test.concurrent.skipIf(!hasTerminal)(
  "the policies' progress stands side by side, and q prints what is done",
  async () => {
    const terminal = inTerminal(["compare", ENDINGS, "--policy", "auto,global,individual-multi-step"]);
    const first = await terminal.waitFor(/unreachable +running +waiting/);
    await terminal.waitFor((screen) => screen !== first && screen.includes("running"));
    terminal.keys("q");
    expect(await terminal.ended).toMatchObject({ status: 130, restored: true });
    expect(terminal.scrollback()).toMatch(/auto +unreachable/);
    expect(terminal.scrollback()).not.toContain("waiting");
  },
);
