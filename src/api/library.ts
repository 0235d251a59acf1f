// The library's way in. The commands call the same functions in a worker.

import { getOrAdd } from "../../cpds/collections.js";
import { type Diagnostic, didYouMean, quote } from "../../cpds/diagnostics.js";
import { PROPERTIES, type Property } from "../../cpds/problem.js";
import { limitOf } from "../../cpds/reason.js";
import { refusal } from "../../cpds/refusal.js";
import type { Certification } from "../../refinement/certificates/checker/certify.js";
import type { Proof } from "../../refinement/certificates/proof.js";
import type { ProgressEvent } from "../../refinement/events.js";
import type { Coverage, LoadProgress, NamedText } from "../frontends/front-end.js";
import type { Format } from "../frontends/table.js";
import type { WitnessReplay } from "./adapters/adapter.js";
import type { ConvertOptions } from "./convert.js";
import { answer, answerTogether, certifyProof, Input } from "./input.js";
import type { LimitOptions } from "./limits.js";
import type { Aim, AskOptions, Settings } from "./options.js";
import { demand, LANGUAGES, validate, validateSettings } from "./options.js";
import { demandQueries, idOf, queryNames, selects } from "./outline.js";
import { reasonText, unchecked } from "./reasons.js";
import { replayClaim } from "./replay.js";
import type { Answer, AtomicityResult, DeadlockResult, QueryResult, RaceResult } from "./results/result.js";
import { qualifyProofs, resultOf, SCHEMA } from "./results/result.js";
import type { ModelSource, ReadOptions } from "./sources.js";
import { filesOf, formatOf, readSource, soleOperand, sourceOf } from "./sources.js";

/** A model or program that has passed every check of its input. */
export interface Checkable {
  readonly warnings: readonly Diagnostic[];
  /** For Java: what runs the program, and which classes are checked. */
  readonly coverage?: Coverage;
}

export interface LoadOptions extends Aim, Pick<Settings, "main" | "library" | "class" | "link"> {
  /** By default the extension decides. */
  readonly format?: Format;
  /** New values for constants and macros, as with -D. */
  readonly defines?: Readonly<Record<string, number | string>>;
  /** Called while a large program is analysed, also when `verify` analyses it for another property. */
  readonly onLoading?: LoadProgress;
}

interface Results {
  reachability: QueryResult;
  "data-race": RaceResult;
  deadlock: DeadlockResult;
  atomicity: AtomicityResult;
}

export interface VerifyOptions<P extends Property = Property>
  extends AskOptions,
    LimitOptions,
    Pick<Aim, "check"> {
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

const ONLY_FOR_LOAD = [
  "label",
  "init",
  "target",
  "main",
  "library",
  "class",
  "link",
  "dataModel",
  "includeDir",
] as const;
const MILLISECONDS_BETWEEN_PAUSES = 10;

/** The models stay hidden, so that they can change without breaking a caller. */
interface Hidden {
  readonly first: Input;
  readonly onLoading?: LoadProgress;
  readonly inputs: Map<Property, Promise<Input>>;
  /** Its queries are answered one at a time, even across calls, because they share their analyses. */
  turn: Promise<unknown>;
}

const hidden = new WeakMap<Checkable, Hidden>();

export function wrap<Shown extends object>(
  first: Input,
  shown: Shown,
  onLoading?: LoadProgress,
): Shown & Checkable {
  const { warnings, coverage } = first.loaded;
  const source = { ...shown, warnings, ...(coverage && { coverage }) };
  const inputs = new Map([[first.source.property, Promise.resolve(first)]]);
  hidden.set(source, { first, onLoading, inputs, turn: Promise.resolve() });
  return source;
}

function hiddenOf(source: Checkable): Hidden {
  const found = hidden.get(source);
  if (!found) throw new TypeError("expected a result of load, parseModel, buildModel or parseProgram");
  return found;
}

/** The kinds to check only choose among the queries, so they need no loading. */
async function inputOf(source: Checkable, property: Property, check?: Aim["check"]): Promise<Input> {
  const { first, inputs, onLoading } = hiddenOf(source);
  const input = await getOrAdd(inputs, property, () =>
    Input.open({ ...first.source, property }, first.loaded, onLoading),
  );
  const settings = { ...input.source.settings, check };
  return check ? new Input({ ...input.source, settings }, input.loaded) : input;
}

const normal = (name: string) => name.normalize("NFC");
const only = (query: string | undefined) => (query === undefined ? undefined : [normal(query)]);

/** Throws InputError for a name that the input lacks. */
function demandKnown(
  kind: string,
  names: readonly string[],
  known: readonly string[],
  { source }: Input,
): void {
  const stray = names.find((name) => !known.includes(name));
  if (stray === undefined) return;
  const parts = [`there is no ${kind} ${quote(stray)}`, didYouMean(stray, known)];
  throw refusal(source.file, `unknown-${kind}`, parts.filter(Boolean).join("; "));
}

export function refuseStrayDefines(input: Input): void {
  demandKnown("constant", [...input.source.defines.keys()].map(normal), input.loaded.constants ?? [], input);
}

const ONE_PROGRAM = "only the files of one Java program, or C files with link, can be loaded together";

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
    const operand = soleOperand(names, options);
    if (!operand) throw new RangeError(ONE_PROGRAM);
    return readSource(operand, undefined, options, new AbortController().signal);
  }
  const files = texts.map(({ file, text }) => ({ file, bytes: Buffer.from(text) }));
  const source = sourceOf(files[0].file, files, undefined, options);
  const isOneLanguage = files.every(({ file }) => formatOf(file, format, source.property) === source.format);
  demand(isOneLanguage && filesOf(source).length === files.length, ONE_PROGRAM);
  return source;
}

/** Reads one file, or the files and folders of one Java program or linked C program, by path or as texts. Rejects with an InputError. */
export async function load(
  files: string | readonly string[] | readonly NamedText[],
  { defines = {}, onLoading, ...options }: LoadOptions = {},
): Promise<Checkable> {
  validate(options);
  const define = new Map(Object.entries(defines).map(([name, value]) => [name, String(value)]));
  const source = await readTogether([files].flat(), { ...options, define });
  validateSettings(options, source.format);
  const input = await Input.open(source, undefined, onLoading);
  refuseStrayDefines(input);
  return wrap(input, {}, onLoading);
}

/**
 * Answers the queries about a property on the calling thread, pausing for the event loop as it goes. Those of a C program
 * share one search and one time limit, so `onResult` may hear of them in another order than the results have.
 */
export async function verify<P extends Property>(
  source: Checkable,
  property: P,
  options: VerifyOptions<P> = {},
): Promise<Results[P][]> {
  const own = hiddenOf(source);
  const { query, processes, patterns, onProgress, onResult } = options;
  demand(PROPERTIES.includes(property), `property must be one of ${PROPERTIES.join(", ")}`);
  validate(options);
  validateSettings(options, own.first.source.format);
  // Ignoring one of these would answer another question than the caller's.
  for (const name of ONLY_FOR_LOAD)
    demand((options as LoadOptions)[name] === undefined, `${name} is an option of load`);
  demand(!options.check || property === "reachability", "check applies to reachability only");
  const input = await inputOf(source, property, options.check);
  const outline = await input.outline();
  const selection = { query: only(query), process: processes, pattern: patterns };
  demandKnown("process", processes ?? [], outline.processes, input);
  demandKnown("query", selection.query ?? [], queryNames(outline), input);
  if (property === "reachability") demandQueries(input.source.file, outline);
  const chosen = outline.queries.filter(({ heading }) => selects(selection, heading));

  const results: Results[P][] = [];
  let paused = performance.now();
  const record = async (found: Answer, index: number) => {
    results[index] = resultOf(chosen[index].heading, options, found) as Results[P];
    onResult?.(results[index], chosen.length);
    // Most queries are too short to pause by themselves, and a signal needs the event loop.
    if (performance.now() - paused < MILLISECONDS_BETWEEN_PAUSES) return;
    await new Promise((resume) => setImmediate(resume));
    paused = performance.now();
  };
  const report = (event: ProgressEvent, index: number) => onProgress?.(event, chosen[index].heading.name);
  if (chosen[0]?.sharesSearch) {
    await answerTogether(input, { ids: chosen.flatMap(({ id }) => id ?? []), options }, report, record);
    qualifyProofs(results);
    return results;
  }
  for (const [index, { id }] of chosen.entries()) {
    const turn = property === "reachability" ? Promise.resolve() : own.turn;
    const answering = turn.then(() => answer(input, { id, options }, (event) => report(event, index)));
    own.turn = answering.catch(() => {});
    await record(await answering, index);
  }
  return results;
}

/** A limit is an error where there is no verdict to carry it. */
function worded(error: unknown): never {
  const reason = limitOf(error);
  throw reason ? new Error(reasonText(reason)) : error;
}

/** Runs the witness of one result again. Rejects with an InputError for what is not a result with a witness. */
export async function replay(
  source: Checkable,
  result: object,
  limits: LimitOptions = {},
): Promise<WitnessReplay> {
  validate(limits);
  const { parseClaims } = await import("./results/stored-result.js");
  const { first } = hiddenOf(source);
  const { property, claims } = parseClaims(first.source, "<result>", { schema: SCHEMA, queries: [result] });
  const [claim] = claims;
  if (!claim.witness) throw refusal("<result>", "bad-result", "the result has no witness to replay");
  const input = await inputOf(source, property, "check" in claim ? claim.check : undefined);
  return replayClaim(input, { claim, limits }).catch(worded);
}

/** Checks that a proof shows the query to be unreachable. Rejects with an InputError for what is not a proof at all. */
export async function certify(
  source: Checkable,
  query: string,
  proof: Proof,
  options: LimitOptions = {},
): Promise<Certification> {
  validate(options);
  const input = await inputOf(source, "reachability");
  const outline = await input.outline();
  demandKnown("query", [normal(query)], queryNames(outline), input);
  const id = idOf(normal(query), outline);
  if (!id) return { status: "fails", obligation: "form", message: "this kind of program has no proofs" };
  const { parseProof } = await import("./results/stored-certificate.js");
  return certifyProof(input, { id, proof: parseProof(proof), limits: options }).catch(unchecked);
}

interface ExportOptions extends Pick<ConvertOptions, "object" | "otherUnit" | "stackBound">, LimitOptions {
  readonly query?: string;
}

/** The model that is checked, in another language. Rejects with an InputError. */
export async function convert(source: Checkable, to: ConvertOptions["to"], options: ExportOptions = {}) {
  validate(options);
  demand(LANGUAGES.includes(to), `the language must be one of ${LANGUAGES.join(", ")}`);
  const { convertInput } = await import("./convert.js");
  return convertInput(hiddenOf(source).first, { ...options, query: only(options.query), to }).catch(worded);
}
