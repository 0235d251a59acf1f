// What the preprocessor hands to the parser.
import type { Place } from "../../../cpds/diagnostics.js";

export interface Token {
  /** A keyword is a name. A pragma is one token, whose text is what follows `#pragma`. */
  readonly kind: "name" | "number" | "string" | "character" | "punctuator" | "pragma";
  /** As it is written, with prefix and quotes. A digraph has its usual spelling. */
  readonly text: string;
  /** No other token of the program has it, not even one from the same use of a macro. It rises through each file. */
  readonly at: number;
}

/** The sizes and alignments in which the platforms that cpds models differ. */
export interface Target {
  readonly dataModel: "ilp32" | "lp64";
  readonly isCharSigned: boolean;
}

/** The files of one program, and those of cpds's C library, are all read through one of these. */
export interface Reader {
  readonly target: Target;
  /** One translation unit. Throws InputError. */
  read(file: string, text: string): Token[];
  /** The translation unit of cpds's C library that defines this function or variable, if one does. */
  readLibrary(symbol: string): Token[] | undefined;
  /** Where the user would look: for a token from a macro, that is where the macro is used. */
  place(at: number): Place;
  /** Whether that place lies in the library, or in a header of the system or of cpds. */
  isSystem(at: number): boolean;
}
