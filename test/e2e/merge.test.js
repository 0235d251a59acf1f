import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, beforeAll, expect, test } from "vitest";
import { cpds, root } from "../support/cli.js";
import { steady } from "../support/manual.js";
import { DARK, LAMP, LIT } from "./samples.js";

const cwd = mkdtempSync(join(tmpdir(), "cpds-"));
const save = (name, text) => writeFileSync(join(cwd, name), text);
const read = (name) => readFileSync(join(cwd, name), "utf8");
const run = (...args) => cpds(args, { cwd });
const saveRun = async (name, ...args) => save(name, (await run(...args, "--json")).stdout);
const timeless = (text) => steady(text).replace(/"seconds":[^,}]+|time="[^"]+"/g, "");
const CHECK = ["check", "a.cpds", "b.cpds"];

function saveEdited(name, edit) {
  const shard = JSON.parse(read("2.json"));
  edit(shard);
  save(name, JSON.stringify(shard, null, 2));
}

beforeAll(async () => {
  save("a.cpds", LAMP + LIT + DARK);
  save("b.cpds", LAMP + LIT);
  save("edited.cpds", `${LAMP + LIT}\n`);
  save("bad.cpds", "process {");
  const second = ["--shard", "2/2"];
  await Promise.all([
    saveRun("1.json", ...CHECK, "--shard", "1/2"),
    saveRun("2.json", "check", join(cwd, "a.cpds"), "./b.cpds", ...second, "--timeout", "50", "-j", "2"),
    saveRun("whole.json", ...CHECK),
    saveRun("define.json", ...CHECK, ...second, "-D", "N=3"),
    saveRun("policy.json", ...CHECK, ...second, "--policy", "global"),
    saveRun("content.json", "check", "a.cpds", "edited.cpds", ...second),
    saveRun("unloaded.json", ...CHECK, "bad.cpds", ...second),
    saveRun("count.json", ...CHECK, "--shard", "2/3"),
  ]);
  saveEdited("indented.json", () => {});
  saveEdited("short.json", (shard) => shard.queries.pop());
  saveEdited("flipped.json", (shard) => Object.assign(shard.queries[0], { verdict: "unknown" }));
  saveEdited("interrupted.json", (shard) => Object.assign(shard, { interrupted: true }));
  save("cut.json", read("2.json").slice(0, 50));
  save("empty.json", "");
});
afterAll(() => rmSync(cwd, { recursive: true }));

async function expectAsUnsharded(command, count, status, sarif = false) {
  const shards = Array.from({ length: count }, (_, i) => `part-${count - i}.json`);
  await Promise.all(shards.map((name, i) => saveRun(name, ...command, "--shard", `${count - i}/${count}`)));
  const outputs = (name) => ["--junit", `${name}.xml`, ...(sarif ? ["--sarif", `${name}.sarif`] : [])];
  for (const flags of [[], ["--json"]]) {
    const [whole, merged] = await Promise.all([
      run(...command, ...flags, ...outputs("whole")),
      run("merge", ...shards, ...flags, ...outputs("merged")),
    ]);
    expect([whole.status, merged.status]).toEqual([status, status]);
    expect(timeless(merged.stdout)).toBe(timeless(whole.stdout));
    expect(merged.stderr).toBe(whole.stderr);
    expect(timeless(read("merged.xml"))).toBe(timeless(read("whole.xml")));
    if (sarif) expect(read("merged.sarif")).toBe(read("whole.sarif"));
  }
}

test("merged shards, one of them empty, are the unsharded run", () => expectAsUnsharded(CHECK, 4, 1));

test("a file that did not load is reported once", () => expectAsUnsharded([...CHECK, "bad.cpds"], 2, 2));

test.each([
  ["atomicity", "stack.eml"],
  ["races", "recursive-walk.eml"],
])("%s merges into the same findings", (command, model) =>
  expectAsUnsharded([command, join(root, "models", model)], 2, 1, true),
);

test("shards may differ in limits, layout and the spelling of paths", async () => {
  const { stdout } = await run("merge", "indented.json", "1.json", "--json");
  expect(timeless(stdout)).toBe(timeless(read("whole.json")));
});

test.each([
  [[], "1 shard is missing: 2/2"],
  [["2.json", "2.json"], "shard 2/2 is repeated"],
  [["define.json"], "does not belong"],
  [["policy.json"], "does not belong"],
  [["content.json"], "does not belong"],
  [["unloaded.json"], "does not belong"],
  [["count.json"], "one of 3 shards, not of 2"],
  [["short.json"], "should have 1 query, not 0"],
  [["flipped.json"], "was changed"],
  [["interrupted.json"], "was interrupted"],
  [["whole.json"], "not the result of a shard"],
  [["cut.json"], "not JSON"],
  [["empty.json"], "not JSON"],
  [["2.json", "--query", "lit"], "merge takes no"],
])("the first shard with %j is refused", async (others, message) => {
  const merged = await run("merge", "1.json", ...others);
  expect(merged).toMatchObject({ status: 2, stdout: "", stderr: expect.stringContaining(message) });
});
