import { spawnSync } from "node:child_process";
import { fstatSync, readFileSync } from "node:fs";

const STOP_KEYS = ["q", "Q", "\x03"];
const CTRL_Z = "\x1a";

/** A job in the background must leave the terminal alone: the system stops one that asks for keys. */
export function isInForeground(): boolean {
  if (process.platform === "win32") return true;
  const [group, owner] = processGroups();
  return !(Number(owner) > 0) || group === owner;
}

/** Our process group, and the one that has the terminal. */
function processGroups(): string[] {
  try {
    const stat = readFileSync("/proc/self/stat", "latin1");
    const fields = stat.slice(stat.lastIndexOf(")") + 2).split(" ");
    return [fields[2], fields[5]];
  } catch {
    const { stdout } = spawnSync("ps", ["-o", "pgid=", "-o", "tpgid=", "-p", `${process.pid}`]);
    return String(stdout).trim().split(/\s+/);
  }
}

/** Returns the function that gives the keyboard back, or undefined if the keys are not ours to read. */
export function takeKeyboard(onStop: () => void, onSuspend: () => void): (() => void) | undefined {
  // The reader of a pipe may be a pager, which needs the keys itself.
  if (!process.stdin.isTTY || fstatSync(1).isFIFO()) return undefined;
  const { stdin } = process;
  if (stdin.readableEnded || stdin.destroyed) return undefined;
  const hear = (chunk: Buffer | string) => {
    const keys = String(chunk);
    if (STOP_KEYS.some((key) => keys.includes(key))) onStop();
    else if (keys.includes(CTRL_Z) && process.platform !== "win32") onSuspend();
  };
  // A terminal that has hung up fails every call.
  const ignore = () => {};
  stdin.on("error", ignore).setRawMode(true).on("data", hear).resume();
  return () => void stdin.off("data", hear).pause().setRawMode(false).off("error", ignore);
}
