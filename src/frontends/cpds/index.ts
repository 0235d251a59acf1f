import { parseModel } from "../../../cpds/pushdown/format/parse.js";
import { decodeText } from "../../api/files/decode.js";
import type { LoadedModel, ModelSource } from "../table.js";

export function load({ file, bytes, defines }: ModelSource): LoadedModel {
  const integers = [...defines].map(([name, value]) => [name, Number(value)] as const);
  return parseModel(decodeText(bytes), { file, defines: new Map(integers) });
}
