// The preprocessor as the rest of the front end sees it, and the choice of headers and predefined macros.
import { join, resolve } from "node:path";
import { getOrAdd } from "../../../../cpds/collections.js";
import { type Diagnostic, InputError, type Place, quote } from "../../../../cpds/diagnostics.js";
import { refusal, warning } from "../../../../cpds/refusal.js";
import type { Compiler, Host, ReadingSettings, Sources } from "../../front-end.js";
import type { Reader, Target, Token } from "../tokens.js";
import { type Folder, type HeaderName, Headers } from "./headers.js";
import { DIGRAPHS, type Lexeme } from "./lexer.js";
import { libraryFileOf } from "./library.js";
import { Macro } from "./macro.js";
import { Places } from "./places.js";
import { predefinedMacros } from "./predefined.js";
import { type SourceFile, sourceFile } from "./source-file.js";
import { type Environment, Unit } from "./unit.js";

type Settings = Pick<ReadingSettings, "dataModel" | "includeDir">;
type Defines = Sources["defines"];

const MACRO_NAME = /^[A-Za-z_]\w*(\([\w ,.]*\))?$/;
/** Spliced lines, and what a preprocessor replaces without a directive. */
const NEEDS_EXPANSION = /\\[ \t]*\n|\b(?:__(?:LINE|FILE|COUNTER|STDC\w*|CPDS|LP64|ILP32)__|_Pragma)\b|%:/;

/** Reads for the data model of the settings. `withReader` may choose another. */
export async function openReader(settings: Settings, defines: Defines, host: Host): Promise<Preprocessor> {
  const { dataModel = "ilp32", includeDir = [] } = settings;
  const compiler = dataModel === host.dataModel ? await host.compiler() : undefined;
  return new Preprocessor(dataModel, includeDir, defines, host, compiler);
}

/**
 * Calls `read`, which reads the whole program. If no data model was named, and the program asks for a header
 * that only the system has, it calls `read` again with a reader for the system's data model.
 */
export async function withReader<T>(
  settings: Settings,
  defines: Defines,
  host: Host,
  read: (reader: Preprocessor) => T | Promise<T>,
): Promise<{ reader: Preprocessor; result: T }> {
  const reader = await openReader(settings, defines, host);
  let outcome: { result: T } | InputError;
  try {
    outcome = { result: await read(reader) };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    outcome = error;
  }
  const header = await reader.headerOnlyOnSystem();
  if (header && settings.dataModel === undefined) {
    const native = await openReader({ ...settings, dataModel: host.dataModel }, defines, host);
    const message = `cpds has no ${header.name} of its own, so it uses the system's headers and the data model ${host.dataModel}`;
    const hint = `--data-model ${host.dataModel} makes this choice without a warning`;
    native.note(header.place, message, hint);
    return { reader: native, result: await read(native) };
  }
  if (outcome instanceof InputError) throw outcome;
  if (header) {
    const message = `${header.name} counts as missing: the system has it, but not for ${reader.target.dataModel}`;
    const hint = `--data-model ${host.dataModel} uses the system's headers`;
    reader.note(header.place, message, hint);
  }
  const wideLong = settings.dataModel === undefined ? reader.placeOfWideLong() : undefined;
  if (wideLong) {
    const message = "the file was preprocessed for a long of 64 bits, but is read with one of 32";
    reader.note(wideLong, message, "give --data-model lp64, or --data-model ilp32 if that is meant");
  }
  return { reader, ...outcome };
}

export class Preprocessor implements Reader {
  readonly target: Target;
  private readonly notes: Diagnostic[] = [];
  private readonly places: Places;
  /** The position of each token that has been handed out, by its `at`. */
  private readonly positions: number[] = [];
  private readonly mainFiles: SourceFile[] = [];
  private readonly libraryUnits = new Map<string, Token[]>();
  private readonly program: Environment;
  private library: Environment | undefined;

  constructor(
    dataModel: Target["dataModel"],
    includeDir: readonly string[],
    private readonly defines: Defines,
    private readonly host: Host,
    private readonly compiler: Compiler | undefined,
  ) {
    this.target = { dataModel, isCharSigned: !compiler?.macros.includes("#define __CHAR_UNSIGNED__ ") };
    this.places = new Places(host);
    const system = compiler?.includePath ?? [];
    const own = includeDir.map((path) => resolve(path)).filter((path) => !system.includes(path));
    const folders = [...own, ...system].map((path, index) => ({ path, isSystem: index >= own.length }));
    this.program = this.environment(compiler?.macros ?? predefinedMacros(this.target), folders, defines);
  }

  read(file: string, text: string): Token[] {
    const main = sourceFile(file, text, false, this.places);
    this.mainFiles.push(main);
    // A file that needs no preprocessing keeps its own line numbers, whatever its line markers say.
    const followsMarkers =
      this.defines.size > 0 ||
      main.parts.some(({ directive }) => directive && directive !== "line") ||
      NEEDS_EXPANSION.test(main.region.source.text);
    return this.tokensOf(main, this.program, followsMarkers);
  }

  /** Every name of one file gives the same array. */
  readLibrary(symbol: string): Token[] | undefined {
    const found = libraryFileOf(symbol, this.host);
    if (!found) return undefined;
    return getOrAdd(this.libraryUnits, found.file, () => {
      this.library ??= this.environment(predefinedMacros(this.target), [], new Map());
      return this.tokensOf(sourceFile(found.file, found.text, true, this.places), this.library, true);
    });
  }

  place(at: number): Place {
    const position = this.positions[at];
    if (position !== undefined) return this.places.place(position);
    return { file: this.mainFiles[0]?.region.file ?? "", line: 0, column: 0, sourceLine: "" };
  }

  isSystem(at: number): boolean {
    const position = this.positions[at];
    return position === undefined || this.places.regionAt(position).markerAt(position).isSystem;
  }

  /** About the files that have been read so far. */
  get warnings(): Diagnostic[] {
    const files = [...this.mainFiles, ...this.program.headers.read];
    const unused = [...this.defines.keys()].filter((name) => {
      const word = new RegExp(`\\b${name.split("(")[0]}\\b`);
      return !files.some(({ region }) => word.test(region.joined));
    });
    const { file } = this.place(-1);
    return [
      ...this.notes,
      ...this.places.reporter.finish(),
      ...unused.map((name) => warning(file, "unused-macro", `-D: the program never mentions ${quote(name)}`)),
    ];
  }

  /** The names that `-D` gave, and those that it could give: the words of the files passed to `read`. */
  get constants(): string[] {
    const words = this.mainFiles.flatMap(({ region }) => region.joined.match(/\b[A-Za-z_]\w*/g) ?? []);
    return [...new Set([...this.defines.keys(), ...words])];
  }

  /** Adds a warning about the choice of the data model. */
  note(place: Place, message: string, hint: string): void {
    this.notes.push({ ...warning(place.file, "data-model", message, hint), ...place });
  }

  /** Where a preprocessed file shows that it was made from the headers of a 64-bit system. */
  placeOfWideLong(): Place | undefined {
    for (const { region } of this.mainFiles) {
      const offset = region.joined.search(/^typedef signed long int __int64_t;/m);
      if (offset >= 0) return this.places.place(region.base + offset);
    }
    return undefined;
  }

  /** The first header that the program asked for in vain, and that the system's compiler would have found. */
  async headerOnlyOnSystem(): Promise<{ name: string; place: Place } | undefined> {
    const missing = [...this.program.headers.missing.values()];
    if (this.compiler || missing.length === 0) return undefined;
    const folders = (await this.host.compiler())?.includePath ?? [];
    const exists = ({ name }: HeaderName) =>
      folders.some((folder) => this.host.readText(join(folder, name)) !== undefined);
    const header = missing.find(exists);
    return header && { name: header.name, place: this.places.place(header.position) };
  }

  private environment(predefined: string, folders: readonly Folder[], defines: Defines): Environment {
    const macros = new Map<string, Macro>();
    const add = (file: string, text: string) => {
      for (const part of sourceFile(file, text, true, this.places).parts) {
        const macro = new Macro(part, this.places);
        macros.set(macro.name, macro);
      }
    };
    add(
      "<built-in>",
      `${predefined}\n#define __CPDS__ 1\n#define __${this.target.dataModel.toUpperCase()}__ 1`,
    );
    const systemNames = ["linux", "unix", "i386"].filter((name) => macros.delete(name));
    for (const [name, value] of defines) {
      if (!MACRO_NAME.test(name) || /[\0\r\n]/.test(String(value)))
        throw refusal(
          "",
          "usage",
          `-D: cannot define ${quote(name)}`,
          "give a C name, and a value on one line",
        );
      add("<command-line>", `#define ${name} ${value}`);
    }
    const standIns = { path: join(this.host.libraryFolder(), "include"), isSystem: true };
    const headers = new Headers([...folders, standIns], this.places, this.host);
    const { dataModel, isCharSigned } = this.target;
    const native = this.host.dataModel;
    let hint = "name its folder with -I";
    if (!this.compiler && native === dataModel) hint += ", or install a C compiler and the system's headers";
    else if (!this.compiler && native)
      hint += `; if there is a C compiler, --data-model ${native} uses the system's headers`;
    return { macros, systemNames, headers, isCharSigned, hintForMissing: hint };
  }

  private tokensOf(main: SourceFile, environment: Environment, followsMarkers: boolean): Token[] {
    const tokens: Token[] = [];
    const output = (each: Lexeme) => {
      const { kind, position } = each;
      if (kind === "stray") return this.refuseStray(each);
      tokens.push({ kind, text: usualSpelling(each), at: this.positions.push(position) - 1 });
    };
    new Unit(main, environment, this.places, followsMarkers, output).run();
    return tokens;
  }

  private refuseStray({ text, position }: Lexeme): never {
    const code = `U+${text.charCodeAt(0).toString(16).toUpperCase().padStart(4, "0")}`;
    const message = /^["']/.test(text)
      ? `the closing ${text[0]} is missing`
      : `the character ${/[!-~]/.test(text) ? quote(text) : code} has no meaning in C`;
    const hint = text > "\x7f" ? "type it again as a plain space, quote or hyphen" : undefined;
    return this.places.reporter.fail(position, "syntax", message, hint);
  }
}

function usualSpelling({ kind, text }: Lexeme): string {
  if (kind === "punctuator") return text.length > 1 ? (DIGRAPHS.get(text) ?? text) : text;
  if (kind !== "name" || !text.includes("\\")) return text;
  return text.replace(/\\u(.{4})|\\U00(0.{5})/g, (_, short, long) =>
    String.fromCodePoint(Number.parseInt(short ?? long, 16)),
  );
}
