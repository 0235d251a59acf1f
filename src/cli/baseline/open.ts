import { NO_FILE, refusal } from "../../../cpds/refusal.js";
import { readInput } from "../../api/files/read.js";
import { digest } from "../batch/shard.js";
import type { Session } from "../session.js";

/** For --baseline. `files` are those that are checked. Throws InputError. */
export async function openBaseline(
  file: string | undefined,
  command: string,
  files: readonly string[],
  { signal }: Session,
) {
  if (file === undefined) return undefined;
  if (command !== "races" && command !== "atomicity" && command !== "deadlocks") {
    const message = "--baseline applies to results of races, atomicity and deadlocks only";
    throw refusal(NO_FILE, "usage", message, "leave it out");
  }
  const bytes = await readInput(file, signal);
  const [{ parseBaseline }, { Baseline }] = await Promise.all([import("./read.js"), import("./compare.js")]);
  return Object.assign(new Baseline(parseBaseline(file, bytes, command), files), {
    digest: await digest(bytes),
  });
}
