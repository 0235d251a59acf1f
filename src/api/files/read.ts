import { createReadStream } from "node:fs";
import { addAbortSignal } from "node:stream";
import { getSystemErrorMap } from "node:util";
import { MEGABYTE } from "../../../cpds/budget.js";
import { NO_FILE, refusal } from "../../../cpds/refusal.js";

export const STANDARD_INPUT = "-";
const MOST_MEGABYTES = 256;

/** Reads a file, a pipe or standard input. Throws InputError. */
export async function readInput(file: string, signal: AbortSignal): Promise<Uint8Array> {
  if (file === "") throw refusal(NO_FILE, "usage", "a file name is empty");
  const chunks: Buffer[] = [];
  let size = 0;
  try {
    const stream =
      file === STANDARD_INPUT ? process.stdin : createReadStream(file, { highWaterMark: MEGABYTE });
    for await (const chunk of addAbortSignal(signal, stream)) {
      size += chunk.length;
      if (size > MOST_MEGABYTES * MEGABYTE) break;
      chunks.push(chunk);
    }
  } catch (error) {
    signal.throwIfAborted();
    const { code, errno, message } = error as NodeJS.ErrnoException;
    if (code === "EISDIR") throw refusal(file, "unreadable", "this is a directory", "name the files in it");
    const cause = getSystemErrorMap().get(errno ?? 0)?.[1] ?? message;
    throw refusal(file, "unreadable", `cannot read the file: ${cause}`, "check its path and permissions");
  }
  if (size > MOST_MEGABYTES * MEGABYTE) {
    throw refusal(file, "too-large", `the file is larger than the limit of ${MOST_MEGABYTES} MB`);
  }
  return Buffer.concat(chunks);
}
