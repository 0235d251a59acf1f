import { execFileSync, spawnSync } from "node:child_process";
import { copyFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { build } from "esbuild";
import { writeAsCommonJs } from "./commonjs.js";
import { fingerprint, root, sourceFiles, stampFile } from "./sources.js";

// Each scripts/generate-*.js writes the *.generated.ts files of one kind.
for (const script of sourceFiles().filter((file) => /generate-[\w-]+\.js$/.test(file))) await import(script);

rmSync(join(root, "dist"), { recursive: true, force: true });

// Bundled, because resolving a hundred modules would cost more than a small check does.
// Split, so that no front end, engine or view is loaded before it is needed.
const bundle = (entryPoints, options) =>
  build({
    absWorkingDir: root,
    entryPoints,
    outdir: "dist",
    bundle: true,
    splitting: true,
    format: "esm",
    packages: "external",
    platform: "node",
    target: "node20",
    alias: { mnemonist: "./scripts/mnemonist.js", obliterator: "./node_modules/obliterator" },
    logLevel: "warning",
    ...options,
  });
// The language server's worker is a user of the library, and shares its chunks.
await bundle({ index: "src/index.ts", "lsp-worker": "src/lsp/worker.ts" });
const inDist = (name) => join(root, "dist", name);
const writeProgram = (name, code) =>
  writeFileSync(inDist(name), `#!/usr/bin/env node\n${code}\n`, { mode: 0o755 });
copyFileSync(join(root, "scripts", "loader.cjs"), inDist("loader.cjs"));
for (const name of ["cli", "worker"]) {
  const names = { entryNames: `${name}-entry`, chunkNames: `${name}-[name]-[hash]` };
  writeAsCommonJs(await bundle([`src/${name}.ts`], { ...names, metafile: true, write: false }));
  writeProgram(`${name}.cjs`, `require("./loader.cjs").load("./${name}-entry.cjs");`);
}
// Scripts may name the command by this path.
writeProgram("cli.js", 'import "./cli.cjs";');

// Whatever these runs answer, they leave the bytecode of the code that they used.
const env = { ...process.env, NODE_OPTIONS: "--require ./scripts/save-bytecode.cjs" };
for (const command of [
  "check models/anbn.cpds models/bluetooth-v1.c models/handshake.pds models/recursive-walk.bp",
  "atomicity models/Tickets.java models/stack.eml",
])
  spawnSync(process.execPath, [inDist("cli.cjs"), ...command.split(" "), "--deadline", "20"], {
    cwd: root,
    env,
  });

for (const name of ["mnemonist", "obliterator"])
  copyFileSync(join(root, "node_modules", name, "LICENSE.txt"), inDist(`${name}.LICENSE`));

const tsc = join(root, "node_modules", "typescript", "bin", "tsc");
execFileSync(process.execPath, [tsc, "--emitDeclarationOnly", "--noCheck"], { cwd: root, stdio: "inherit" });

writeFileSync(stampFile, fingerprint());
