// The first stages of every command: files, then outlines, then the chosen queries.

import { LimitReached } from "../../cpds/budget.js";
import { InputError, quote } from "../../cpds/diagnostics.js";
import { NO_FILE, problem, refusal, suggest } from "../../cpds/refusal.js";
import { readInput } from "../api/files/read.js";
import { type Format, formatOf, type Kind, type ModelSource } from "../frontends/table.js";
import type { Outline, QueryOutline } from "../workers/jobs.js";
import type { CommonFlags } from "./flags.js";
import { isJava, listJava, readJava } from "./load-java.js";
import { faultMessage, type Session } from "./session.js";
import { readSettings } from "./shared-flags.js";

export interface OpenModel extends Outline {
  readonly source: ModelSource;
}

export async function readSource(
  file: string,
  flags: CommonFlags,
  session: Session,
  kinds: readonly Kind[] = ["model", "shared"],
): Promise<ModelSource> {
  const { signal } = session;
  if (kinds.includes("locks") && isJava(file, flags)) return readJava(file, listJava([file]), flags, session);
  const bytes = await readInput(file, signal);
  const format = formatOf(file, flags.format, kinds);
  const settings = await readSettings(file, format, flags, signal);
  return { file, bytes, format, defines: definesFor(format, flags), settings };
}

/** A macro keeps its spelling, since C reads 010 as 8. Throws InputError. */
function definesFor(format: Format, { define = new Map() }: CommonFlags): ModelSource["defines"] {
  const read = (name: string, text: string | null) => {
    const isInteger = /^[+-]?\d+$/.test(text ?? "") && Number.isSafeInteger(Number(text));
    if (isInteger && (format !== "c" || String(Number(text)) === text)) return Number(text);
    if (format === "c") return text ?? 1;
    const given = quote(text === null ? name : `${name}=${text}`);
    throw refusal(NO_FILE, "usage", `-D ${given} is invalid. Give a name and an integer, as in -D N=4.`);
  };
  return new Map([...define].map(([name, text]) => [name, read(name, text)]));
}

/** Waits for the worker to parse a file, and reports the warnings. Throws InputError. */
export async function opened<Parsed extends Pick<Outline, "warnings">>(
  source: ModelSource,
  parsing: Promise<Parsed>,
  { output }: Session,
): Promise<Parsed & { readonly source: ModelSource }> {
  const outline = await parsing.catch((error) => {
    if (!(error instanceof LimitReached) || error.limit === "cancelled") throw error;
    throw refusal(source.file, "too-large", "the model is too large to load", error.message);
  });
  await output.report(outline.warnings);
  return { ...outline, source };
}

export function openSource(source: ModelSource, session: Session): Promise<OpenModel> {
  return opened(source, session.supervisor.run("outline", source, null), session);
}

/** Opens the one model of a command. Throws InputError. */
export async function openModel(file: string, flags: CommonFlags, session: Session): Promise<OpenModel> {
  const model = await openSource(await readSource(file, flags, session, ["model"]), session);
  refuseUnknownNames([model], flags);
  return model;
}

/** Opens the files that can be checked, and reports the others. */
export async function openBatch(
  files: readonly string[],
  flags: CommonFlags,
  session: Session,
): Promise<OpenModel[]> {
  const open = async (file: string) =>
    withQueries(await openSource(await readSource(file, flags, session), session));
  return openEach(files, open, (models) => refuseUnknownNames(models, flags), session);
}

/** `checkNames` is called only if every file loads, since another may be the one that has a name. */
export async function openEach<Open>(
  files: readonly string[],
  open: (file: string) => Promise<Open>,
  checkNames: (all: readonly Open[]) => void,
  session: Session,
): Promise<Open[]> {
  const all: Open[] = [];
  for (const file of new Set(files)) {
    try {
      all.push(await open(file));
    } catch (error) {
      if (session.signal.aborted) throw error;
      await session.output.report(
        error instanceof InputError ? error.diagnostics : [problem(file, "fault", faultMessage(error))],
      );
    }
  }
  if (all.length === new Set(files).size) checkNames(all);
  return all;
}

export function withQueries(model: OpenModel): OpenModel {
  if (model.queries.length > 0) return model;
  const hint = "add one, such as: query bug { SomeProcess: <error _*>; }";
  throw refusal(model.source.file, "no-query", "the model has no query, so there is nothing to check", hint);
}

export function chosenQueries({ queries }: OpenModel, { query: names }: CommonFlags): QueryOutline[] {
  return queries.filter(({ name }) => names?.includes(name) ?? true);
}

/** The -D values that apply to the file. */
export function appliedDefines({ source, constants }: OpenModel): Record<string, number | string> {
  return Object.fromEntries([...source.defines].filter(([name]) => constants.includes(name)));
}

interface Names {
  readonly source: ModelSource;
  readonly constants?: readonly string[];
  readonly processes: readonly string[];
  readonly queries: readonly { readonly name: string }[];
}

/** A misspelt -D, --query or --process must not pass as a check of something else. */
export function refuseUnknownNames(
  models: readonly Names[],
  flags: CommonFlags,
  processes: readonly string[] = [],
): void {
  const file = models.length === 1 ? models[0].source.file : NO_FILE;
  const subject = models.length === 1 ? "the model has no" : "no file has a";
  const unknown = (flag: string, kind: string, names: Iterable<string>, known: readonly string[]) =>
    [...names]
      .filter((name) => !known.includes(name))
      .map((name) =>
        problem(file, `unknown-${kind}`, `${flag}: ${subject} ${kind} ${quote(name)}`, suggest(name, known)),
      );
  const constants = models.flatMap((model) => model.constants ?? []);
  const queries = models.flatMap((model) => model.queries.map(({ name }) => name));
  const problems = [
    ...unknown("-D", "constant", flags.define?.keys() ?? [], constants),
    ...unknown("--query", "query", flags.query ?? [], queries),
    ...unknown(
      "--process",
      "process",
      processes,
      models.flatMap((model) => model.processes),
    ),
  ];
  if (problems.length > 0) throw new InputError(problems);
}
