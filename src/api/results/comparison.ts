import { getOrAdd } from "../../../cpds/collections.js";
import type { Round } from "../../../refinement/events.js";
import type { AbstractionName, PolicyName } from "../../../refinement/options.js";
import { gravest, type QueryResult, type Status, statusOf } from "./result.js";

/** One way to answer a query. */
export interface Configuration {
  readonly policy: PolicyName;
  readonly abstraction: AbstractionName;
}

/** An element of `runs` in the JSON of `compare`: one configuration on one query, over all its repeats. */
export interface ComparedRun
  extends Configuration,
    Omit<QueryResult, "witness" | "proof" | "targetProcesses" | "word"> {
  /** The swept constant, which is among `defines` too. */
  readonly sweep: { readonly name: string; readonly value: number } | null;
  /** The median of `samples`. If the verdict is unknown, the time until the run gave up. */
  readonly seconds: number;
  /** The seconds of each repeat, in the order of running. Empty if Ctrl-C came before the first had ended. */
  readonly samples: readonly number[];
  /** The least and the greatest sample. */
  readonly spread: { readonly min: number; readonly max: number };
  /** The worker's peak resident memory in megabytes, Node.js included; null if the worker was lost. */
  readonly peakMemory: number | null;
}

/** The runs on one query under one set of constants. */
export type Comparison = readonly ComparedRun[];

/** The runs of each query under each set of constants, in their order. */
export function comparisonsOf(runs: readonly ComparedRun[]): ComparedRun[][] {
  const comparisons = new Map<string, ComparedRun[]>();
  for (const run of runs)
    getOrAdd(comparisons, JSON.stringify([run.file, run.name, run.line, run.defines]), () => []).push(run);
  return [...comparisons.values()];
}

export function usualAbstraction(policy: PolicyName): AbstractionName {
  return policy === "auto" ? "auto" : "prefix";
}

/** The policy, and the abstraction unless it is the policy's usual one. */
export function configurationName({ policy, abstraction }: Configuration): string {
  return abstraction === usualAbstraction(policy) ? policy : `${policy}/${abstraction}`;
}

/** As in "N=2, M=1". */
export function definesText({ defines }: Pick<ComparedRun, "defines">): string {
  return Object.entries(defines)
    .map((define) => define.join("="))
    .join(", ");
}

export function decided(runs: readonly ComparedRun[]): ComparedRun[] {
  return runs.filter(({ verdict }) => verdict !== "unknown");
}

export function isContradictory(comparison: Comparison): boolean {
  return new Set(decided(comparison).map(({ verdict }) => verdict)).size > 1;
}

/** The runs with a verdict, unless they contradict each other. */
export const solvedIn = (comparison: Comparison) => (isContradictory(comparison) ? [] : decided(comparison));

/** What `check` would give for the best verdict known, unless cpds is at fault. */
export function statusOfComparison(comparison: Comparison): Status {
  if (isContradictory(comparison) || comparison.some(({ fault }) => fault)) return "fault";
  const known = decided(comparison);
  return known.length > 0 ? gravest(known.map(statusOf)) : "unknown";
}

/** As in "crash, N=2". */
export function subjectName(run: Pick<ComparedRun, "name" | "defines">): string {
  return [run.name, definesText(run)].filter(Boolean).join(", ");
}

/** The last round of the method that decided, or else the last of all. */
export function finalRound({ rounds, method }: ComparedRun): Round | undefined {
  return rounds.findLast((round) => round.method === method) ?? rounds.at(-1);
}
