import type { Dialect } from "../../../cpds/boolean/narration.js";
import { refusal } from "../../../cpds/refusal.js";
import { type Loaded, lineReader, type Sources } from "../front-end.js";
import { parseCuba } from "./parse.js";

export function load({ file, text, settings: { init, target } }: Sources): Loaded {
  if (!init) {
    const hint = "add --init, as in --init '0|1,1', or a .init file beside it";
    throw refusal(file, "no-init", "the system has no initial state", hint);
  }
  if (!target) {
    const hint = "add --target, as in --target '1|2,-', or a .spec file beside it";
    throw refusal(file, "no-query", "the system has no target", hint);
  }
  const { program, warnings } = parseCuba({ file, text }, init, target);
  const dialect: Dialect = {
    stackOf: "symbols",
    outcome: `the system is at ${program.queries[0].name}`,
    textOf: lineReader(text),
    show: (bits) => [
      { name: "shared", value: bits.reduce((sum, set, bit) => sum + (set ? 2 ** bit : 0), 0) },
    ],
    read: ([state]) => program.globals.map((_, bit) => ((Number(state?.value) >> bit) & 1) === 1),
  };
  return { models: [{ kind: "boolean", program, dialect }], warnings, size: program.points.length };
}
