import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { cpds, cpdsJson, folderWith, root } from "../support/cli.js";
import { steady } from "../support/manual.js";
import { DARK, ENDLESS, LAMP, LIT } from "./samples.js";

const lamps = (count) =>
  LAMP + Array.from({ length: count }, (_, i) => (i % 2 ? DARK : LIT).replace(" {", `${i} {`)).join("");
const troubled = (trouble) => ({
  NODE_OPTIONS: `--require ${JSON.stringify(join(root, "test/support/troubled-worker.cjs"))}`,
  TROUBLE: trouble,
});
const verdicts = ({ queries }) => queries.map(({ verdict }) => verdict);

test("the output is the same for any number of jobs", async () => {
  const files = { "a.cpds": lamps(7), "bad.cpds": "process {", "b.cpds": lamps(4) };
  const run = (jobs) => cpds(["check", ...Object.keys(files), "--jobs", jobs], { files });
  const [one, many] = await Promise.all([run("1"), run("11")]);
  expect(one.stdout).toContain("11 queries: 6 reachable, 5 unreachable");
  expect({ ...many, stdout: steady(many.stdout) }).toEqual({ ...one, stdout: steady(one.stdout) });
});

test("a worker's death in a pool costs one query", async () => {
  const args = ["check", "-", "--policy", "global", "--jobs", "2"];
  const { json } = await cpdsJson(args, { input: lamps(4), env: troubled("die") });
  expect(verdicts(json)).toEqual(["reachable", "unknown", "reachable", "unreachable"]);
});

let soundRun;
test.each(["die", "hang", "fault"])("trouble (%s) amid queries sent together costs one", async (trouble) => {
  const args = ["atomicity", "models/stack.eml", "--timeout", "100"];
  const env = { ...troubled(trouble), TROUBLE_AT: "34" };
  soundRun ??= cpdsJson(args);
  const [sound, { json }] = await Promise.all([soundRun, cpdsJson(args, { env })]);
  const expected = sound.json.queries.map(({ name, verdict }) =>
    name === "T2:4:count" ? "unknown" : verdict,
  );
  expect(expected).toContain("unknown");
  expect(verdicts(json)).toEqual(expected);
});

test("Ctrl-C prints a result that overtook an undecided one, and writes the files", async () => {
  // The second worker answers lit0 and then sends the signal, while the first is still on the endless query.
  const cwd = folderWith({ "lamps.cpds": lamps(2) });
  const [endless, ...flags] = ENDLESS;
  const args = ["check", join(root, endless), "lamps.cpds", ...flags, "-j", "2", "--junit", "out.xml"];
  const { status, stdout } = await cpds(args, { cwd, env: troubled("interrupt") });
  expect(status).toBe(130);
  expect(stdout).toMatch(/lit0: reachable.*1 reachable, 2 unknown/s);
  expect(readFileSync(join(cwd, "out.xml"), "utf8")).toContain('tests="3" failures="1" errors="2"');
});

test("JUnit tells failures from errors, and keeps names as text", async () => {
  const name = 'a<&">\x01\uffff.cpds';
  const cwd = folderWith({ [name]: lamps(2), "bad.cpds": "process {" });
  const [endless, ...flags] = ENDLESS;
  const files = [name, "bad.cpds", "absent.cpds", join(root, endless)];
  const { status } = await cpds(["check", ...files, ...flags, "--max-bound", "4", "--junit", "o.xml"], {
    cwd,
  });
  const xml = readFileSync(join(cwd, "o.xml"), "utf8");
  expect(status).toBe(2);
  expect(xml).toContain('<testsuites name="cpds check" tests="5" failures="1" errors="3"');
  expect(xml).toContain('<testsuite name="a&#60;&#38;&#34;&#62;\\u0001\\uffff.cpds"');
  expect(xml).toMatch(/<failure [^>]*>[^<]*press[^<]*<\/failure>/);
  const errors = [...xml.matchAll(/<error type="(\w+)"/g)].map(([, type]) => type);
  expect(errors).toEqual(["badInput", "badInput", "unknown"]);
});

test("a run that stops early leaves no earlier JUnit report standing", async () => {
  const cwd = folderWith({ "a.cpds": lamps(2), "o.xml": "all passed" });
  expect((await cpds(["check", "a.cpds", "--query", "typo", "--junit", "o.xml"], { cwd })).status).toBe(2);
  expect(readFileSync(join(cwd, "o.xml"), "utf8")).toContain('tests="1" failures="0" errors="1"');
});

test.each([
  [["--jobs", "0"], "1 or more"],
  [["--shard", "0/2"], "I from 1 to N"],
  [["--shard", "3/2"], "I from 1 to N"],
  [["--junit", "a.cpds"], "one of the inputs"],
  [["--junit", "o", "--certificate", "./o"], "two outputs"],
])("%j is refused", async (flags, message) => {
  const run = await cpds(["check", "a.cpds", ...flags], { files: { "a.cpds": lamps(1) } });
  expect(run).toMatchObject({ status: 2, stdout: "", stderr: expect.stringContaining(message) });
});
