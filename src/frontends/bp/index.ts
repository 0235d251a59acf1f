import { named, truthsOf } from "../../../cpds/boolean/narration.js";
import { refusal } from "../../../cpds/refusal.js";
import { decodeText } from "../../api/files/decode.js";
import { type LoadedShared, lineReader, loadedShared } from "../shared.js";
import type { ModelSource } from "../table.js";
import { parseBooleanProgram } from "./parse.js";

export function load(source: ModelSource): LoadedShared {
  const { file, settings: { label } = {} } = source;
  const text = decodeText(source.bytes);
  const parsed = parseBooleanProgram(text, { file, label });
  if (parsed.program.queries.length === 0) {
    const message = "the program has no assertion, so there is nothing to check";
    throw refusal(file, "no-query", message, "add one, or name a label to reach with --label");
  }
  return loadedShared(source, parsed, {
    stackOf: "calls",
    outcome: label === undefined ? "the assertion fails" : `the label ${label} is reached`,
    textOf: lineReader(text),
    show: (globals) => named(parsed.program.globals, globals),
    read: truthsOf,
  });
}
