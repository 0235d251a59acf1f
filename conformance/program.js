// Runs the built program, and asks it what it can do.
import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const cli = fileURLToPath(new URL("../dist/cli.js", import.meta.url));

const spawn = (args, options) =>
  spawnSync(process.execPath, [cli, ...args], { encoding: "utf8", maxBuffer: 2 ** 30, ...options });

/** `trouble` is set unless the command ended with an answer: status 0, 1 or 3, and a JSON document. */
export function cpds([command, ...args], options) {
  const { status, signal, stdout, stderr } = spawn([command, "--json", "--quiet", ...args], options);
  const complaint = `status ${status ?? signal}: ${stderr?.trim().split("\n")[0] ?? ""}`;
  try {
    return { status, json: JSON.parse(stdout), trouble: [0, 1, 3].includes(status) ? undefined : complaint };
  } catch {
    return { status, json: {}, trouble: complaint };
  }
}

const readable = new Map();

export function canRead(extension) {
  if (!readable.has(extension)) {
    const folder = mkdtempSync(join(tmpdir(), "cpds-"));
    writeFileSync(join(folder, `empty${extension}`), "");
    const { json } = cpds(["check", `empty${extension}`], { cwd: folder });
    rmSync(folder, { recursive: true });
    readable.set(extension, !json.errors?.some(({ code }) => code === "unknown-format"));
  }
  return readable.get(extension);
}

/** Those of the flags that the command has, each with its value. */
export function flagsFor(command, flags) {
  if (flags.length === 0) return [];
  const known = spawn([command, "--help"]).stdout.match(/(?<=^ {2}|, )--?[a-zA-Z][\w-]*/gm);
  let keep = false;
  return flags.filter((word) => {
    const name = /^(--[\w-]+|-[a-zA-Z])/.exec(word)?.[1];
    if (name) keep = known.includes(name);
    return keep;
  });
}
