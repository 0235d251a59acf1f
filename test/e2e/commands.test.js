import { describe, expect, test } from "vitest";
import { cpds, cpdsJson } from "../support/cli.js";
import { chain, DARK, LAMP, LIT } from "./samples.js";

describe("replay", () => {
  const replay = (result, model = LAMP + LIT) =>
    cpds(["replay", "lamp.cpds", "-"], {
      files: { "lamp.cpds": model },
      input: typeof result === "string" ? result : JSON.stringify(result),
    });
  const hand = (push) => ({ process: "Hand", state: null, push: [push], line: 8 });
  const steps = [
    { action: null, moves: [hand("c[1]")] },
    { action: null, moves: [hand("c[2]")] },
    { action: "press", moves: [hand("done"), { process: "Lamp", state: "on_", push: ["idle"], line: 4 }] },
  ];
  const resultOf = (steps) => ({
    schema: 1,
    queries: [{ file: "old.cpds", name: "lit", verdict: "reachable", witness: { steps } }],
  });

  test("takes its own file's witnesses and constants from a batch", async () => {
    const model = (LAMP + LIT + DARK).replaceAll("N", "__proto__");
    const files = { "lamp.cpds": model, "other.cpds": chain(2) };
    const { stdout } = await cpds(["check", "other.cpds", "lamp.cpds", "-D", "__proto__=5", "--json"], {
      files,
    });
    const run = await replay(stdout, `// moved down\n${model}`);
    expect(run).toMatchObject({
      status: 0,
      stdout: expect.stringContaining("After 6 steps (5 internal)"),
    });
  });

  test.each([
    [0, steps, "the witness replays"],
    [1, steps.slice(1), "step 1: Hand is at <c[0]>"],
    [1, steps.slice(0, 2), "Lamp is at off <idle>"],
  ])("exits %i on a result with the least fields (%#)", async (status, claimed, message) => {
    expect(await replay(resultOf(claimed))).toMatchObject({
      status,
      stdout: expect.stringContaining(message),
    });
  });

  test.each([
    ['{\n "schema": 1,, }', "<stdin>:2:14: error: not JSON"],
    [{ schema: 2, queries: [] }, "at schema"],
    [resultOf([{ action: 7, moves: [] }]), "queries[0].witness.steps[0].action"],
    [{ schema: 1, queries: [{ name: "lit", verdict: "reachable" }] }, "has a witness"],
  ])("refuses a malformed result (%#)", async (result, message) => {
    expect(await replay(result)).toMatchObject({ status: 2, stderr: expect.stringContaining(message) });
  });
});

describe("abstract", () => {
  const input =
    "process P { init <s end>; <s> -> <s t> on a; <s> -> <t> on a; <t> -> <> on b; } query q { P: <end>; }";
  const abstract = (...flags) => cpdsJson(["abstract", "-", "--bound", "3", ...flags], { input });

  test("lists the words", async () => {
    const { json } = await abstract("--process", "P");
    expect(json).toMatchObject({
      schema: 1,
      concrete: [["a", "b"]],
      abstract: [
        ["a", "a", "a"],
        ["a", "a", "b"],
      ],
    });
  });

  test("says when the list is cut", async () => {
    const { json, stderr } = await abstract("--process", "P", "--limit", "1");
    expect(json.truncated).toBe(true);
    expect(stderr).toContain("--limit");
  });

  test("suggests the nearest process", async () => {
    expect(await abstract("--process", "p")).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('mean "P"'),
    });
  });
});

describe("convert", () => {
  test("prints a model that checks the same", async () => {
    const { stdout } = await cpds(["convert", "-", "--to", "cpds", "-DN=4", "--query", "lit"], {
      input: LAMP + DARK + LIT,
    });
    const { json } = await cpdsJson(["check", "-"], { input: stdout });
    expect(json.queries.map(({ name, witness }) => [name, witness.steps.length])).toEqual([["lit", 5]]);
  });

  test("draws a model that has no query", async () => {
    const run = await cpds(["convert", "-", "--to", "dot"], { input: LAMP });
    expect(run).toMatchObject({ status: 0, stdout: expect.stringMatching(/digraph.*press/s) });
  });
});
