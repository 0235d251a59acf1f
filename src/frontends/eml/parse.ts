import type { Diagnostic } from "../../../cpds/diagnostics.js";
import { buildLockProgram } from "../../../cpds/locks/build.js";
import type { LockProgram } from "../../../cpds/locks/program.js";
import { parseSource } from "../../../cpds/syntax-errors.js";
import { normalSource } from "../line-ends.js";
import { parseFile } from "./grammar.generated.js";

const KEYWORDS =
  "read write lock trylock unlock alloc start join signal await unitbegin unitend unit return synchronized process while".split(
    " ",
  );

/** Reads a program in EML. Throws an InputError. */
export function parseEml(text: string, file = "<input>"): { program: LockProgram; warnings: Diagnostic[] } {
  const source = normalSource(text, file);
  return buildLockProgram(parseSource(source, parseFile, KEYWORDS), source);
}
