import { type Diagnostic, didYouMean, InputError, quote } from "../../cpds/diagnostics.js";
import { buildModel as build } from "../../cpds/pushdown/format/build.js";
import type { ModelDescription } from "../../cpds/pushdown/format/description.js";
import { parseModel as parse } from "../../cpds/pushdown/format/parse.js";
import { printModel } from "../../cpds/pushdown/format/print.js";
import type { Model as Tables } from "../../cpds/pushdown/model.js";

/** A model that has passed every check of its input. */
export interface Model {
  readonly processes: readonly string[];
  readonly queries: readonly string[];
  readonly warnings: readonly Diagnostic[];
  /** The model in the .cpds format. */
  toString(): string;
}

export interface ParseOptions {
  /** The name that diagnostics give the text. */
  readonly file?: string;
  /** New values for constants, as with -D. */
  readonly defines?: Readonly<Record<string, number>>;
}

// The tables stay hidden, so that they can change without breaking a caller.
const tables = new WeakMap<Model, Tables>();

function wrap({ model, warnings }: { model: Tables; warnings: readonly Diagnostic[] }): Model {
  const names = (list: readonly { name: string }[]) => list.map(({ name }) => name);
  const wrapped = {
    processes: names(model.processes),
    queries: names(model.queries),
    warnings,
    toString: () => printModel(model),
  };
  tables.set(wrapped, model);
  return wrapped;
}

export function tablesOf(model: Model): Tables {
  const found = tables.get(model);
  if (!found) throw new TypeError("expected a model from parseModel or buildModel");
  return found;
}

export function inputError(code: string, message: string, file = "<input>"): InputError {
  return new InputError([{ severity: "error", code, message, file, line: 0, column: 0, sourceLine: "" }]);
}

export function unknownName(kind: string, name: string, known: Iterable<string>, file?: string): InputError {
  const parts = [`there is no ${kind} ${quote(name)}`, didYouMean(name, known)];
  return inputError(`unknown-${kind}`, parts.filter(Boolean).join("; "), file);
}

/** Reads the .cpds format. Throws an InputError. */
export function parseModel(text: string, { file, defines = {} }: ParseOptions = {}): Model {
  const parsed = parse(text, { file, defines: new Map(Object.entries(defines)) });
  const stray = Object.keys(defines).find((name) => !parsed.constants.includes(name.normalize("NFC")));
  if (stray !== undefined) throw unknownName("constant", stray, parsed.constants, file);
  return wrap(parsed);
}

/** Makes a model from plain data. Throws an InputError. */
export function buildModel(description: ModelDescription): Model {
  return wrap(build(description));
}
