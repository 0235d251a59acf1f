import { spawnSync } from "node:child_process";
import { cpSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { folderWith, root } from "./support/cli.js";
import { isFullRun } from "./support/scale.js";

function conform(folder, flags = [], env = {}) {
  const args = [join(root, "conformance/run.js"), folder, "--jobs", "2", ...flags];
  const run = spawnSync(process.execPath, args, { encoding: "utf8", env: { ...process.env, ...env } });
  return { ...run, tally: run.stdout.trim().split("\n").at(-1) };
}

const model = (clause) =>
  `const N = 0; process P { init <x>; <z> -> <y>; if (N > 0) { <x> -> <y>; } } query q { P: <y>; ${clause} }`;
const table = (...rows) => rows.map((row) => `${row.join("\t")}\r\n`).join("");
const SOURCES = table(
  ["source", "repo", "commit", "folder"],
  ...[..."abcdef"].map((source) => [source, `owner/repo-${source}`, "0fc4710", "src"]),
);

test("grades rows by their header, and files without a table by their expect", () => {
  const folder = folderWith({ "own.cpds": model("expect unreachable;") });
  const inner = folderWith({
    "m.cpds": model(""),
    "expected.tsv": table(
      ["verdict", "file", "flags"],
      ["reachable", "m.cpds", "-D N=1"],
      ["not stated", "m.cpds", "--policy global -D N=1"],
      ["not stated", "m.cpds"],
      ["unreachable", join(root, "models/different-endings.cpds"), "--abstraction prefix --max-bound 2"],
    ),
  });
  cpSync(inner, join(folder, "a", "b"), { recursive: true });
  const { status, stdout, tally } = conform(folder);
  expect(tally).toBe("3 right, 1 unknown, 0 wrong, 0 crashed, 0 refused, 1 unconfirmed, 0 skipped");
  expect(stdout).toMatch(/^unknown: .*different-endings.* \(\d+\.\d+ s\)/m);
  expect(stdout).toMatch(/^unconfirmed: check a\/b\/m.cpds /m);
  expect(status).toBe(0);
});

test.runIf(isFullRun).each([
  ["a wrong row", { "m.cpds": model(""), "expected.tsv": "file\tverdict\nm.cpds\treachable" }, "1 wrong"],
  ["a wrong expect", { "m.cpds": model("expect reachable;") }, "1 wrong"],
  ["a file that does not load", { "m.cpds": "process" }, "1 refused"],
  [
    "a command that does not exist",
    { "expected.tsv": "file\tcommand\tverdict\nm.cpds\tguess\tsafe" },
    "1 refused",
  ],
  [
    "only skipped rows",
    { "sources.tsv": SOURCES, "t.tsv": "source\tpath\tverdict\na\tm.cpds\tsafe" },
    "1 skipped",
  ],
  ["no cases", {}, "0 right"],
])("fails on %s", (_, files, count) => {
  const { status, tally } = conform(folderWith(files));
  expect(tally).toContain(count);
  expect(status).toBe(1);
});

test.runIf(isFullRun).each([
  ["path\tverdict\n", [], 'no column "file"'],
  ["file\tverdict\nm.cpds\tsave", [], '"save" is none of'],
  ["file\tverdict\tissue\nm.cpds\tsafe\tscale", ["--issue", "sale"], "there are: scale"],
  ["file\tverdict\n", ["--jobs", "0"], "usage"],
  ["file\tverdict\n", ["--sources", "no-such-folder"], "no-such-folder"],
])("refuses the table %j with %j", (text, flags, words) => {
  const { status, stderr } = conform(folderWith({ "expected.tsv": text }), flags);
  expect([status, stderr]).toEqual([2, expect.stringContaining(words)]);
});

test.runIf(isFullRun)("finds an issue's public files in each layout, and skips those that are absent", () => {
  const sources = folderWith();
  for (const folder of ["a/src", "repo-b/src", "owner/repo-c/src", "owner+repo-d/src", "e"])
    cpSync(folderWith({ "m.cpds": model("") }), join(sources, folder), { recursive: true });
  const rows = [..."abcdef"].map((source) => [source, "m.cpds", "unreachable", "models"]);
  const folder = folderWith({
    "sources.tsv": SOURCES,
    "t.tsv": table(["source", "path", "verdict", "issue"], ...rows, ["a", "m.cpds", "reachable", "scale"]),
  });
  const { status, stdout, tally } = conform(folder, ["--sources", sources, "--issue", "models"]);
  expect(tally).toBe("5 right, 0 unknown, 0 wrong, 0 crashed, 0 refused, 0 unconfirmed, 1 skipped");
  expect(stdout).toMatch(/^skipped 1, .* f is owner\/repo-f at 0fc4710/);
  expect(status).toBe(0);
});

test.runIf(isFullRun)("a row's name must be a word of a failing query", () => {
  const rows = ["open", "closed", "pen", "door"].map((name) => ["door.cpds", "reachable", name]);
  const folder = folderWith({
    "door.cpds":
      "process P { init <x>; <x> -> <y> on a; } process Q { init <>; alphabet a; } query open { P: <x>; } query closed { P: <y>; }",
    "expected.tsv": table(["file", "verdict", "names"], ...rows),
  });
  const { stdout, tally } = conform(folder);
  expect(stdout.match(/(?<=warning names )\w+/g).sort()).toEqual(["closed", "door", "pen"]);
  expect(tally).toMatch(/^1 right/);
});

test.runIf(isFullRun).each([
  ["a witness that does not replay", "query.witness.steps = []", "0 right, 0 unknown, 1 wrong"],
  ["no witness", "delete query.witness", "0 right, 0 unknown, 1 wrong"],
  ["a fault", "process.exit(4)", "1 crashed"],
])("the stated verdict with %s is not right", (_, tamper, count) => {
  const folder = folderWith({
    "m.cpds": model(""),
    "expected.tsv": "file\tflags\tverdict\nm.cpds\t-D N=1\treachable",
    "tamper.cjs": `const { stdout } = process, write = stdout.write.bind(stdout);
      let text = "";
      if (process.argv[2] === "check") stdout.write = (piece, done) => {
        if (!(text += piece).endsWith("\\n")) return write("", done);
        const result = JSON.parse(text), [query] = result.queries;
        ${tamper};
        return write(JSON.stringify(result), done);
      };`,
  });
  const { status, tally } = conform(folder, [], {
    NODE_OPTIONS: `--require ${JSON.stringify(join(folder, "tamper.cjs"))}`,
  });
  expect([status, tally]).toEqual([1, expect.stringContaining(count)]);
});

test.runIf(isFullRun).each([
  ["the listed violations", ["any\tReader\t11\tx,y"], "1 right"],
  ["a violation that is not listed", [], "1 wrong"],
  ["a listed violation that is not found", ["any\tReader\t11\tx,y", "same\tReader\t11\tx,y"], "1 wrong"],
])("grades a lock program with %s", (_, rows, count) => {
  const lines = ["file\tother-unit\tprocess\tpattern\tlocations", ...rows.map((row) => `p.eml\t${row}`)];
  const folder = folderWith({ "violations.tsv": lines.join("\n") });
  cpSync(join(root, "models/two-units.eml"), join(folder, "p.eml"));
  expect(conform(folder).tally).toContain(count);
});

test.runIf(isFullRun)("grades a Java program by its verdict and field", () => {
  const tickets = join(root, "models/Tickets.java");
  const rows = [
    [tickets, "violation", "left"],
    [tickets, "violation", "other"],
    [tickets, "safe", ""],
  ];
  const folder = folderWith({ "expected.tsv": table(["file", "verdict", "field"], ...rows) });
  expect(conform(folder).tally).toMatch(/^1 right, 0 unknown, 2 wrong, 0 crashed/);
});

test.runIf(isFullRun)("a row may link further files, and ask for deadlocks", () => {
  const folder = folderWith({
    "main.c": "int stuck(void); int main(void) { return stuck(); }",
    "stuck.c":
      "#include <pthread.h>\npthread_mutex_t m; pthread_cond_t c;\nint stuck(void) { pthread_mutex_lock(&m); return pthread_cond_wait(&c, &m); }",
    "expected.tsv": table(
      ["file", "command", "flags", "verdict"],
      ["main.c", "deadlocks", "--link stuck.c -I .", "violation"],
    ),
  });
  expect(conform(folder).tally).toMatch(/^1 right/);
});
