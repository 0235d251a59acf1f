// EML has neither goto nor exceptions, so control flow becomes regular expressions over its statements.
import { getOrAdd, reachableFrom } from "../../../../cpds/collections.js";
import type { Context, HeapObject } from "../heap/graph.js";
import { type Position, titleOf } from "../program.js";

export interface Origin extends Position {
  /** As Class.method. */
  readonly method: string;
}

export const originOf = ({ source, at }: Position, { method }: Context): Origin => ({
  source,
  at,
  method: titleOf(method),
});

/** An EML function. Its body is made when it is first needed. */
export class Routine {
  private made: Term | undefined;

  constructor(
    readonly name: string,
    private readonly make: () => Term,
  ) {}

  get body(): Term {
    this.made ??= this.make();
    return this.made;
  }
}

export interface Guard {
  readonly lock: string;
  /** A wait on one of these objects releases the lock. */
  readonly objects: ReadonlySet<HeapObject>;
  /** For the read side of a read-write lock. */
  readonly writeSide?: string;
}

/** A violation whose run takes this step is unknown. `what` is a noun phrase for what is not modelled. */
export interface Doubt {
  readonly kind: "doubt";
  readonly what: string;
  readonly origin: Origin;
}

export type NamedAction =
  "read" | "write" | "start" | "join" | "signal" | "await" | "lock" | "trylock" | "unlock";

export type Term =
  /** `halt` stops the process. `never` is the empty set of paths, so a sequence that contains it is `never` too. */
  | { readonly kind: "skip" | "halt" | "never" }
  | { readonly kind: NamedAction; readonly name: string; readonly origin: Origin }
  | { readonly kind: "wait"; readonly objects: ReadonlySet<HeapObject>; readonly origin: Origin }
  | Doubt
  | { readonly kind: "call"; readonly routine: Routine }
  | { readonly kind: "sequence" | "choice"; readonly parts: readonly Term[] }
  | { readonly kind: "repeat"; readonly body: Term }
  /** Without a guard, a unit of work. */
  | {
      readonly kind: "bracket";
      readonly guard: Guard | null;
      readonly body: Term;
      readonly origin: Origin;
      readonly end: Origin;
    };

export const SKIP: Term = { kind: "skip" };
export const HALT: Term = { kind: "halt" };
export const NEVER: Term = { kind: "never" };

export const doubt = (what: string, origin: Origin): Term => ({ kind: "doubt", what, origin });

export function sequence(...terms: Term[]): Term {
  if (terms.includes(NEVER)) return NEVER;
  const stop = terms.indexOf(HALT);
  const parts = (stop < 0 ? terms : terms.slice(0, stop + 1)).filter((term) => term !== SKIP);
  return parts.length > 1 ? { kind: "sequence", parts } : (parts[0] ?? SKIP);
}

/** A process may always stop, so halting is no alternative of its own. */
export function choice(...terms: Term[]): Term {
  const options = new Set<Term>();
  for (const term of terms) {
    if (term.kind === "choice") for (const part of term.parts) options.add(part);
    else if (term !== NEVER && term !== HALT) options.add(term);
  }
  const parts = [...options];
  return parts.length > 1 ? { kind: "choice", parts } : (parts[0] ?? (terms.includes(HALT) ? HALT : NEVER));
}

export function repeat(body: Term): Term {
  const inner = body.kind === "choice" ? choice(...body.parts.filter((part) => part !== SKIP)) : body;
  return inner === SKIP || inner === HALT || inner === NEVER ? SKIP : { kind: "repeat", body: inner };
}

/** A lock around nothing is kept, since taking it orders threads. */
export function bracket(guard: Guard | null, body: Term, origin: Origin, end = origin): Term {
  return body === NEVER || (!guard && (body === SKIP || body === HALT))
    ? body
    : { kind: "bracket", guard, body, origin, end };
}

export function termsIn(term: Term): readonly Term[] {
  if (term.kind === "call") return [term.routine.body];
  return "parts" in term ? term.parts : "body" in term ? [term.body] : [];
}

/** Every term under these, through calls. */
export function closureOf(roots: readonly Term[]): Set<Term> {
  return reachableFrom(roots, termsIn);
}

/** Of `all`, those that are or lead to a wanted one. */
export function leadingTo(all: ReadonlySet<Term>, isWanted: (term: Term) => boolean): Set<Term> {
  const users = new Map<Term, Term[]>();
  for (const term of all) for (const inner of termsIn(term)) getOrAdd(users, inner, () => []).push(term);
  return reachableFrom([...all].filter(isWanted), (term) => users.get(term) ?? []);
}
