// For the commands that check what an earlier `check` saved against a model.

import { existsSync } from "node:fs";
import { basename, dirname, join, relative, resolve, sep } from "node:path";
import { NO_FILE, refusal, suggest } from "../../cpds/refusal.js";
import { isFolder } from "../api/files/folders.js";
import { STANDARD_INPUT } from "../api/files/read.js";
import { type Aim, settingsOf } from "../api/options.js";
import { type OpenInput, refuseUnknownNames } from "../api/outline.js";
import { placeOf } from "../api/results/result.js";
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

/** The files of a linked program, which may have moved since. `name` is one of them, or a folder that has them. */
export function filesAgain(
  name: string,
  { main, files }: { main: string; files: readonly string[] },
): string[] {
  if (isFolder(name)) {
    const isInside = (file: string) => existsSync(file) && relative(name, file).split(sep)[0] !== "..";
    return files.every(isInside) ? [...files] : [name];
  }
  const namesakes = [main, ...files].filter((file) => basename(file) === basename(name));
  const was = files.find((file) => resolve(file) === resolve(name)) ?? namesakes[0] ?? main;
  return files.map((file) => {
    const moved = file === was ? name : join(dirname(name), relative(dirname(was), file));
    return existsSync(moved) || file === was ? moved : file;
  });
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
  if (heading && "expected" in heading) return placeOf(heading);
  return { file: source.members ? savedFile : source.file, line: 1 };
}
