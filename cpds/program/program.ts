// Threads over memory: the source-level model. A procedure is a list of instructions over its own registers, and memory
// is objects of bytes, least significant first. Each instruction is one indivisible step.
//
// In a term, a variable from 0 up is a register of the running procedure, and the variable ~k is the address of static
// object k. A value that was computed from an object's address refers to that object, and can reach no other.
import type { Place } from "../diagnostics.js";
import type { DataType } from "./data-types.js";
import type { FloatOperation } from "./floats.js";
import type { Term } from "./terms.js";

export const CHECK_KINDS = [
  "assertions",
  "memory",
  "overflow",
  "division",
  "shifts",
  "threads",
  "leaks",
] as const;
export type CheckKind = (typeof CHECK_KINDS)[number];

/** Something wrong that an instruction does. A query about its kind and site reports it. */
export interface Fault {
  readonly kind: Exclude<CheckKind, "leaks">;
  /** As it ends a witness, such as "the divisor is zero". */
  readonly message: string;
  /**
   * "ends": the thread stops. "continues": the thread goes on, as it does with common libraries. Either is undefined
   * behaviour that rules out a proof unless a query reports it; a failed assertion is not. "defined": the thread goes
   * on, and the fault matters only to a query about it.
   */
  readonly effect: "ends" | "continues" | "defined";
}

/**
 * "internal" is for the library's bookkeeping inside a lock or a thread. It is never shown and never part of a race, and
 * the library vouches that its order among other internal accesses and the lock instructions does not matter. Reading
 * unset bytes in this way is a fault of the kind "threads", which ends the thread.
 */
export type AccessKind = "plain" | "atomic" | "internal";

/** How the source writes what is accessed, such as `node->next`. Absent in the library. */
export interface Lvalue {
  readonly text: string;
  readonly type: DataType;
  /** For a bit-field: where it lies in the bytes that are accessed. */
  readonly bits?: { readonly from: number; readonly count: number };
}

/**
 * `to` is a register. An access covers as many bytes as its register or value has, and is a fault of the kind "memory"
 * unless they lie in a live object that allows it. Reading unset bytes gives them any value, which they then keep.
 */
export type Operation =
  | { readonly op: "assign"; readonly to: number; readonly value: Term }
  /**
   * Any value. A "guess" stands for one value that is not known, so a run that depends on it is not known to be real.
   * An input with a `seed` is a function of it: a search may ignore that, but a run that contradicts it is not real.
   */
  | { readonly op: "input"; readonly to: number; readonly source: "choice" | "unset"; readonly seed?: Term }
  | {
      readonly op: "input";
      readonly to: number;
      readonly source: "guess";
      readonly reason: string;
      readonly seed?: Term;
    }
  /** A bit that turns on work which only checks of this kind need. A search may fix it to whether it has such a check. */
  | { readonly op: "input"; readonly to: number; readonly source: "asked"; readonly kind: CheckKind }
  | {
      readonly op: "float";
      readonly to: number;
      readonly operation: FloatOperation;
      readonly operands: readonly Term[];
    }
  // Control. All other instructions go on to the next.
  | { readonly op: "jump"; readonly target: number }
  | { readonly op: "branch"; readonly condition: Term; readonly ifTrue: number; readonly ifFalse: number }
  /** Begins a round of a loop of the user's. `counter` is set to 0 before the loop, and only --unwind counts in it. */
  | { readonly op: "round"; readonly counter: number }
  /**
   * Spare arguments are dropped, a missing one is 0, and arguments and the result are truncated or extended with zeros
   * to fit. A callee that is not the address of a procedure is a fault of the kind "memory".
   */
  | {
      readonly op: "call";
      readonly callee: Term;
      readonly args: readonly Term[];
      readonly to?: number;
      /** For witnesses, where the user calls the library: what each argument points to, such as `node->lock` or `*p`. */
      readonly pointees?: readonly (Lvalue | undefined)[];
    }
  /** Frees the frame's objects, unless it `keepsObjects`, as main does. Without a value, the caller gets any. */
  | { readonly op: "return"; readonly value?: Term; readonly keepsObjects?: true }
  /** If the condition is false, the thread stops, and the run is no deadlock. */
  | { readonly op: "assume"; readonly condition: Term }
  | { readonly op: "check"; readonly failure: Term; readonly fault: Fault }
  /** The model does not follow the thread further, so nothing is proved. `reason` reads like "cpds does not model fork". */
  | { readonly op: "cutoff"; readonly reason: string }
  /** Ends the process. Only the thread stops, since the others could have moved first; the run is no deadlock. */
  | { readonly op: "exit"; readonly isAbort: boolean }
  // Memory.
  | {
      readonly op: "load";
      readonly to: number;
      readonly address: Term;
      readonly access: AccessKind;
      readonly lvalue?: Lvalue;
    }
  | {
      readonly op: "store";
      readonly address: Term;
      readonly value: Term;
      readonly access: AccessKind;
      readonly lvalue?: Lvalue;
    }
  /**
   * An atomic read-modify-write. It loads `to`, and stores `value` if `when` holds; both terms see the new `to`. If it
   * `waitsFor` something, such as "the semaphore", the thread cannot move until `when` holds.
   */
  | {
      readonly op: "update";
      readonly to: number;
      readonly address: Term;
      readonly when: Term;
      readonly value: Term;
      readonly waitsFor?: string;
      readonly lvalue?: Lvalue;
    }
  /** As memmove; unset bytes stay unset. With a size of 0, this and "fill" do nothing. They are plain accesses. */
  | {
      readonly op: "copy";
      readonly target: Term;
      readonly source: Term;
      readonly size: Term;
      /** As memcpy: it is a fault of the kind "memory" if the two share some bytes but not all. */
      readonly isDisjoint?: true;
      readonly lvalue?: Lvalue;
    }
  | {
      readonly op: "fill";
      readonly target: Term;
      readonly byte: Term;
      readonly size: Term;
      readonly lvalue?: Lvalue;
    }
  /** Never fails. An object in a "frame" lives until it is freed or the procedure returns. */
  | {
      readonly op: "allocate";
      readonly to: number;
      readonly size: Term;
      readonly alignment: number;
      readonly region: "frame" | "heap";
      readonly isZeroed: boolean;
      /** For a variable. A temporary object has neither. */
      readonly name?: string;
      readonly type?: DataType;
      /** The object may really be larger. An access past its end is a cutoff with this reason. */
      readonly partial?: string;
    }
  /**
   * From the "heap", anything but a null pointer or the start of a live block is a fault of the kind "memory", and it
   * counts as a plain write of the whole block. From the "frame", anything but a live object is ignored.
   */
  | { readonly op: "free"; readonly address: Term; readonly region: "frame" | "heap" }
  /**
   * "size": that of a heap block, with the faults of "free"; null is one too. "isUnset": whether the byte at the address
   * is unset, as a plain read that leaves it so. "isThread": whether the address is a thread's handle; it reads nothing.
   */
  | {
      readonly op: "inspect";
      readonly to: number;
      readonly address: Term;
      readonly what: "size" | "isUnset" | "isThread";
    }
  // Threads. A thread's handle is the address of a zeroed object of THREAD_BYTES that is never freed. Its first word
  // holds the thread's result, and the rest is the library's.
  /** Starts a procedure of the library that never returns. The thread is named after the procedure at `args[0]`. */
  | { readonly op: "spawn"; readonly to: number; readonly procedure: number; readonly args: readonly Term[] }
  | { readonly op: "self"; readonly to: number }
  /** Frees the objects of all frames and the thread-local ones. Inside an atomic section it is a cutoff. */
  | { readonly op: "end"; readonly result: Term }
  /** Waits for the end of a thread. What is no handle is a fault of the kind "threads", which ends the thread. */
  | { readonly op: "join"; readonly to: number; readonly thread: Term }
  /** A mutex is a word with its owner's handle, or 0. This waits for 0; with `to` it gives 1 for success instead. */
  | { readonly op: "lock"; readonly mutex: Term; readonly to?: number }
  /** Stores 0, whoever the owner is. */
  | { readonly op: "unlock"; readonly mutex: Term }
  /** Unlocks the mutex, and makes the thread a waiter at that address. A "wake" follows. */
  | { readonly op: "wait"; readonly condition: Term; readonly mutex: Term }
  /** Can always happen, and ends the wait. But unless it is timed, a thread that is still a waiter counts as blocked. */
  | { readonly op: "wake"; readonly isTimed: boolean }
  /** Ends the wait of all waiters at the address, or of any one. Like "wait", it is an internal read of that byte. */
  | { readonly op: "notify"; readonly condition: Term; readonly all: boolean }
  /**
   * Sections nest, and no other thread moves during one, even if this one stops. Their accesses count as atomic.
   * Leaving one that has not begun is a cutoff.
   */
  | { readonly op: "atomic"; readonly enters: boolean };

export type Instruction = Operation & {
  /** A position in the source. The site of an instruction is this; in the library, it is the site of the call or spawn. */
  readonly at: number;
  /** No statement asks for it, as with a jump to the end of an if or a variable's allocation. A witness leaves it out. */
  readonly isImplicit?: true;
};

export const THREAD_BYTES = 64;

/** It starts as 0. A variable whose address is never taken has a name and a type. */
export interface Register {
  readonly width: number;
  readonly name?: string;
  /** A temporary has one where it takes a choice. */
  readonly type?: DataType;
}

export interface Procedure {
  readonly name: string;
  readonly at: number;
  /** A witness shows what it does as the work of the line that called it. */
  readonly isLibrary: boolean;
  readonly registers: readonly Register[];
  /** How many of the first registers take arguments. */
  readonly parameters: number;
  readonly code: readonly Instruction[];
}

/** A variable with static storage, a string literal, or a procedure. A procedure has no bytes. */
export interface StaticObject {
  /** As the source writes it; not unique. */
  readonly name: string;
  readonly at: number;
  readonly size: number;
  readonly alignment: number;
  readonly type?: DataType;
  /** Terms without registers, of whole bytes, that do not overlap. All other bytes are 0. */
  readonly initial: readonly { readonly offset: number; readonly value: Term }[];
  readonly procedure?: number;
  /** Writing it is a fault of the kind "memory". */
  readonly isConstant?: true;
  /** Each thread has its own. */
  readonly isThreadLocal?: true;
  readonly isLibrary?: true;
  /** The program declares it but has no definition. Any access is a cutoff with this reason. */
  readonly missing?: string;
}

export interface Program {
  readonly pointerWidth: 32 | 64;
  readonly statics: readonly StaticObject[];
  /** The first is the library's start of the main thread, whose site is the position of main. */
  readonly procedures: readonly Procedure[];
  /** The site of each assertion in the order of the text, also in code that nothing calls. */
  readonly assertions: readonly number[];
  /** Sentences that every verdict must be read with. */
  readonly remarks: readonly string[];
  place(at: number): Place;
}

/** The user's main, or else the start of the main thread. */
export const mainOf = ({ procedures }: Program): Procedure =>
  procedures.find(({ name, isLibrary }) => name === "main" && !isLibrary) ?? procedures[0];

/** One instruction. The main thread is 0, and the others are numbered as they are spawned. */
export interface Move {
  readonly thread: number;
  /**
   * The instruction's one choice, if it has one: the value of an input or of a missing result, the bits of unset bytes
   * that it reads, the thread that a notify wakes, or the address of a new object or handle. Without it, a value is 0,
   * the first waiter wakes, and the interpreter picks an address.
   */
  readonly input?: bigint;
}

export interface ProgramRun {
  readonly moves: readonly Move[];
  /** By static object, where the run depends on its address. */
  readonly addresses?: ReadonlyMap<number, bigint>;
}

/** No object lies in the first or the last so many bytes of the address space. */
export const UNMAPPED_BYTES = 0x10000;
