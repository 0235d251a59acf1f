import { getOrAdd } from "../../cpds/collections.js";
import { splitLines } from "../../cpds/diagnostics.js";
import { decodeText } from "../api/files/decode.js";
import type { SourceFile } from "../api/sources.js";

/** The lines of a file; none if it is not at hand. */
export type SourceLines = (file: string) => readonly string[];

export function linesOfText(bytes?: Uint8Array | null): string[] {
  return bytes ? splitLines(decodeText(bytes).trimEnd()) : [];
}

/** The texts that were checked, even if the files have changed since. */
export function linesIn(sources: readonly SourceFile[]): SourceLines {
  const bytesOf = new Map(sources.map(({ file, bytes }) => [file, bytes]));
  const decoded = new Map<string, string[]>();
  return (file) => getOrAdd(decoded, file, () => linesOfText(bytesOf.get(file)));
}

export function byPlace(a: { file: string; line: number }, b: typeof a): number {
  return Number(a.file > b.file) - Number(a.file < b.file) || a.line - b.line;
}
