// Atomicity and race queries on lock programs.
import type { Diagnostic } from "../../cpds/diagnostics.js";
import { atomicityQueries, PATTERN_NOTATION } from "../../cpds/locks/patterns.js";
import type { ProgressEvent } from "../../refinement/events.js";
import { LockChecker, type LockOutcome } from "../../refinement/locks/checker.js";
import {
  type NamedAtomicity,
  type NamedRace,
  namedAtomicity,
  namedRace,
} from "../../refinement/locks/naming.js";
import { ENGINES, type AtomicityOptions as EngineOptions } from "../../refinement/locks/options.js";
import { parseEml } from "../frontends/eml/parse.js";
import { demand, validate } from "./check.js";
import { budgetFor, type LimitOptions } from "./limits.js";
import { unknownName } from "./model.js";

/** A lock program that has passed every check of its input. Calls on it share their analyses. */
export interface Program {
  readonly processes: readonly string[];
  readonly variables: readonly string[];
  readonly warnings: readonly Diagnostic[];
}

interface Watching<Result> extends LimitOptions {
  readonly onProgress?: (event: ProgressEvent) => void;
  /** Called with each result as soon as it is known, and with how many there will be. */
  readonly onResult?: (result: Result, total: number) => void;
}

export interface AtomicityResult extends NamedAtomicity, LockOutcome {}

export interface AtomicityOptions extends EngineOptions, Watching<AtomicityResult> {
  /** By default all. */
  readonly processes?: readonly string[];
  readonly patterns?: readonly number[];
}

export interface RaceResult extends NamedRace, LockOutcome {}

export type RaceOptions = Watching<RaceResult>;

const MILLISECONDS_BETWEEN_PAUSES = 10;

const checkers = new WeakMap<Program, { readonly checker: LockChecker; turn: Promise<unknown> }>();

/** Reads EML. Throws an InputError. */
export function parseProgram(text: string, { file }: { readonly file?: string } = {}): Program {
  const { program, warnings } = parseEml(text, file);
  const wrapped = {
    processes: program.processes.map(({ name }) => name),
    variables: program.variables,
    warnings,
  };
  checkers.set(wrapped, { checker: new LockChecker(program), turn: Promise.resolve() });
  return wrapped;
}

function entryOf(program: Program) {
  const entry = checkers.get(program);
  if (!entry) throw new TypeError("expected a program from parseProgram");
  return entry;
}

/** One query at a time for each program, even across calls, because they share one analysis. */
async function answerAll<Query, Result>(
  program: Program,
  queries: readonly Query[],
  answer: (query: Query) => Promise<Result>,
  { onResult }: Watching<Result>,
): Promise<Result[]> {
  const entry = entryOf(program);
  const results: Result[] = [];
  let paused = performance.now();
  for (const query of queries) {
    const answering = entry.turn.then(() => answer(query));
    entry.turn = answering.catch(() => {});
    const result = await answering;
    results.push(result);
    onResult?.(result, queries.length);
    // Most queries are too short to pause by themselves, and a signal needs the event loop.
    if (performance.now() - paused < MILLISECONDS_BETWEEN_PAUSES) continue;
    await new Promise((resume) => setImmediate(resume));
    paused = performance.now();
  }
  return results;
}

/** Answers every selected query, by process, then pattern, then variables. */
export async function atomicity(
  program: Program,
  options: AtomicityOptions = {},
): Promise<AtomicityResult[]> {
  const { checker } = entryOf(program);
  const {
    engine = "auto",
    otherUnit = "same",
    processes = program.processes,
    patterns,
    onProgress,
  } = options;
  validate(options);
  demand(ENGINES.includes(engine), `engine must be one of ${ENGINES.join(", ")}`);
  demand(otherUnit === "same" || otherUnit === "any", "otherUnit must be same or any");
  demand(
    patterns?.every((pattern) => pattern - 1 in PATTERN_NOTATION) ?? true,
    "patterns must be from 1 to 14",
  );
  const stray = processes.find((name) => !program.processes.includes(name));
  if (stray !== undefined) throw unknownName("process", stray, program.processes);

  const queries = atomicityQueries(checker.program).filter(
    ({ process, pattern }) =>
      processes.includes(program.processes[process]) && (patterns?.includes(pattern) ?? true),
  );
  const answer = async (query: (typeof queries)[number]) => ({
    ...namedAtomicity(checker.program, query),
    ...(await checker.atomicity(query, options, budgetFor(options), onProgress)),
  });
  return answerAll(program, queries, answer, options);
}

/** Answers one query for each pair of conflicting accesses. */
export async function races(program: Program, options: RaceOptions = {}): Promise<RaceResult[]> {
  const { checker } = entryOf(program);
  validate(options);
  const queries = checker.raceQueries();
  const answer = async (query: (typeof queries)[number]) => ({
    ...namedRace(checker.program, query),
    ...(await checker.race(query, budgetFor(options), options.onProgress)),
  });
  return answerAll(program, queries, answer, options);
}
