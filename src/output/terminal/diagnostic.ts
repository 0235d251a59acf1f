import type { Diagnostic } from "../../../cpds/diagnostics.js";
import { kindsOf } from "../caveats.js";
import type { Palette } from "./look.js";
import { fileLabel, measureFor, plural, printable } from "./text.js";

/** A long line is cut to this many characters on each side of the caret. */
const CONTEXT = 70;
const MOST_KINDS = 8;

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

/** One line for each of the commonest kinds, with its first place. */
export async function drawFolded(caveats: readonly Diagnostic[], palette: Palette): Promise<string[]> {
  const kinds = kindsOf(caveats);
  const lines: string[] = [];
  for (const [first, ...others] of kinds.slice(0, MOST_KINDS)) {
    const [line] = await drawDiagnostic(first, palette);
    lines.push(others.length > 0 ? `${line} ${palette.dim(`(and ${others.length} more like it)`)}` : line);
  }
  const rest = kinds.slice(MOST_KINDS).flat().length;
  const others = rest > 0 ? `${plural(rest, "warning is", "warnings are")} of other kinds; ` : "";
  return [...lines, `  ${palette.cyan("hint:")} ${others}--all-warnings shows all ${caveats.length} in full`];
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
