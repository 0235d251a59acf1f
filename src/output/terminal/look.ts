import type { Standing } from "../caveats.js";
import { printable, wrap } from "./text.js";
export type Paint = (text: string) => string;
export type Palette = Readonly<
  Record<"bold" | "dim" | "inverse" | "red" | "green" | "yellow" | "cyan", Paint>
>;

export function paletteFor(stream: NodeJS.WriteStream, wanted: boolean): Palette {
  const coloured = wanted && stream.isTTY && !process.env.NO_COLOR && process.env.TERM !== "dumb";
  const paint =
    (on: number, off: number): Paint =>
    (text) =>
      coloured && text ? `\x1b[${on}m${text}\x1b[${off}m` : text;
  return {
    bold: paint(1, 22),
    dim: paint(2, 22),
    inverse: paint(7, 27),
    red: paint(31, 39),
    green: paint(32, 39),
    yellow: paint(33, 39),
    cyan: paint(36, 39),
  };
}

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

export function lookOf(trace: TraceDetail, palette: Palette, { columns }: { columns?: number }): Look {
  const widthOr = (ofPipe: number) => Math.max(NARROWEST, columns || ofPipe);
  return { trace, palette, width: widthOr(80), lockWidth: widthOr(100) };
}

export function indented(lines: readonly string[]): string[] {
  return lines.map((line) => line && INDENT + line);
}

/** Users' text as indented lines. */
export function prose(text: string, width: number, paint: Paint = String): string[] {
  return indented(wrap(printable(text), width - INDENT.length).map(paint));
}

export function tintOf(status: Standing, palette: Palette): Paint {
  return status === "success"
    ? palette.green
    : status === "unknown" || status === "warned"
      ? palette.yellow
      : palette.red;
}

const MARKS: Partial<Record<Standing, string>> = { success: "✓", warned: "!", unknown: "?" };

export function drawMark(status: Standing, palette: Palette): string {
  return tintOf(status, palette)(MARKS[status] ?? "✗");
}
