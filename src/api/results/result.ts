// A result is a query's heading and its answer, whatever the property.

import type { Diagnostic } from "../../../cpds/diagnostics.js";
import type { OtherUnit } from "../../../cpds/locks/patterns.js";
import type { NamedAccess, NamedAtomicity } from "../../../cpds/locks/queries.js";
import type { LockStep } from "../../../cpds/locks/replay.js";
import type { Property } from "../../../cpds/problem.js";
import type { CheckKind } from "../../../cpds/program/program.js";
import type { Decision } from "../../../cpds/pushdown/model.js";
import type { Wait, Witness } from "../../../cpds/pushdown/witness.js";
import type { Reason } from "../../../cpds/reason.js";
import type { ThreadWait, ThreadWitness } from "../../../cpds/thread-witness.js";
import type { Proof } from "../../../refinement/certificates/proof.js";
import type { Statistics } from "../../../refinement/verify.js";
import type { Aim, AskOptions } from "../options.js";
import { reasonText } from "../reasons.js";

/** The version of every JSON document. Fields may be added without changing it. */
export const SCHEMA = 1;

/** Raise it when a change to Java's models can keep the witnesses of a release from replaying step by step. */
export const MODEL_REVISION = 2;

export type VerdictWarning = Pick<Diagnostic, "code" | "message" | "hint" | "file" | "line">;

interface AnyAnswer {
  /** Why the verdict is unknown, and what to try. */
  readonly reason?: string;
  /** Present when the verdict is unknown through a fault in cpds. */
  readonly fault?: true;
  /** The method that decided. Lock programs have none. */
  readonly method?: string;
  /** No run within the user's bounds is a violation, and they cut some off. */
  readonly exhausted?: true;
  /** For C, if a predicate abstraction gave the proof. Then the first note lists them too. */
  readonly predicates?: readonly string[];
  /** Remarks for people, one to a line. */
  readonly notes?: readonly string[];
  /** For a model of processes: why the verdict may say less than it seems to. */
  readonly warnings?: readonly VerdictWarning[];
}

export interface CheckAnswer extends Statistics, AnyAnswer {
  readonly verdict: Decision | "unknown";
  /** Present exactly when the verdict is reachable; it has been replayed on the model. */
  readonly witness?: Witness | ThreadWitness;
  /** Present when it was asked for and the verdict is unreachable. */
  readonly proof?: Proof;
  /** With a witness of a CPDS: the processes that the query names. */
  readonly targetProcesses?: readonly string[];
  /** For grammars, if reachable: the terminals of the common word. */
  readonly word?: readonly string[];
}

/** What a replay needs to load a program again, and what all its verdicts must be read with. */
export interface Reading extends Aim {
  /** The -D values that apply to the file. */
  readonly defines: Readonly<Record<string, number | string>>;
  /** For C under --link: all the files. The result's `file` is the one with main. */
  readonly files?: readonly string[];
  readonly notes?: readonly string[];
}

export interface CheckHeading extends Reading {
  readonly file: string;
  readonly name: string;
  readonly line: number;
  /** For C: the file that has the line, if it is not `file`. */
  readonly sourceFile?: string;
  /** For C. */
  readonly kind?: CheckKind;
  readonly expected: Decision | null;
}

/** One entry of `queries` in the JSON of `check`. */
export interface QueryResult extends CheckHeading, CheckAnswer {}

export function verdictText({ verdict, expected }: Pick<QueryResult, "verdict" | "expected">): string {
  if (expected === null || verdict === "unknown") return verdict;
  return verdict === expected ? `${verdict}, as expected` : `${verdict}, but expected ${expected}`;
}

export interface PlacedStep extends LockStep {
  /** Present for Java. */
  readonly file?: string;
  /** For a marked step of a client in the race of a library: the method that the client called. */
  readonly via?: string;
}

/** A process that holds up another in a deadlock. It waits too, or has ended. */
export interface Blocker {
  readonly process: string;
  readonly ended: boolean;
  /** If a lock is waited for: the lock that is in the way, which may be its other side, and where it was taken. */
  readonly holds?: { readonly lock: string } & Pick<ThreadWait, "procedure" | "line" | "text" | "file">;
}

export interface LockWait extends ThreadWait {
  readonly op: "lock" | "join" | "await";
  readonly arg: string;
  readonly blockedBy: readonly Blocker[];
}

/** Whether an earlier result, given as a baseline, has it too. */
export type BaselineState = "new" | "known";

export interface LockWitness {
  /** For Java: the `MODEL_REVISION` of the release that wrote it. */
  readonly revision?: number;
  /** With a baseline, if its query has several witnesses. */
  readonly baseline?: BaselineState;
  readonly steps: readonly PlacedStep[];
  /** For a deadlock: where its processes stand after the steps. */
  readonly waits?: readonly LockWait[];
  /** The text of the lines that begin units or have marked accesses, so that a result can be shown without its program. */
  readonly source: readonly (Pick<PlacedStep, "file" | "line"> & { readonly text: string })[];
}

export type AnyWitness = Witness | ThreadWitness | LockWitness;

export const isLockWitness = (witness: AnyWitness): witness is LockWitness =>
  !("stackOf" in witness || "initial" in witness);

export interface LockAnswer<Run = LockWitness | ThreadWitness> extends AnyAnswer {
  readonly verdict: "violation" | "safe" | "unknown";
  readonly seconds: number;
  /** For a model of processes: the states that searches visited. */
  readonly states?: number;
  /** Present exactly for a violation; it has been replayed on the program. */
  readonly witness?: Run;
  /** For atomicity in Java: a run for each further unit of work in which the query is violated. */
  readonly otherWitnesses?: readonly LockWitness[];
  /** No unit of work without a witness violates the query. */
  readonly allUnits?: true;
  /** What a violation must be read with. */
  readonly note?: string;
  /** With a baseline, unless the query is safe. */
  readonly baseline?: BaselineState;
}

interface LockHeading {
  readonly file: string;
  readonly name: string;
  /** For Java: the shared object, or class, whose model the query is about. */
  readonly object?: string;
}

export type AtomicityHeading = LockHeading & NamedAtomicity;

/** The queries of C and Boolean programs have these too. */
type ThreadHeading = Partial<Reading & Pick<CheckHeading, "line" | "sourceFile">>;

interface RaceHeading extends LockHeading, ThreadHeading {
  /** An answer with a race replaces it by what the source writes there. */
  readonly location: string;
  /** Two. None where the query covers all accesses of an object, unless it has a race, or where only code that is not modelled could race. */
  readonly accesses: readonly (NamedAccess & Pick<PlacedStep, "file">)[];
}

interface DeadlockHeading extends LockHeading, ThreadHeading {
  /** None unless the answer has a deadlock. */
  readonly waits: readonly (ThreadWait | LockWait | (Wait & Pick<ThreadWait, "file">))[];
}

export type DeadlockResult = DeadlockHeading & LockAnswer<AnyWitness>;
export type AtomicityResult = AtomicityHeading & { readonly otherUnit: OtherUnit } & LockAnswer;
export type RaceResult = RaceHeading & LockAnswer;
export type LockResult = AtomicityResult | RaceResult | DeadlockResult;

export function atomicityName({ process, pattern, locations }: NamedAtomicity): string {
  return `${process}:${pattern}:${locations.join(",")}`;
}

/** The fields of a result that say what was asked. */
export type Heading = CheckHeading | AtomicityHeading | RaceHeading | DeadlockHeading;
export type Answer = CheckAnswer | LockAnswer<AnyWitness>;
export type Result = QueryResult | LockResult;

export function resultOf(heading: Heading, { otherUnit = "same" }: AskOptions, answer: Answer): Result {
  const notes = [...(answer.notes ?? []), ...(("notes" in heading && heading.notes) || [])];
  const asked = "pattern" in heading && { otherUnit };
  return Object.assign({}, heading, asked, answer, notes.length > 0 && { notes }) as Result;
}

/** Only C's results have one. */
export const dataModelOf = (result: Result) => ("dataModel" in result ? result.dataModel : undefined);

/** Where the user finds the query. */
export function placeOf<At extends Pick<ThreadHeading, "line" | "sourceFile">>(
  at: At & Pick<Result, "file">,
) {
  return { file: at.sourceFile ?? at.file, line: at.line as At["line"] };
}

/** The notes on the query alone, and those that the other queries of its program have too. */
export function notesOf(result: Result): Record<"own" | "shared", readonly string[]> {
  const { notes = [], predicates } = result;
  const own = dataModelOf(result) ? Number(predicates !== undefined) : notes.length;
  return { own: notes.slice(0, own), shared: notes.slice(own) };
}

const UP_TO_FAILURE = "A run ends where a check fails, so the proofs cover runs only up to such a failure.";
const UP_TO_RACE =
  "One race can hide another, in data that only the racing variable protects; check again without it.";

/** Adds a note to the proofs about each C program in which a check fails or threads race. */
export function qualifyProofs(results: Result[]): void {
  const failed = results.filter((result) => statusOf(result) === "failure" && dataModelOf(result));
  const files = new Set(failed.map(({ file }) => file));
  for (const [index, result] of results.entries()) {
    const { file, verdict, notes = [] } = result;
    const note = verdict === "unreachable" ? UP_TO_FAILURE : verdict === "safe" && UP_TO_RACE;
    if (note && files.has(file) && !notes.includes(note))
      results[index] = { ...result, notes: [...notes, note] };
  }
}

export function unanswered(
  property: Property,
  why: Reason,
  statistics: Statistics = { seconds: 0, rounds: [], states: 0, peakNodes: 0 },
): Answer {
  const reason = reasonText(why);
  const costs = property === "reachability" ? statistics : { seconds: statistics.seconds };
  return { verdict: "unknown", ...(why.limit === "exhausted" && { exhausted: true }), reason, ...costs };
}

export const EXIT = { success: 0, failure: 1, badInput: 2, unknown: 3, fault: 4, interrupted: 130 } as const;
export type Status = keyof typeof EXIT;

export function statusOf(result: Result): Status {
  if (result.fault) return "fault";
  if (result.verdict === "unknown") return "unknown";
  const expected = "expected" in result ? (result.expected ?? "unreachable") : "safe";
  return result.verdict === expected ? "success" : "failure";
}

export const isInBaseline = (result: Result) => "baseline" in result && result.baseline === "known";

/** What a result adds to the exit status. */
export const statusInRun = (result: Result): Status => (isInBaseline(result) ? "success" : statusOf(result));

const GRAVEST_FIRST: readonly Status[] = ["interrupted", "fault", "badInput", "failure", "unknown"];

export function gravest(statuses: readonly Status[]): Status {
  return GRAVEST_FIRST.find((status) => statuses.includes(status)) ?? "success";
}

export const CERTIFICATE = { format: "cpds-certificate", version: 1 } as const;

export interface ProvedQuery
  extends Pick<QueryResult, "file" | "name" | "defines" | "label" | "init" | "target"> {
  readonly proof: Proof;
}

export function certificateText(files: readonly string[], queries: readonly ProvedQuery[]): string {
  return `${JSON.stringify({ ...CERTIFICATE, files: [...new Set(files)], queries })}\n`;
}
