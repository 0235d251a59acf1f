// The system's C compiler, as an oracle.
import { execFileSync, spawnSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

const FLAGS = ["-w", "-fwrapv", "-fsigned-char", "-ffp-contract=off", "-x", "c", "-"];

/** Needs no library, so one compiler can speak for both data models. */
export const checkSyntax = (input, flag) =>
  spawnSync("cc", [flag, "-fsyntax-only", ...FLAGS], { input, encoding: "utf8" });

/** Whether there is a compiler for the platform whose layouts cpds has under this flag, -m32 or -m64. */
export const hasCompilerFor = (flag) =>
  process.platform === "linux" && process.arch === "x64" && checkSyntax("", flag).status === 0;

/** Compiles and runs the program, and gives the lines that it prints. */
export function printedBy(input, flags = [], env = {}) {
  const folder = mkdtempSync(join(tmpdir(), "cpds-"));
  try {
    const program = join(folder, "program");
    execFileSync("cc", ["-o", program, ...flags, ...FLAGS], { input, stdio: "pipe" });
    return execFileSync(program, {
      env,
      encoding: "utf8",
      stdio: ["ignore", "pipe", "ignore"],
      maxBuffer: 2 ** 28,
    })
      .trim()
      .split("\n");
  } finally {
    rmSync(folder, { recursive: true });
  }
}
