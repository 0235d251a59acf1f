import { spawnSync } from "node:child_process";
import { cpSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { folderWith, root } from "./support/cli.js";

function conform(folder) {
  const run = spawnSync(process.execPath, [join(root, "conformance/run.js"), folder], { encoding: "utf8" });
  return { ...run, tally: run.stdout.trim().split("\n").at(-1) };
}

const model = (clause) =>
  `const N = 0; process P { init <x>; <z> -> <y>; if (N > 0) { <x> -> <y>; } } query q { P: <y>; ${clause} }`;
const table = (...rows) => rows.map((row) => `${row.join("\t")}\r\n`).join("");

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
      ["reachable", "m.other"],
    ),
  });
  cpSync(inner, join(folder, "a", "b"), { recursive: true });
  const { status, stdout, tally } = conform(folder);
  expect(tally).toBe("3 right, 1 unknown, 0 wrong, 0 crashed, 1 unconfirmed, 1 skipped");
  expect(stdout).toMatch(/^unknown: .*different-endings.* \(\d+\.\d+ s\)/m);
  expect(stdout).toContain("does not read .other files: a/b/m.other");
  expect(status).toBe(0);
});

test.each([
  ["a wrong row", { "m.cpds": model(""), "expected.tsv": "file\tverdict\nm.cpds\treachable" }, "1 wrong"],
  ["a wrong expect", { "m.cpds": model("expect reachable;") }, "1 wrong"],
  ["a file that does not load", { "m.cpds": "process" }, "1 crashed"],
  ["only skipped rows", { "expected.tsv": "file\tverdict\nm.other\treachable" }, "1 skipped"],
  ["no cases", {}, "0 right"],
])("fails on %s", (_, files, count) => {
  const { status, tally } = conform(folderWith(files));
  expect(tally).toContain(count);
  expect(status).toBe(1);
});

test("refuses a table without its columns", () => {
  const { status, stderr } = conform(folderWith({ "expected.tsv": "path\tverdict\n" }));
  expect([status, stderr]).toEqual([2, expect.stringContaining('no column "file"')]);
});

test.each([
  ["the listed violations", ["any\tReader\t11\tx,y"], "1 right"],
  ["a violation that is not listed", [], "1 wrong"],
  ["a listed violation that is not found", ["any\tReader\t11\tx,y", "same\tReader\t11\tx,y"], "1 wrong"],
])("grades a lock program with %s", (_, rows, count) => {
  const lines = ["file\tother-unit\tprocess\tpattern\tlocations", ...rows.map((row) => `p.eml\t${row}`)];
  const folder = folderWith({ "violations.tsv": lines.join("\n") });
  cpSync(join(root, "models/two-units.eml"), join(folder, "p.eml"));
  expect(conform(folder).tally).toContain(count);
});

test("grades a Java program by its verdict and field", () => {
  const tickets = join(root, "models/Tickets.java");
  const rows = [
    [tickets, "violation", "left"],
    [tickets, "violation", "other"],
    [tickets, "safe", ""],
  ];
  const folder = folderWith({ "expected.tsv": table(["file", "verdict", "field"], ...rows) });
  expect(conform(folder).tally).toMatch(/^1 right, 0 unknown, 2 wrong, 0 crashed/);
});
