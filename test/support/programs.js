// C text as a program of threads over memory.
import { systemHost } from "../../src/api/files/host.js";
import { openReader } from "../../src/frontends/c/preprocessor/reader.js";
import { readProgram } from "../../src/frontends/c/program.js";

/** `source` is the text of test.c, or the texts of several files by their names. Throws InputError. */
export async function loadC(
  source,
  { dataModel = "ilp32", includeDir, defines = {}, host = systemHost } = {},
) {
  const texts = typeof source === "string" ? { "test.c": source } : source;
  const reader = await openReader({ dataModel, includeDir }, new Map(Object.entries(defines)), host);
  return readProgram(
    Object.entries(texts).map(([file, text]) => ({ file, text })),
    reader,
  );
}

export const programOf = async (source, options) => (await loadC(source, options)).program;
