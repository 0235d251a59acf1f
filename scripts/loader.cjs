// Copied into dist. It loads a chunk with the bytecode that the build saved for it, which spares a quarter of the
// time of a small check. Node 20 has no such cache of its own. Another version of Node ignores the bytecode.
const { existsSync, readFileSync } = require("node:fs");
const Module = require("node:module");
const { join } = require("node:path");
const { Script } = require("node:vm");

/** By the file of its bytecode. */
const scripts = new Map();

function load(path) {
  const filename = join(__dirname, path);
  if (!path.startsWith("./") || require.cache[filename]) return require(path);
  const bytecode = `${filename}.bytecode`;
  const text = `(function (module, require, __filename) {${readFileSync(filename, "utf8")}\n})`;
  const cachedData = existsSync(bytecode) ? readFileSync(bytecode) : undefined;
  const script = new Script(text, { filename, cachedData });
  scripts.set(bytecode, script);
  const chunk = new Module(filename);
  script.runInThisContext()(chunk, load, filename);
  // An ES module that imports the chunk must get this same instance.
  require.cache[filename] = Object.assign(chunk, { filename, loaded: true });
  return chunk.exports;
}

// A script cannot use import() itself.
module.exports = { load, scripts, importEs: (path) => import(path) };
