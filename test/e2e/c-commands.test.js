// The flags and commands for C, beyond the assertions of one file.
import { cpSync, mkdirSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { ENDLESS_AND_FAILING, LINKED } from "../support/c.js";
import { cpds, cpdsJson, folderWith, root } from "../support/cli.js";

const fixture = (name) => readFileSync(join(root, "test/fixtures/c", name), "utf8");
const withoutTimes = ({ queries }) => queries.map(({ seconds, states, ...rest }) => rest);

test.each([
  ["races", "flag-volatile.c", "data-race", /✗ Data race on \w+.*\n {2}at a\.c:\d+ and a\.c:\d+\n/],
  ["deadlocks", "opposite-transfers.c", "deadlock", /No thread can move: main waits for the end of/],
])("%s reports a finding in every form, which replays and merges", async (command, name, rule, text) => {
  const cwd = folderWith({ "a.c": fixture(name) });
  const read = (file) => readFileSync(join(cwd, file), "utf8");
  const files = ["--sarif", "a.sarif", "--junit", "a.xml", "--report", "a.html"];
  const shard = await cpds([command, "a.c", "--shard", "1/1", "--json"], { cwd });
  const merged = await cpds(["merge", "-", ...files], { cwd, input: shard.stdout });
  const replayed = await cpds(["replay", "a.c", "-"], { cwd, input: shard.stdout });
  expect([shard.status, merged.status, replayed.status]).toEqual([1, 1, 0]);
  expect(merged.stdout).toMatch(text);
  expect(merged.stdout).toContain("(ilp32)");
  expect(replayed.stdout).toContain("the witness replays");
  expect(JSON.parse(read("a.sarif")).runs[0].results[0]).toMatchObject({ ruleId: rule, codeFlows: [{}] });
  expect(read("a.xml")).toContain("<failure");
  expect(read("a.html")).toContain("◆");
});

test("--check shows a failure in full, and counts the proofs", async () => {
  const cwd = folderWith({ "a.c": fixture("freed-before-join.c") });
  const { status, stdout } = await cpds(["check", "a.c", "--check", "memory,leaks", "--sarif", "a.sarif"], {
    cwd,
  });
  expect(status).toBe(1);
  expect(stdout).toMatch(/^✗ memory:\d+: reachable.*ilp32/s);
  expect(stdout).toMatch(/✓ \d+ checks: unreachable .*\d memory/);
  expect(stdout).not.toContain("✓ memory:");
  expect(stdout.match(/A run ends where a check fails/g)).toHaveLength(1);
  expect(JSON.parse(readFileSync(join(cwd, "a.sarif"), "utf8")).runs[0].results[0].ruleId).toBe("memory");
});

test("the result of --link replays from the main file or the folder, also after a move", async () => {
  const cwd = folderWith(LINKED);
  const { status, stdout: input } = await cpds(["check", "--link", "count.c", "main.c", "--json"], { cwd });
  expect(status).toBe(1);
  mkdirSync(join(cwd, "moved"));
  for (const file of Object.keys(LINKED)) {
    cpSync(join(cwd, file), join(cwd, "moved", file));
    rmSync(join(cwd, file));
  }
  for (const operand of ["moved/main.c", "moved"])
    expect(await cpds(["replay", operand, "-"], { cwd, input })).toMatchObject({ status: 0, stderr: "" });
});

test("a result is printed while an earlier query runs, and Ctrl-C keeps it", async () => {
  const { status, stdout } = await cpds(["check", "a.c", "--timeout", "0"], {
    files: { "a.c": ENDLESS_AND_FAILING },
    onStart: (child) => child.stdout.once("data", () => child.kill("SIGINT")),
  });
  expect(status).toBe(130);
  expect(stdout).toMatch(/^✗ assert:6: reachable.*2 queries: 1 reachable, 1 unknown/s);
});

test("a worker that dies keeps what its search had decided, in the order of the queries", async () => {
  const preload = `--require ${JSON.stringify(join(root, "test/support/troubled-worker.cjs"))}`;
  const { status, json } = await cpdsJson(["check", "a.c"], {
    files: { "a.c": ENDLESS_AND_FAILING },
    env: { NODE_OPTIONS: preload, TROUBLE: "die" },
  });
  expect(status).toBe(1);
  expect(json.queries).toMatchObject([
    { reason: expect.stringContaining("SIGKILL") },
    { verdict: "reachable" },
  ]);
});

test("--jobs changes no result", async () => {
  const files = { "a.c": fixture("freed-before-join.c"), "b.c": fixture("midpoint.c") };
  const run = (jobs) => cpdsJson(["check", ".", "--check", "all", "--jobs", jobs], { files });
  const [one, three] = await Promise.all([run("1"), run("3")]);
  expect(one.json.queries.length).toBeGreaterThan(3);
  expect(withoutTimes(three.json)).toEqual(withoutTimes(one.json));
});

test("native code beside a Java program is left out with a warning, and a C program is checked", async () => {
  const files = {
    "Tickets.java": readFileSync(join(root, "models/Tickets.java"), "utf8"),
    "native.c": "#include <no-such-jni.h>\n",
    "tool.c": fixture("flag-atomic.c"),
  };
  const { json } = await cpdsJson(["races", "."], { files });
  expect(json.errors).toBeUndefined();
  expect(json.warnings).toContainEqual(expect.objectContaining({ code: "left-out", file: "native.c" }));
  expect([...new Set(json.queries.map(({ file }) => file))]).toEqual(["Tickets.java", "tool.c"]);
});

test.concurrent.for([
  ["int main(void) {\n  int x = ;\n}", [], /a\.c:2:11: error/],
  ['#include "absent.h"\nint main(void) {}', [], /a\.c:1:\d+: error: .*absent\.h.*-I/s],
  ["int main(void) { return 0; }", [], /no assertion/],
  ["int main(void) { assert(1); }", ["--check", "memroy"], /Give one or more of assertions, memory/],
])("bad input is exit 2: %s %s", async ([text, flags, message], context) => {
  const { status, stderr } = await cpds(["check", "a.c", ...flags], {
    cwd: folderWith({ "a.c": text }, context),
  });
  expect(status).toBe(2);
  expect(stderr).toMatch(message);
});
