import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { cpds, cpdsJson, folderWith, root } from "../support/cli.js";

const STACK = "models/stack.eml";
const WALK = "models/recursive-walk.eml";
const text = (path) => readFileSync(join(root, path), "utf8");
const violated = ({ queries }) => queries.filter(({ verdict }) => verdict === "violation");
const headings = ({ stdout }) => stdout.match(/^✗ \D.*/gm);
const counter = (name) => `process ${name} { main { inc(); } }`;
const COUNTER = `var: n;\ninc { unit { read n; write n; } }\n${counter("A")}\n${counter("B")}\n`;

describe("atomicity", () => {
  test.each(["same", "any"])("finds exactly the known violations with --other-unit %s", async (mode) => {
    const files = ["lock-history", "recursive-walk", "stack", "stack-fixed", "start-order", "two-units"];
    const args = ["atomicity", ...files.map((name) => `${name}.eml`), "--other-unit", mode, "--jobs", "2"];
    const { status, json } = await cpdsJson(args, { cwd: join(root, "models") });
    const rows = violated(json).map((one) =>
      [one.file, mode, one.process, one.pattern, one.locations].join("\t"),
    );
    const known = text("test/fixtures/violations.tsv").split("\n");
    expect(rows.sort()).toEqual(known.filter((row) => row.includes(`\t${mode}\t`)).sort());
    expect(status).toBe(1);
  });

  test.each(["lock-history", "cpds"])("lists the selected queries under --engine %s", async (engine) => {
    const selection = ["--process", "T1", "--pattern", "3,11-12", "--engine", engine];
    const { json } = await cpdsJson(["atomicity", "-", ...selection], { input: text(STACK) });
    expect(json.queries).toHaveLength(6);
    expect(violated(json)).toMatchObject([
      { file: "-", process: "T1", pattern: 12, locations: ["count", "data"] },
    ]);
    expect(violated(json)[0].witness.steps.filter(({ marked }) => marked)).toMatchObject([
      { process: "T1", op: "read", arg: "count" },
      { process: "T2", op: "write", arg: "data", line: 7 },
      { process: "T2", op: "write", arg: "count", line: 7 },
      { process: "T1", op: "read", arg: "data", line: 7 },
    ]);
  });

  test("makes one finding of each cause", async () => {
    expect(headings(await cpds(["atomicity", STACK]))).toHaveLength(1);
    const input = `${COUNTER}peek { unit { read n; read n; } }\nprocess C { main { peek(); } }`;
    expect(headings(await cpds(["atomicity", "-"], { input }))).toEqual([
      "✗ Lost update: inc is interrupted by another inc",
      "✗ Unrepeatable read: peek is interrupted by inc",
    ]);
  });

  test("folds a long run of many processes into the width, unless --trace is full", async () => {
    const relay = Array.from({ length: 30 }, (_, i) => `process Relay${i} { main { start Relay${i + 1}; } }`);
    const input = [
      "var: n;",
      "inc { unit { read n; write n; } }",
      ...relay,
      counter("Relay30"),
      counter("A"),
    ].join("\n");
    const compact = await cpds(["atomicity", "-"], { input });
    expect(compact.stdout).toMatch(/… \d+ steps of \d+ processes/);
    const full = await cpds(["atomicity", "-", "--trace", "full"], { input });
    expect(full.stdout.match(/Relay\d+: start/g)).toHaveLength(30);
    for (const { stdout } of [compact, full]) {
      expect(stdout.match(/→/g)).toHaveLength(3);
      expect(stdout.split("\n").filter((line) => line.length > 100)).toEqual([]);
    }
  });

  test("keeps a terminal from obeying the source", async () => {
    const { stdout } = await cpds(["atomicity", "-"], {
      input: COUNTER.replace("} }\n", "} } // \x1b[2J\n"),
    });
    expect(stdout).toContain("// \\u001b[2J");
  });

  test("shows neither unknown queries nor unread files as success", async () => {
    const unknown = await cpds([
      "atomicity",
      "models/stack-fixed.eml",
      "--pattern",
      "1",
      "--timeout",
      "1e-9",
    ]);
    expect([unknown.status, unknown.stdout]).toEqual([
      3,
      expect.stringMatching(/\? 4 queries: 4 unknown, 0 proved/),
    ]);
    const partial = await cpds(["atomicity", "models/stack-fixed.eml", "absent.eml"]);
    expect([partial.status, partial.stdout]).toEqual([
      2,
      expect.stringMatching(/^\? .*some input was not checked/),
    ]);
  });

  test.each([
    [
      "an unbalanced lock",
      "lock: l; var: x;\nprocess P { main { unlock l; } }",
      /^p\.eml:2:\d+: error: .*lock/,
    ],
    ["an undeclared variable", "var: x;\nprocess P { main { read y; } }", /^p\.eml:2:25: error: .*variable/],
    ["an unknown function", "var: x;\nprocess P { main { f(); } }", /^p\.eml:2:20: error: .*function/],
    ["a missing main", "var: x;\nprocess P { f { read x; } }", /^p\.eml:2:9: error: .*main/],
    ["a program without a process", "var: x;", /nothing to check/],
  ])("refuses %s", async (_, program, complaint) => {
    const { status, stdout, stderr } = await cpds(["atomicity", "p.eml"], { files: { "p.eml": program } });
    expect([status, stdout, stderr]).toEqual([2, "", expect.stringMatching(complaint)]);
  });
});

test.each([
  [`check ${STACK}`, "use cpds atomicity or cpds races"],
  ["atomicity models/anbn.cpds", "use cpds check"],
  [`atomicity ${STACK} --process T3`, "no process"],
  [`races ${STACK} --process T3`, "no process"],
  [`atomicity ${STACK} --pattern 0-15`, "from 1 to 14"],
  ["atomicity - --pattern 6-14", "nothing to check"],
  [`convert ${STACK} --to cpds --process T1`, "as in --pattern 1 --locations count"],
  [`convert ${STACK} --to cpds --process T1 --pattern 1 --locations cuont`, "no variable"],
])("refuses %s", async (command, complaint) => {
  const { status, stderr } = await cpds(command.split(" "), { input: COUNTER });
  expect([status, stderr]).toEqual([2, expect.stringContaining(complaint)]);
});

test("races lists each pair of conflicting accesses", async () => {
  const { status, json } = await cpdsJson(["races", "-"], { input: COUNTER });
  expect([status, violated(json).length]).toEqual([1, 3]);
  const access = (process, op) => ({ process, op, function: "inc", line: 2 });
  expect(json.queries[0]).toMatchObject({
    location: "n",
    accesses: [access("A", "read"), access("B", "write")],
  });
  expect(headings(await cpds(["races", "-"], { input: COUNTER }))).toEqual(["✗ Data race on n in inc"]);
  expect((await cpds(["races", STACK])).status).toBe(0);
  expect((await cpds(["races", "-"], { input: COUNTER.replace("write", "read") })).status).toBe(0);
});

test.each([
  ["count,data", "reachable"],
  ["data,count", "unreachable"],
])("convert gives the model of pattern 12 on %s, which is %s", async (locations, verdict) => {
  const query = ["--process", "T1", "--pattern", "12", "--locations", locations];
  const { stdout: input } = await cpds(["convert", STACK, "--to", "cpds", ...query]);
  expect((await cpdsJson(["check", "-"], { input })).json.queries).toMatchObject([{ verdict }]);
});

describe.each(["atomicity", "races"])("a result of %s", (command) => {
  test("replays, unless a witness is another's or lacks a step", async () => {
    const { json } = await cpdsJson([command, WALK]);
    const replay = () => cpdsJson(["replay", WALK, "-"], { input: JSON.stringify(json) });
    expect(await replay()).toMatchObject({ status: 0, json: { replays: [{ ok: true }, { ok: true }] } });
    const [first, second] = violated(json);
    second.witness = structuredClone(first.witness);
    first.witness.steps.shift();
    expect(await replay()).toMatchObject({ status: 1, json: { replays: [{ ok: false }, { ok: false }] } });
  });

  test("is the same when merged from shards", async () => {
    const shard = async (part) => (await cpds([command, WALK, "--shard", part, "--json"])).stdout;
    const cwd = folderWith({ "1.json": await shard("1/2"), "2.json": await shard("2/2") });
    const merged = await cpds(["merge", "2.json", "1.json", "--sarif", "s.sarif", "--junit", "j.xml"], {
      cwd,
    });
    expect(merged).toEqual(await cpds([command, WALK]));
    expect(JSON.parse(readFileSync(join(cwd, "s.sarif"), "utf8")).runs[0].results).toHaveLength(1);
    expect(readFileSync(join(cwd, "j.xml"), "utf8").match(/<failure/g)).toHaveLength(2);
  });
});

describe("--sarif", () => {
  async function sarifOf(files, ...flags) {
    const cwd = folderWith(files);
    await cpds(["atomicity", ...Object.keys(files), "--sarif", "out.sarif", ...flags], { cwd });
    return JSON.parse(readFileSync(join(cwd, "out.sarif"), "utf8")).runs[0];
  }

  test("has a result for each finding, with a fingerprint that survives moved lines", async () => {
    const { results, tool, invocations } = await sarifOf({ "a #1.eml": text(STACK) });
    expect([results.length, invocations[0].executionSuccessful]).toEqual([1, true]);
    const [{ ruleId, ruleIndex, locations, codeFlows, partialFingerprints }] = results;
    expect(tool.driver.rules[ruleIndex].id).toBe(ruleId);
    expect(locations[0].physicalLocation).toMatchObject({
      artifactLocation: { uri: "a%20%231.eml" },
      region: { startLine: 8 },
    });
    const { threadFlows } = codeFlows[0];
    expect(threadFlows.map(({ id }) => id).sort()).toEqual(["T1", "T2"]);
    const order = threadFlows.flatMap((flow) => flow.locations.map(({ executionOrder }) => executionOrder));
    expect(order.sort((a, b) => a - b)).toEqual(order.map((_, index) => index + 1));
    const moved = await sarifOf({ "a #1.eml": `\n\n${text(STACK)}` });
    expect(moved.results[0].partialFingerprints).toEqual(partialFingerprints);
  });

  test.each([
    ["an unknown query", COUNTER, ["--timeout", "1e-9"], "is unknown"],
    ["a file that does not load", "process P { }", [], "main"],
    ["a run that never began", COUNTER, ["--process", "C"], "no process"],
  ])("reports %s as a failed execution", async (_, program, flags, words) => {
    const [invocation] = (await sarifOf({ "p.eml": program }, ...flags)).invocations;
    expect(invocation.executionSuccessful).toBe(false);
    expect(invocation.toolExecutionNotifications[0].message.text).toContain(words);
  });
});
