import { createHash } from "node:crypto";
import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { findingsOf } from "../../../src/output/findings.js";
import { checkAlerts, lockAlerts } from "../../../src/output/sarif/alerts.js";
import { lineHashes } from "../../../src/output/sarif/line-hashes.js";
import { sarifText } from "../../../src/output/sarif/log.js";
import { cpds, folderWith } from "../../support/cli.js";

const SUMMARY = { errors: [], warnings: [], interrupted: false };
const QUERY = { file: "m.cpds", name: "q", line: 2, expected: null, defines: {}, verdict: "reachable" };
const runOf = (alerts, sources = [], limits = undefined) =>
  JSON.parse(sarifText(SUMMARY, alerts, sources, limits)).runs[0];
const flowOf = ({ codeFlows }) => codeFlows[0].threadFlows.flatMap(({ locations }) => locations);
const many = (length, make) => Array.from({ length }, (_, index) => make(index));
const hashesOf = (text) => lineHashes(Buffer.from(text));

test("line hashes are GitHub's, whatever the blanks and line ends", () => {
  expect(hashesOf("")).toEqual(["c129715d7a2bc9a3:1"]);
  for (const text of ["a\nb\nc\nd", " a\r\nb\r\tc \nd"])
    expect(hashesOf(text)).toEqual([
      "271789c17abda88f:1",
      "54703d4cd895b18:1",
      "180aee12dab6264:1",
      "a23a3dc5e078b07b:1",
    ]);
  const [first, second] = hashesOf("x = 1;\n".repeat(50));
  expect(second).toBe(first.replace(":1", ":2"));
});

test("check has a result for each query that fails, and a notification for each unknown", () => {
  const queries = [
    {},
    { expected: "reachable" },
    { expected: "unreachable" },
    { verdict: "unreachable" },
    { verdict: "unreachable", expected: "reachable" },
    { name: "assert:h.h:2" },
    { verdict: "unknown", reason: "no time" },
  ];
  const bytes = Buffer.from("\n\tquery 🙂 {} \n");
  const run = runOf(checkAlerts(queries.map((one) => ({ ...QUERY, ...one }))), [{ file: "m.cpds", bytes }]);
  const rules = run.results.map(({ ruleIndex }) => run.tool.driver.rules[ruleIndex].id);
  expect(rules).toEqual(["reachable", "reachable", "unreachable", "assertion"]);
  const [{ locations, partialFingerprints }] = run.results;
  expect(locations[0].physicalLocation.region).toEqual({
    startLine: 2,
    endLine: 2,
    startColumn: 2,
    endColumn: 12,
  });
  expect(partialFingerprints.primaryLocationLineHash).toBe(lineHashes(bytes)[1]);
  expect(run.invocations).toMatchObject([
    {
      executionSuccessful: false,
      toolExecutionNotifications: [{ message: { text: "q is unknown: no time" } }],
    },
  ]);
});

test("a long schedule keeps its marked steps, their numbers and their unit", () => {
  const steps = many(16_388, (index) => ({
    process: index === 8100 ? "Q" : "P",
    ...(index === 7000 ? { op: "unitbegin", arg: null } : { op: "write", arg: "x" }),
    function: "f",
    line: 1,
    marked: [8000, 8100, 8200].includes(index),
  }));
  const violation = { ...QUERY, process: "P", pattern: 5, locations: ["x"], witness: { steps, source: [] } };
  const [result] = runOf(lockAlerts({ results: [violation], findings: findingsOf([violation]) })).results;
  const flow = flowOf(result);
  expect(flow).toHaveLength(10_000);
  const middle = flow
    .map(({ executionOrder }) => executionOrder)
    .filter((step) => step > 6000 && step < 10_000);
  expect(middle).toEqual([7001, 8001, 8201, 8101]);
  expect(result.message.text).toContain("leaves out 6388 of the 16388 steps");
});

test("a log that is too large gives up steps, then results, and says so", () => {
  const noise = (seed) => createHash("sha256").update(`${seed}`).digest("hex");
  const witnessOf = (query) => ({
    initial: ["P", "Q"].map((process) => ({ process, state: null, stack: ["a"] })),
    steps: many(100, (step) => ({
      action: noise([query, step]),
      moves: ["P", "Q"].map((process) => ({ process, state: null, pop: "a", push: ["a"], line: 1 })),
    })),
  });
  const alerts = checkAlerts(many(20, (query) => ({ ...QUERY, witness: witnessOf(query) })));
  const sizesWithin = (limits) => {
    const all = { results: 100, flowLocations: 1000, gzippedBytes: 1e6, ...limits };
    expect(gzipSync(sarifText(SUMMARY, alerts, [], all)).length).toBeLessThanOrEqual(all.gzippedBytes);
    const { results, invocations } = runOf(alerts, [], all);
    const notices = invocations[0].toolExecutionNotifications.map(
      ({ message }) => message.text.split(",")[0],
    );
    return [results.length, flowOf(results[0]).length, ...notices];
  };
  expect(sizesWithin({})).toEqual([20, 200]);
  expect(sizesWithin({ results: 15, flowLocations: 51 })).toEqual([15, 50, "5 of 20 results are left out"]);
  expect(sizesWithin({ gzippedBytes: 60_000 })).toEqual([20, 62]);
  expect(sizesWithin({ gzippedBytes: 9000 })).toEqual([10, 16, "10 of 20 results are left out"]);
});

test("merge reads the source if it is there, and compare gives the same alert", async () => {
  const cwd = folderWith({ "m.cpds": "process P { init <a>; <a> -> <b>; }\n  query q { P: <b>; }\n" });
  const resultsOf = async (...args) => {
    const { stdout } = await cpds([...args, "--sarif", "out.sarif"], { cwd });
    if (args.includes("--json")) writeFileSync(join(cwd, "1.json"), stdout);
    return JSON.parse(readFileSync(join(cwd, "out.sarif"), "utf8")).runs[0].results;
  };
  const checked = await resultsOf("check", "m.cpds", "--shard", "1/1", "--json");
  expect(await resultsOf("merge", "1.json")).toEqual(checked);
  const [{ locations, partialFingerprints }] = checked;
  expect(await resultsOf("compare", "m.cpds", "--policy", "global,auto")).toMatchObject([
    { locations, partialFingerprints },
  ]);
  rmSync(join(cwd, "m.cpds"));
  const [blind] = await resultsOf("merge", "1.json");
  expect(blind.locations[0].physicalLocation.region).toEqual({ startLine: 2, endLine: 2 });
  expect(blind.partialFingerprints).toEqual({ "cause/v1": partialFingerprints["cause/v1"] });
});

test("replay and certify have a result for each witness or proof that an edit has broken", async () => {
  const modelWith = (next) =>
    `process P { init <a>; <a> -> <${next}>; <d> -> <b c>; }\nquery b { P: <b>; }\nquery c { P: <c>; }\n`;
  const cwd = folderWith({ "m.cpds": modelWith("b") });
  const { stdout } = await cpds(["check", "m.cpds", "--json", "--certificate", "proof.json"], { cwd });
  writeFileSync(join(cwd, "result.json"), stdout);
  writeFileSync(join(cwd, "m.cpds"), modelWith("c"));
  for (const [command, saved, startLine] of [
    ["replay", "result.json", 2],
    ["certify", "proof.json", 3],
  ]) {
    expect((await cpds([command, "m.cpds", saved, "--sarif", "out.sarif"], { cwd })).status).toBe(1);
    expect(JSON.parse(readFileSync(join(cwd, "out.sarif"), "utf8")).runs[0].results).toMatchObject([
      { ruleId: command, locations: [{ physicalLocation: { region: { startLine } } }] },
    ]);
  }
});
