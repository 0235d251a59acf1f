import { SHARED_METHODS } from "../../refinement/shared/plan.js";
import { load as loadBp } from "../frontends/bp/index.js";
import { load as loadPds } from "../frontends/pds/index.js";
import { contradictionIn, type SharedFlags, settingsOf } from "../frontends/settings.js";
import type { SharedAnswer } from "../frontends/shared.js";
import { settingsTakenBy } from "../frontends/table.js";
import { type CheckOptions, demand, validate } from "./check.js";
import { budgetFor } from "./limits.js";
import { unknownName } from "./model.js";

export interface SharedCheckOptions
  extends Omit<CheckOptions, "proof">,
    Omit<SharedFlags, "dataModel" | "includeDir"> {
  /** Default "bp". */
  readonly format?: "bp" | "pds";
  /** The name that diagnostics give the text. */
  readonly file?: string;
}

export interface SharedResult extends Omit<SharedAnswer, "proof" | "predicates"> {
  readonly name: string;
}

const LOADERS = { bp: loadBp, pds: loadPds };

function validateShared(options: SharedCheckOptions, format: "bp" | "pds"): void {
  const { contextBound = 0, threads = 1, method } = options;
  validate(options);
  demand(Object.hasOwn(LOADERS, format), "format must be bp or pds");
  demand(Number.isInteger(contextBound) && contextBound >= 0, "contextBound must be a whole number from 0");
  demand(Number.isInteger(threads) && threads >= 1, "threads must be a whole number from 1");
  demand(
    method === undefined || SHARED_METHODS.includes(method),
    `method must be one of ${SHARED_METHODS.join(", ")}`,
  );
  for (const name of ["threads", "label", "init", "target"] as const)
    demand(
      options[name] === undefined || settingsTakenBy(format).includes(name),
      `${name} does not apply to ${format}`,
    );
  const clash = contradictionIn(options);
  demand(!clash, `${clash?.join(" and ")} contradict each other`);
}

/** Reads a Boolean program or one of CUBA's systems, and answers its queries in order. Rejects with an InputError. */
export async function checkShared(text: string, options: SharedCheckOptions = {}): Promise<SharedResult[]> {
  const { format = "bp", file = "<input>", query, policy, abstraction, maxBound, symmetry } = options;
  validateShared(options, format);
  const settings = settingsOf(options, settingsTakenBy(format));
  const loaded = LOADERS[format]({
    file,
    format,
    bytes: new TextEncoder().encode(text),
    defines: new Map(),
    settings,
  });
  const names = loaded.queries.map(({ name }) => name);
  if (query !== undefined && !names.includes(query)) throw unknownName("query", query, names, file);
  const results: SharedResult[] = [];
  for (const [index, name] of names.entries()) {
    if (name !== (query ?? name)) continue;
    const answer = await loaded.decide(
      index,
      { policy, abstraction, maxBound, symmetry },
      budgetFor(options),
      (event) => options.onProgress?.(event, name),
    );
    results.push({ name, ...answer });
  }
  return results;
}
