import { execFile } from "node:child_process";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { cli, folderWith, root } from "../support/cli.js";
import { isFullRun } from "../support/scale.js";

const NEEDS_Z3 = join(root, "models", "anbn-vs-anb2n.cpds");
const FAILS = "int main(void) { assert(0); }";
const hasFlag = process.allowedNodeEnvironmentFlags.has("--disable-wasm-trap-handler");

/** Runs Node with an address space of so many kilobytes. */
const limited = (kilobytes, args, cwd) =>
  new Promise((resolve) =>
    execFile(
      "sh",
      ["-c", `ulimit -v ${kilobytes} && exec "$@"`, "sh", process.execPath, ...args],
      { cwd },
      (_, stdout) => resolve(JSON.parse(stdout)),
    ),
  );

describe.skipIf(process.platform !== "linux" || !hasFlag).concurrent("under ulimit -v", () => {
  test("C, the BDD kernel and z3 work in one worker", async (context) => {
    const cwd = folderWith({ "a.c": FAILS }, context);
    const { queries } = await limited(8_000_000, [cli, "check", "a.c", NEEDS_Z3, "--json"], cwd);
    expect(queries).toMatchObject([{ verdict: "reachable" }, { verdict: "unreachable", method: "counting" }]);
    expect(queries[1].peakNodes).toBeGreaterThan(0);
  });

  test.runIf(isFullRun)("Java works in several workers", async () => {
    const { queries } = await limited(
      8_000_000,
      [cli, "races", "models/Tickets.java", "--jobs", "2", "--json"],
      root,
    );
    expect(new Set(queries.map(({ verdict }) => verdict))).toEqual(new Set(["safe"]));
  });

  test("an engine that has no room is named in the reason", async () => {
    const { queries } = await limited(1_500_000, [
      cli,
      "check",
      NEEDS_Z3,
      "--abstraction",
      "counting",
      "--json",
    ]);
    expect(queries).toMatchObject([
      {
        verdict: "unknown",
        reason: expect.stringMatching(/^z3 has no room within the limit of 1465 MB.*ulimit -v$/),
      },
    ]);
  });

  test("the library tells its user how to start Node", async () => {
    const program = `
      import { readFileSync } from "node:fs";
      import { check, parseModel } from ${JSON.stringify(join(root, "dist", "index.js"))};
      const model = parseModel(readFileSync(${JSON.stringify(NEEDS_Z3)}, "utf8"));
      const results = [];
      for (const abstraction of ["prefix", "counting"]) results.push(...(await check(model, { abstraction })));
      console.log(JSON.stringify(results));`;
    const reason = expect.stringMatching(/address space.*ulimit -v.*--disable-wasm-trap-handler/);
    expect(await limited(8_000_000, ["--input-type=module", "-e", program])).toMatchObject([
      { reason },
      { reason },
    ]);
  });
});
