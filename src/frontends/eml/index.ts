import { splitLines } from "../../../cpds/diagnostics.js";
import type { Loaded, Sources } from "../front-end.js";
import { parseEml } from "./parse.js";

export function load({ file, text }: Pick<Sources, "file" | "text">): Loaded {
  const lines = splitLines(text);
  const { program, warnings } = parseEml(text, file);
  const origin = (line: number) => ({ file, line, text: lines[line - 1] });
  const [lacking, example] =
    program.processes.length === 0 ? ["process", "process P { main { … } }"] : ["variable", "var: x;"];
  return {
    models: [{ kind: "locks", file, eml: () => text, program: () => program, origin }],
    warnings,
    size: program.points.length,
    // With both, that no two accesses conflict is an answer.
    ...(program.processes.length * program.variables.length === 0 && {
      needsQuery: { message: `the program has no ${lacking}`, hint: `add one, such as: ${example}` },
    }),
  };
}
