import { type Dialect, named, truthsOf } from "../../../cpds/boolean/narration.js";
import { type Loaded, lineReader, type Sources } from "../front-end.js";
import { parseBooleanProgram } from "./parse.js";

export function load({ file, text, property, settings: { label } }: Sources): Loaded {
  const { program, warnings } = parseBooleanProgram(text, { file, label });
  const dialect: Dialect = {
    stackOf: "calls",
    outcome: label === undefined ? "the assertion fails" : `the label ${label} is reached`,
    textOf: lineReader(text),
    show: (globals) => named(program.globals, globals),
    read: truthsOf,
  };
  return {
    models: [{ kind: "boolean", program, dialect }],
    warnings,
    size: program.points.length,
    onlyFor: property,
    ...(property === "reachability" && {
      needsQuery: {
        message: "the program has no assertion",
        hint: "add one, or name a label to reach with --label",
      },
    }),
  };
}
