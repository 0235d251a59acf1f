// What options, and the files beside it, say about a program.

import type { ThreadOptions } from "../../refinement/options.js";
import type { ReadingSettings } from "../frontends/front-end.js";
import type { Format } from "../frontends/table.js";
import { settingsTakenBy } from "../frontends/table.js";

/** The front end's own, and the engines' options where the table of languages says that they apply. */
export type Settings = ReadingSettings & ThreadOptions;

/** The settings that make the question, as the user gives them. Results and certificates record them. */
export type Aim = Pick<Settings, "label" | "dataModel" | "includeDir"> & {
  readonly init?: string;
  readonly target?: string;
};

export type SettingOptions = Omit<Settings, keyof Aim> & Aim;

export function aimOf({ label, init, target, dataModel, includeDir }: Settings): Aim {
  return {
    ...(label !== undefined && { label }),
    ...(init && { init: init.text.trim() }),
    ...(target && { target: target.text.trim() }),
    ...(dataModel && { dataModel }),
    ...(includeDir && { includeDir }),
  };
}

/** Those of the options that are given and apply to the language. */
export function settingsOf({ init, target, ...rest }: SettingOptions, format: Format): Settings {
  const all: Settings = {
    ...rest,
    init: init === undefined ? undefined : { file: "--init", text: init },
    target: target === undefined ? undefined : { file: "--target", text: target },
  };
  const taken = settingsTakenBy(format).filter((name) => all[name] !== undefined);
  return Object.fromEntries(taken.map((name) => [name, all[name]]));
}
