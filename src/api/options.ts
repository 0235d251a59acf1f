// The options that the commands and the library share.

import { type OtherUnit, PATTERN_NOTATION } from "../../cpds/locks/patterns.js";
import { CHECK_KINDS } from "../../cpds/program/program.js";
import type { Options, ThreadOptions } from "../../refinement/options.js";
import { ABSTRACTIONS, ATOMICITY_ENGINES, METHODS, POLICIES } from "../../refinement/options.js";
import { DATA_MODELS, type ReadingSettings } from "../frontends/front-end.js";
import { FORMATS, type Format, SETTINGS, settingsTakenBy } from "../frontends/table.js";
import type { LimitOptions } from "./limits.js";

export interface AskOptions extends Options {
  /** For atomicity. Default "same". */
  readonly otherUnit?: OtherUnit;
}

/** The front end's own, and the engines' options where the table of languages says that they apply. */
export type Settings = ReadingSettings & ThreadOptions & { readonly coverage?: boolean };

/** The settings that make the question, as the user gives them. Results and certificates record them. */
export type Aim = Pick<Settings, "label" | "dataModel" | "includeDir" | "check"> & {
  readonly init?: string;
  readonly target?: string;
};

export type SettingOptions = Omit<Settings, keyof Aim> & Aim;

export function aimOf({ label, init, target, dataModel, includeDir, check }: Settings): Aim {
  return {
    ...(label !== undefined && { label }),
    ...(init && { init: init.text.trim() }),
    ...(target && { target: target.text.trim() }),
    ...(dataModel && { dataModel }),
    ...(includeDir && { includeDir }),
    ...(check && { check }),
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

/** What a model can be converted to. */
export const LANGUAGES = ["cpds", "dot", "eml", "promela", "bp"] as const;
export const GREATEST_STACK_BOUND = 10_000;

export function demand(holds: boolean, message: string): void {
  if (!holds) throw new RangeError(message);
}

export const CHECK_CHOICES = [...CHECK_KINDS, "all"] as const;

const CHOICES = {
  policy: POLICIES,
  abstraction: ABSTRACTIONS,
  method: METHODS,
  engine: ATOMICITY_ENGINES,
  otherUnit: ["same", "any"],
  dataModel: DATA_MODELS,
  format: FORMATS,
};
const LEAST_COUNTS = { maxBound: 1, contextBound: 0, unwind: 0, threads: 1, stackBound: 1 };

type Given = AskOptions &
  LimitOptions &
  Aim & { readonly format?: Format; readonly patterns?: readonly number[]; readonly stackBound?: number };

/** Callers in JavaScript have no type checker to catch these mistakes. */
export function validate(options: Given): void {
  const { timeout = 0, maxMemory = 1, patterns = [], check = CHECK_KINDS } = options;
  for (const [name, choices] of Object.entries<readonly unknown[]>(CHOICES)) {
    const value = options[name as keyof typeof CHOICES];
    demand(value === undefined || choices.includes(value), `${name} must be one of ${choices.join(", ")}`);
  }
  for (const [name, least] of Object.entries(LEAST_COUNTS)) {
    const { [name as keyof typeof LEAST_COUNTS]: value = least } = options;
    const isWhole = Number.isInteger(value) || (name === "maxBound" && value === Infinity);
    demand(isWhole && value >= least, `${name} must be a whole number from ${least}`);
  }
  demand(timeout >= 0, "timeout must not be negative");
  demand(maxMemory > 0, "maxMemory must be positive");
  const isPattern = (pattern: number) => pattern - 1 in PATTERN_NOTATION;
  demand(patterns.every(isPattern), "patterns must be from 1 to 14");
  const areKinds =
    Array.isArray(check) && check.length > 0 && check.every((kind) => CHECK_CHOICES.includes(kind));
  demand(areKinds, `check must list some of ${CHECK_CHOICES.join(", ")}`);
  const clash = contradictionIn(options);
  demand(!clash, `${clash?.join(" and ")} contradict each other`);
}

export function validateSettings(options: SettingOptions, format: Format): void {
  const idle = SETTINGS.find(
    (name) => options[name] !== undefined && !settingsTakenBy(format).includes(name),
  );
  demand(idle === undefined, `${idle} does not apply to ${format}`);
  const { main, library, class: classes } = options;
  const areNames =
    Array.isArray(classes) && classes.length > 0 && classes.every((name) => typeof name === "string");
  demand(classes === undefined || areNames, "class must list the names of some classes");
  demand(
    main === undefined || !(library || classes),
    `main and ${library ? "library" : "class"} contradict each other`,
  );
}

/** Two options of which a search could honour only one. */
export function contradictionIn(options: Options): [keyof Options, keyof Options] | undefined {
  const { contextBound, threads, method } = options;
  const ofCpds = (["policy", "abstraction"] as const).find((name) => (options[name] ?? "auto") !== "auto");
  if (contextBound !== undefined && ofCpds) return ["contextBound", ofCpds];
  if (contextBound !== undefined && method && method !== "context-bounded") return ["contextBound", "method"];
  if (method && method !== "cpds" && ofCpds) return ["method", ofCpds];
  if (threads !== undefined && (method === "thread-modular" || method === "coverability"))
    return ["threads", "method"];
  return undefined;
}
