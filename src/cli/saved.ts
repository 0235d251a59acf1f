// For the commands that check what an earlier `check` saved against a model.

import { basename, resolve } from "node:path";
import { NO_FILE, refusal, suggest } from "../../cpds/refusal.js";
import { STANDARD_INPUT } from "../api/files/read.js";
import { type Aim, settingsOf } from "../api/options.js";
import { type OpenInput, refuseUnknownNames } from "../api/outline.js";
import type { StoredQuery } from "../api/results/stored-result.js";
import type { ModelSource } from "../api/sources.js";
import type { CommonFlags } from "./flags.js";
import { openSource } from "./load.js";
import type { Session } from "./session.js";

/** Opens the model under the constants and aim that were recorded; the command line wins. */
export function opener(source: ModelSource, flags: CommonFlags, session: Session, listsQueries: boolean) {
  const opened = new Map<string, OpenInput>();
  return async (entry: object = {}): Promise<OpenInput> => {
    const recorded: Pick<StoredQuery, "defines" | keyof Aim> = entry;
    const defines = new Map([...(recorded.defines ?? []), ...source.defines]);
    const settings = {
      ...source.settings,
      ...settingsOf(recorded, source.format),
      ...settingsOf(flags, source.format),
    };
    const key = JSON.stringify([[...defines], settings]);
    const model =
      opened.get(key) ?? (await openSource({ ...source, defines, settings }, session, listsQueries));
    opened.set(key, model);
    refuseUnknownNames([model], listsQueries ? flags : { define: flags.define });
    return model;
  };
}

export function refuseTwiceStandardInput(file: string, savedFile: string, noun: string): void {
  if (file === STANDARD_INPUT && savedFile === STANDARD_INPUT)
    throw refusal(NO_FILE, "usage", `standard input cannot be both the model and the ${noun}`);
}

/** The saved file may cover a batch, and the model may have been moved or renamed since. */
export function entriesFor<Entry extends { readonly file?: string }>(
  file: string,
  savedFile: string,
  stored: Entry[],
  noun: string,
): Entry[] {
  const files = [...new Set(stored.map((entry) => entry.file ?? file))];
  if (files.length <= 1) return stored;
  for (const identify of [resolve, basename]) {
    const same = files.filter((other) => identify(other) === identify(file));
    if (same.length === 1) return stored.filter((entry) => (entry.file ?? file) === same[0]);
  }
  const message = `the ${noun} covers several files, and ${file} is not one of them`;
  throw refusal(savedFile, "other-files", message, suggest(file, files));
}

/** Where the model now has a saved query. Of a program of many files, `savedFile` is the one that the result named. */
export function queryLocation({ source, queries }: OpenInput, name: string, savedFile = source.file) {
  const heading = queries.find((query) => query.heading.name === name)?.heading;
  return {
    file: source.members ? savedFile : source.file,
    line: heading && "line" in heading ? heading.line : 1,
  };
}
