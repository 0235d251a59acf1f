// What a move does besides changing values, in words.
import type { Blocker, Event } from "../events.js";
import type { MemoryObject } from "../values.js";
import { type Effect, lvalueOf, type Observer, preparesWrite } from "./effects.js";
import type { Names } from "./names.js";
import { numberOf, readingOf } from "./readings.js";

/** It can be put in words once the run is over. */
export type Phrase = (names: Names) => string;

export interface Remark {
  readonly phrase?: Phrase;
  /** For the flat form of a step. */
  readonly op?: string;
  readonly arg?: Phrase;
}

const saying = (text: string) => () => text;
const bytes = (count: bigint) => `${count} ${count === 1n ? "byte" : "bytes"}`;

export class Remarks {
  /** For each block of the heap: the function that the user called for it. */
  readonly makers = new Map<MemoryObject, string>();
  private readonly calls = new Map<MemoryObject, Effect["library"]>();
  /** The other blocks may be the library's own. */
  private readonly handedOut = new Set<MemoryObject>();

  constructor(private readonly observer: Observer) {}

  /** For every move, in order. */
  on(effect: Effect, isAwaited: boolean): Remark | undefined {
    const { event, library, result } = effect;
    const { instruction, object, other, fault } = event;
    if (fault) return undefined;
    const block = result?.value.object;
    if (block && library && this.calls.get(block) === library) {
      this.handedOut.add(block);
      return {
        phrase: saying(`allocates ${bytes(block.size)}`),
        op: "alloc",
        arg: (names) => names.object(block),
      };
    }
    switch (instruction.op) {
      case "allocate":
        if (object?.region !== "heap") return undefined;
        this.makers.set(object, library?.procedure.name ?? "the library");
        this.calls.set(object, library);
        return undefined;
      case "free":
        if (object?.region === "frame" && object.name && isAwaited && !object.isLibrary)
          return { phrase: saying(`${object.name} goes out of scope`) };
        if (!object || !(this.handedOut.has(object) || library?.procedure.name === "free")) return undefined;
        return {
          phrase: (names) => `frees ${names.object(object)}`,
          op: "free",
          arg: (names) => names.object(object),
        };
      case "spawn":
      case "join":
        return {
          op: instruction.op === "join" ? "join" : "start",
          arg: ({ threads }) => threads[other ?? 0],
        };
      case "load":
      case "update":
        return event.input === undefined || effect.isImplicit || preparesWrite(event)
          ? undefined
          : this.onUnset(effect);
      case "wake":
        return event.wake === "notified" ? undefined : { phrase: saying("wakes without a signal") };
      case "lock":
      case "wait":
      case "notify":
        return this.onSynchronisation(effect, event);
      default:
        return undefined;
    }
  }

  private onUnset(effect: Effect): Remark | undefined {
    const [access] = effect.event.accesses;
    const part = this.observer.scalarOf(effect, access);
    if (!part || !access.value || part.type.kind === "opaque") return undefined;
    const value = numberOf(readingOf(part, access.value, access.offset));
    // Of a string, the library may read one byte after another.
    const isInput = access.object.partial !== undefined;
    if (effect.library) {
      const name = this.observer.wholeAt(effect, access, 1)?.name;
      return { phrase: saying(`${name} ${isInput ? "can be any string" : "is uninitialised"}`) };
    }
    if (isInput) return { phrase: saying(`${part.name} is ${value}`) };
    return { phrase: saying(`${part.name} is uninitialised and holds ${value}`) };
  }

  private onSynchronisation(effect: Effect, { instruction: { op }, accesses, woken = [] }: Event) {
    const name = accesses[0] && this.observer.nameAt(effect, accesses[0]);
    if (name === undefined) return undefined;
    if (op === "lock") return accesses.length > 1 ? undefined : { phrase: saying(`finds ${name} locked`) };
    const wakes: Phrase = ({ threads }) =>
      `wakes ${woken.map((each) => threads[each]).join(", ") || "no thread"}`;
    return { phrase: op === "wait" ? saying(`waits for a signal on ${name}`) : wakes, op, arg: saying(name) };
  }

  /** What the thread waits for. */
  onBlocker(thread: number, blocker: Blocker): Phrase {
    const { observer } = this;
    if (blocker.kind === "join") return ({ threads }) => `the end of ${threads[blocker.thread]}`;
    if (blocker.kind === "atomic")
      return ({ threads }) => `the end of the atomic section of ${threads[blocker.thread]}`;
    const { location } = blocker;
    const written = observer.nameAt(observer.framesOf(thread), location);
    const named = (what: string, names: Names) =>
      `${what} ${written ?? (location.object.region === "heap" ? `at ${names.place(location)}` : "")}`.trim();
    if (blocker.kind === "update") return (names) => named(blocker.waitsFor, names);
    if (blocker.kind === "condition") return saying(written ? `a signal on ${written}` : "a signal");
    const { owner } = blocker;
    if (owner === undefined) return (names) => named("the mutex", names);
    const holds = observer.interpreter.statusOf(owner) === "ended" ? "held when it ended" : "holds";
    return (names) =>
      `${named("the mutex", names)}, which ${owner === thread ? "it holds itself" : `${names.threads[owner]} ${holds}`}`;
  }

  /** For a thread that is about to give way to another. A wait for a signal has been remarked on already. */
  onPause(thread: number): Remark | undefined {
    const blocker = this.observer.interpreter.blockerOf(thread);
    if (!blocker || blocker.kind === "condition") return undefined;
    const waitsFor = this.onBlocker(thread, blocker);
    return { phrase: (names) => `waits for ${waitsFor(names)}` };
  }

  /** The message, with what the source calls the access and its object. */
  onFault(effect: Effect): Phrase {
    const { instruction, object, fault } = effect.event;
    const written = fault?.kind === "threads" ? this.observer.subjectOf(effect) : lvalueOf(instruction)?.text;
    return (names) => {
      const subjects = new Set([written, object && names.object(object)].filter(Boolean));
      return `${fault?.message}${subjects.size ? ` (${[...subjects].join(", in ")})` : ""}`;
    };
  }
}
