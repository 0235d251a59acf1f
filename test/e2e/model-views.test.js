// What people and tools read of models with variables, deadlocks and warnings.
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { cpds, cpdsJson, folderWith, root } from "../support/cli.js";
import { report, textsOf } from "../support/reports.js";

const FORKS = `const N = 2;
var held[0..N - 1]: bool = false;
process P[i in 0..N - 1] {
  init <thinking>;
  <thinking> -> <hungry> when !held[i] do held[i] = true;
  <hungry> -> <eating> when !held[(i + 1) % N] do held[(i + 1) % N] = true;
  <eating> -> <thinking> do held[i] = false, held[(i + 1) % N] = false;
}
query stuck { deadlock; }`;
const WAIT = "waits for !held[1], which only P[1] could make true";

const COUNTER = `var n: 0..1 = 0;
process P { init <a>; <a> -> <a>;
  <a> -> <a> do n = n + 1; }`;

const MISSPELT = `process P { init <a>; <a> -> <b>;
  <c> -> <bad>; }
query q { P: <bad>; }`;

const OUTPUTS = ["--sarif", "out.sarif", "--junit", "out.xml"];
const oneLine = (text) => text.replace(/\s+/g, " ");

/** Runs the command with every output file. */
async function everyView(args, cwd) {
  const run = await report([...args, ...OUTPUTS], { cwd });
  const read = (name) => readFileSync(join(cwd, name), "utf8");
  const [sarif] = JSON.parse(read("out.sarif"), (key, value) =>
    key === "text" ? value.replaceAll("\\", "") : value,
  ).runs;
  return { ...run, sarif, junit: read("out.xml") };
}

async function shardsOf(args, cwd) {
  for (const index of [1, 2])
    writeFileSync(
      join(cwd, `${index}.json`),
      (await cpds([...args, "--json", `--shard=${index}/2`], { cwd })).stdout,
    );
  return ["1.json", "2.json"];
}

test.each(["check", "deadlocks"])("%s says who waits for what in every view", async (command) => {
  const { status, stdout, document, sarif, junit } = await everyView(
    [command, "m.cpds"],
    folderWith({ "m.cpds": FORKS }),
  );
  expect(status).toBe(1);
  expect(oneLine(stdout)).toContain(`no process can move: P[0], at <hungry> on line 6, ${WAIT}`);
  expect(textsOf(document, ".marked p")[0]).toContain(WAIT);
  expect(sarif.results[0].message.text).toContain(`No process can move. P[0] ${WAIT}.`);
  expect(
    sarif.results[0].codeFlows[0].threadFlows[0].locations.map(({ location }) => location.message.text),
  ).toEqual(["P[0]: <thinking> → <hungry>; held[0]=true", `P[0]: deadlock ⇒ ${WAIT}`]);
  expect(/message="(.*)"/.exec(junit)[1]).toContain(`P[0] ${WAIT}`);
});

test("deadlocks in a folder of several languages merge, replay and serve as a baseline", async () => {
  const others = ["lock-cycle.eml", "lock-order.bp"].map((name) => [
    name,
    readFileSync(join(root, "models", name)),
  ]);
  const cwd = folderWith({ "m.cpds": FORKS, "counter.cpds": COUNTER, ...Object.fromEntries(others) });
  const whole = await cpds(["deadlocks", "."], { cwd });
  const shards = await shardsOf(["deadlocks", "."], cwd);
  expect(whole.stdout).toContain("✗ Deadlock in P[0] and P[1]\n");
  expect(await cpds(["merge", ...shards], { cwd })).toMatchObject({ status: 1, stdout: whole.stdout });

  writeFileSync(join(cwd, "all.json"), (await cpds(["merge", ...shards, "--json"], { cwd })).stdout);
  for (const file of ["m.cpds", "lock-cycle.eml", "lock-order.bp"]) {
    const { stdout } = await cpds(["replay", file, "all.json", "--trace=none"], { cwd });
    expect(stdout).toBe("✓ deadlock: the witness replays\n");
  }

  const against = async (text) => {
    writeFileSync(join(cwd, "m.cpds"), text);
    const { status, json } = await cpdsJson(["deadlocks", ".", "--baseline", "all.json"], { cwd });
    return { status, ...json.baseline };
  };
  expect(await against(`\n\n${FORKS.replace("N = 2", "N = 3")}`)).toMatchObject({ status: 0, known: 3 });
  expect(await against(FORKS.replaceAll("hungry", "greedy"))).toMatchObject({ status: 1, new: 1, fixed: 1 });
});

test("a step out of range ends its witness, and qualifies a proof that there is no deadlock", async () => {
  const cwd = folderWith({ "m.cpds": COUNTER });
  const failure = "P would go out of range at line 3: n would be 2, outside 0..1";
  const failed = await everyView(["check", "m.cpds"], cwd);
  for (const text of [failed.stdout, failed.junit, failed.sarif.results[0].message.text])
    expect(text).toContain(failure);
  expect(textsOf(failed.document, ".marked p")[0]).toContain("n would be 2, outside 0..1");

  const { status, stdout, document, sarif, junit } = await everyView(["deadlocks", "m.cpds"], cwd);
  expect(status).toBe(0);
  expect(stdout).toMatch(/^! deadlock: safe, with 1 warning/);
  expect(stdout).not.toContain("✓");
  expect(document.querySelectorAll(".good")).toHaveLength(0);
  const [{ message }] = sarif.invocations[0].toolExecutionNotifications;
  for (const text of [oneLine(stdout), textsOf(document, ".warning")[0], message.text, junit])
    expect(text).toMatch(/Warning at line 3: .* may go out of range.* the query out_of_range/);
});

test("warnings and the coverage of rules stand in every view, also after merge", async () => {
  const cwd = folderWith({ "m.cpds": MISSPELT });
  const check = ["check", "m.cpds", "--coverage"];
  for (const args of [check, ["merge", ...(await shardsOf(check, cwd))]]) {
    const { status, stdout, document, sarif, junit } = await everyView([...args, "--quiet"], cwd);
    expect(status).toBe(0);
    expect(stdout).toMatch(/^! q: unreachable, with \d warnings?.*\n {2}Warning at line \d/);
    expect(stdout.match(/1 of 2 rules can fire/g)).toHaveLength(1);
    expect(textsOf(document, "h1")).toEqual(["! Nothing failed, but read the warnings"]);
    expect(textsOf(document, "#coverage td")).toEqual(["2", "P", "<c> -> <bad>"]);
    expect(junit).toMatch(/failures="0" errors="0".*<system-err>Warning at line/s);
    expect(sarif.results).toEqual([]);
    expect(sarif.invocations).toMatchObject([
      { executionSuccessful: true, toolExecutionNotifications: [{ level: "warning" }] },
    ]);
  }
  const { stdout, document } = await report(["compare", "m.cpds", "--policy=auto"], { cwd });
  expect(stdout).toMatch(/^! q: unreachable, with \d warnings?.*\n {2}Warning at line \d/);
  expect(textsOf(document, "h1")[0]).toContain("read the warnings");
});
