import type { Diagnostic } from "../../../cpds/diagnostics.js";
import type { Palette } from "./look.js";
import { fileLabel, measureFor, printable } from "./text.js";

/** A long line is cut to this many characters on each side of the caret. */
const CONTEXT = 70;

export async function drawDiagnostic(diagnostic: Diagnostic, palette: Palette): Promise<string[]> {
  const { severity, message, hint, file, line, column } = diagnostic;
  const tint = severity === "error" ? palette.red : palette.yellow;
  const place = line > 0 ? `${fileLabel(file)}:${line}:${column}` : fileLabel(file) || "cpds";
  const lines = [`${palette.bold(`${place}:`)} ${tint(`${severity}:`)} ${printable(message)}`];
  if (line > 0) {
    const [before, after] = splitAtColumn(diagnostic);
    const indent = " ".repeat((await measureFor([before]))(before));
    lines.push(
      `${palette.dim(`  ${line} |`)} ${before}${after}`.trimEnd(),
      `${palette.dim(`  ${" ".repeat(String(line).length)} |`)} ${indent}${tint("^")}`,
    );
  }
  if (hint) lines.push(`  ${palette.cyan("hint:")} ${printable(hint)}`);
  return lines;
}

function splitAtColumn({ sourceLine, column }: Diagnostic): [string, string] {
  const characters = [...sourceLine];
  const caret = Math.max(0, column - 1);
  const [from, to] = [Math.max(0, caret - CONTEXT), caret + CONTEXT];
  const show = (part: string[]) => printable(part.join("").replaceAll("\t", "    "));
  return [
    (from > 0 ? "…" : "") + show(characters.slice(from, caret)),
    show(characters.slice(caret, to)) + (to < characters.length ? "…" : ""),
  ];
}
