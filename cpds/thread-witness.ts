// A run of threads that share memory, in the user's own names, as results store it.

export type Value = boolean | number | string;

export interface Binding {
  readonly name: string;
  readonly value: Value;
  /** What the number stands for, where it is a thread's handle or the state of a lock. People are shown this. */
  readonly meaning?: string;
}

export interface Change extends Binding {
  /** Otherwise it is a local of the frame that is on top after the move; of the caller, for a call. */
  readonly shared: boolean;
  /** For C: a thread's argument that the run never uses. Scripts get it, and a trace leaves it out. */
  readonly unused?: true;
}

export interface ThreadPosition {
  /** The thread. */
  readonly process: string;
  readonly procedure: string;
  readonly line: number;
  /** The source of that line. */
  readonly text: string;
  /** For C. The file is given only if it is not the one that was checked. */
  readonly column?: number;
  readonly file?: string;
}

/** A thread's first frame, or a callee's. */
export interface Entry {
  readonly process: string;
  readonly procedure: string;
  /** Absent for a spawned thread that plays no part. */
  readonly locals?: readonly Binding[];
  /** Where stacks hold symbols: the first one. */
  readonly stack?: readonly string[];
}

export interface ThreadMove extends ThreadPosition {
  /** Which of the ways on from where the thread stands it takes, from 0. Except for C, replay goes by this. */
  readonly choice: number;
  readonly changes: readonly Change[];
  /** For a call or a spawn. */
  readonly enters?: Entry;
  readonly returns?: readonly Value[];
  /** Where stacks hold symbols: what is taken off, and what replaces it, top first. */
  readonly pop?: string;
  readonly push?: readonly string[];
  /** For C, where `choice` is 0: the values that it reads from variables that other threads use too. */
  readonly reads?: readonly Binding[];
  /** For C: what its nondeterministic calls give, as far as the run uses it. */
  readonly chosen?: readonly Value[];
  /** What else happens, in phrases such as "wakes without a signal". They are for people, and replay ignores them. */
  readonly events?: readonly string[];
  /** For C: what replay needs beyond the values above, in the order of the run. A choice that is not listed is 0. */
  readonly decisions?: readonly Decision[];
  /** For C, and only for scripts: how many indivisible steps it stands for, and the bits that they choose, in decimal. */
  readonly edges?: number;
  readonly inputs?: readonly string[];
}

export const DECISION_KINDS = ["library", "unset", "wakes", "address"] as const;

/** A choice inside the library, the bits of unset memory, the thread that a signal wakes, or where a new object lies. */
export interface Decision {
  readonly kind: (typeof DECISION_KINDS)[number];
  /** The function of the library that the line calls, or the variable or object. */
  readonly of: string;
  /** Bits in decimal, or a thread's name. */
  readonly value: string;
}

export const THREAD_ACTIONS = [
  "step",
  "call",
  "return",
  "spawn",
  "end",
  "atomic_begin",
  "atomic_end",
] as const;

/** A step as the witnesses of races have it in every language. */
export interface FlatStep {
  readonly process: string;
  /** "read", "write", "lock", "unlock", "start", "join", "alloc", "free", "wait", "notify", or else the step's action. */
  readonly op: string;
  readonly arg: string | null;
  readonly function: string;
  readonly line: number;
  readonly file?: string;
  /** One of the two accesses of a race. */
  readonly marked: boolean;
}

/** It has the flat fields if the witness shows a race or a deadlock. */
export interface ThreadStep extends Partial<FlatStep> {
  readonly action: (typeof THREAD_ACTIONS)[number];
  readonly moves: readonly [ThreadMove];
}

export interface ThreadAccess extends Pick<ThreadPosition, "process" | "line" | "text" | "column" | "file"> {
  readonly op: "read" | "write";
  readonly function: string;
}

export interface ThreadWait extends ThreadPosition {
  /** Such as "the mutex left.lock, which there holds", "the end of worker[1]" or "a signal on started". */
  readonly waitsFor: string;
}

export interface ThreadWitness {
  readonly stackOf: "calls" | "symbols";
  /** The index finds an assertion again after its line, and so its name, has changed. */
  readonly query: { readonly name: string; readonly index: number };
  /** The shared variables at the start. */
  readonly values: readonly Binding[];
  /** Those that exist from the start. */
  readonly threads: readonly Entry[];
  readonly steps: readonly ThreadStep[];
  /** The thread that meets the target, if it is one thread's. */
  readonly end?: ThreadPosition;
  /** What holds at the end, such as "the assertion fails". */
  readonly outcome: string;
  /** For a race: the object as the source writes it, and the accesses of the last two steps. */
  readonly location?: string;
  readonly accesses?: readonly [ThreadAccess, ThreadAccess];
  /** For a deadlock: each thread that has not ended. */
  readonly waits?: readonly ThreadWait[];
  /** For C: where static objects lie, in decimal, if the run depends on that. */
  readonly addresses?: readonly { readonly name: string; readonly value: string }[];
  /** For C, and only for scripts: the most threads that one call of pthread_create starts, and at least 1. */
  readonly threadsPerSite?: number;
}

export type ThreadReplay =
  | { readonly ok: true; readonly witness: ThreadWitness }
  /** `step` counts from 0; it is null when the fault lies before the first step or after the last. */
  | { readonly ok: false; readonly step: number | null; readonly message: string };

type Effect =
  | { readonly kind: Exclude<ThreadStep["action"], `atomic_${string}`> }
  | { readonly kind: "atomic"; readonly enters: boolean };

/** What a witness calls a step with this effect. */
export function actionOf(effect: Effect): ThreadStep["action"] {
  if (effect.kind !== "atomic") return effect.kind;
  return effect.enters ? "atomic_begin" : "atomic_end";
}
