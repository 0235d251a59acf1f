// Output files appear whole or not at all.
import { access, constants, realpath, rename, rm, stat, writeFile } from "node:fs/promises";
import { dirname, join, resolve } from "node:path";
import { getSystemErrorMap } from "node:util";
import { NO_FILE, refusal } from "../../cpds/refusal.js";

function unwritable(file: string, error: unknown): Error {
  const { errno, message } = error as NodeJS.ErrnoException;
  const cause = getSystemErrorMap().get(errno ?? 0)?.[1] ?? message;
  return refusal(file, "unwritable", `cannot write the file: ${cause}`, "check its path and permissions");
}

/** The flag that names an output file. */
export type OutputKind = "report" | "junit" | "sarif" | "certificate" | "csv" | "markdown";

/** The files that this run is to write. */
const claimed = new Set<string>();

const statOf = (file: string) => stat(file).catch(() => undefined);

/**
 * Makes sure, before any long work, that the file can be written and is none of the inputs.
 * Gives the function that writes it. Both throw InputError.
 */
export async function prepareOutput(
  file: string,
  inputs: readonly string[],
): Promise<(text: string) => Promise<void>> {
  if (file === "" || file === "-")
    throw refusal(NO_FILE, "usage", "an output file needs a name other than -");
  const existing = await statOf(file);
  if (existing?.isDirectory() || file.endsWith("/"))
    throw refusal(file, "unwritable", "this is a directory", "name a file in it");
  for (const input of existing?.isFile() ? await Promise.all(inputs.map(statOf)) : []) {
    if (input?.ino === existing?.ino && input?.dev === existing?.dev)
      throw refusal(file, "unwritable", "this is one of the inputs", "choose another name for the output");
  }
  const refuse = (error: unknown) => Promise.reject(unwritable(file, error));
  if (existing) await access(file, constants.W_OK).catch(refuse);
  // A pipe or a device must stay what it is.
  if (existing && !existing.isFile()) return (text) => writeFile(file, text).catch(refuse);

  const target = existing ? await realpath(file).catch(refuse) : file;
  if (claimed.has(resolve(target)))
    throw refusal(file, "unwritable", "two outputs have this name", "give each its own file");
  claimed.add(resolve(target));
  const draft = join(dirname(target), `.cpds-${process.pid}-${Math.random().toString(36).slice(2)}.tmp`);
  const withDraft = async (text: string, use: () => Promise<void>) => {
    try {
      await writeFile(draft, text, { flag: "wx", mode: existing?.mode });
      await use();
    } catch (error) {
      throw unwritable(file, error);
    } finally {
      await rm(draft, { force: true }).catch(() => {});
    }
  };
  await withDraft("", async () => {
    await stat(target).catch((error) => (error.code === "ENOENT" ? undefined : Promise.reject(error)));
  });
  return (text) => withDraft(text, () => rename(draft, target));
}
