// Groups the violations that have one cause. It needs the results alone, and draws nothing.

import type {
  AtomicityResult,
  LockResult,
  LockWitness,
  PlacedStep,
  RaceResult,
} from "../api/results/result.js";
import type { SourceLine } from "../frontends/front-end.js";
import { groupsBy } from "./alike.js";
import { byPlace } from "./source-lines.js";
import { unitAround } from "./trace/locks.js";

export type Violation = (AtomicityResult | RaceResult) & { readonly witness: LockWitness };

/** The code of one of the two processes in a violation. */
export interface Party extends SourceLine {
  readonly process: string;
  readonly function: string;
  /** The line begins a unit of work; otherwise it is an access. */
  readonly isUnit: boolean;
}

export interface Finding {
  /** The violation that is simplest to follow. */
  readonly example: Violation;
  /** In the example: the torn unit and the code that interferes, or the two accesses of a race. */
  readonly parties: readonly Party[];
  /** All of them, the example included, in the order of the results. */
  readonly violations: readonly Violation[];
}

/** By file in the order of the results, then by line. */
export function findingsOf(results: readonly LockResult[]): Finding[] {
  const violations = results.filter((result): result is Violation => result.witness !== undefined);
  // A fault in Java code is one finding, in whichever files its objects are made.
  const programs = groupsBy(violations, ({ object, file }) => (object === undefined ? file : ""));
  const cause = (example: Violation) => causeOf({ example, parties: partiesOf(example) }, codeOf);
  const byLine = ({ parties: a }: Finding, { parties: b }: Finding) =>
    byPlace(a[0], b[0]) || a[1].line - b[1].line;
  return programs.flatMap((own) => groupsBy(own, cause).map(findingOf).sort(byLine));
}

function findingOf(violations: Violation[]): Finding {
  const simpler = (a: Violation, b: Violation) =>
    markedSteps(a).length - markedSteps(b).length || a.witness.steps.length - b.witness.steps.length;
  const example = violations.reduce((best, next) => (simpler(next, best) < 0 ? next : best));
  return { example, parties: partiesOf(example), violations };
}

export function markedSteps({ witness }: Violation): PlacedStep[] {
  return witness.steps.filter(({ marked }) => marked);
}

export function sourceOf(violation: Violation, { file, line }: PlacedStep): SourceLine {
  const text = violation.witness.source.find((one) => one.file === file && one.line === line)?.text ?? "";
  return { file: file ?? violation.file, line, text };
}

/** Code is the same whichever process runs it, except main. An access outside any unit counts as its function. */
function codeOf(party: Party): string {
  const place = party.isUnit ? party.line : party.function === "main" ? party.process : null;
  return JSON.stringify([party.file, party.function, place]);
}

/** What tells a finding from the others, given what tells one piece of code from another. */
export function causeOf({ example, parties }: Omit<Finding, "violations">, identify: typeof codeOf) {
  const code = parties.map(identify);
  return "pattern" in example ? code : [example.location, ...code.sort()];
}

/** The first marked access, and the first one of the other process. */
export function clashOf(violation: Violation): [PlacedStep, PlacedStep] {
  const [first, ...rest] = markedSteps(violation);
  return [first, rest.find(({ process }) => process !== first.process) ?? first];
}

function partiesOf(violation: Violation): Party[] {
  return clashOf(violation).map((access) => {
    const unit = "pattern" in violation ? unitAround(access, violation.witness.steps) : undefined;
    const step = unit ?? access;
    return { ...sourceOf(violation, step), process: step.process, function: step.function, isUnit: !!unit };
  });
}
