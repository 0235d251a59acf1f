import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { cpds, cpdsJson, folderWith } from "../support/cli.js";

const meter = (more = "") => `public class Meter {${more}
  private long total;
  public void add(int n) { total += n; }
  public static void main(String[] args) {}
}`;

test("a baseline and the coverage reach every output, through shards, and replay knows the class", async () => {
  const cwd = folderWith({ "Meter.java": meter() });
  const write = (name, text) => writeFileSync(join(cwd, name), text);
  const read = (name) => readFileSync(join(cwd, name), "utf8");
  const races = ["races", "Meter.java", "--class", "Meter"];
  write("old.json", (await cpds([...races, "--json"], { cwd })).stdout);
  write("Meter.java", meter("\n  int peak;\n  public void top() { peak = 1; }"));
  const [shard, replayed] = await Promise.all([
    cpds([...races, "--shard", "1/1", "--json"], { cwd }),
    cpdsJson(["replay", "Meter.java", "old.json"], { cwd }),
  ]);
  expect(replayed.json.replays.map(({ ok }) => ok)).toEqual([true, true]);

  write("1.json", shard.stdout);
  const files = ["--sarif", "o.sarif", "--junit", "o.xml", "--report", "o.html"];
  const { status, json } = await cpdsJson(["merge", "1.json", "--baseline", "old.json", ...files], { cwd });
  expect(status).toBe(1);
  expect(json).toMatchObject({
    coverage: { main: null, checked: [{ class: "Meter", line: 1 }] },
    findings: [{ title: expect.stringContaining("Meter.peak"), baseline: "new" }, { baseline: "known" }],
    baseline: { new: 1, known: 1, fixed: 0 },
  });
  const { results } = JSON.parse(read("o.sarif")).runs[0];
  expect(results.map(({ baselineState }) => baselineState)).toEqual(["new", "unchanged"]);
  expect(read("o.xml")).toContain('failures="1" errors="0" skipped="2"');
  expect(read("o.html")).toMatch(/<title>cpds races: 1 new finding<.*Checked 1 class/s);
});

test("queries that go to the worker in batches come back in order", async () => {
  const accesses = (op) => `${op} x;\n`.repeat(12);
  const process = (name, op) =>
    `process ${name} { main { synchronized(l) { ${accesses(op)} } ${accesses(op)} } }`;
  const input = `lock: l; var: x; ${process("P", "write")} ${process("Q", "read")}`;
  const { json } = await cpdsJson(["races", "-"], { input });
  const isGuarded = (at) => Math.floor(at / 24) < 12 && at % 24 < 12;
  expect(json.queries.map(({ verdict }) => verdict)).toEqual(
    Array.from({ length: 576 }, (_, at) => (isGuarded(at) ? "safe" : "violation")),
  );
});
