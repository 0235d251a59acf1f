import { refusal } from "../../../cpds/refusal.js";
import { decodeText } from "../../api/files/decode.js";
import { type LoadedShared, lineReader, loadedShared } from "../shared.js";
import type { ModelSource } from "../table.js";
import { parseCuba } from "./parse.js";

export function load(source: ModelSource): LoadedShared {
  const { file, settings: { init, target } = {} } = source;
  if (!init)
    throw refusal(
      file,
      "no-init",
      "the system has no initial state",
      "add --init, as in --init '0|1,1', or a .init file beside it",
    );
  if (!target)
    throw refusal(
      file,
      "no-query",
      "the system has no target",
      "add --target, as in --target '1|2,-', or a .spec file beside it",
    );
  const text = decodeText(source.bytes);
  const parsed = parseCuba({ file, text }, init, target);
  const { globals, queries } = parsed.program;
  return loadedShared(source, parsed, {
    stackOf: "symbols",
    outcome: `the system is at ${queries[0].name}`,
    textOf: lineReader(text),
    show: (bits) => [
      { name: "shared", value: bits.reduce((sum, set, bit) => sum + (set ? 2 ** bit : 0), 0) },
    ],
    read: ([state]) => globals.map((_, bit) => ((Number(state?.value) >> bit) & 1) === 1),
  });
}
