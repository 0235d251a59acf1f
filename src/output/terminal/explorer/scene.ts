import type { LaneMove, Timeline } from "../../trace/timeline.js";
import type { Palette } from "../palette.js";
import type { Place } from "./navigation.js";

export const CURSOR = "▸";

/** What every pane draws from. */
export interface Scene extends Place {
  readonly timeline: Timeline;
  readonly palette: Palette;
}

export interface Size {
  readonly width: number;
  readonly height: number;
}

/** The moves of the step just taken, with the chosen process's first. */
export function movesAt({ timeline, lane: chosen }: Scene, position: number): LaneMove[] {
  const moves = timeline.steps[position - 1]?.moves ?? [];
  return moves.toSorted((a, b) => Number(b.lane === chosen) - Number(a.lane === chosen));
}
