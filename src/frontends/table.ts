// The input languages. A new front end adds one entry.
import { extname } from "node:path";
import type { Diagnostic } from "../../cpds/diagnostics.js";
import type { Model } from "../../cpds/model.js";
import { refusal } from "../input/refusal.js";

/** All that a worker needs to load a model, also a fresh worker after the file has changed. */
export interface ModelSource {
  readonly file: string;
  readonly bytes: Uint8Array;
  readonly format: Format;
  readonly defines: Map<string, number>;
}

export interface LoadedModel {
  readonly model: Model;
  readonly warnings: readonly Diagnostic[];
  /** The names that -D can set. */
  readonly constants: readonly string[];
  /** The visible actions of a witness are the answer, as for grammars. */
  readonly asksForWord?: boolean;
}

interface FrontEnd {
  readonly extensions: readonly string[];
  readonly open: () => Promise<{ load(source: ModelSource): LoadedModel | Promise<LoadedModel> }>;
}

export type Format = "cpds" | "cfg";

const FRONT_ENDS: Record<Format, FrontEnd> = {
  cpds: { extensions: [".cpds"], open: () => import("./cpds.js") },
  cfg: { extensions: [".cfg"], open: () => import("./cfg/index.js") },
};

export const FORMATS = Object.keys(FRONT_ENDS) as Format[];

/** A name without an extension, such as that of standard input or a pipe, means cpds. */
export function formatOf(file: string): Format {
  const extension = extname(file).toLowerCase() || ".cpds";
  const format = FORMATS.find((name) => FRONT_ENDS[name].extensions.includes(extension));
  if (format) return format;
  const hint = `name the language with --format ${FORMATS.join("|")}`;
  throw refusal(file, "unknown-format", `cannot tell the language of a ${extension} file`, hint);
}

export async function loadModel(source: ModelSource): Promise<LoadedModel> {
  return (await FRONT_ENDS[source.format].open()).load(source);
}
