// Runs the built program as a user would.
import { spawn } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { onTestFinished } from "vitest";

export const root = fileURLToPath(new URL("../..", import.meta.url));
export const cli = join(root, "dist", "cli.cjs");

/** A temporary folder with these files, removed after the test. A concurrent test must pass its context. */
export function folderWith(files = {}, context = { onTestFinished }) {
  const folder = mkdtempSync(join(tmpdir(), "cpds-"));
  context.onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  for (const [name, content] of Object.entries(files)) writeFileSync(join(folder, name), content);
  return folder;
}

/** Resolves when the program has ended. `onStart` gets the running process. A null `input` never ends. */
export function cpds(args, { input = "", files, env, onStart, ...options } = {}) {
  const child = spawn(process.execPath, [cli, ...args], {
    cwd: files ? folderWith(files) : root,
    env: { ...process.env, ...env },
    ...options,
  });
  const text = { stdout: "", stderr: "" };
  for (const name of ["stdout", "stderr"]) {
    child[name]?.setEncoding("utf8").on("data", (chunk) => {
      text[name] += chunk;
    });
  }
  child.stdin.on("error", () => {});
  if (input !== null) child.stdin.end(input);
  onStart?.(child);
  return new Promise((resolve) =>
    child.on("close", (status, signal) => resolve({ status, signal, ...text })),
  );
}

/** Adds --json, and the parsed document as `json`. */
export async function cpdsJson(args, options) {
  const run = await cpds([...args, "--json"], options);
  return { ...run, json: JSON.parse(run.stdout) };
}
