// The library's way in. The commands call the same functions, one query at a time, in a worker.

import { getOrAdd } from "../../cpds/collections.js";
import { type Diagnostic, didYouMean, quote } from "../../cpds/diagnostics.js";
import { PROPERTIES, type Property } from "../../cpds/problem.js";
import { limitOf } from "../../cpds/reason.js";
import { refusal } from "../../cpds/refusal.js";
import type { Certification } from "../../refinement/certificates/checker/certify.js";
import type { Proof } from "../../refinement/certificates/proof.js";
import type { ProgressEvent } from "../../refinement/events.js";
import type { NamedText } from "../frontends/front-end.js";
import type { Format } from "../frontends/table.js";
import type { Replay } from "./adapters/adapter.js";
import type { Conversion, ConvertOptions } from "./convert.js";
import { answer, certifyProof, Input, replayClaim } from "./input.js";
import type { LimitOptions } from "./limits.js";
import type { Aim, AskOptions, Settings } from "./options.js";
import { demand, LANGUAGES, validate, validateSettings } from "./options.js";
import { demandQueries, type Outline, type QueryId, selects } from "./outline.js";
import { reasonText } from "./reasons.js";
import type { AtomicityResult, QueryResult, RaceResult } from "./results/result.js";
import { resultOf, SCHEMA } from "./results/result.js";
import type { ModelSource, ReadOptions } from "./sources.js";
import { filesOf, formatOf, operandsOf, readSource, soleOperand, sourceOf } from "./sources.js";

/** A model or program that has passed every check of its input. */
export interface Source {
  readonly warnings: readonly Diagnostic[];
}

export interface LoadOptions extends Aim, Pick<Settings, "main"> {
  /** By default the extension decides. */
  readonly format?: Format;
  /** New values for constants and macros, as with -D. */
  readonly defines?: Readonly<Record<string, number | string>>;
}

interface Results {
  reachability: QueryResult;
  "data-race": RaceResult;
  atomicity: AtomicityResult;
}

export interface VerifyOptions<P extends Property = Property> extends AskOptions, LimitOptions {
  /** Answer this query alone. */
  readonly query?: string;
  /** For atomicity and races: only the queries that these processes have a part in. */
  readonly processes?: readonly string[];
  /** For atomicity: only these patterns. */
  readonly patterns?: readonly number[];
  readonly onProgress?: (event: ProgressEvent, query: string) => void;
  /** Called with each result as soon as it is known, and with how many there will be. */
  readonly onResult?: (result: Results[P], total: number) => void;
}

const MILLISECONDS_BETWEEN_PAUSES = 10;

/** The models stay hidden, so that they can change without breaking a caller. */
interface Hidden {
  readonly first: Input;
  readonly inputs: Map<Property, Promise<Input>>;
  /** Its queries are answered one at a time, even across calls, because they share their analyses. */
  turn: Promise<unknown>;
}

const hidden = new WeakMap<Source, Hidden>();

export function wrap<Shown extends object>(first: Input, shown: Shown): Shown & Source {
  const source = { ...shown, warnings: first.loaded.warnings };
  const inputs = new Map([[first.source.property, Promise.resolve(first)]]);
  hidden.set(source, { first, inputs, turn: Promise.resolve() });
  return source;
}

function hiddenOf(source: Source): Hidden {
  const found = hidden.get(source);
  if (!found) throw new TypeError("expected a result of load, parseModel, buildModel or parseProgram");
  return found;
}

function inputOf(source: Source, property: Property): Promise<Input> {
  const { first, inputs } = hiddenOf(source);
  return getOrAdd(inputs, property, () => Input.open({ ...first.source, property }, first.loaded));
}

function unknownName(kind: string, name: string, known: Iterable<string>, file = "<input>"): Error {
  const parts = [`there is no ${kind} ${quote(name)}`, didYouMean(name, known)];
  return refusal(file, `unknown-${kind}`, parts.filter(Boolean).join("; "));
}

export function refuseStrayDefines({ source, loaded: { constants = [] } }: Input): void {
  const stray = [...source.defines.keys()].find((name) => !constants.includes(name.normalize("NFC")));
  if (stray !== undefined) throw unknownName("constant", stray, constants, source.file);
}

const ONE_PROGRAM = "only the files of one Java program can be loaded together";

async function readTogether(
  given: readonly (string | NamedText)[],
  options: ReadOptions,
): Promise<ModelSource> {
  const { format } = options;
  const names = given.filter((one) => typeof one === "string");
  const texts = given.filter((one) => typeof one !== "string");
  demand(given.length > 0, "load needs a file");
  demand(names.length === 0 || texts.length === 0, "load takes paths or texts, but not both");
  if (names.length > 0) {
    const operands =
      names.length === 1 ? [soleOperand(names[0], format)] : operandsOf(names, format, "atomicity");
    demand(operands.length === 1, ONE_PROGRAM);
    return readSource(operands[0], undefined, options, new AbortController().signal);
  }
  const files = texts.map(({ file, text }) => ({ file, bytes: Buffer.from(text) }));
  const source = sourceOf(files[0].file, files, undefined, options);
  const isOneLanguage = files.every(({ file }) => formatOf(file, format, source.property) === source.format);
  demand(isOneLanguage && filesOf(source).length === files.length, ONE_PROGRAM);
  return source;
}

/** Reads one file, or the files and folders of one Java program, by path or as texts. Rejects with an InputError. */
export async function load(
  files: string | readonly string[] | readonly NamedText[],
  { defines = {}, ...options }: LoadOptions = {},
): Promise<Source> {
  validate(options);
  const define = new Map(Object.entries(defines).map(([name, value]) => [name, String(value)]));
  const source = await readTogether([files].flat(), { ...options, define });
  validateSettings(options, source.format);
  const input = await Input.open(source);
  refuseStrayDefines(input);
  return wrap(input, {});
}

/** Answers the queries about a property in order, on the calling thread, pausing for the event loop as it goes. */
export async function verify<P extends Property>(
  source: Source,
  property: P,
  options: VerifyOptions<P> = {},
): Promise<Results[P][]> {
  const own = hiddenOf(source);
  const { query, processes, patterns, onProgress, onResult } = options;
  demand(PROPERTIES.includes(property), `property must be one of ${PROPERTIES.join(", ")}`);
  validate(options);
  validateSettings(options, own.first.source.format);
  // Ignoring one of these would answer another question than the caller's.
  for (const name of ["label", "init", "target", "main", "dataModel", "includeDir"] as const)
    demand((options as LoadOptions)[name] === undefined, `${name} is an option of load`);
  const input = await inputOf(source, property);
  const { file } = input.source;
  const outline = await input.outline();
  const stray = processes?.find((name) => !outline.processes.includes(name));
  if (stray !== undefined) throw unknownName("process", stray, outline.processes, file);
  if (query !== undefined) queryNamed(query, outline, file);
  else if (property === "reachability") demandQueries(file, outline);
  const selection = {
    query: query === undefined ? undefined : [query.normalize("NFC")],
    process: processes,
    pattern: patterns,
  };
  const chosen = outline.queries.filter(({ heading }) => selects(selection, heading));

  const results: Results[P][] = [];
  let paused = performance.now();
  for (const { heading, id } of chosen) {
    const report = (event: ProgressEvent) => onProgress?.(event, heading.name);
    const answering = (property === "reachability" ? Promise.resolve() : own.turn).then(() =>
      answer(input, id, options, report),
    );
    own.turn = answering.catch(() => {});
    const result = resultOf(heading, options, await answering) as Results[P];
    results.push(result);
    onResult?.(result, chosen.length);
    // Most queries are too short to pause by themselves, and a signal needs the event loop.
    if (performance.now() - paused < MILLISECONDS_BETWEEN_PAUSES) continue;
    await new Promise((resume) => setImmediate(resume));
    paused = performance.now();
  }
  return results;
}

function queryNamed(name: string, { queries }: Outline, file: string): QueryId | undefined {
  const found = queries.find(({ heading }) => heading.name === name.normalize("NFC"));
  if (!found)
    throw unknownName(
      "query",
      name,
      queries.map(({ heading }) => heading.name),
      file,
    );
  return found.id;
}

/** A limit is an error where there is no verdict to carry it. */
function worded(error: unknown): never {
  const reason = limitOf(error);
  throw reason ? new Error(reasonText(reason)) : error;
}

/** Runs the witness of one result again. Rejects with an InputError for what is not a result with a witness. */
export async function replay(source: Source, result: object, options: LimitOptions = {}): Promise<Replay> {
  validate(options);
  const { parseClaims } = await import("./results/stored-result.js");
  const { first } = hiddenOf(source);
  const { property, claims } = parseClaims(first.source, "<result>", { schema: SCHEMA, queries: [result] });
  if (!claims[0].witness) throw refusal("<result>", "bad-result", "the result has no witness to replay");
  return replayClaim(await inputOf(source, property), claims[0], options).catch(worded);
}

/** Checks that a proof shows the query to be unreachable. Rejects with an InputError for what is not a proof at all. */
export async function certify(
  source: Source,
  query: string,
  proof: Proof,
  options: LimitOptions = {},
): Promise<Certification> {
  validate(options);
  const input = await inputOf(source, "reachability");
  const id = queryNamed(query, await input.outline(), input.source.file);
  if (!id) return { status: "fails", obligation: "form", message: "this kind of program has no proofs" };
  const { parseProof } = await import("./results/stored-certificate.js");
  return certifyProof(input, id, parseProof(proof), options);
}

/** The model that is checked, in another language. Rejects with an InputError. */
export async function convert(
  source: Source,
  to: ConvertOptions["to"],
  {
    query,
    ...options
  }: Pick<ConvertOptions, "object" | "otherUnit" | "stackBound"> &
    LimitOptions & { readonly query?: string } = {},
): Promise<Conversion> {
  validate(options);
  demand(LANGUAGES.includes(to), `the language must be one of ${LANGUAGES.join(", ")}`);
  const { convertInput } = await import("./convert.js");
  const selection = query === undefined ? {} : { query: [query.normalize("NFC")] };
  return convertInput(hiddenOf(source).first, { ...options, ...selection, to }).catch(worded);
}
