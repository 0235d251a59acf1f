// C without directives, and where each part of it was written.
import { dirname } from "node:path";
import { type Diagnostic, InputError, quote } from "../../../cpds/diagnostics.js";
import { problem, refusal } from "../../../cpds/refusal.js";
import type { Host } from "../front-end.js";
import { Files, type Origin, withoutComments, withPlaces } from "./origins.js";
import type { DataModel } from "./types.js";

interface Options {
  readonly dataModel: DataModel;
  readonly defines: ReadonlyMap<string, number | string>;
  readonly includeDir: readonly string[];
}

const MOST_MESSAGES = 20;
const DIRECTIVE = /^[ \t\f\v]*#.*/gm;
const LINE_MARKER = /^\s*#\s*(?:line\s+)?(\d+)(?:\s+"((?:[^"\\]|\\.)*)")?(.*)/;
/** Spliced lines, and what the preprocessor knows without a directive. */
const NEEDS_EXPANSION = /\\\s*\n|\b(?:__(?:LINE|FILE|COUNTER|STDC\w*|CPDS|LP64|ILP32)__|_Pragma)\b|%:/;
/** Pragmas that change a layout or what a name means. */
const MEANINGFUL_PRAGMA = /^\s*#\s*pragma\s+(pack|weak|redefine_extname|scalar_storage_order|omp)\b/;
const MACRO_NAME = /^[A-Za-z_]\w*(\([\w\s,.]*\))?$/;

/** Throws InputError. */
export async function preprocess(file: string, written: string, options: Options, host: Host) {
  const text = written.replace(/\r\n?/g, "\n");
  const files = new Files(file, text, host);
  const bare = withoutComments(text);
  const directives = (bare.match(DIRECTIVE) ?? []).filter((line) => !LINE_MARKER.test(line));
  const isPlain = options.defines.size === 0 && !NEEDS_EXPANSION.test(text);
  const asWritten = () => {
    const blanked = bare.replace(DIRECTIVE, "");
    const origins = blanked.split("\n").map((_, index) => ({ file, line: index + 1 }));
    return { ...withPlaces(blanked, origins, files), warnings: [] };
  };
  if (isPlain && directives.length === 0) return asWritten();

  const result = await host.preprocess({
    text,
    flags: flagsFor(file, options),
    folder: dirname(file),
    includeFolders: options.includeDir,
  });
  if (result.kind === "stopped") throw refusal(file, "too-large", `preprocessing ${result.reason}`);
  if (result.kind === "missing") {
    // Our headers hold only macros, and one that is used all the same is refused as an unknown name.
    const needsNothingElse = isPlain && options.includeDir.length === 0;
    if (needsNothingElse && directives.every((line) => includesOurHeader(line, host))) return asWritten();
    const message = "the file needs a C preprocessor, but neither cpp nor cc was found";
    const hint = "install gcc or clang, or check a file that has been preprocessed";
    throw refusal(file, "no-preprocessor", message, hint);
  }
  const messages = diagnosticsOf(result.messages, files);
  if (!result.ok) {
    const errors = messages.filter(({ severity }) => severity === "error");
    const failure = `the C preprocessor failed: ${result.messages.trim().split("\n")[0] || "it gave no reason"}`;
    throw new InputError(errors.length > 0 ? errors : [problem(file, "preprocessor", failure)]);
  }
  const expanded = withoutMarkers(result.output, files);
  for (const name of options.defines.keys()) {
    if (files.mention(name.split("(")[0])) continue;
    const unused = problem(file, "unused-macro", `-D: the program never mentions ${quote(name)}`);
    messages.push({ ...unused, severity: "warning" });
  }
  return { ...expanded, warnings: messages };
}

function includesOurHeader(directive: string, host: Host): boolean {
  const [, name] = /^\s*#\s*include\s*<([\w/]+\.h)>\s*$/.exec(directive) ?? [];
  return name !== undefined && host.hasHeader(name);
}

function flagsFor(file: string, { dataModel, defines }: Options): string[] {
  const hint = "give a C name, and a value on one line";
  for (const [name, value] of defines)
    if (!MACRO_NAME.test(name) || /[\0\r\n]/.test(String(value)))
      throw refusal(file, "usage", `-D: cannot define ${quote(name)}`, hint);
  return [
    "-std=gnu11",
    "-nostdinc",
    "-undef",
    "-D__CPDS__=1",
    `-D__${dataModel.toUpperCase()}__=1`,
    ...[...defines].map(([name, value]) => `-D${name}=${value}`),
  ];
}

function diagnosticsOf(messages: string, files: Files): Diagnostic[] {
  const found = messages.matchAll(/^(\S.*?):(\d+):(?:(\d+):)? (?:fatal )?(error|warning): (.*)$/gm);
  const all = [...found].map(([, name, line, column = "1", severity, message]): Diagnostic => {
    const file = files.pathOf(name);
    const hint = /No such file|file not found/.test(message)
      ? "name its folder with -I; the system's headers are not read, and cpds has only the common ones"
      : undefined;
    return {
      ...problem(file, "preprocessor", message, hint),
      severity: severity === "error" ? "error" : "warning",
      line: Number(line),
      column: Number(column),
      sourceLine: files.lineOf(file, Number(line)) ?? "",
    };
  });
  return all.sort((a, b) => a.severity.localeCompare(b.severity)).slice(0, MOST_MESSAGES);
}

function withoutMarkers(output: string, files: Files) {
  const origins: Origin[] = [];
  let next: Origin = { file: files.main, line: 1 };
  const lines = output.split("\n").map((line) => {
    const origin = next;
    origins.push(origin);
    const [marker, number, name] = LINE_MARKER.exec(line) ?? [];
    const file = name === undefined ? origin.file : files.pathOf(name.replace(/\\(["\\])/g, "$1"));
    next = { file, line: marker ? Number(number) : origin.line + 1 };
    // Reading the file lets its macros count as mentioned.
    if (marker) files.lineOf(file, 1);
    const [, pragma] = MEANINGFUL_PRAGMA.exec(line) ?? [];
    if (pragma) {
      const refused = problem(file, "unsupported", `#pragma ${pragma} is not supported`);
      throw new InputError([{ ...refused, ...origin, column: 1, sourceLine: line }]);
    }
    return marker || /^\s*#\s*(pragma|ident)\b/.test(line) ? "" : line;
  });
  return withPlaces(lines.join("\n"), origins, files);
}
