import { existsSync, openSync } from "node:fs";
import { expect, test } from "vitest";
import { cpds, cpdsJson } from "../support/cli.js";
import { chain, DARK, ENDLESS, LAMP, LIT } from "./samples.js";

const check = (input, ...flags) => cpds(["check", "-", ...flags], { input });

test.each([
  [0, DARK],
  [0, "query q { Lamp: on_; expect reachable; }"],
  [1, DARK + LIT],
  [1, "query q { Lamp: off; Hand: <done>; expect reachable; }"],
  [2, ""],
])("exits %i on %j", async (status, queries) => {
  expect((await check(LAMP + queries)).status).toBe(status);
});

test("--json has the verdict, the constants and the run", async () => {
  const { json } = await cpdsJson(["check", "lamp.cpds", "-D", "N=1"], {
    files: { "lamp.cpds": LAMP + LIT },
  });
  const steps = [
    { action: null, moves: [{ process: "Hand", state: null, push: ["c[1]"], line: 8 }] },
    {
      action: "press",
      moves: [
        { process: "Lamp", state: "on_", push: ["idle"], line: 4 },
        { process: "Hand", state: null, push: ["done"], line: 9 },
      ],
    },
  ];
  const query = { file: "lamp.cpds", name: "lit", verdict: "reachable", expected: null, defines: { N: 1 } };
  expect(json).toMatchObject({ schema: 1, queries: [{ ...query, witness: { steps } }] });
});

test("the table folds internal steps unless asked", async () => {
  const [compact, full, none] = await Promise.all(
    ["compact", "full", "none"].map((detail) => check(LAMP + LIT, "--trace", detail)),
  );
  expect(compact.stdout).toMatch(/1–2 +\(2 internal\) +Hand +<c\[0\]> → <c\[2\]> +8\n/);
  expect(compact.stdout).toMatch(/3 +press +Lamp +off <idle> → on_ <idle> +4\n/);
  expect(full.stdout).toMatch(/2 +\(internal\) +Hand +<c\[1\]> → <c\[2\]> +8\n/);
  expect(none.stdout).toMatch(/^✗ lit: reachable .*\n$/);
});

test("a long run is elided, and arrives whole through a pipe when asked for", async () => {
  const [compact, full] = await Promise.all([check(chain(3000)), check(chain(3000), "--trace", "full")]);
  expect(compact.stdout).toContain("2960 more steps; --trace full");
  expect(full.stdout.match(/ tick /g)).toHaveLength(3000);
});

test("a reader that leaves early changes neither the status nor standard error", async () => {
  const onStart = (child) => child.stdout.destroy();
  expect(await cpds(["check", "-"], { input: LAMP + LIT + DARK, onStart })).toMatchObject({
    status: 1,
    stderr: "",
  });
});

test.runIf(existsSync("/dev/full"))("results that cannot be written are an error", async () => {
  const run = await cpds(["check", "-"], {
    input: LAMP + DARK,
    stdio: ["pipe", openSync("/dev/full", "w"), "pipe"],
  });
  expect(run).toMatchObject({ status: 2, stderr: expect.stringContaining("cannot write the results") });
});

test("bad files do not stop a batch, and outrank a failure", async () => {
  const files = { "bad.cpds": "process {", "good.cpds": LAMP + LIT, "notes.txt": "" };
  const names = ["bad.cpds", "missing.cpds", "notes.txt", "good.cpds"];
  const { status, json, stderr } = await cpdsJson(["check", ...names], { files });
  expect(status).toBe(2);
  expect(json.queries.map(({ file }) => file)).toEqual(["good.cpds"]);
  expect(json.errors.map(({ file }) => file)).toEqual(names.slice(0, 3));
  expect(stderr).toMatch(/^bad.cpds:1:9: error.*no such file.*--format/s);
});

test("a failure outranks an unknown", async () => {
  const flags = [...ENDLESS, "--max-bound", "4"];
  const [alone, both] = await Promise.all([cpdsJson(["check", ...flags]), check(LAMP + LIT, ...flags)]);
  expect([alone.status, both.status]).toEqual([3, 1]);
  expect(alone.json.queries[0].reason).toContain("--max-bound");
});

test("-D and --query need only one file of a batch to have the name", async () => {
  const files = { "a.cpds": LAMP + DARK + LIT, "b.cpds": chain(1) };
  const { json } = await cpdsJson(
    ["check", "a.cpds", "b.cpds", "-DN=3", "--query", "dark", "--query", "far"],
    { files },
  );
  expect(json.queries.map(({ name, defines }) => [name, defines])).toEqual([
    ["dark", { N: 3 }],
    ["far", {}],
  ]);
});

test.each([
  [["-D", "n=1"], 'did you mean "N"'],
  [["--query", "drak"], 'did you mean "dark"'],
  [["-D", "N=x"], "-D N=4"],
  [["--timeout", "-1"], "seconds"],
  [["--max-memory", "0"], "1 or more"],
  [["--policy", "best"], "individual-multi-step"],
  [["--polcy", "auto"], "--policy"],
])("%j is bad usage", async (flags, advice) => {
  expect(await check(LAMP + DARK, ...flags)).toMatchObject({
    status: 2,
    stdout: "",
    stderr: expect.stringContaining(advice),
  });
});

test("huge limits are no limits", async () => {
  const run = await check(LAMP + DARK, "--timeout", "1e15", "--max-memory", "999999999999999");
  expect(run).toMatchObject({ status: 0, stderr: "" });
});

test("--quiet drops warnings", async () => {
  const model = "process P { init <a>; <a> -> <b> on lonely; } query q { P: <b>; }";
  expect((await check(model)).stderr).toContain("warning");
  expect((await check(model, "--quiet")).stderr).toBe("");
});

test("the caret stands under its column after tabs and wide characters", async () => {
  const { stderr } = await check("process 進程 { init <a>; }\n\tquery 問 { 進程: <b>; }");
  expect(stderr).toContain(`  2 |     query 問 { 進程: <b>; }\n    | ${" ".repeat(22)}^\n`);
});

test("control characters stay text, and wide names align", async () => {
  const files = {
    "a\x1b[2J.cpds": `process "\\u001b[31m\\u009b" { init <a>; <a> -> <b> on "\\u202ego"; }
      process 進程 { init <a>; <a> -> <b> on "\\u202ego"; } query "q\\u0007" { 進程: <b>; }`,
    "b.cpds": "/* \x1b]0;title\x07 */ ?",
  };
  const args = ["check", ...Object.keys(files)];
  const [text, json] = await Promise.all([cpds(args, { files }), cpdsJson(args, { files })]);
  for (const { stdout, stderr } of [text, json]) {
    expect((stdout + stderr).replaceAll("\n", "")).not.toMatch(/[\p{Cc}\u202e]/u);
  }
  expect(json.json.queries[0].name).toBe("q\x07");
  const [narrow, wide] = text.stdout.split("\n").filter((line) => line.includes("→"));
  expect(wide.indexOf("→")).toBe(narrow.indexOf("→") - 2);
});

test("help has examples, and a missing command is bad usage", async () => {
  expect(await cpds(["check", "--help"])).toMatchObject({
    status: 0,
    stdout: expect.stringContaining("Examples:"),
  });
  expect(await cpds([])).toMatchObject({ status: 2, stderr: expect.stringContaining("Usage:") });
});
