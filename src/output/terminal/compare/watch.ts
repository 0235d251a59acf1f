// Feeds the live view of a comparison. Its components load only if the work lasts.
import type { Round } from "../../../../refinement/events.js";
import type { Entry } from "../../../cli/compare/entry.js";
import type { Contest, TurnObserver } from "../../../cli/compare/turns.js";
import { openScreen, type ScreenHost } from "../live/screen.js";

/** How far a running sample has come. */
export interface Lap {
  readonly startedAt: number;
  rounds: number;
  last?: Round;
  states: number;
  nodes: number;
}

export interface Race {
  readonly contests: readonly Contest[];
  readonly startedAt: number;
  readonly laps: Map<Entry, Lap>;
}

const now = () => performance.now() / 1000;

/** Gives undefined where nothing may be drawn. */
export function watchRace(
  host: ScreenHost,
  contests: readonly Contest[],
): (TurnObserver & { close(): void }) | undefined {
  const race: Race = { contests, startedAt: now(), laps: new Map() };
  const screen = openScreen(host, async () => {
    const { drawRace } = await import("./columns.js");
    return (viewport) => drawRace(race, now(), viewport);
  });
  if (!screen) return undefined;
  return {
    started: (entry) => race.laps.set(entry, { startedAt: now(), rounds: 0, states: 0, nodes: 0 }),
    progress(entry, event) {
      const lap = race.laps.get(entry) as Lap;
      if (event.type === "round") Object.assign(lap, { rounds: lap.rounds + 1, last: event.round });
      if (event.type === "status") Object.assign(lap, { states: event.states, nodes: event.nodes });
    },
    ended: (entry) => race.laps.delete(entry),
    close: () => screen.close(),
  };
}
