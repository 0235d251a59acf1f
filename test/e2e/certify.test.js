import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { cpds, cpdsJson, folderWith, root } from "../support/cli.js";

const modelText = (name) => readFileSync(join(root, "models", `${name}.cpds`), "utf8");
const LOCK = modelText("reentrant-lock");
const TWO = `process P { init <a>; <a> -> <b>; <c> -> <>; }
  query never { P: <c>; } query soon { P: <b>; expect reachable; }`;

test("a batch's proofs certify with no flags, and fail on the leaking lock", async () => {
  const cwd = folderWith({ "lock.cpds": LOCK, "two.cpds": TWO });
  const checked = await cpdsJson(
    [
      "check",
      "lock.cpds",
      "two.cpds",
      "--abstraction",
      "counting",
      "--no-symmetry",
      "--certificate",
      "c.json",
    ],
    { cwd },
  );
  expect(checked.status).toBe(0);
  expect(checked.stdout).not.toContain("proof");
  expect(readdirSync(cwd).sort()).toEqual(["c.json", "lock.cpds", "two.cpds"]);
  const [sound, leaking, partial, unproved, hurried] = await Promise.all(
    [
      ["lock.cpds"],
      ["lock.cpds", "-D", "LEAK=1"],
      ["two.cpds"],
      ["two.cpds", "--query", "soon"],
      ["lock.cpds", "--timeout", "1e-9"],
    ].map(([file, ...flags]) => cpdsJson(["certify", file, "c.json", ...flags], { cwd })),
  );
  expect(sound).toMatchObject({
    status: 0,
    json: { proofs: [{ name: "both_inside", ok: true }], unproved: [] },
  });
  expect(leaking).toMatchObject({
    status: 1,
    json: { proofs: [{ ok: false, obligation: "counting" }] },
  });
  expect(partial).toMatchObject({ status: 0, json: { unproved: ["soon"] } });
  expect(unproved).toMatchObject({ status: 2, json: { errors: [{ code: "no-proof" }] } });
  expect(hurried).toMatchObject({ status: 3, json: { proofs: [{ ok: false, status: "unknown" }] } });
});

test("a stored certificate of version 1 still holds", async () => {
  const runs = await Promise.all(
    ["bluetooth-v3", "client-server", "anbn-vs-anb2n"].map((name) =>
      cpds(["certify", `models/${name}.cpds`, "test/e2e/version-1.certificate"]),
    ),
  );
  for (const run of runs)
    expect(run).toMatchObject({ status: 0, stdout: expect.stringContaining("the proof holds") });
});

test.each([
  ["{", "not JSON"],
  ['{"schema":1,"queries":[]}', "not a certificate"],
  ['{"format":"cpds-certificate","version":2,"queries":[]}', "version 1 only"],
  ['{"format":"cpds-certificate","version":1,"queries":[]}', "has no proof"],
])("the certificate %s is bad input", async (text, message) => {
  const run = await cpds(["certify", "m.cpds", "c.json"], { files: { "m.cpds": TWO, "c.json": text } });
  expect(run).toMatchObject({ status: 2, stderr: expect.stringContaining(message) });
});

test.each(["missing/c.json", ".", "m.cpds"])("the path %s is refused before any search", async (path) => {
  const run = await cpds(["check", "m.cpds", "--certificate", path], { files: { "m.cpds": TWO } });
  expect(run).toMatchObject({ status: 2, stdout: "" });
});

test("Ctrl-C keeps the proofs found so far", async () => {
  const cwd = folderWith({ "two.cpds": TWO, "slow.cpds": modelText("bluetooth-v3") });
  writeFileSync(join(cwd, "c.json"), "old");
  const run = await cpds(
    ["check", "two.cpds", "slow.cpds", "-D", "N=20", "--no-symmetry", "--certificate", "c.json"],
    {
      cwd,
      onStart: (child) => child.stdout.once("data", () => child.kill("SIGINT")),
    },
  );
  expect(run.status).toBe(130);
  expect(JSON.parse(readFileSync(join(cwd, "c.json"), "utf8")).queries).toMatchObject([{ name: "never" }]);
});

test("a failure names the process and a word that its automaton leaves out", async () => {
  const cwd = folderWith({
    "m.cpds":
      "process P { init <a>; <a> -> <b> on go; } process Q { init <a>; alphabet go; } query q { P: <b>; }",
    "edited.cpds": "process P { init <a>; <a> -> <b> on jump; } process Q { init <a>; } query q { P: <b>; }",
  });
  await cpds(["check", "m.cpds", "--abstraction", "regular", "--certificate", "c.json"], { cwd });
  const run = await cpds(["certify", "edited.cpds", "c.json"], { cwd });
  expect(run.status).toBe(1);
  expect(run.stdout).toMatch(/fails \(inclusion\)\n {2}P .*\n {2}word: jump\n/);
});

test("a file of the batch without a proof does not get another file's", async () => {
  const cwd = folderWith({ "safe.cpds": TWO, "buggy.cpds": TWO.replace("init <a>", "init <c>") });
  await cpds(["check", "safe.cpds", "buggy.cpds", "--query", "never", "--certificate", "c.json"], { cwd });
  const run = await cpds(["certify", "buggy.cpds", "c.json"], { cwd });
  expect(run).toMatchObject({ status: 2, stderr: expect.stringContaining("has no proof") });
});
