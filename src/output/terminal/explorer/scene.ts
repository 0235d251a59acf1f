import { stepAt, type Trace, type TraceMove } from "../../trace/trace.js";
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
export function movesAt({ trace, process: chosen }: Scene, position: number): TraceMove[] {
  const moves = stepAt(trace, position)?.moves ?? [];
  return moves.toSorted((a, b) => Number(b.process === chosen) - Number(a.process === chosen));
}
