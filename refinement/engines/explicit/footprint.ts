// What a transaction does to shared memory, and which of its accesses conflict with another's.
import { getOrAdd } from "../../../cpds/collections.js";
import type { Role, Step } from "./routines.js";

export interface Access {
  readonly object: number;
  readonly offset: number;
  readonly size: number;
  readonly isWrite: boolean;
  readonly role: Role;
  /** The transaction went on as if no other thread could tell when it happens. */
  readonly isMover: boolean;
  /** The mutexes that the transaction had locked by then. */
  readonly locks: readonly string[];
  readonly step: Step;
  readonly site: number;
  /** How many moves of the transaction come before it. */
  readonly after: number;
}

function conflict(a: Access, b: Access): boolean {
  return (
    a.object === b.object &&
    (a.isWrite || b.isWrite) &&
    a.offset < b.offset + b.size &&
    b.offset < a.offset + a.size &&
    (a.role !== "lock" || b.role !== "lock") &&
    !a.locks.some((lock) => b.locks.includes(lock))
  );
}

/** Whether it can be the first access of a race. After a free, the second would be a fault and no access. */
export const canLead = ({ role, step }: Access) => role === "plain" && step.op !== "free";

const canFollow = ({ role }: Access) => role === "plain" || role === "atomic";

export const isRace = (a: Access, b: Access) => (canLead(a) && canFollow(b)) || (canLead(b) && canFollow(a));

const MOST_PAIRS_COMPARED = 256;

/** The pairs that conflict and matter, earliest first. Two steps give one pair for each object. */
export function conflictsOf(ours: readonly Access[], theirs: readonly Access[]): [Access, Access][] {
  const found: [Access, Access][] = [];
  const note = (a: Access, b: Access) => {
    if (!conflict(a, b) || !(a.isMover || b.isMover || isRace(a, b))) return;
    if (!found.some(([x, y]) => x.step === a.step && y.step === b.step && x.object === a.object))
      found.push([a, b]);
  };
  if (ours.length * theirs.length <= MOST_PAIRS_COMPARED) {
    for (const a of ours) for (const b of theirs) note(a, b);
    return found;
  }
  const index = new Index(theirs);
  for (const a of distinct(ours)) for (const b of index.near(a)) note(a, b);
  return found;
}

/** A loop makes the same access many times. */
function distinct(accesses: readonly Access[]): Access[] {
  const firsts = new Map<string, Access>();
  for (const access of accesses) {
    const key = `${access.step.name} ${access.object} ${access.offset} ${access.size} ${access.role}`;
    if (!firsts.has(key)) firsts.set(key, access);
  }
  return [...firsts.values()];
}

const LINE = 16;

/** Accesses by object and by the lines of 16 bytes in which they lie. */
class Index {
  private readonly small = new Map<string, Access[]>();
  private readonly large: Access[] = [];
  private readonly all: Access[];

  constructor(accesses: readonly Access[]) {
    this.all = distinct(accesses);
    for (const access of this.all)
      if (access.size > LINE) this.large.push(access);
      else for (const line of linesOf(access)) getOrAdd(this.small, line, () => []).push(access);
  }

  near(access: Access): Access[] {
    if (access.size > LINE) return this.all;
    return [...this.large, ...linesOf(access).flatMap((line) => this.small.get(line) ?? [])];
  }
}

function linesOf({ object, offset, size }: Access): string[] {
  return [...new Set([offset, offset + size - 1].map((byte) => `${object} ${Math.floor(byte / LINE)}`))];
}
