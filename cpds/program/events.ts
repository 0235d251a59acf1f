// What the interpreter tells of a run.
import type { AccessKind, Fault, Instruction, Procedure } from "./program.js";
import type { Guess, MemoryObject, Value } from "./values.js";

export interface Location {
  readonly object: MemoryObject;
  readonly offset: number;
}

export interface Access extends Location {
  readonly size: number;
  readonly isWrite: boolean;
  /** "atomic" for a plain one in an atomic section, and "internal" for those of the lock instructions. */
  readonly kind: AccessKind;
  /** Absent for a copy, a free and an inspection. That of a fill is its byte. */
  readonly value?: Value;
}

/** "ended" is by "end", and "assumed" by an assumption that is false. */
export type Stop = "ended" | "exited" | "aborted" | "failed" | "cutoff" | "assumed";
export type Status = "running" | Stop;

/** The one choice of an instruction. */
export type Choice =
  /** "result" is that of a return without a value. */
  | { readonly kind: "choice" | "asked" | "unset" | "guess" | "result"; readonly width: number }
  /** The input is as wide as the access, and counts only in the bytes of `mask`, which are unset. */
  | { readonly kind: "bytes"; readonly width: number; readonly mask: bigint }
  | { readonly kind: "waiter"; readonly width: number; readonly waiters: readonly number[] }
  | { readonly kind: "address"; readonly width: number };

export interface Event {
  thread: number;
  procedure: Procedure;
  /** Of the instruction in the procedure. */
  position: number;
  instruction: Instruction;
  site: number;
  /** How many frames the thread had before. */
  depth: number;
  accesses: Access[];
  /** The choice that was made, also if the move left it open. */
  input?: bigint;
  /** After a return, the register is the caller's. */
  written?: { readonly procedure: Procedure; readonly register: number; readonly value: Value };
  /** Whether the condition of a branch held. */
  isTaken?: boolean;
  /** Of a call or a spawn. */
  callee?: Procedure;
  args?: readonly Value[];
  /** Of a return or an end. */
  result?: Value;
  /** The thread that was spawned or joined. */
  other?: number;
  /** The object that was allocated or freed, or that a fault is about. */
  object?: MemoryObject;
  fault?: Fault;
  cutoff?: string;
  stop?: Stop;
  /** The threads whose wait a notify ended. */
  woken?: readonly number[];
  /** How a wake came about. */
  wake?: "notified" | "spurious" | "timeout";
  /** A guess on which a branch, check, assumption, address, size or blocking condition rested. */
  guess?: Guess;
}

/** What a thread waits for. */
export type Blocker = { readonly guess?: Guess } & (
  | { readonly kind: "mutex"; readonly location: Location; readonly owner?: number }
  /** Only a spurious wake-up lets the thread move. */
  | { readonly kind: "condition"; readonly location: Location }
  | { readonly kind: "update"; readonly location: Location; readonly waitsFor: string }
  | { readonly kind: "join"; readonly thread: number }
  /** That thread is in an atomic section. */
  | { readonly kind: "atomic"; readonly thread: number }
);

/** Thrown by an instruction that stops its thread, before it has changed anything. */
export class Halt {
  constructor(readonly outcome: Pick<Event, "stop" | "fault" | "cutoff" | "object">) {}
}

export function failure(kind: Fault["kind"], message: string, object?: MemoryObject): Halt {
  return new Halt({ stop: "failed", fault: { kind, message, effect: "ends" }, object });
}

export const cutoff = (reason: string) => new Halt({ stop: "cutoff", cutoff: reason });

/** A run names an address that no object can have, or wakes a thread that does not wait. The state is unchanged. */
export class InvalidChoice extends Error {}
