// Groups the violations that have one cause. It needs the results alone, and draws nothing.

import type { ThreadWitness } from "../../cpds/thread-witness.js";
import type { LockResult, LockWitness, PlacedStep } from "../api/results/result.js";
import type { SourceLine } from "../frontends/front-end.js";
import { groupsBy } from "./alike.js";
import { byPlace } from "./source-lines.js";
import { holdingsOf, unitAround } from "./trace/locks.js";

export type Violation = LockResult & { readonly witness: LockWitness | ThreadWitness };

/** The code of one of the processes in a violation. */
export interface Party extends SourceLine {
  readonly process: string;
  readonly function: string;
  /** "read" or "write", or else what it waits for. */
  readonly does: string;
  /** Its line tells it from the rest of its function. That is not so for a lock program's access outside any unit of work. */
  readonly goesByLine: boolean;
}

export interface Finding {
  /** The violation that is simplest to follow. */
  readonly example: Violation;
  /** In the example: the torn unit and the code that interferes, the two accesses of a race, or the threads that wait. */
  readonly parties: readonly Party[];
  /** All of them, the example included, in the order of the results. */
  readonly violations: readonly Violation[];
}

/** By file in the order of the results, then by line. */
export function findingsOf(results: readonly LockResult[]): Finding[] {
  const violations = results.filter((result): result is Violation => result.witness !== undefined);
  // A fault in Java code is one finding, in whichever files its objects are made.
  const programs = groupsBy(violations, ({ object, file }) => (object === undefined ? file : ""));
  const byLine = ({ parties: a }: Finding, { parties: b }: Finding) =>
    byPlace(a[0], b[0]) || (a[1]?.line ?? 0) - (b[1]?.line ?? 0);
  return programs.flatMap((own) => groupsBy(own, causeInRun).map(findingOf).sort(byLine));
}

/** Violations of one program are one finding if this is the same. */
export const causeInRun = (example: Violation) => causeOf({ example, parties: partiesOf(example) }, codeOf);

function findingOf(violations: Violation[]): Finding {
  const simpler = (a: Violation, b: Violation) =>
    markedSteps(a).length - markedSteps(b).length || a.witness.steps.length - b.witness.steps.length;
  const example = violations.reduce((best, next) => (simpler(next, best) < 0 ? next : best));
  return { example, parties: partiesOf(example), violations };
}

function markedSteps({ witness }: Violation): PlacedStep[] {
  return "stackOf" in witness ? [] : witness.steps.filter(({ marked }) => marked);
}

function sourceOf(violation: Violation, { file, line }: PlacedStep): SourceLine {
  const lines = "source" in violation.witness ? violation.witness.source : [];
  const text = lines.find((one) => one.file === file && one.line === line)?.text ?? "";
  return { file: file ?? violation.file, line, text };
}

/** The lines of the parties, of the marked accesses, and those that took the locks of a deadlock. */
export function linesOf({ example, parties }: Finding): SourceLine[] {
  const taken = "stackOf" in example.witness ? [] : holdingsOf(example.witness);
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
export function causeOf({ example, parties }: Omit<Finding, "violations">, identify: typeof codeOf) {
  const code = parties.map(identify);
  if ("pattern" in example) return code;
  return ["location" in example ? example.location : "", ...code.sort()];
}

function partiesOf(violation: Violation): Party[] {
  const { witness } = violation;
  if ("stackOf" in witness || witness.waits) return threadParties(violation.file, witness);
  const [first, ...rest] = markedSteps(violation);
  return [first, rest.find(({ process }) => process !== first.process) ?? first].map((access) => {
    const unit = "pattern" in violation ? unitAround(access, witness.steps) : undefined;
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
