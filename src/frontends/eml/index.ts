import { decodeText } from "../../api/files/decode.js";
import type { LoadedLocks, ModelSource } from "../table.js";
import { parseEml } from "./parse.js";

export function load({ file, bytes }: ModelSource): LoadedLocks {
  const eml = decodeText(bytes);
  const lines = eml.split(/\r\n?|\n/);
  const { program, warnings } = parseEml(eml, file);
  const origin = (line: number) => ({ file, line, text: lines[line - 1] });
  return { warnings, parts: [{ file, eml: () => eml, program: () => program, origin }] };
}
