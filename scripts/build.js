import { execFileSync } from "node:child_process";
import { chmodSync, copyFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { build } from "esbuild";
import { writeAsCommonJs } from "./commonjs.js";
import { fingerprint, root, sourceFiles, stampFile } from "./sources.js";

// Each scripts/generate-*.js writes the *.generated.ts files of one kind.
for (const script of sourceFiles().filter((file) => /generate-[\w-]+\.js$/.test(file))) await import(script);

rmSync(join(root, "dist"), { recursive: true, force: true });

// Bundled, because resolving a hundred modules would cost more than a small check does.
// Split, so that no front end, engine or view is loaded before it is needed.
const bundle = (entry, options) =>
  build({
    absWorkingDir: root,
    entryPoints: [entry],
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
await bundle("src/index.ts");
for (const name of ["cli", "worker"])
  writeAsCommonJs(
    await bundle(`src/${name}.ts`, { chunkNames: `${name}-[name]-[hash]`, metafile: true, write: false }),
  );
// Scripts may name the command by this path.
writeFileSync(join(root, "dist", "cli.js"), '#!/usr/bin/env node\nimport "./cli.cjs";\n');
for (const name of ["cli.cjs", "cli.js"]) chmodSync(join(root, "dist", name), 0o755);

for (const name of ["mnemonist", "obliterator"])
  copyFileSync(join(root, "node_modules", name, "LICENSE.txt"), join(root, "dist", `${name}.LICENSE`));

const tsc = join(root, "node_modules", "typescript", "bin", "tsc");
execFileSync(process.execPath, [tsc, "--emitDeclarationOnly", "--noCheck"], { cwd: root, stdio: "inherit" });

writeFileSync(stampFile, fingerprint());
