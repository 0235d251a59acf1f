// What a front end is handed, and what it gives back. It only reads: text in, a model out.

import type { Dialect } from "../../cpds/boolean/narration.js";
import type { BooleanProgram } from "../../cpds/boolean/program.js";
import { type Diagnostic, splitLines } from "../../cpds/diagnostics.js";
import type { LockProgram } from "../../cpds/locks/program.js";
import type { Precision, Property } from "../../cpds/problem.js";
import type { CheckKind, Program } from "../../cpds/program/program.js";
import type { Model } from "../../cpds/pushdown/model.js";
import type { Reason } from "../../cpds/reason.js";

export const DATA_MODELS = ["ilp32", "lp64"] as const;

/** A text with the name that diagnostics give it: a file's, or a flag's. */
export interface NamedText {
  readonly file: string;
  readonly text: string;
}

/** What options say about how a program is read. */
export interface ReadingSettings {
  readonly label?: string;
  readonly init?: NamedText;
  readonly target?: NamedText;
  /** The class that starts a Java program. */
  readonly main?: string;
  /** No Java `main` is used: clients call the shared classes from many threads. */
  readonly library?: boolean;
  /** Only these Java classes are called so, whether or not they look shared. */
  readonly class?: readonly string[];
  readonly dataModel?: (typeof DATA_MODELS)[number];
  readonly includeDir?: readonly string[];
  /** The C files are one program. */
  readonly link?: boolean;
  /** What to check in C. By default its assertions, or if it has none, memory, division, shifts and threads. */
  readonly check?: readonly (CheckKind | "all")[];
}

/** Told what a long load is doing, such as "reading files", and how far it has got. */
export type LoadProgress = (phase: string, done: number, total?: number) => void;

export interface Sources extends NamedText {
  /** For a language whose files form one program. Then `file` only names it, and `text` is empty. */
  readonly members?: readonly NamedText[];
  /** Only C's macros may be text. */
  readonly defines: ReadonlyMap<string, number | string>;
  readonly settings: ReadingSettings;
  /** What will be asked. A model may leave out what cannot matter to that. */
  readonly property: Property;
  readonly onProgress?: LoadProgress;
}

/** What the system's C compiler says of itself. */
export interface Compiler {
  /** The predefined macros, as `#define` lines. */
  readonly macros: string;
  readonly includePath: readonly string[];
}

/** What a front end may ask of the machine. It touches no file and starts no process itself. */
export interface Host {
  /** The text of a file that a source includes. Undefined if it cannot be read, or is too large to quote. */
  readText(file: string): string | undefined;
  /** The names in a folder, sorted. */
  filesIn(folder: string): string[];
  /** Without symbolic links. */
  realPath(file: string): string;
  /** Holds the `include` and `src` of cpds's C library. */
  libraryFolder(): string;
  /** The machine's own, if it is one whose headers cpds can use. */
  readonly dataModel: (typeof DATA_MODELS)[number] | undefined;
  /** A compiler for that data model. */
  compiler(): Promise<Compiler | undefined>;
}

/** A line of the user's own text. */
export interface SourceLine {
  readonly file: string;
  readonly line: number;
  readonly text: string;
}

export interface PushdownModel {
  readonly kind: "pushdown";
  readonly model: Model;
  /** The visible actions of a witness are the answer, as for grammars. */
  readonly asksForWord?: boolean;
  readonly textOf?: (line: number) => string;
  /** By process and rule: where it is written. The rules that one stands for share a place. */
  readonly rulePlaces?: readonly (readonly number[])[];
}

export interface BooleanModel {
  readonly kind: "boolean";
  readonly program: BooleanProgram;
  readonly dialect: Dialect;
}

export interface ProgramModel {
  readonly kind: "program";
  readonly program: Program;
  /** The position of main. */
  readonly main: number;
  /** Of linked files, the one with main. */
  readonly file: string;
  readonly dataModel: (typeof DATA_MODELS)[number];
}

/** An EML file, or the model of one shared Java object. */
export interface LockModel {
  readonly kind: "locks";
  /** Absent where the user wrote the program. */
  readonly object?: string;
  readonly file: string;
  /** What every violation must be read with. */
  readonly note?: string;
  readonly precision?: Precision;
  /** By line of the program: why a run that takes a step there may be no run of the source, and so refutes nothing. */
  readonly doubts?: ReadonlyMap<number, Reason>;
  /** By process: another that can do all that it can, as the first of two alike threads can. */
  readonly originals?: ReadonlyMap<string, string>;
  /** The processes that stand for code which is not modelled. */
  readonly unseen?: ReadonlySet<string>;
  program(): LockProgram;
  eml(): string;
  /** Where a line of the program comes from. Every line that a user sees passes through here. */
  origin(line: number): SourceLine & { readonly method?: string };
}

/** The processes that stand for the clients of a library. They can be exchanged for each other. */
export const CLIENTS = ["client#1", "client#2"] as const;

export interface ListedClass {
  readonly class: string;
  readonly file: string;
  readonly line: number;
  /** Why it is checked, or why not. */
  readonly reason: string;
}

/** What the verdicts on a Java program are about. */
export interface Coverage {
  /** The class whose `main` starts the program. null for a library. */
  readonly main: string | null;
  readonly checked: readonly ListedClass[];
  readonly unchecked: readonly ListedClass[];
}

export interface Loaded {
  readonly coverage?: Coverage;
  /** Each is checked by itself. */
  readonly models: readonly (PushdownModel | BooleanModel | ProgramModel | LockModel)[];
  readonly warnings: readonly Diagnostic[];
  /** The names that `defines` can set. */
  readonly constants?: readonly string[];
  /** About how many rules it keeps in memory. */
  readonly size: number;
  /** Present if the models leave out what other properties need. */
  readonly onlyFor?: Property;
  /** Present if the input is bad unless it has a query. */
  readonly needsQuery?: { readonly message: string; readonly hint: string };
}

const LONGEST_TEXT = 200;

export function shortLine(line: string): string {
  return line.trim().slice(0, LONGEST_TEXT).replace(/\s+/g, " ");
}

export function lineReader(text: string): Dialect["textOf"] {
  let lines: string[] | undefined;
  return (line) => {
    lines ??= splitLines(text);
    return shortLine(lines[line - 1] ?? "");
  };
}
