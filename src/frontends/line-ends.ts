import { Source, splitLines } from "../../cpds/diagnostics.js";

/**
 * A text whose lines all end in LF, the only line end that tree-sitter knows. Form feeds at the end of a line are
 * dropped, and so is the Ctrl-Z that ends a DOS file. Everything else keeps its line and column.
 */
export function normalSource(text: string, file: string): Source {
  const lines = splitLines(text.replace(/(?<!\cZ)\cZ+\s*$/, "")).map((line) =>
    line.includes("\f") ? line.trimEnd() : line,
  );
  return new Source(lines.join("\n"), file);
}
