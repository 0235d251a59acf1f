import type { Certification } from "../../../refinement/certificates/checker/certify.js";
import type { Palette } from "./palette.js";
import { printable } from "./text.js";

const MOST_ACTIONS_SHOWN = 40;

export function drawCertification(
  name: string,
  { status, obligation, message = "", word }: Certification,
  palette: Palette,
): string[] {
  const query = printable(name);
  if (status === "holds") return [`${palette.green("✓")} ${query}: the proof holds`];
  const reason = `  ${printable(message)}`;
  if (status === "unknown")
    return [`${palette.yellow("?")} ${query}: the proof was not checked to its end`, reason];
  const lines = [`${palette.red("✗")} ${query}: the proof fails (${obligation})`, reason];
  if (!word) return lines;
  const shown = word.length > MOST_ACTIONS_SHOWN ? [...word.slice(0, MOST_ACTIONS_SHOWN), "…"] : word;
  return [...lines, `  word: ${printable(shown.join(" ")) || "(empty)"}`];
}

export function drawUnproved(names: readonly string[]): string[] {
  return [`The certificate has no proof for: ${names.map(printable).join(", ")}`];
}
