// --explore, for every command that has witnesses.

import { openSync } from "node:fs";
import { ReadStream } from "node:tty";
import { NO_FILE, refusal } from "../../cpds/refusal.js";
import { STANDARD_INPUT } from "../api/files/read.js";
import type { SourceFile } from "../api/sources.js";
import { linesIn } from "../output/source-lines.js";
import type { Trace } from "../output/trace/trace.js";
import type { CommonFlags } from "./flags.js";
import type { Session } from "./session.js";

export interface ExploreFlags extends CommonFlags {
  readonly explore?: boolean;
}

/** Call it before the work, so that a missing terminal fails early. Gives nothing without --explore. Throws InputError. */
export function prepareExplorer(flags: ExploreFlags, inputs: readonly string[], session: Session) {
  if (!flags.explore) return undefined;
  const { output, signal } = session;
  if (flags.json)
    throw unusable("cannot be combined with --json", "save the result, then use cpds replay --explore");
  const keyboard = process.stdout.isTTY && process.env.TERM !== "dumb" && keyboardFor(inputs);
  if (!keyboard) throw unusable("needs a terminal", "--trace full prints the whole witness");

  // Call this once the plain result is printed.
  return async (traces: readonly Trace[], sources: readonly SourceFile[]): Promise<void> => {
    if (signal.aborted) return;
    if (traces.length === 0) return output.note("cpds: there is no witness to explore\n");
    const { loadWithInk } = await import("../output/terminal/live/screen.js");
    // The palette does the painting, so ink needs no colours.
    const { showExplorer } = await loadWithInk(() => import("../output/terminal/explorer/screen.js"), false);
    if (signal.aborted) return;
    const content = { traces, linesOf: linesIn(sources), palette: output.palette };
    if ((await showExplorer(content, keyboard, process.stdout)) === "interrupted") session.interrupt();
  };
}

function unusable(why: string, hint: string): Error {
  return refusal(NO_FILE, "usage", `--explore ${why}`, hint);
}

/** Where standard input brings a file, the keys come from the terminal itself, as in a pager. */
function keyboardFor(inputs: readonly string[]): NodeJS.ReadStream | undefined {
  if (!inputs.includes(STANDARD_INPUT)) return process.stdin.isTTY ? process.stdin : undefined;
  try {
    return new ReadStream(openSync("/dev/tty", "r"));
  } catch {
    return undefined;
  }
}
