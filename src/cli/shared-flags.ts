// The flags of shared-memory programs.
import { existsSync } from "node:fs";
import { extname } from "node:path";
import { InvalidArgumentError, Option } from "commander";
import { InputError } from "../../cpds/diagnostics.js";
import { NO_FILE, refusal } from "../../cpds/refusal.js";
import type { SearchOptions } from "../../refinement/options.js";
import { decodeText } from "../api/files/decode.js";
import { readInput, STANDARD_INPUT } from "../api/files/read.js";
import {
  contradictionIn,
  DATA_MODELS,
  type Settings,
  type SharedFlags,
  settingsOf,
} from "../frontends/settings.js";
import { FORMATS, type Format, formatOf, settingsTakenBy } from "../frontends/table.js";
import { type CommonFlags, positiveInteger } from "./flags.js";

const METHODS: readonly NonNullable<Settings["method"]>[] = [
  "sequential",
  "context-bounded",
  "counters",
  "cpds",
  "thread-modular",
  "coverability",
];
const FLAG_NAMES: Record<keyof Settings, string> = {
  contextBound: "--context-bound",
  threads: "--threads",
  method: "--method",
  label: "--label",
  init: "--init",
  target: "--target",
  main: "--main",
  dataModel: "--data-model",
  includeDir: "-I",
};
const COMPANIONS = [
  ["init", ".init"],
  ["target", ".spec"],
] as const;

export function aimOptions(): Option[] {
  return [
    new Option("--label <L>", ".bp: reach this label instead of failing an assertion"),
    new Option("--init <STATE>", ".pds: the initial state (default: the .init file beside it)"),
    new Option("--target <STATE>", ".pds: the target (default: the .spec file beside it)"),
    new Option("--data-model <NAME>", ".c: the widths of long and pointers (default: ilp32)").choices(
      DATA_MODELS,
    ),
    new Option("-I, --include-dir <DIR>", ".c: look for headers here too (repeatable)").argParser(
      (folder, folders: string[] = []) => [...folders, folder],
    ),
  ];
}

export function threadsOption(): Option {
  return new Option("--threads <N>", ".bp: let at most N threads run, main included").argParser(
    positiveInteger,
  );
}

export function sharedOptions(): Option[] {
  return [
    new Option("--context-bound <K>", ".bp, .pds, .c: allow at most K context switches").argParser(
      wholeNumber,
    ),
    threadsOption(),
    new Option("--method <NAME>", ".bp, .pds: use this method alone").choices(METHODS),
    ...aimOptions(),
  ];
}

function wholeNumber(text: string): number {
  if (/^\d+$/.test(text) && Number.isSafeInteger(Number(text))) return Number(text);
  throw new InvalidArgumentError("Give a whole number, 0 or more.");
}

/** The flags that apply to the file, and what the files beside it add. Throws InputError. */
export async function readSettings(
  file: string,
  format: Format,
  flags: SharedFlags,
  signal: AbortSignal,
): Promise<Settings> {
  const taken = settingsTakenBy(format);
  let settings = settingsOf(flags, taken);
  for (const [name, extension] of COMPANIONS) {
    if (!taken.includes(name) || settings[name] || file === STANDARD_INPUT) continue;
    const beside = file.slice(0, file.length - extname(file).length) + extension;
    if (existsSync(beside))
      settings = { ...settings, [name]: { file: beside, text: decodeText(await readInput(beside, signal)) } };
  }
  return settings;
}

/** Throws InputError for a flag that none of the files takes. */
export function refuseIdleFlags(files: readonly string[], flags: CommonFlags): void {
  const takenBy = (file: string) => {
    try {
      return settingsTakenBy(formatOf(file, flags.format, ["model", "shared", "locks"]));
    } catch (error) {
      if (error instanceof InputError) return [];
      throw error;
    }
  };
  for (const name of Object.keys(FLAG_NAMES) as (keyof Settings)[]) {
    if (flags[name] === undefined || files.some((file) => takenBy(file).includes(name))) continue;
    const takers = FORMATS.filter((format) => settingsTakenBy(format).includes(name)).map(
      (format) => `.${format}`,
    );
    throw refusal(
      NO_FILE,
      "usage",
      `${FLAG_NAMES[name]} applies to ${new Intl.ListFormat("en-GB").format(takers)} files only`,
      "leave it out",
    );
  }
}

/** Throws InputError. */
export function refuseContradictions(flags: SharedFlags & SearchOptions): void {
  const clash = contradictionIn(flags);
  if (!clash) return;
  const [one, other] = clash.map(
    (name) => `${name === "contextBound" ? FLAG_NAMES[name] : `--${name}`} ${flags[name]}`,
  );
  throw refusal(NO_FILE, "usage", `${one} cannot be combined with ${other}`, "leave one of them out");
}
