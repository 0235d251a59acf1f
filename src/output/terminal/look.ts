import type { Palette } from "./palette.js";

export const TRACE_DETAILS = ["compact", "full", "none"] as const;
export type TraceDetail = (typeof TRACE_DETAILS)[number];

/** How results are drawn as text. */
export interface Look {
  readonly trace: TraceDetail;
  readonly palette: Palette;
  /** In terminal columns. */
  readonly width: number;
  /** For lock programs, whose tables have a column for each process and so get more of a pipe. */
  readonly lockWidth: number;
}

export const INDENT = "  ";
const NARROWEST = 40;

export function lookOf(
  trace: TraceDetail,
  palette: Palette,
  { columns }: { readonly columns?: number },
): Look {
  const widthOr = (ofPipe: number) => Math.max(NARROWEST, columns || ofPipe);
  return { trace, palette, width: widthOr(80), lockWidth: widthOr(100) };
}

export function indented(lines: readonly string[]): string[] {
  return lines.map((line) => line && INDENT + line);
}
