import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { cpds, cpdsJson, folderWith, root } from "../support/cli.js";
import { ENDLESS, LAMP } from "./samples.js";

const input = LAMP + ["a", "b", "c"].map((name) => `query ${name} { Lamp: on_; expect reachable; }`).join("");
const preload = `--require ${JSON.stringify(join(root, "test/support/troubled-worker.cjs"))}`;
const troubled = (trouble) => ({ input, env: { NODE_OPTIONS: preload, TROUBLE: trouble } });
const CHECK = ["check", "-", "--policy", "global"];
const verdicts = ({ queries }) => queries.map(({ verdict }) => verdict);

test.each([
  ["hang", ["--timeout", "100"], 3, "raise --timeout"],
  ["exhaust", ["--max-memory", "100"], 3, "raise --max-memory"],
  ["die", [], 3, "SIGKILL"],
  ["fault", [], 4, "planted fault"],
])("a worker's trouble (%s) costs only its query", async (trouble, flags, expected, reason) => {
  const { status, json, stderr } = await cpdsJson([...CHECK, ...flags], troubled(trouble));
  expect(verdicts(json)).toEqual(["reachable", "unknown", "reachable"]);
  expect(json.queries[1].reason).toContain(reason);
  expect(json.queries[1].rounds).toHaveLength(1);
  expect(stderr).not.toMatch(/FATAL|\n\s+at /);
  expect(status).toBe(expected);
});

test("Ctrl-C prints what is decided", async () => {
  const [text, { status, json }] = await Promise.all([
    cpds(CHECK, troubled("interrupt")),
    cpdsJson(CHECK, troubled("interrupt")),
  ]);
  expect([text.status, status]).toEqual([130, 130]);
  expect(text.stdout).toMatch(/a: reachable.*1 reachable, 2 unknown/s);
  expect(verdicts(json)).toEqual(["reachable", "unknown", "unknown"]);
  expect(json.interrupted).toBe(true);
});

test.runIf(existsSync("/proc/self/stat"))("the worker ends when its parent is killed", async () => {
  const cwd = folderWith();
  await cpds(CHECK, { ...troubled("orphan"), cwd });
  const stat = `/proc/${readFileSync(join(cwd, "worker.pid"), "utf8")}/stat`;
  const isRunning = () => existsSync(stat) && !readFileSync(stat, "utf8").includes(") Z ");
  await expect.poll(isRunning, { timeout: 20_000 }).toBe(false);
});

test.each([
  ["--timeout", "0.2"],
  ["--max-memory", "1"],
])("%s ends an endless search", async (flag, value) => {
  const { status, json } = await cpdsJson(["check", ...ENDLESS, flag, value]);
  expect(status).toBe(3);
  expect(json.queries[0]).toMatchObject({ verdict: "unknown", reason: expect.stringContaining(flag) });
});
