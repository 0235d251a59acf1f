// Installs and builds whatever is missing or stale. It must run with no dependency installed.
import { spawnSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { fingerprint, root, stampFile } from "./sources.js";

const readJson = (...path) => JSON.parse(readFileSync(join(root, ...path), "utf8"));

function isInstalled() {
  const { packages } = readJson("package-lock.json");
  return Object.keys({ ...packages[""].dependencies, ...packages[""].devDependencies }).every(
    (name) =>
      existsSync(join(root, "node_modules", name, "package.json")) &&
      readJson("node_modules", name, "package.json").version === packages[`node_modules/${name}`].version,
  );
}

const isBuilt = () => existsSync(stampFile) && readFileSync(stampFile, "utf8") === fingerprint();

function run(command) {
  // Standard output belongs to the command that the user asked for.
  const { status } = spawnSync(command, { cwd: root, shell: true, stdio: ["ignore", 2, 2] });
  // Not 1, which scripts read as a verdict.
  if (status !== 0) process.exit(4);
}

if (!isInstalled()) run("npm ci --include=dev --no-audit --no-fund");
if (!isBuilt()) run("node scripts/build.js");
