// Groups the violations that have one cause. It needs the results alone, and draws nothing.

import { getOrAdd } from "../../cpds/collections.js";
import type { LockResult, LockWitness, PlacedStep } from "../api/results/lock-result.js";
import type { SourceLine } from "../frontends/front-end.js";
import { unitAround } from "./trace/locks.js";

export type Violation = LockResult & { readonly witness: LockWitness };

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
  readonly parties: readonly [Party, Party];
  /** All of them, the example included, in the order of the results. */
  readonly violations: readonly Violation[];
}

/** By file in the order of the results, then by line. */
export function findingsOf(results: readonly LockResult[]): Finding[] {
  const files = new Map<string, Map<string, Violation[]>>();
  for (const violation of results.filter((result): result is Violation => result.witness !== undefined)) {
    // Java code has one fault, in whichever files its objects are made.
    const program = violation.object === undefined ? violation.file : "";
    const causes = getOrAdd(files, program, () => new Map<string, Violation[]>());
    getOrAdd(causes, causeOf(violation), () => []).push(violation);
  }
  const byLine = ({ parties: a }: Finding, { parties: b }: Finding) =>
    Number(a[0].file > b[0].file) - Number(a[0].file < b[0].file) ||
    a[0].line - b[0].line ||
    a[1].line - b[1].line;
  return [...files.values()].flatMap((causes) => [...causes.values()].map(findingOf).sort(byLine));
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

/** Whichever process runs it. Loose accesses count by function, and each process has its own main. */
function codeOf(party: Party): string {
  const place = party.isUnit ? party.line : party.function === "main" ? party.process : null;
  return JSON.stringify([party.file, party.function, place]);
}

function causeOf(violation: Violation): string {
  const code = partiesOf(violation).map(codeOf);
  return JSON.stringify("pattern" in violation ? code : [violation.location, ...code.sort()]);
}

function partiesOf(violation: Violation): [Party, Party] {
  const marked = markedSteps(violation);
  const partyAt = (access: PlacedStep): Party => {
    const unit = "pattern" in violation ? unitAround(access, violation.witness.steps) : undefined;
    const step = unit ?? access;
    const isUnit = unit !== undefined;
    return { ...sourceOf(violation, step), process: step.process, function: step.function, isUnit };
  };
  const other = marked.find(({ process }) => process !== marked[0].process) ?? marked[0];
  return [partyAt(marked[0]), partyAt(other)];
}
