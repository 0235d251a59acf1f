// Groups the violations that have one cause. It needs the results alone, and draws nothing.

import type { ThreadWitness } from "../../cpds/thread-witness.js";
import {
  type AnyWitness,
  isInBaseline,
  isLockWitness,
  type LockResult,
  type LockWitness,
  type PlacedStep,
} from "../api/results/result.js";
import type { SourceLine } from "../frontends/front-end.js";
import { groupsBy } from "./alike.js";
import { likelihoodOf } from "./likelihood.js";
import { byPlace } from "./source-lines.js";
import { closestUnit, holdingsOf, unitAround } from "./trace/locks.js";

export type Violation = LockResult & { readonly witness: AnyWitness };

/** The code of one of the processes in a violation. */
export interface Party extends SourceLine {
  readonly process: string;
  /** For a model of processes, which has no functions, it is the process. */
  readonly function: string;
  /** "read" or "write", or else what it waits for. */
  readonly does: string;
  /** Its line tells it from the rest of its function. That is not so for a lock program's access outside any unit of work. */
  readonly goesByLine: boolean;
}

export interface Finding {
  /** The likeliest violation, and then the simplest to follow. One that is new to a baseline goes before those. */
  readonly example: Violation;
  /** Higher is likelier to be a fault. It is 0 except in Java. */
  readonly likelihood: number;
  /** In the example: the torn unit and the code that interferes, the two accesses of a race, or the threads that wait. */
  readonly parties: readonly Party[];
  /** All of them, the example included, in the order of the results. */
  readonly violations: readonly Violation[];
}

/** One for each witness of the result. */
export function violationsOf(result: LockResult): Violation[] {
  const { witness, otherWitnesses = [] } = result;
  if (!witness || otherWitnesses.length === 0) return witness ? [result as Violation] : [];
  return [witness as LockWitness, ...otherWitnesses].map((one) => ({
    ...result,
    witness: one,
    otherWitnesses: undefined,
    baseline: one.baseline ?? result.baseline,
  }));
}

/** By file in the order of the results, then by line. Java's likeliest come first. */
export function findingsOf(results: readonly LockResult[]): Finding[] {
  // A fault in Java code is one finding, in whichever files its objects are made.
  const programs = groupsBy(results.flatMap(violationsOf), ({ object, file }) =>
    object === undefined ? file : "",
  );
  const byLine = ({ parties: a }: Finding, { parties: b }: Finding) =>
    byPlace(a[0], b[0]) || (a[1]?.line ?? 0) - (b[1]?.line ?? 0);
  return programs.flatMap((own) =>
    groupsBy(own, causeInRun)
      .map(findingOf)
      .sort((a, b) => b.likelihood - a.likelihood || byLine(a, b)),
  );
}

/** The names of its queries. A query with several witnesses may be in several findings. */
export const queriesOf = ({ violations }: Finding) => [...new Set(violations.map(({ name }) => name))];

/** A baseline has all its violations. */
export const isKnown = ({ example }: Finding) => isInBaseline(example);

/** Violations of one program are one finding if this is the same. */
export const causeInRun = (example: Violation) => causeOf({ example, parties: partiesOf(example) }, codeOf);

function candidateOf(example: Violation): Omit<Finding, "violations"> {
  const { object, witness } = example;
  const parties = partiesOf(example);
  const names = parties.map((party) => party.function);
  const isRanked = object !== undefined && isLockWitness(witness);
  return { example, parties, likelihood: isRanked ? likelihoodOf(example, witness, names) : 0 };
}

function findingOf(violations: Violation[]): Finding {
  const simpler = (a: Violation, b: Violation) =>
    markedSteps(a).length - markedSteps(b).length || a.witness.steps.length - b.witness.steps.length;
  const fresh = violations.filter((violation) => !isInBaseline(violation));
  const [best] = (fresh.length > 0 ? fresh : violations)
    .map(candidateOf)
    .sort((a, b) => b.likelihood - a.likelihood || simpler(a.example, b.example));
  return { ...best, violations };
}

export function markedSteps({ witness }: Violation): PlacedStep[] {
  return isLockWitness(witness) ? witness.steps.filter(({ marked }) => marked) : [];
}

export function sourceOf(violation: Violation, { file, line }: PlacedStep): SourceLine {
  const lines = "source" in violation.witness ? violation.witness.source : [];
  const text = lines.find((one) => one.file === file && one.line === line)?.text ?? "";
  return { file: file ?? violation.file, line, text };
}

/** The lines of the parties, of the marked accesses, and those that took the locks of a deadlock. */
export function linesOf({ example, parties }: Finding): SourceLine[] {
  const taken = isLockWitness(example.witness) ? holdingsOf(example.witness) : [];
  return [
    ...parties,
    ...markedSteps(example).map((step) => sourceOf(example, step)),
    ...taken.map(({ file = example.file, line, text }) => ({ file, line, text })),
  ];
}

/** Code is the same whichever process runs it, except main. */
function codeOf(party: Party): string {
  const place = party.goesByLine ? party.line : party.function === "main" ? party.process : null;
  return JSON.stringify([party.file, party.function, place]);
}

/** What tells a finding from the others, given what tells one piece of code from another. */
export function causeOf({ example, parties }: Pick<Finding, "example" | "parties">, identify: typeof codeOf) {
  const code = parties.map(identify);
  // In Java, a field that races or a unit that is torn has one cure, whichever code is on the other side.
  if (example.object !== undefined && !("waits" in example))
    return "pattern" in example ? [code[0]] : [example.location];
  if ("pattern" in example) return code;
  return ["location" in example ? example.location : "", ...code.sort()];
}

export function partiesOf(violation: Violation): Party[] {
  const { witness } = violation;
  if ("initial" in witness) {
    const waits = witness.waits?.map((wait) => ({ ...wait, procedure: wait.process }));
    return threadParties(violation.file, { waits });
  }
  if ("stackOf" in witness || witness.waits) return threadParties(violation.file, witness);
  const [first, ...rest] = markedSteps(violation);
  return [first, rest.find(({ process }) => process !== first.process) ?? first].map((access) => {
    const last = rest.findLast(({ process }) => process === access.process) ?? access;
    // A Java method that is torn tears all the units that call it.
    const isClosest = violation.object !== undefined && access === first;
    const around = isClosest ? closestUnit(access, last, witness.steps) : unitAround(access, witness.steps);
    const unit = "pattern" in violation ? around : undefined;
    const step = unit ?? access;
    const { process, function: name } = step;
    return { ...sourceOf(violation, step), process, function: name, does: access.op, goesByLine: !!unit };
  });
}

function threadParties(
  file: string,
  { accesses, waits = [] }: Pick<ThreadWitness, "accesses" | "waits">,
): Party[] {
  const parties =
    accesses?.map((access) => ({ ...access, does: access.op })) ??
    waits.map((wait) => ({ ...wait, function: wait.procedure, does: wait.waitsFor }));
  return parties.map((party) => ({ ...party, file: party.file ?? file, goesByLine: true }));
}
