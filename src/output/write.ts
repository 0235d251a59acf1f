// Output files appear whole or not at all, and never in the place of a source.
import type { Stats } from "node:fs";
import { access, constants, open, realpath, rename, rm, stat, writeFile } from "node:fs/promises";
import { dirname, extname, join, resolve } from "node:path";
import { getSystemErrorMap } from "node:util";
import type { Diagnostic } from "../../cpds/diagnostics.js";
import { NO_FILE, refusal } from "../../cpds/refusal.js";
import { STANDARD_INPUT } from "../api/files/read.js";
import { EXTENSIONS } from "../frontends/table.js";

/** What every output file says of a run of cpds, beside its results. */
export interface RunSummary {
  /** Empty if the run stopped before it had results. */
  readonly command: string;
  readonly inputs: readonly string[];
  readonly errors: readonly Diagnostic[];
  readonly warnings: readonly Diagnostic[];
  readonly shard?: { readonly index: number; readonly count: number };
  readonly interrupted: boolean;
}

/** For each flag that names an output file, how such a file begins. */
const BEGINNINGS = {
  report: /^<!doctype html>.*<title>cpds[ :]/s,
  junit: /^<\?xml .*\n<testsuites name="cpds[ "]/,
  sarif: /^\{"\$schema":.*"driver":\{"name":"cpds"/,
  certificate: /^\{"format":"cpds-certificate"/,
  csv: /^file,name,defines,/,
  markdown: /^## .*\n\n\| policy \| verdict \||^\n$/,
};
const BEGINNING_BYTES = 4096;
/** Beside the languages' own: C's headers, and the files that go with a .pds file. */
const SOURCE_EXTENSIONS = [...EXTENSIONS, ".h", ".init", ".spec"];

export type OutputKind = keyof typeof BEGINNINGS;

function unwritable(file: string, error: unknown): Error {
  const { errno, message } = error as NodeJS.ErrnoException;
  const cause = getSystemErrorMap().get(errno ?? 0)?.[1] ?? message;
  return refusal(file, "unwritable", `cannot write the file: ${cause}`, "check its path and permissions");
}

/** The files that this run is to write. */
const claimed = new Set<string>();

const statOf = (file: string) => stat(file).catch(() => undefined);

/** In lower case, and without the values of compare's FILE:N=2..4. */
function extensionOf(name: string): string {
  return extname(name.replace(/:[^:=/\\]+=[^:/\\]*$/, "")).toLowerCase();
}

async function isEarlierOutput(kind: OutputKind, file: string): Promise<boolean> {
  const handle = await open(file).catch(() => undefined);
  const read = await handle?.read({ buffer: Buffer.alloc(BEGINNING_BYTES) }).finally(() => handle.close());
  return BEGINNINGS[kind].test(read?.buffer.toString("utf8", 0, read.bytesRead) ?? "");
}

/** In `--report *.cpds` the shell hands the first model to the flag, so that model is not among the inputs. */
async function refuseSource(
  kind: OutputKind,
  file: string,
  existing: Stats | undefined,
  inputs: readonly string[],
): Promise<void> {
  const refused = (why: string) =>
    refusal(file, "unwritable", `--${kind} will not write here: ${why}`, `give --${kind} a file of its own`);
  const names = existing?.isFile() ? [file, await realpath(file)] : [file];
  const paths = inputs.map((input) => (input === STANDARD_INPUT ? "/dev/stdin" : input));
  for (const input of existing?.isFile() ? await Promise.all(paths.map(statOf)) : [])
    if (input?.ino === existing?.ino && input?.dev === existing?.dev)
      throw refused("this is one of the inputs");
  const extensions = names.map(extensionOf);
  const ofSource = extensions.find((extension) => SOURCE_EXTENSIONS.includes(extension));
  if (ofSource) throw refused(`${ofSource} files are sources`);
  const ofInputs = new Set(["", ...inputs.map(extensionOf)]);
  const isLikeInput = existing?.isFile() && existing.size > 0 && extensions.some((one) => ofInputs.has(one));
  if (isLikeInput && !(await isEarlierOutput(kind, file)))
    throw refused(`the file may be an input, and no earlier --${kind} wrote it`);
}

/**
 * Makes sure, before any long work, that the file can be written and is no source.
 * `inputs` are the operands and the files that are read under those that are folders.
 * Gives the function that writes it. Both throw InputError.
 */
export async function prepareOutput(
  kind: OutputKind,
  file: string,
  inputs: readonly string[],
): Promise<(text: string) => Promise<void>> {
  if (file === "" || file === "-")
    throw refusal(NO_FILE, "usage", "an output file needs a name other than -");
  const existing = await statOf(file);
  if (existing?.isDirectory() || file.endsWith("/"))
    throw refusal(file, "unwritable", "this is a directory", "name a file in it");
  await refuseSource(kind, file, existing, inputs);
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
