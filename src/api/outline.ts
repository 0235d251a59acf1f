import { InputError, quote } from "../../cpds/diagnostics.js";
import { NO_FILE, problem, refusal, suggest } from "../../cpds/refusal.js";
import type { Loaded } from "../frontends/front-end.js";
import { NOUNS } from "./reasons.js";
import type { Heading } from "./results/result.js";
import type { ModelSource, ReadOptions } from "./sources.js";

/** Finds a query again, also in another process. */
export interface QueryId {
  readonly model: number;
  readonly query: number;
}

/** What can be known of an input without its models. */
export interface Outline extends Pick<Loaded, "warnings" | "coverage" | "needsQuery"> {
  /** For C: the file with main, which a witness does not name. */
  readonly file?: string;
  readonly constants: readonly string[];
  readonly processes: readonly string[];
  readonly queries: readonly {
    readonly heading: Heading;
    /** Absent where the whole input is one query that cannot be answered. */
    readonly id?: QueryId;
    /** It is answered together with the others of its model. */
    readonly sharesSearch?: true;
  }[];
}

export const queryNames = ({ queries }: Outline) => queries.map(({ heading }) => heading.name);
export const idOf = (name: string, { queries }: Outline) =>
  queries.find((one) => one.heading.name === name)?.id;

/** An outline with the source that it was made from. */
export interface OpenInput extends Outline {
  readonly source: ModelSource;
}

/** The name of the query that stands for a file which was not loaded in time. */
export const WHOLE_FILE = "the whole file";

/** Stands for all the queries of an input whose own cannot be listed. By default it is named after the property. */
export function wholeHeading(
  { file, property }: ModelSource,
  name = NOUNS[property].replace(" ", "-"),
): Heading {
  if (property === "data-race") return { file, name, location: "", accesses: [] };
  if (property === "deadlock") return { file, name, waits: [] };
  if (property === "atomicity") return { file, name, process: "", pattern: 0, locations: [] };
  return { file, name, line: 1, defines: {}, expected: null };
}

/** Throws InputError if the input needs a query and has none. */
export function demandQueries(file: string, { queries, needsQuery }: Outline): void {
  if (queries.length === 0 && needsQuery)
    throw refusal(file, "no-query", `${needsQuery.message}, so there is nothing to check`, needsQuery.hint);
}

/** Leaves out the queries that do not fit. A field that a query lacks leaves it in. */
export interface Selection {
  readonly query?: readonly string[];
  readonly process?: readonly string[];
  readonly pattern?: readonly number[];
  readonly locations?: readonly string[];
  readonly object?: string;
}

export function selects(selection: Selection, heading: Heading): boolean {
  const { query, process, pattern, locations, object } = selection;
  const takesPart = (one: { process: string }) => process?.includes(one.process) ?? true;
  if (query?.includes(heading.name) === false) return false;
  if ("accesses" in heading) return heading.accesses.length === 0 || heading.accesses.some(takesPart);
  if (!("pattern" in heading)) return true;
  return (
    takesPart(heading) &&
    (object === undefined || object === heading.object) &&
    (pattern?.includes(heading.pattern) ?? true) &&
    (locations === undefined || locations.join() === heading.locations.join())
  );
}

export function emptySelection(hint: string): Error {
  return refusal(NO_FILE, "no-query", "the selection has no query, so there is nothing to check", hint);
}

type Names = readonly string[];

/** A misspelt name must not pass as a check of something else. Throws InputError. */
export function refuseUnknownNames(
  inputs: readonly OpenInput[],
  { define, query = [], process = [] }: Pick<ReadOptions, "define"> & Selection,
): void {
  const file = inputs.length === 1 ? inputs[0].source.file : NO_FILE;
  const subject = inputs.length === 1 ? "the model has no" : "no file has a";
  const unknown = (flag: string, kind: string, names: Names, namesOf: (one: Outline) => Names) => {
    const known = names.length > 0 ? inputs.flatMap(namesOf) : [];
    const complaint = (name: string) =>
      problem(file, `unknown-${kind}`, `${flag}: ${subject} ${kind} ${quote(name)}`, suggest(name, known));
    return names.filter((name) => !known.includes(name)).map(complaint);
  };
  const problems = [
    ...unknown("-D", "constant", [...(define?.keys() ?? [])], ({ constants }) => constants),
    ...unknown("--query", "query", query, queryNames),
    ...unknown("--process", "process", process, ({ processes }) => processes),
  ];
  if (problems.length > 0) throw new InputError(problems);
}
