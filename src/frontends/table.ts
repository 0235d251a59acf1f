// The input languages. A new front end adds one entry.

import { extname } from "node:path";
import type { Diagnostic } from "../../cpds/diagnostics.js";
import type { LockProgram } from "../../cpds/locks/program.js";
import type { Model } from "../../cpds/pushdown/model.js";
import { refusal } from "../../cpds/refusal.js";
import { isFolder } from "../api/files/folders.js";
import { systemHost } from "../api/files/host.js";
import type { Host } from "./host.js";
import type { Settings } from "./settings.js";
import type { LoadedShared } from "./shared.js";

export interface SourceFile {
  readonly file: string;
  readonly bytes: Uint8Array;
}

/** All that a worker needs to load a model, also a fresh worker after the file has changed. */
export interface ModelSource extends SourceFile {
  readonly format: Format;
  /** Only C's macros may be text. */
  readonly defines: Map<string, number | string>;
  readonly settings?: Settings;
  /** The files of a Java program. Then `file` only names it, and `bytes` is empty. */
  readonly members?: readonly SourceFile[];
  /** Java has other models for races than for atomicity. */
  readonly forRaces?: boolean;
}

export function filesOf(source: ModelSource): readonly SourceFile[] {
  return source.members ?? [source];
}

export interface LoadedModel {
  readonly model: Model;
  readonly warnings: readonly Diagnostic[];
  /** The names that -D can set. */
  readonly constants: readonly string[];
  /** The visible actions of a witness are the answer, as for grammars. */
  readonly asksForWord?: boolean;
}

/** A line of the user's own text. */
export interface SourceLine {
  readonly file: string;
  readonly line: number;
  readonly text: string;
}

/** A lock program that is checked by itself: an EML file, or the model of one shared Java object. */
export interface LockPart {
  /** Absent where the user wrote the program. */
  readonly object?: string;
  readonly file: string;
  /** What every violation must be read with. */
  readonly note?: string;
  /** Why a query that is safe here is unknown. */
  readonly mayHide?: string;
  /** Why a violation here is unknown. */
  readonly mayInvent?: string;
  program(): LockProgram;
  eml(): string;
  /** Where a line of the program comes from. Every line that a user sees passes through here. */
  origin(line: number): SourceLine & { readonly method?: string };
}

export interface LoadedLocks {
  readonly warnings: readonly Diagnostic[];
  readonly parts: readonly LockPart[];
}

export type Loaded = LoadedModel | LoadedLocks | LoadedShared;

/** What a language loads to, which decides the commands that take it. */
const KINDS = {
  model: { noun: "a model", format: "cpds", commands: ["check"] },
  shared: { noun: "a shared-memory program", format: "bp", commands: ["check"] },
  locks: { noun: "a lock program", format: "eml", commands: ["atomicity", "races"] },
} as const;

export type Kind = keyof typeof KINDS;

interface FrontEnd {
  readonly kind: Kind;
  readonly extensions: readonly string[];
  /** The flags that apply to it. */
  readonly settings?: readonly (keyof Settings)[];
  readonly open: () => Promise<{ load(source: ModelSource, host: Host): Loaded | Promise<Loaded> }>;
}

export type Format = "cpds" | "cfg" | "bp" | "pds" | "c" | "eml" | "java";

const FRONT_ENDS: Record<Format, FrontEnd> = {
  cpds: { kind: "model", extensions: [".cpds"], open: () => import("./cpds/index.js") },
  cfg: { kind: "model", extensions: [".cfg"], open: () => import("./cfg/index.js") },
  bp: {
    kind: "shared",
    extensions: [".bp"],
    settings: ["contextBound", "threads", "method", "label"],
    open: () => import("./bp/index.js"),
  },
  pds: {
    kind: "shared",
    extensions: [".pds"],
    settings: ["contextBound", "method", "init", "target"],
    open: () => import("./pds/index.js"),
  },
  c: {
    kind: "shared",
    extensions: [".c", ".i"],
    settings: ["contextBound", "dataModel", "includeDir"],
    open: () => import("./c/index.js"),
  },
  eml: { kind: "locks", extensions: [".eml"], open: () => import("./eml/index.js") },
  java: { kind: "locks", extensions: [".java"], settings: ["main"], open: () => import("./java/index.js") },
};

export const FORMATS = Object.keys(FRONT_ENDS) as Format[];

/** In lower case, with the dot. */
export const EXTENSIONS = FORMATS.flatMap((format) => FRONT_ENDS[format].extensions);

export function settingsTakenBy(format: Format): readonly (keyof Settings)[] {
  return FRONT_ENDS[format].settings ?? [];
}

export function kindOf(format: Format): Kind {
  return FRONT_ENDS[format].kind;
}

/**
 * The language of a file, for a command that takes these kinds. A name without an extension, such as
 * that of standard input or a pipe, means the first kind's own language, and a folder means Java. Throws InputError.
 */
export function formatOf(file: string, named: Format | undefined, kinds: readonly Kind[]): Format {
  if (!named && kinds.includes("locks") && isFolder(file)) return "java";
  const extension = extname(file).toLowerCase();
  const byExtension = FORMATS.find((name) => FRONT_ENDS[name].extensions.includes(extension));
  const format = named ?? (extension ? byExtension : KINDS[kinds[0]].format);
  if (!format) {
    const taken = FORMATS.filter((name) => kinds.includes(kindOf(name)));
    const hint = `name the language with --format ${taken.join("|")}`;
    throw refusal(file, "unknown-format", `cannot tell the language of a ${extension} file`, hint);
  }
  if (kinds.includes(kindOf(format))) return format;
  const { noun, commands } = KINDS[kindOf(format)];
  const message = `this command takes ${KINDS[kinds[0]].noun}, but a .${format} file is ${noun}`;
  throw refusal(file, "wrong-command", message, `use ${commands.map((name) => `cpds ${name}`).join(" or ")}`);
}

export async function loadModel(source: ModelSource): Promise<Loaded> {
  return (await FRONT_ENDS[source.format].open()).load(source, systemHost);
}
