// Tells what the built program and its workers load, by the loader of chunks, by `require` and by `import`.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { folderWith } from "./cli.js";

const SPY = {
  "register.cjs": `const { prototype, register } = require("node:module");
    const log = (file) => require("node:fs").appendFileSync(__dirname + "/log", file + "\\n");
    const vm = require("node:vm");
    vm.Script = class extends vm.Script {
      constructor(text, options) {
        super(text, options);
        log(options.filename);
      }
    };
    const compile = prototype._compile;
    prototype._compile = function (text, file) {
      log(file);
      return compile.call(this, text, file);
    };
    if (require("node:worker_threads").isMainThread)
      register("./hooks.mjs", require("node:url").pathToFileURL(__filename));`,
  "hooks.mjs": `import { appendFileSync } from "node:fs";
    import { fileURLToPath } from "node:url";
    export function load(url, context, next) {
      if (url.startsWith("file:")) appendFileSync(new URL("log", import.meta.url), fileURLToPath(url) + "\\n");
      return next(url, context);
    }`,
};

/** A chunk stands for the source files in it, each of which the bundler heads with a comment. */
const sourcesOf = (file) =>
  file.includes("node_modules")
    ? [file]
    : (readFileSync(file, "utf8").match(/(?<=^\/\/ )\S+\.tsx?$/gm) ?? []);

/** Run the program with `env`. Then `loaded` gives the source files and the files of packages, one a line. */
export function loadLog(context) {
  const folder = folderWith(SPY, context);
  const files = () => new Set(readFileSync(join(folder, "log"), "utf8").trimEnd().split("\n"));
  return {
    env: { NODE_OPTIONS: `--require ${JSON.stringify(join(folder, "register.cjs"))}` },
    loaded: () => [...files()].flatMap(sourcesOf).join("\n"),
  };
}
