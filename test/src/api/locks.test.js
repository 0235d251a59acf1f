import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { atomicity, InputError, parseProgram, races } from "../../../src/index.js";

const load = (name) =>
  parseProgram(readFileSync(new URL(`../../../models/${name}.eml`, import.meta.url), "utf8"));
const violations = (results) => results.filter(({ verdict }) => verdict === "violation");

test("selects by process and pattern, and reports each result as it comes", async () => {
  const seen = [];
  const onResult = (result, total) => seen.push([result, total]);
  const results = await atomicity(load("stack"), { processes: ["T2"], patterns: [12], onResult });
  expect(results).toMatchObject([
    { process: "T2", pattern: 12, locations: ["count", "data"], verdict: "violation" },
    { process: "T2", pattern: 12, locations: ["data", "count"], verdict: "safe" },
  ]);
  expect(seen).toEqual(results.map((result) => [result, 2]));
});

test("calls at the same time share one program without disturbing each other", async () => {
  const program = load("two-units");
  const [same, any, racing] = await Promise.all([
    atomicity(program),
    atomicity(program, { otherUnit: "any" }),
    races(program),
  ]);
  expect([same, any, racing].map((results) => violations(results).length)).toEqual([0, 1, 2]);
});

test("a signal leaves the remaining queries unknown, and the program usable", async () => {
  const program = load("stack");
  const controller = new AbortController();
  const results = await atomicity(program, { signal: controller.signal, onResult: () => controller.abort() });
  expect(results.filter(({ verdict }) => verdict !== "unknown")).toHaveLength(1);
  expect(violations(await atomicity(program))).toHaveLength(6);
});

test("misspelt selections are refused", async () => {
  await expect(atomicity(load("stack"), { processes: ["T3"] })).rejects.toThrow(InputError);
  await expect(atomicity(load("stack"), { patterns: [15] })).rejects.toThrow(RangeError);
  await expect(atomicity(load("stack"), { otherUnit: "all" })).rejects.toThrow(RangeError);
});
