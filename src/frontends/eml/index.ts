import { decodeText } from "../../input/decode.js";
import type { LoadedLocks, ModelSource } from "../table.js";
import { parseEml } from "./parse.js";

export function load({ file, bytes }: ModelSource): LoadedLocks {
  const text = decodeText(bytes);
  const lines = text.split(/\r\n?|\n/);
  return { ...parseEml(text, file), file, origin: (line) => ({ file, line, text: lines[line - 1] }) };
}
