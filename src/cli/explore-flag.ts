import { Option } from "commander";
import type { Explore } from "./explore.js";
import type { CommonFlags } from "./flags.js";
import type { Session } from "./session.js";

export interface ExploreFlags extends CommonFlags {
  readonly explore?: boolean;
}

export function exploreOption(): Option {
  return new Option("--explore", "step through the witnesses, full screen");
}

/** Call it before the work, so that a missing terminal fails early. Throws InputError. */
export async function prepareExplorer(
  flags: ExploreFlags,
  inputs: readonly string[],
  session: Session,
): Promise<Explore | undefined> {
  if (!flags.explore) return undefined;
  return (await import("./explore.js")).openExplorer(flags, inputs, session);
}
