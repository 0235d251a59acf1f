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
  /** For C, and only for scripts: how many indivisible steps it stands for, and the bits that they choose, in decimal. */
  readonly edges?: number;
  readonly inputs?: readonly string[];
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

export interface ThreadStep {
  readonly action: (typeof THREAD_ACTIONS)[number];
  readonly moves: readonly [ThreadMove];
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
  /** For C, and only for scripts: how many threads each call of pthread_create had room for. */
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
