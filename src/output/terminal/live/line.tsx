// Text of an exact width, and the pieces that the rows of the live views are made of.
import { Box, Text } from "ink";
import type { ReactNode } from "react";
import stringWidth from "string-width";
import { clip, printable } from "../text.js";

const BLOCKS = "▁▂▃▄▅▆▇█";
/** No row has room for more of a name, and measuring costs. */
const LONGEST_NAME = 120;

export const widthOf = (text: string) => stringWidth(text);

/** A user's name, safe to show and at most this wide. */
export function named(name: string, width = LONGEST_NAME): string {
  return clip(printable(name.slice(0, LONGEST_NAME + 1)), Math.max(1, width), widthOf);
}

/** Names in a table often begin alike, so a long one loses its middle. */
export function padded(name: string, width: number): string {
  let text = named(name);
  if (widthOf(text) > width) {
    const end = [...printable(name.slice(-width))];
    while (widthOf(end.join("")) > (width - 1) / 2 && end.length > 0) end.shift();
    text = named(name, width - widthOf(end.join(""))) + end.join("");
  }
  return text + " ".repeat(Math.max(0, width - widthOf(text)));
}

export function widestName(names: readonly string[], most: number): number {
  const widen = (width: number, name: string) => Math.max(width, widthOf(named(name, most)));
  return names.reduce((width, name) => (width < most ? widen(width, name) : width), 0);
}

/** In at most five columns. */
export function compact(count: number): string {
  if (count < 10_000) return `${count}`;
  let [scaled, unit] = [count / 1000, 0];
  for (; scaled >= 999.5 && unit < 3; unit++) scaled /= 1000;
  return `${scaled.toFixed(scaled < 99.95 ? 1 : 0)}${"kMGT"[unit]}`;
}

export function elapsed(seconds: number): string {
  if (seconds < 59.95) return `${seconds.toFixed(1)} s`;
  const whole = Math.round(seconds);
  return `${Math.floor(whole / 60)} min ${`${whole % 60}`.padStart(2, "0")} s`;
}

/** The whole history, from zero to its peak. */
export function sparkline(values: readonly number[], width: number): string {
  const peak = Math.max(1, ...values);
  const length = Math.min(width, values.length);
  const at = (column: number) => values[Math.ceil(((column + 1) * values.length) / length) - 1];
  const bar = (_: unknown, column: number) => BLOCKS[Math.round((7 * Math.max(0, at(column))) / peak)];
  return Array.from({ length }, bar).join("").padEnd(width);
}

/** Always one row, however narrow the terminal. */
export function Line({ children = " ", dim }: { readonly children?: ReactNode; readonly dim?: boolean }) {
  return <Text wrap="truncate-end">{dim ? <Dim>{children}</Dim> : children}</Text>;
}

export function Dim({ children }: { readonly children: ReactNode }) {
  return <Text dimColor>{children}</Text>;
}

/** One row, which loses its children before the facts and the hint at its right end. */
export function Heading({ children, facts, hint }: { children: ReactNode; facts: string; hint: string }) {
  return (
    <Box height={1}>
      <Box flexGrow={1}>
        <Line>{children}</Line>
      </Box>
      <Box flexShrink={0}>
        <Line>
          {` ${facts}`}
          <Dim>{hint}</Dim>
        </Line>
      </Box>
    </Box>
  );
}

export function Bar({ share, width, colour }: { share: number; width: number; colour?: string }) {
  const filled = Math.floor(share * width);
  return (
    <Text>
      <Text color={colour}>{"━".repeat(filled)}</Text>
      <Dim>{"─".repeat(width - filled)}</Dim>
    </Text>
  );
}
