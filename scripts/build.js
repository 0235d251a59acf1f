import { execFileSync } from "node:child_process";
import { chmodSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { build } from "esbuild";
import { fingerprint, root, sourceFiles, stampFile } from "./sources.js";

// Each scripts/generate-*.js writes the *.generated.ts files of one kind.
for (const script of sourceFiles().filter((file) => /generate-[\w-]+\.js$/.test(file))) await import(script);

rmSync(join(root, "dist"), { recursive: true, force: true });

// Bundled, because resolving a hundred modules would cost more than a small check does. Each entry
// is bundled alone, so that it is split only where it imports on demand.
for (const entry of ["src/index.ts", "src/cli.ts", "src/worker.ts"]) {
  await build({
    absWorkingDir: root,
    entryPoints: [entry],
    outdir: "dist",
    bundle: true,
    splitting: true,
    packages: "external",
    format: "esm",
    platform: "node",
    target: "node20",
    logLevel: "warning",
  });
}
chmodSync(join(root, "dist", "cli.js"), 0o755);

const tsc = join(root, "node_modules", "typescript", "bin", "tsc");
execFileSync(process.execPath, [tsc, "--emitDeclarationOnly", "--noCheck"], { cwd: root, stdio: "inherit" });

writeFileSync(stampFile, fingerprint());
