// C files become one program of threads over memory.
import { type Diagnostic, Reporter } from "../../../cpds/diagnostics.js";
import type { Program } from "../../../cpds/program/program.js";
import type { NamedText } from "../front-end.js";
import { Linker } from "./lowering/linker.js";
import { Symbols } from "./lowering/symbols.js";
import type { Reader } from "./tokens.js";

/** Links the files with each other and with the library. Throws InputError. */
export function readProgram(
  files: readonly NamedText[],
  reader: Reader,
): { program: Program; warnings: Diagnostic[] } {
  const reporter = new Reporter(reader);
  const symbols = new Symbols(reader, reporter);
  for (const { file, text } of files) symbols.addUnit(reader.read(file, text));
  return { program: new Linker(symbols, reader).link(), warnings: reporter.finish() };
}
