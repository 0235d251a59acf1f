// What must have happened in other threads before a thread gets past some point.
import type { HeapObject, ThreadKind } from "../../heap/graph.js";
import type { Step } from "../../heap/writes.js";
import type { Expression } from "../../program.js";
import { makerOf } from "../locations.js";

/** A kind of thread, or null for main. */
export type Runner = ThreadKind | null;

export interface Signal extends Step {
  /** The object whose flag it sets. */
  readonly base?: Expression;
}

/** The steps that tell other threads one thing. */
export interface Channel {
  readonly name: string;
  readonly signals: readonly Signal[];
  /** Set if the flag belongs to one of many objects. */
  readonly holder?: HeapObject;
}

/**
 * How a join stands to the starts of its thread. It is `after` a start; the starts are `over`, but there may have been
 * none; or they come in `rounds`, each of which is joined before the next. A wait that is `implied` is
 * no join in the source, so it must not take part in a deadlock.
 */
export type Timing = "after" | "over" | "rounds" | "implied";

export type Need =
  | { readonly kind: "all"; readonly parts: readonly Need[] }
  | { readonly kind: "any"; readonly parts: readonly Need[] }
  | { readonly kind: "doubt"; readonly what: string }
  /** All threads of the kind have ended, or just the one that was started along with the waiting thread. */
  | { readonly kind: "end"; readonly thread: Runner; readonly timing: Timing; readonly isOwn?: boolean }
  | {
      readonly kind: "end of one";
      readonly thread: ThreadKind;
      /** Whether the code then gets at the object only through that thread. */
      isUsed(object: HeapObject): boolean;
      /** Whether it then uses elements of arrays: only those of that thread, or perhaps those. */
      readonly elements?: "own" | "some";
    }
  /** Some signal has been given; each process has given one; or each process has given each of its signals. */
  | {
      readonly kind: "some" | "each process" | "each signal";
      readonly channel: Channel;
      readonly base?: Expression;
      /** It holds instead, unless the channel belongs to the isolated object. */
      readonly otherwise?: Need;
    }
  /** Only the first pass of a process is modelled. */
  | { readonly kind: "first pass"; readonly channel: Channel; readonly what: string }
  /** Only one thread passes, and only until it gives the signal. */
  | { readonly kind: "sole"; readonly channel: Channel; readonly base?: Expression }
  | Meeting;

/** A thread's part in the next phase of a barrier. */
export interface Meeting {
  readonly kind: "meeting";
  readonly channel: Channel;
  readonly arrives: boolean;
  readonly waits: boolean;
  /** How many phases are told apart. */
  readonly phases: number;
  /** No thread arrives more often than that. */
  readonly isBounded: boolean;
  /** Every thread that ever arrives is needed for each phase. */
  readonly isExact: boolean;
  readonly action?: ThreadKind;
  readonly what: string;
}

export const NONE: Need = { kind: "all", parts: [] };

export function all(...needs: Need[]): Need {
  const parts = needs.filter((need) => need !== NONE);
  return parts.length > 1 ? { kind: "all", parts } : (parts[0] ?? NONE);
}

export function any(...parts: Need[]): Need {
  if (parts.includes(NONE)) return NONE;
  return parts.length > 1 ? { kind: "any", parts } : (parts[0] ?? NONE);
}

/** The need may or may not hold. A violation in spite of it is certain, and one that it would prevent is unknown. */
export const perhaps = (need: Need, what: string) => any(need, { kind: "doubt", what });

export const leavesOf = (need: Need): Need[] => ("parts" in need ? need.parts.flatMap(leavesOf) : [need]);

/** Whether the flag or the latch of the channel is the isolated object, or is made by its constructor. */
export const belongsTo = ({ holder }: Channel, object: HeapObject | null) =>
  holder !== undefined && (holder === object || makerOf(holder) === object);

export const narrowed = (need: Need, object: HeapObject | null): Need =>
  "otherwise" in need && need.otherwise && !belongsTo(need.channel, object) ? need.otherwise : need;

/** The same as `any`, but it asks no further once one way needs nothing. */
export function anyOf<T>(ways: Iterable<T>, needOf: (way: T) => Need): Need {
  const parts = [];
  for (const way of ways) if (parts[parts.push(needOf(way)) - 1] === NONE) return NONE;
  return any(...parts);
}
