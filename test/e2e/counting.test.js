import { execFileSync } from "node:child_process";
import { expect, test } from "vitest";
import { measureQuery } from "../../bench/support/query.js";

test("the command line reaches z3 from its worker", () => {
  const args = ["dist/cli.js", "check", "models/anbn-vs-anb2n.cpds"];
  expect(execFileSync(process.execPath, args, { encoding: "utf8" })).toMatch(/unreachable.*counting/);
});

test("a program that used z3 through the library prints nothing more, and ends", () => {
  expect(measureQuery("reentrant-lock", {})).toMatchObject({ verdict: "unreachable", method: "counting" });
});
