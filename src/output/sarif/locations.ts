// Places in the users' files, as code scanning wants them.

import { readFileSync, statSync } from "node:fs";
import { isAbsolute, relative, sep } from "node:path";
import { pathToFileURL } from "node:url";
import { getOrAdd } from "../../../cpds/collections.js";
import { STANDARD_INPUT } from "../../api/files/read.js";
import type { SourceFile } from "../../api/sources.js";
import { linesOfText } from "../source-lines.js";
import { lineHashes } from "./line-hashes.js";

export const ROOT = "SRCROOT";

/** Without a line it is the whole file, and without a column the whole line. */
export interface Location {
  readonly file: string;
  readonly line?: number;
  readonly column?: number;
}

/** Code-scanning services match paths relative to the checkout. */
export function artifactOf(file: string) {
  if (file === STANDARD_INPUT) return { uri: "stdin", description: { text: "standard input" } };
  const path = relative("", file);
  const parts = path.split(sep);
  if (parts[0] === ".." || isAbsolute(path)) return { uri: pathToFileURL(file).href };
  return { uri: parts.map(encodeURIComponent).join("/"), uriBaseId: ROOT };
}

/** A file that is not among the sources, as after `merge`, is read. If it is gone, it has no columns and no hashes. */
export class Locations {
  private readonly bytes: Map<string, Uint8Array | null>;
  private readonly files = new Map<string, { artifactLocation: object; lines: readonly string[] }>();
  private readonly hashes = new Map<string, readonly string[]>();

  constructor(sources: readonly SourceFile[]) {
    this.bytes = new Map(sources.map(({ file, bytes }) => [file, bytes]));
  }

  /** Its region runs to the end of the line's text. */
  physical({ file, line = 0, column = 0 }: Location) {
    const { artifactLocation, lines } = getOrAdd(this.files, file, () => ({
      artifactLocation: artifactOf(file),
      lines: linesOfText(this.bytesOf(file)),
    }));
    const text = lines[line - 1]?.trimEnd() ?? "";
    const startColumn = column || text.search(/\S/) + 1;
    const endColumn = text && Math.max(startColumn, [...text].length + 1);
    const columns = { ...(startColumn && { startColumn }), ...(endColumn && { endColumn }) };
    const region = { startLine: line, endLine: line, ...columns };
    return { physicalLocation: { artifactLocation, ...(line > 0 && { region }) } };
  }

  lineHash({ file, line }: Location): string | undefined {
    const bytes = this.bytesOf(file);
    return getOrAdd(this.hashes, file, () => (bytes ? lineHashes(bytes) : []))[(line || 1) - 1];
  }

  private bytesOf(file: string): Uint8Array | null {
    return getOrAdd(this.bytes, file, () => {
      try {
        // Reading a pipe could wait for ever.
        return file !== STANDARD_INPUT && statSync(file).isFile() ? readFileSync(file) : null;
      } catch {
        return null;
      }
    });
  }
}
