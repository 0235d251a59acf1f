import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { expect, test } from "vitest";
import { cpds, root } from "../support/cli.js";
import { loadLog } from "../support/load-log.js";
import { LAMP, LIT } from "./samples.js";

test("a check loads only the front end and the engine that it uses", async () => {
  const { env, loaded } = loadLog();
  const files = { "a.cpds": "process P { init <a>; <b> -> <b>; } query q { P: <b>; }" };
  const { status } = await cpds(["check", "a.cpds"], { files, env });
  const folders = loaded().match(/(frontends|engines)\/[\w-]+(?=\/)/g);
  expect([status, ...new Set(folders)]).toEqual([0, "frontends/cpds", "engines/language-refinement"]);
});

test("dist/cli.js, by which scripts name the command, gives its verdict and its status", () => {
  const { status, stdout, stderr } = spawnSync(join(root, "dist", "cli.js"), ["check", "-", "--json"], {
    input: LAMP + LIT,
    encoding: "utf8",
  });
  expect([status, stderr]).toEqual([1, ""]);
  expect(JSON.parse(stdout).queries).toMatchObject([{ name: "lit", verdict: "reachable" }]);
});
