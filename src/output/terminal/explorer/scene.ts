import type { Trace, TraceMove } from "../../trace/trace.js";
import type { Palette } from "../palette.js";
import type { Cursor } from "./navigation.js";

export const CURSOR = "▸";

/** What every pane draws from. */
export interface Scene extends Cursor {
  readonly trace: Trace;
  readonly palette: Palette;
}

export interface Size {
  readonly width: number;
  readonly height: number;
}

/** The moves of the step just taken, with the chosen process's first. */
export function movesAt({ trace, lane: chosen }: Scene, position: number): TraceMove[] {
  const moves = trace.steps[position - 1]?.moves ?? [];
  return moves.toSorted((a, b) => Number(b.lane === chosen) - Number(a.lane === chosen));
}
