import { execFileSync } from "node:child_process";
import { chmodSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { build } from "esbuild";
import { fingerprint, root, sourceFiles, stampFile } from "./sources.js";

// Each scripts/generate-*.js writes the *.generated.ts files of one kind.
for (const script of sourceFiles().filter((file) => /generate-[\w-]+\.js$/.test(file))) await import(script);

rmSync(join(root, "dist"), { recursive: true, force: true });

// Bundled, because resolving a hundred modules would cost more than a small check does.
const bundle = (entry, options) =>
  build({
    absWorkingDir: root,
    entryPoints: [entry],
    outdir: "dist",
    bundle: true,
    packages: "external",
    platform: "node",
    target: "node20",
    logLevel: "warning",
    ...options,
  });
await bundle("src/index.ts", { format: "esm", splitting: true });
await bundle("src/cli.ts", { format: "esm", splitting: true });
// Every command waits for the worker to start, and CommonJS spares it Node's module loader.
await bundle("src/worker.ts", {
  format: "cjs",
  outExtension: { ".js": ".cjs" },
  define: { "import.meta.url": "__filename" },
});
chmodSync(join(root, "dist", "cli.js"), 0o755);

const tsc = join(root, "node_modules", "typescript", "bin", "tsc");
execFileSync(process.execPath, [tsc, "--emitDeclarationOnly", "--noCheck"], { cwd: root, stdio: "inherit" });

writeFileSync(stampFile, fingerprint());
