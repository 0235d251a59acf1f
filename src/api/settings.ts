// What flags, and the files beside it, say about a program.
import type { ThreadOptions } from "../../refinement/options.js";
import type { NamedText } from "./pds/parse.js";

export const SETTINGS = [
  "contextBound",
  "threads",
  "method",
  "label",
  "init",
  "target",
  "main",
  "dataModel",
  "includeDir",
] as const;
export const DATA_MODELS = ["ilp32", "lp64"] as const;

interface CSettings {
  readonly dataModel?: (typeof DATA_MODELS)[number];
  readonly includeDir?: readonly string[];
}

/** The first three are for the engines; the table of languages says where they apply. */
export interface Settings extends ThreadOptions, CSettings {
  readonly label?: string;
  readonly init?: NamedText;
  readonly target?: NamedText;
  /** The class that starts a Java program. */
  readonly main?: string;
}

/** The settings that make the question. Results and certificates record them. */
export interface Aim extends CSettings {
  readonly label?: string;
  readonly init?: string;
  readonly target?: string;
}

export type SettingOptions = Omit<Settings, keyof Aim> & Aim;

export function aimOf({ label, init, target, dataModel, includeDir }: Settings = {}): Aim {
  return {
    ...(label !== undefined && { label }),
    ...(init && { init: init.text.trim() }),
    ...(target && { target: target.text.trim() }),
    ...(dataModel && { dataModel }),
    ...(includeDir && { includeDir }),
  };
}

/** Leaves out what is not given. */
export function settingsOf(
  { init, target, ...rest }: SettingOptions,
  taken: readonly (keyof Settings)[],
): Settings {
  const all: Settings = {
    ...rest,
    init: init === undefined ? undefined : { file: "--init", text: init },
    target: target === undefined ? undefined : { file: "--target", text: target },
  };
  return Object.fromEntries(taken.flatMap((name) => (all[name] === undefined ? [] : [[name, all[name]]])));
}
