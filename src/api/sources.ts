// From the names of files and folders to their bytes, with all that a worker needs to load them.

import { type Diagnostic, InputError, quote } from "../../cpds/diagnostics.js";
import type { Property } from "../../cpds/problem.js";
import { NO_FILE, refusal, warning } from "../../cpds/refusal.js";
import { PORTFOLIO } from "../../refinement/portfolio.js";
import type { Sources } from "../frontends/front-end.js";
import { FORMATS, type Format, FRONT_ENDS, settingsTakenBy } from "../frontends/table.js";
import { decodeText } from "./files/decode.js";
import { extensionOf, fileBeside, isFolder, listFiles, withoutAliases } from "./files/folders.js";
import { readInput, STANDARD_INPUT } from "./files/read.js";
import { type SettingOptions, type Settings, settingsOf } from "./options.js";
import { VIOLATIONS } from "./reasons.js";

export interface SourceFile {
  readonly file: string;
  readonly bytes: Uint8Array;
}

/** It is enough to load a model again, also in a fresh worker after the file has changed. */
export interface ModelSource extends SourceFile, Pick<Sources, "defines" | "property"> {
  readonly settings: Settings;
  readonly format: Format;
  /** The files of a linked program. Then `file` only names it, and `bytes` is empty. */
  readonly members?: readonly SourceFile[];
}

export function filesOf(source: ModelSource): readonly SourceFile[] {
  return source.members ?? [source];
}

/** What is loaded as one: a file, or all the files of a linked program. */
export interface Operand {
  readonly file: string;
  readonly members?: readonly string[];
  /** Why it cannot be loaded. A verdict on part of a linked program would not hold. */
  readonly problems?: readonly Diagnostic[];
  /** C in the folder of a Java program is mostly native code, which is no program by itself. */
  readonly mayBeStray?: true;
}

export interface ReadOptions extends SettingOptions {
  readonly format?: Format;
  /** As written; null for a name alone. */
  readonly define?: ReadonlyMap<string, string | null>;
}

const extensionsOf = (formats: readonly Format[]) => formats.flatMap((name) => FRONT_ENDS[name].extensions);

/** The language of a name without an extension, such as that of standard input. */
const DEFAULT_FORMATS = {
  reachability: "cpds",
  "data-race": "eml",
  deadlock: "cpds",
  atomicity: "eml",
} as const;

export function formatOf(file: string, named: Format | undefined, property: Property): Format | undefined {
  const extension = extensionOf(file);
  if (named || !extension) return named ?? DEFAULT_FORMATS[property];
  return FORMATS.find((name) => FRONT_ENDS[name].extensions.includes(extension));
}

type Listing = Pick<ReadOptions, "format" | "link">;

/** Whether all the files of that language in one command are one program. */
function isLinked(format: Format, { link }: Listing): boolean {
  return FRONT_ENDS[format].isLinked ?? (link === true && settingsTakenBy(format).includes("link"));
}

/** A folder stands for the files under it in these languages; by default, those in which some engine can answer the property. */
export function operandsOf(
  names: readonly string[],
  options: Listing,
  property: Property,
  formats = FORMATS.filter((format) => isDecidable(format, property)),
): Operand[] {
  const listed = listFiles(names, extensionsOf(options.format ? [options.format] : formats));
  const files = listed.files.map((one) => ({ ...one, format: formatOf(one.file, options.format, property) }));
  const withJava = new Set(files.flatMap(({ format, operand }) => (format === "java" ? operand : [])));
  const operands: Operand[] = [];
  const programs = new Set<Format>();
  for (const { file, operand, format } of files) {
    if (!format || !isLinked(format, options)) {
      operands.push({ file, ...(format === "c" && withJava.has(operand) && { mayBeStray: true }) });
    } else if (!programs.has(format)) {
      const members = withoutAliases(files.flatMap((one) => (one.format === format ? one.file : [])));
      operands.push({ file: operand, members, problems: programs.size === 0 ? listed.problems : [] });
      programs.add(format);
    }
  }
  return programs.size > 0
    ? operands
    : [...operands, ...listed.problems.map((one) => ({ file: one.file, problems: [one] }))];
}

/** Warns of the files under folders that have the property, and are left out for want of an engine. */
export function leftOut(names: readonly string[], property: Property): Diagnostic[] {
  const formats = FORMATS.filter(
    (one) => FRONT_ENDS[one].properties.includes(property) && !isDecidable(one, property),
  );
  if (formats.length === 0 || !names.some(isFolder)) return [];
  const files = listFiles(names, extensionsOf(formats)).files.filter(({ file }) => !names.includes(file));
  if (files.length === 0) return [];
  const count = files.length === 1 ? "1 file is" : `${files.length} files are`;
  const kinds = new Intl.ListFormat("en-GB").format(new Set(files.map(({ file }) => extensionOf(file))));
  const message = `${count} left out, since no engine can look for ${VIOLATIONS[property]} in ${kinds} files`;
  return [warning(NO_FILE, "left-out", message, "the exit status does not cover what is left out")];
}

export const namesIn = (operands: readonly Operand[]): string[] =>
  operands.flatMap(({ file, members }) => members ?? file);

/** The one operand of a command that takes a single model: a file, or the files and folders of a linked program. */
export function soleOperand(names: readonly string[], options: Listing): Operand | undefined {
  const [name] = names;
  if (names.length === 1 && !isFolder(name)) return { file: name };
  const operands = operandsOf(names, options, "atomicity", [options.link ? "c" : "java"]);
  if (names.length > 1) return operands.length === 1 ? operands[0] : undefined;
  if (operands[0].members ?? operands[0].problems) return operands[0];
  const message = "this is a directory, and the command takes one file";
  throw refusal(name, "unreadable", message, "name a file in it");
}

/** Without a property, it is the language's first. Throws InputError. */
export async function readSource(
  { file, members, problems = [] }: Operand,
  wanted: Property | undefined,
  options: ReadOptions,
  signal: AbortSignal,
): Promise<ModelSource> {
  const errors = [...problems];
  const files: SourceFile[] = [];
  for (const name of members ?? (errors.length > 0 ? [] : [file])) {
    try {
      files.push({ file: name, bytes: await readInput(name, signal) });
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      errors.push(...error.diagnostics);
    }
  }
  if (errors.length > 0) throw new InputError(errors);
  const source = sourceOf(file, files, wanted, options);
  const companions = Object.entries(FRONT_ENDS[source.format].companions ?? {});
  let { settings } = source;
  for (const [extension, name] of file === STANDARD_INPUT ? [] : companions) {
    const beside = settings[name] ? undefined : fileBeside(file, extension);
    if (beside)
      settings = { ...settings, [name]: { file: beside, text: decodeText(await readInput(beside, signal)) } };
  }
  return { ...source, settings };
}

/** Throws InputError. */
export function sourceOf(
  file: string,
  files: readonly SourceFile[],
  wanted: Property | undefined,
  options: ReadOptions,
): ModelSource {
  const format = formatOf(files[0].file, options.format, wanted ?? "reachability");
  if (!format) {
    const taken = FORMATS.filter((name) => !wanted || isDecidable(name, wanted));
    const hint = `name the language with --format ${taken.join("|")}`;
    const message = `cannot tell the language of ${extensionOf(file)} files`;
    throw refusal(file, "unknown-format", message, hint);
  }
  return {
    file,
    ...(isLinked(format, options) ? { bytes: new Uint8Array(), members: files } : { bytes: files[0].bytes }),
    format,
    property: wanted ?? FRONT_ENDS[format].properties[0],
    defines: definesFor(format, options),
    settings: settingsOf(options, format),
  };
}

/** For a file whose text is never read through its source. */
export function sourceWithoutBytes(file: string, format: Format, property?: Property): ModelSource {
  return sourceOf(file, [{ file, bytes: new Uint8Array() }], property, { format });
}

/** A macro keeps its spelling, since C reads 010 as 8. Throws InputError. */
function definesFor(format: Format, { define = new Map() }: ReadOptions): ModelSource["defines"] {
  const { hasMacros } = FRONT_ENDS[format];
  const read = (name: string, text: string | null) => {
    const isInteger = /^[+-]?\d+$/.test(text ?? "") && Number.isSafeInteger(Number(text));
    if (isInteger && (!hasMacros || String(Number(text)) === text)) return Number(text);
    if (hasMacros) return text ?? 1;
    const given = quote(text === null ? name : `${name}=${text}`);
    throw refusal(NO_FILE, "usage", `-D ${given} is invalid. Give a name and an integer, as in -D N=4.`);
  };
  return new Map([...define].map(([name, text]) => [name, read(name, text)]));
}

/** Whether some engine takes that property of the language's models. */
export function isDecidable(format: Format, property: Property): boolean {
  return property in PORTFOLIO[FRONT_ENDS[format].model];
}
