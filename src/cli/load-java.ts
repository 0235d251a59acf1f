// All the Java files and folders of a command are one program.
import { InputError } from "../../cpds/diagnostics.js";
import { type Listing, listFiles } from "../api/files/folders.js";
import { readInput } from "../api/files/read.js";
import { settingsOf } from "../frontends/settings.js";
import { formatOf, type ModelSource, type SourceFile, settingsTakenBy } from "../frontends/table.js";
import type { CommonFlags } from "./flags.js";
import type { Session } from "./session.js";

export function isJava(operand: string, { format }: CommonFlags): boolean {
  try {
    return formatOf(operand, format, ["locks"]) === "java";
  } catch (error) {
    if (error instanceof InputError) return false;
    throw error;
  }
}

export function listJava(operands: readonly string[]): Listing {
  return listFiles(operands, ".java");
}

/** Throws InputError if any file cannot be read, since a verdict on the rest would not hold. */
export async function readJava(
  name: string,
  listing: Listing,
  flags: CommonFlags,
  { signal }: Session,
): Promise<ModelSource> {
  const problems = [...listing.problems];
  const members: SourceFile[] = [];
  for (const file of listing.files) {
    try {
      members.push({ file, bytes: await readInput(file, signal) });
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      problems.push(...error.diagnostics);
    }
  }
  if (problems.length > 0) throw new InputError(problems);
  return {
    file: name,
    bytes: new Uint8Array(),
    members,
    format: "java",
    defines: flags.define ?? new Map(),
    settings: settingsOf(flags, settingsTakenBy("java")),
  };
}
