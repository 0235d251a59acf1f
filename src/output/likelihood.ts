// How likely a violation in Java is to be a fault that its authors would fix, by the evidence in its witness.

import type { LockResult, LockWitness, PlacedStep } from "../api/results/result.js";
import { CLIENTS } from "../frontends/front-end.js";
import { locksHeldAt } from "./trace/locks.js";

const WEIGHTS = {
  /** The authors meant to guard the data, and missed a place. */
  someLock: 4,
  /** An update is lost, or both sides write. */
  losesWrite: 3,
  /** It needs no particular use by clients. */
  ownThread: 2,
  /** Setters mostly configure an object before it is shared. */
  clientSetter: -5,
  /** A stale or torn value does little harm in a description. It outweighs all that speaks for a finding. */
  description: -20,
};

const SETTER = /\.set\p{Lu}[^.]*$/u;
const DESCRIPTION = /\.toString[^.]*$/;

const isClient = ({ process }: Pick<PlacedStep, "process">) => CLIENTS.some((client) => client === process);

/** Higher is likelier. `units` are the functions of the units of work that take part. */
export function likelihoodOf(
  result: LockResult,
  { steps, waits }: LockWitness,
  units: readonly string[],
): number {
  // A deadlock of few threads comes about sooner.
  if (waits) return (waits.every(isClient) ? 0 : WEIGHTS.ownThread) - waits.length;
  const marked = steps.filter(({ marked }) => marked);
  const functions = [...units, ...marked.map((step) => step.function)];
  const writes = marked.filter(({ op }) => op === "write");
  const evidence: Record<keyof typeof WEIGHTS, boolean> = {
    someLock: marked.some((access) => locksHeldAt(access, steps).length > 0),
    losesWrite: "pattern" in result ? result.pattern === 1 : writes.length === marked.length,
    ownThread: !marked.every(isClient),
    clientSetter: writes.some((write) => isClient(write) && SETTER.test(write.function)),
    description: functions.some((name) => DESCRIPTION.test(name)),
  };
  const signs = Object.keys(WEIGHTS) as (keyof typeof WEIGHTS)[];
  return signs.reduce((sum, sign) => sum + (evidence[sign] ? WEIGHTS[sign] : 0), 0);
}
