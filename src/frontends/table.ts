// The table of input languages.

import type { ModelKind, Property } from "../../cpds/problem.js";
import type { Host, Loaded, ReadingSettings, Sources } from "./front-end.js";

/** The last five are options of the engines that only some languages take. */
type SettingName = keyof ReadingSettings | "contextBound" | "unwind" | "threads" | "method" | "coverage";

export interface FrontEnd {
  readonly extensions: readonly string[];
  readonly model: ModelKind;
  /** Those that mean something in the language. The portfolio says which of them can be decided. */
  readonly properties: readonly Property[];
  /** The options that apply to it. */
  readonly settings?: readonly SettingName[];
  /** By extension: the settings that a file beside it gives by default. */
  readonly companions?: Readonly<Record<string, "init" | "target">>;
  /** All its files in one command are one program. */
  readonly isLinked?: true;
  /** A define may be any text, and not only an integer. */
  readonly hasMacros?: true;
  /** Its code is loaded only when a file needs it. */
  open(): Promise<{ load(sources: Sources, host: Host): Loaded | Promise<Loaded> }>;
}

const TABLE = {
  cpds: {
    extensions: [".cpds"],
    model: "pushdown",
    properties: ["reachability", "deadlock"],
    settings: ["coverage"],
    open: () => import("./cpds/index.js"),
  },
  dve: {
    extensions: [".dve"],
    model: "pushdown",
    properties: ["reachability", "deadlock"],
    settings: ["coverage", "target"],
    open: () => import("./dve/index.js"),
  },
  cfg: {
    extensions: [".cfg"],
    model: "pushdown",
    properties: ["reachability"],
    open: () => import("./cfg/index.js"),
  },
  bp: {
    extensions: [".bp"],
    model: "boolean",
    properties: ["reachability", "data-race", "deadlock"],
    settings: ["contextBound", "threads", "method", "label"],
    open: () => import("./bp/index.js"),
  },
  pds: {
    extensions: [".pds"],
    model: "boolean",
    properties: ["reachability"],
    settings: ["contextBound", "method", "init", "target"],
    companions: { ".init": "init", ".spec": "target" },
    open: () => import("./pds/index.js"),
  },
  c: {
    extensions: [".c", ".i"],
    model: "program",
    properties: ["reachability", "data-race", "deadlock"],
    settings: ["contextBound", "unwind", "dataModel", "includeDir", "link", "check"],
    hasMacros: true,
    open: () => import("./c/index.js"),
  },
  eml: {
    extensions: [".eml"],
    model: "locks",
    properties: ["atomicity", "data-race", "deadlock"],
    open: () => import("./eml/index.js"),
  },
  java: {
    extensions: [".java"],
    model: "locks",
    properties: ["atomicity", "data-race", "deadlock", "reachability"],
    settings: ["main", "library", "class"],
    isLinked: true,
    open: () => import("./java/index.js"),
  },
} satisfies Record<string, FrontEnd>;

export type Format = keyof typeof TABLE;
export const FRONT_ENDS: Readonly<Record<Format, FrontEnd>> = TABLE;
export const FORMATS = Object.keys(TABLE) as Format[];

/** In lower case, with the dot. */
export const EXTENSIONS = FORMATS.flatMap((format) => FRONT_ENDS[format].extensions);

export function settingsTakenBy(format: Format): readonly SettingName[] {
  return FRONT_ENDS[format].settings ?? [];
}

export const SETTINGS = [...new Set(FORMATS.flatMap(settingsTakenBy))];
