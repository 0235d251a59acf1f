// Decides whether a run violates a query, by running it.
import { getOrAdd, reachableFrom } from "../collections.js";
import { type Access, type Blocker, type Event, InvalidChoice } from "./events.js";
import { Interpreter } from "./interpreter.js";
import { liveRegisters } from "./liveness.js";
import type { Fault, Procedure, Program, ProgramRun } from "./program.js";
import type { Check, CheckQuery, RaceQuery } from "./queries.js";
import { Seeds } from "./seeds.js";
import { instructionOf } from "./state.js";
import type { Guess, MemoryObject } from "./values.js";

export type ProgramQuery =
  | { readonly property: "reachability"; readonly query: CheckQuery }
  | { readonly property: "data-race"; readonly query: RaceQuery }
  | { readonly property: "deadlock" };

export interface RacingAccess {
  readonly event: Event;
  readonly access: Access;
}

export interface Waiting {
  readonly thread: number;
  readonly site: number;
  readonly blocker: Blocker;
}

export type Violation =
  | { readonly kind: "fault"; readonly fault: Fault; readonly event: Event }
  | { readonly kind: "leak"; readonly object: MemoryObject }
  /** `second` is of the last move. */
  | { readonly kind: "race"; readonly first: RacingAccess; readonly second: RacingAccess }
  | { readonly kind: "deadlock"; readonly waiting: readonly Waiting[] };

/** Why a run shows no violation. With a guess, it may be real, but is not known to be. */
export interface NoViolation {
  readonly kind: "none";
  readonly message: string;
  readonly guess?: Guess;
}

const none = (message: string): NoViolation => ({ kind: "none", message });
const guessed = (guess: Guess): NoViolation => ({
  ...none(`the run rests on a guess: ${guess.reason}`),
  guess,
});

const liveness = new WeakMap<Procedure, bigint[]>();

/** The live blocks of the heap to which nothing leads. */
export function lostBlocks({ memory, threads }: Interpreter): MemoryObject[] {
  const objects = memory.liveObjects();
  const roots = objects.filter(({ region }) => region === "static");
  for (const { handle, status } of threads) if (status !== "ended") roots.push(handle);
  for (const { frames } of threads)
    for (const frame of frames) {
      const { procedure, position, registers } = frame;
      roots.push(...frame.objects);
      const masks = getOrAdd(liveness, procedure, () => liveRegisters(procedure));
      const call = frame === frames.at(-1) ? undefined : instructionOf(frame);
      // A caller has read its arguments, and has yet to get its result.
      const live = call ? (masks[position + 1] ?? 0n) : masks[position];
      for (const [register, { object }] of registers.entries()) {
        const isLive = (live >> BigInt(register)) & 1n && !(call?.op === "call" && call.to === register);
        if (object && (isLive || procedure.registers[register].name !== undefined)) roots.push(object);
      }
    }
  const reached = reachableFrom(roots, (object) => memory.referents(object));
  return objects.filter((object) => object.region === "heap" && !reached.has(object));
}

function failedCheck(
  interpreter: Interpreter,
  { kind, sites }: Check,
  event?: Event,
): Violation | NoViolation {
  if (kind === "leaks") {
    const object = lostBlocks(interpreter).find(({ origin }) => sites.includes(origin));
    return object ? { kind: "leak", object } : none("no block of the query is lost at the end of the run");
  }
  if (event?.fault?.kind !== kind || !sites.includes(event.site))
    return none("the last move makes no fault that the query asks about");
  return event.guess ? guessed(event.guess) : { kind: "fault", fault: event.fault, event };
}

function conflict(first: Access, second: Access): boolean {
  return (
    first.kind === "plain" &&
    second.kind !== "internal" &&
    first.object === second.object &&
    (first.isWrite || second.isWrite) &&
    Math.max(first.offset, second.offset) < Math.min(first.offset + first.size, second.offset + second.size)
  );
}

function race({ origin, listed }: RaceQuery, latest: Iterable<Event>, last?: Event): Violation | NoViolation {
  const isAsked = ({ object }: Access) =>
    origin === null ? !listed.has(object.origin) : object.origin === origin;
  for (const event of latest)
    if (last && event.thread !== last.thread)
      for (const second of last.accesses.filter(isAsked)) {
        const access = event.accesses.find((first) => conflict(first, second));
        if (access)
          return { kind: "race", first: { event, access }, second: { event: last, access: second } };
      }
  return none("the last move does not race with the last move of another thread");
}

function deadlock(interpreter: Interpreter): Violation | NoViolation {
  const waiting: Waiting[] = [];
  for (const { id, status } of interpreter.threads) {
    if (status === "ended") continue;
    if (status !== "running") return none(`thread ${id} has stopped, so the run is no deadlock`);
    const blocker = interpreter.blockerOf(id);
    if (!blocker) return none(`thread ${id} can still move at the end of the run`);
    waiting.push({ thread: id, site: interpreter.siteOf(id), blocker });
  }
  const guess = waiting.find(({ blocker }) => blocker.guess)?.blocker.guess;
  if (guess) return guessed(guess);
  return waiting.length ? { kind: "deadlock", waiting } : none("all threads have ended");
}

/** The guess without which the run could not go on as it does. A check that never stops its thread needs none. */
export function guessOf({ instruction, guess }: Event): Guess | undefined {
  return instruction.op === "check" && instruction.fault.effect !== "ends" ? undefined : guess;
}

/** Judges the state that a run has reached. `latest` has the last event of each thread, and `last` that of the run. */
export function violationAt(
  interpreter: Interpreter,
  problem: ProgramQuery,
  latest: Iterable<Event>,
  last?: Event,
): Violation | NoViolation {
  if (problem.property === "deadlock") return deadlock(interpreter);
  if (problem.property === "data-race") return race(problem.query, latest, last);
  return failedCheck(interpreter, problem.query.check, last);
}

export function confirmViolation(
  problem: ProgramQuery & { readonly model: Program },
  { moves, addresses }: ProgramRun,
): Violation | NoViolation {
  try {
    const interpreter = new Interpreter(problem.model, addresses);
    const latest = new Map<number, Event>();
    const seeds = new Seeds();
    let last: Event | undefined;
    for (const [index, move] of moves.entries()) {
      const seed = seeds.next(interpreter, move.thread);
      last = interpreter.step(move);
      if (!last) return none(`thread ${move.thread} cannot make move ${index + 1}`);
      const guess = guessOf(last) ?? (seed === undefined ? undefined : seeds.note(seed, last));
      if (guess) return guessed(guess);
      latest.set(move.thread, last);
    }
    return violationAt(interpreter, problem, latest.values(), last);
  } catch (error) {
    if (error instanceof InvalidChoice) return none(error.message);
    throw error;
  }
}
