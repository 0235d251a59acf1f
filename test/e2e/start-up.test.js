import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { cpds, folderWith } from "../support/cli.js";

/** Logs the bundler's comment that heads each source file, for every chunk that either process compiles. */
const SPY = `
  const { prototype } = require("node:module");
  const compile = prototype._compile;
  prototype._compile = function (text, file) {
    require("node:fs").appendFileSync("loaded.log", (text.match(/^\\/\\/ \\S+\\.tsx?$/gm) ?? []).join("\\n") + "\\n");
    return compile.call(this, text, file);
  };`;

test("a check loads only the front end and the engine that it uses", async () => {
  const cwd = folderWith({
    "spy.cjs": SPY,
    "a.cpds": "process P { init <a>; <b> -> <b>; } query q { P: <b>; }",
  });
  const { status } = await cpds(["check", "a.cpds"], { cwd, env: { NODE_OPTIONS: "--require ./spy.cjs" } });
  const folders = readFileSync(join(cwd, "loaded.log"), "utf8").match(/(frontends|engines)\/[\w-]+(?=\/)/g);
  expect([status, ...new Set(folders)]).toEqual([0, "frontends/cpds", "engines/language-refinement"]);
});
