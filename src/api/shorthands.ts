// Shorter ways to load and verify a text in one language.

import type { NamedAtomicity, NamedRace } from "../../cpds/locks/queries.js";
import type { LockStep } from "../../cpds/locks/replay.js";
import { buildModel as build } from "../../cpds/pushdown/format/build.js";
import type { ModelDescription } from "../../cpds/pushdown/format/description.js";
import { printModel } from "../../cpds/pushdown/format/print.js";
import type { Decision, Model as Tables } from "../../cpds/pushdown/model.js";
import type { Witness } from "../../cpds/pushdown/witness.js";
import type { ThreadWitness } from "../../cpds/thread-witness.js";
import type { ProgressEvent } from "../../refinement/events.js";
import type { SearchOptions } from "../../refinement/options.js";
import { load as loadCpds, loadedModel } from "../frontends/cpds/index.js";
import { load as loadEml } from "../frontends/eml/index.js";
import type { LockModel } from "../frontends/front-end.js";
import { Input } from "./input.js";
import { type Checkable, load, refuseStrayDefines, verify, wrap } from "./library.js";
import type { LimitOptions } from "./limits.js";
import { type AskOptions, demand, type SettingOptions, validate } from "./options.js";
import type { CheckAnswer, LockAnswer } from "./results/result.js";
import { sourceWithoutBytes } from "./sources.js";

/** A model that has passed every check of its input. */
export interface Model extends Checkable {
  readonly processes: readonly string[];
  readonly queries: readonly string[];
  /** The model in the .cpds format. */
  toString(): string;
}

export interface ParseOptions {
  /** The name that diagnostics give the text. */
  readonly file?: string;
  /** New values for constants, as with -D. */
  readonly defines?: Readonly<Record<string, number>>;
}

function modelOf(input: Input): Model {
  const { model } = input.loaded.models[0] as { model: Tables };
  const names = (list: readonly { name: string }[]) => list.map(({ name }) => name);
  return wrap(input, {
    processes: names(model.processes),
    queries: names(model.queries),
    toString: () => printModel(model),
  });
}

/** Reads the .cpds format. Throws an InputError. */
export function parseModel(text: string, options: ParseOptions = {}): Model {
  const { file = "<input>" } = options;
  const defines = new Map(Object.entries(options.defines ?? {}));
  const input = new Input(
    { ...sourceWithoutBytes(file, "cpds"), defines },
    loadCpds({ file, text, defines }),
  );
  refuseStrayDefines(input);
  return modelOf(input);
}

/** Makes a model from plain data. Throws an InputError. */
export function buildModel(description: ModelDescription): Model {
  return modelOf(new Input(sourceWithoutBytes("<input>", "cpds"), loadedModel(build(description))));
}

export interface CheckOptions extends SearchOptions, LimitOptions {
  /** Check this query alone. */
  readonly query?: string;
  readonly onProgress?: (event: ProgressEvent, query: string) => void;
}

export interface QueryResult extends Omit<CheckAnswer, "witness"> {
  readonly name: string;
  readonly expected: Decision | null;
  readonly witness?: Witness;
}

/** A caller may hand one object to several functions, so each takes only the options that are its own. */
function own<Given extends Pick<CheckOptions, keyof LimitOptions | "onProgress">>(
  options: Given,
  ...names: (keyof Given)[]
): object {
  const all = ["timeout", "maxMemory", "signal", "onProgress", ...names] as const;
  return Object.fromEntries(all.map((name) => [name, options[name]]));
}

export async function check(model: Model, options: CheckOptions = {}): Promise<QueryResult[]> {
  const taken = own(options, "query", "policy", "abstraction", "maxBound", "symmetry", "proof");
  return (await verify(model, "reachability", taken)) as QueryResult[];
}

/** A lock program that has passed every check of its input. Calls on it share their analyses. */
export interface Program extends Checkable {
  readonly processes: readonly string[];
  readonly variables: readonly string[];
}

/** Reads EML. Throws an InputError. */
export function parseProgram(text: string, { file = "<input>" }: { readonly file?: string } = {}): Program {
  const loaded = loadEml({ file, text });
  const { processes, variables } = (loaded.models[0] as LockModel).program();
  const shown = { processes: processes.map(({ name }) => name), variables };
  return wrap(new Input(sourceWithoutBytes(file, "eml"), loaded), shown);
}

interface Watching<Result> extends LimitOptions {
  readonly onProgress?: (event: ProgressEvent) => void;
  /** Called with each result as soon as it is known, and with how many there will be. */
  readonly onResult?: (result: Result, total: number) => void;
}

type LockOutcome = Omit<LockAnswer, "witness"> & {
  readonly witness?: { readonly steps: readonly LockStep[] };
};
export interface AtomicityResult extends NamedAtomicity, LockOutcome {}
export interface RaceResult extends NamedRace, LockOutcome {}
export type RaceOptions = Watching<RaceResult>;

export interface AtomicityOptions
  extends Pick<AskOptions, "engine" | "otherUnit" | "policy" | "abstraction" | "maxBound">,
    Watching<AtomicityResult> {
  /** By default all. */
  readonly processes?: readonly string[];
  readonly patterns?: readonly number[];
}

/** Answers every selected query, by process, then pattern, then variables. */
export function atomicity(program: Program, options: AtomicityOptions = {}): Promise<AtomicityResult[]> {
  const names = [
    "processes",
    "patterns",
    "otherUnit",
    "engine",
    "policy",
    "abstraction",
    "maxBound",
  ] as const;
  return verify(program, "atomicity", own(options, "onResult", ...names)) as Promise<AtomicityResult[]>;
}

/** Answers one query for each pair of conflicting accesses. */
export function races(program: Program, options: RaceOptions = {}): Promise<RaceResult[]> {
  return verify(program, "data-race", own(options, "onResult")) as Promise<RaceResult[]>;
}

export interface SharedCheckOptions
  extends Omit<CheckOptions, "proof">,
    Omit<
      SettingOptions,
      "dataModel" | "includeDir" | "link" | "check" | "unwind" | "library" | "class" | "coverage"
    > {
  /** Default "bp". */
  readonly format?: "bp" | "pds";
  /** The name that diagnostics give the text. */
  readonly file?: string;
}

export interface SharedResult extends Omit<CheckAnswer, "proof" | "predicates" | "witness"> {
  readonly name: string;
  readonly witness?: ThreadWitness;
}

/** Reads a Boolean program or one of CUBA's systems, and answers its queries in order. Rejects with an InputError. */
export async function checkShared(text: string, options: SharedCheckOptions = {}): Promise<SharedResult[]> {
  const { format = "bp", file = "<input>", label, init, target, main: _, ...rest } = options;
  demand(format === "bp" || format === "pds", "format must be bp or pds");
  validate(options);
  // The method is known at loading, so that one which does not fit the program is refused.
  const reading = { format, label, init, target, method: rest.method };
  const source = await load([{ file, text }], reading);
  return (await verify(source, "reachability", { ...rest, proof: false })) as SharedResult[];
}
