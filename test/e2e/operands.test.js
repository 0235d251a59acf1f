// What every command with verdicts takes: folders, any property of any language, and a deadline.
import { mkdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { cpds, cpdsJson, folderWith, root } from "../support/cli.js";

const model = (name) => readFileSync(join(root, "models", name), "utf8");
const SAFE = "process P { init <a>; <b> -> <b>; } query q { P: <b>; }";
const ASSERTS = "int main(void) { int x = 1; assert(x == 2); return 0; }";

function tree(files) {
  const cwd = folderWith();
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(dirname(join(cwd, name)), { recursive: true });
    writeFileSync(join(cwd, name), text);
  }
  return { cwd };
}

const MIXED = {
  "all/a.cpds": SAFE,
  "all/deep/B.C": ASSERTS,
  "all/deep/Tickets.java": model("Tickets.java"),
  "all/walk.eml": model("recursive-walk.eml"),
  "all/notes.txt": "not a model",
  "all/.hidden/c.cpds": "not a model",
};

const filesIn = ({ queries, runs }) => [...new Set((queries ?? runs).map(({ file }) => file))];

test.each([
  [["check", "all", "all/a.cpds"], ["all/a.cpds", "all/deep/B.C"], 1],
  [["check", "all", "--format", "cpds"], ["all/a.cpds"], 0],
  [["compare", "all", "--format", "cpds", "--policy", "auto"], ["all/a.cpds"], 0],
  [["races", "all"], ["all/deep/B.C", "all/deep/Tickets.java", "all/walk.eml"], 1],
  [["atomicity", "all"], ["all/deep/Tickets.java", "all/walk.eml"], 1],
])("%j reads each file under the folder that it can answer, once", async (args, files, status) => {
  const run = await cpdsJson(args, tree(MIXED));
  expect([filesIn(run.json), run.status, run.json.errors]).toEqual([files, status, undefined]);
});

test.each([["check", "1 file is left out, since no engine can look for failing assertions in .java files"]])(
  "%s warns once of the files in a folder that no engine can answer",
  async (command, message) => {
    const { json } = await cpdsJson(
      [command, "all"],
      tree({ ...MIXED, "all/b.bp": model("recursive-walk.bp") }),
    );
    expect(json.warnings.filter(({ code }) => code === "left-out")).toMatchObject([{ message }]);
  },
);

test("a link to a file is checked with the files beside the link", async () => {
  const [init, spec] = [model("handshake.init"), model("handshake.spec")];
  const files = {
    "a.pds": model("handshake.pds"),
    "a.init": init,
    "a.spec": spec,
    "b.init": init,
    "b.spec": init,
  };
  const { cwd } = tree(files);
  symlinkSync("a.pds", join(cwd, "b.pds"));
  const { status, json } = await cpdsJson(["check", "a.pds", "b.pds", "./a.pds"], { cwd });
  expect([status, ...json.queries.map(({ verdict }) => verdict)]).toEqual([1, "unreachable", "reachable"]);
});

test("a folder with nothing to read is bad input, and the other operands still run", async () => {
  const { status, json } = await cpdsJson(
    ["check", "empty", "a.cpds"],
    tree({ "empty/x.txt": "", "a.cpds": SAFE }),
  );
  expect([status, filesIn(json)]).toEqual([2, ["a.cpds"]]);
  expect(json.errors).toMatchObject([{ file: "empty", message: expect.stringContaining("no .cpds") }]);
});

test("the files beside a .pds file are found in any case", async () => {
  const files = {
    "H.PDS": model("handshake.pds"),
    "H.INIT": model("handshake.init"),
    "H.Spec": model("handshake.spec"),
  };
  const { json } = await cpdsJson(["check", "H.PDS"], { files });
  expect(json.queries).toMatchObject([{ verdict: "unreachable", init: model("handshake.init").trim() }]);
});

test.each([["check", "all/deep/Tickets.java", "assertions: unknown", "cpds atomicity or cpds races"]])(
  "%s %s is unknown, since no engine decides it, and says what to ask instead",
  async (command, file, title, instead) => {
    const { status, stdout } = await cpds(
      [command, file, "--sarif", "o.sarif", "--report", "o.html", "--junit", "o.xml"],
      tree(MIXED),
    );
    expect(status).toBe(3);
    expect(stdout.replace(/\s+/g, " ")).toMatch(new RegExp(`${title}.* no engine .* ${instead}`));
    expect(stdout).not.toContain("✓");
  },
);

test("standard input is EML for a command that takes only lock programs", async () => {
  const input = model("stack.eml");
  expect(await cpds(["convert", "-", "--to", "eml"], { input })).toMatchObject({ status: 0, stdout: input });
});

test("a property that means nothing in a language is bad input", async () => {
  const { status, stderr } = await cpds(["races", "all/a.cpds"], tree(MIXED));
  expect([status, stderr]).toEqual([2, expect.stringContaining("use cpds check")]);
});

test("after the deadline, the running query and all later ones are unknown", async () => {
  const endless = [
    "models/different-endings.cpds",
    "models/anbn.cpds",
    "--policy",
    "global",
    "--timeout",
    "0",
  ];
  const { status, json } = await cpdsJson(["check", ...endless, "--deadline", "1"]);
  expect([status, filesIn(json)]).toEqual([3, endless.slice(0, 2)]);
  for (const query of json.queries)
    expect(query).toMatchObject({ verdict: "unknown", reason: expect.stringContaining("raise --deadline") });
});

test.each(["check", "atomicity", "races"])(
  "%s: a file that is not loaded by the deadline is unknown",
  async (command) => {
    // Standard input stays open, so it never loads.
    const { status, json } = await cpdsJson([command, "-", "--deadline", "0.2"], { input: null });
    expect(status).toBe(3);
    expect(json.queries).toMatchObject([
      { file: "-", name: "the whole file", verdict: "unknown", reason: expect.stringContaining("deadline") },
    ]);
  },
);

test("a shard that is not loaded by the deadline is unknown, even if it might have had no query", async () => {
  const { status } = await cpdsJson(["races", "-", "--shard", "2/2", "--deadline", "0.2"], { input: null });
  expect(status).toBe(3);
});

test("a deadline stops a command without verdicts too, and one that is not reached changes nothing", async () => {
  const [late, early] = await Promise.all([
    cpdsJson(["convert", "-", "--to", "dot", "--deadline", "0.2"], { input: null }),
    cpdsJson(["check", "-", "--deadline", "1e9"], { input: SAFE }),
  ]);
  expect([late.status, late.json.reason]).toEqual([3, expect.stringContaining("deadline")]);
  expect(early.status).toBe(0);
});
