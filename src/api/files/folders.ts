// Finds the source files under folders.
import { existsSync, readdirSync, realpathSync, statSync } from "node:fs";
import { basename, dirname, extname, join } from "node:path";
import { getOrAdd } from "../../../cpds/collections.js";
import type { Diagnostic } from "../../../cpds/diagnostics.js";
import { problem } from "../../../cpds/refusal.js";
import { STANDARD_INPUT } from "./read.js";

export const extensionOf = (file: string) => extname(file).toLowerCase();

/** False also for what cannot be looked at, so that reading it gives the reason. */
export function isFolder(path: string): boolean {
  try {
    return path !== STANDARD_INPUT && statSync(path).isDirectory();
  } catch {
    return false;
  }
}

function identityOf(path: string): string {
  try {
    return realpathSync(path);
  } catch {
    return path;
  }
}

/** The first name of each file, whatever links lead to it. */
export function withoutAliases(files: Iterable<string>): string[] {
  const first = new Map<string, string>();
  for (const file of files) getOrAdd(first, identityOf(file), () => file);
  return [...first.values()];
}

/**
 * Each entry of a folder once, and in the same order everywhere. Hidden entries are skipped.
 * A link to a file is an entry of its own, since other headers or another target may lie beside it.
 */
export function listFiles(operands: readonly string[], extensions: readonly string[]) {
  // Each with the operand that led to it.
  const files = new Map<string, { readonly file: string; readonly operand: string }>();
  const problems: Diagnostic[] = [];
  const walk = (path: string, operand: string, visited: Set<string>): number => {
    if (!isFolder(path)) {
      getOrAdd(files, join(identityOf(dirname(path)), basename(path)), () => ({ file: path, operand }));
      return 1;
    }
    const identity = identityOf(path);
    if (visited.has(identity)) return 0;
    visited.add(identity);
    return readdirSync(path)
      .filter((name) => !name.startsWith("."))
      .sort()
      .map((name) => join(path, name))
      .filter((entry) => extensions.includes(extensionOf(entry)) || isFolder(entry))
      .reduce((count, entry) => count + walk(entry, operand, visited), 0);
  };
  for (const operand of operands) {
    try {
      if (walk(operand, operand, new Set()) > 0) continue;
      const message = `this is a directory with no ${new Intl.ListFormat("en-GB", { type: "disjunction" }).format(extensions)} file`;
      problems.push(problem(operand, "unreadable", message, "name the files in it"));
    } catch (error) {
      const { path = operand, code } = error as NodeJS.ErrnoException;
      const message = `cannot list the directory (${code})`;
      problems.push(problem(path, "unreadable", message, "check its permissions"));
    }
  }
  return { files: [...files.values()], problems };
}

/** The file of the same name with this extension, in any case. Lower case is preferred. */
export function fileBeside(file: string, extension: string): string | undefined {
  const stem = file.slice(0, file.length - extname(file).length);
  const spellings = [...extension].reduce(
    (all, letter) => all.flatMap((start) => [start + letter, start + letter.toUpperCase()]),
    [stem],
  );
  return spellings.find((name) => existsSync(name));
}
