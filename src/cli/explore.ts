// --explore, for every command that has witnesses.
import { openSync } from "node:fs";
import { ReadStream } from "node:tty";
import { NO_FILE, refusal } from "../../cpds/refusal.js";
import { decodeText } from "../api/files/decode.js";
import { STANDARD_INPUT } from "../api/files/read.js";
import { filesOf, type ModelSource, type SourceFile } from "../frontends/table.js";
import type { SourceLines } from "../output/terminal/explorer/source-pane.js";
import { loadWithInk } from "../output/terminal/live/load-ink.js";
import type { Trace } from "../output/trace/trace.js";
import * as adapters from "../output/trace/witness.js";
import type { CommonFlags } from "./flags.js";
import type { Session } from "./session.js";

/** Call it once the plain result is printed. */
export type Explore = (
  opened: readonly { readonly source: ModelSource | SourceFile }[],
  tracesBy: (adapt: typeof adapters) => readonly Trace[],
) => Promise<void>;

/** Throws InputError if the explorer could not be shown. */
export function openExplorer(flags: CommonFlags, inputs: readonly string[], session: Session): Explore {
  const { output, signal } = session;
  if (flags.json)
    throw unusable("cannot be combined with --json", "save the result, then use cpds replay --explore");
  const keyboard = process.stdout.isTTY && process.env.TERM !== "dumb" && keyboardFor(inputs);
  if (!keyboard) throw unusable("needs a terminal", "--trace full prints the whole witness");

  return async (opened, tracesBy) => {
    if (signal.aborted) return;
    const traces = tracesBy(adapters);
    if (traces.length === 0) {
      output.note("cpds: there is no witness to explore\n");
      return;
    }
    // The palette does the painting, so ink needs no colours.
    const { showExplorer } = await loadWithInk(() => import("../output/terminal/explorer/screen.js"), false);
    if (signal.aborted) return;
    const content = {
      traces,
      linesOf: linesIn(opened.flatMap(({ source }) => ("format" in source ? filesOf(source) : source))),
      palette: output.palette,
    };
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

/** The text that was checked, even if the file has changed since. */
function linesIn(sources: readonly SourceFile[]): SourceLines {
  const decoded = new Map<string, readonly string[] | undefined>();
  return (file) => {
    if (!decoded.has(file)) {
      const source = sources.find((one) => one.file === file);
      decoded.set(
        file,
        source &&
          decodeText(source.bytes)
            .trimEnd()
            .split(/\r\n?|\n/),
      );
    }
    return decoded.get(file);
  };
}
