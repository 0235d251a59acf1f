// The instructions on threads, mutexes and condition variables.
import { THREAD_BYTES } from "../../../cpds/program/program.js";
import { endLives, locate, read, write } from "./accesses.js";
import { newBlock } from "./memory.js";
import { ENDED, type Frame, LIVE } from "./states.js";
import { Ending, openThread, type Transaction } from "./transaction.js";
import { Pointer, type Value } from "./values.js";

export const HANDLE = { region: "handle", alignment: 16 } as const;
const wordOf = ({ model }: Transaction) => model.program.pointerWidth / 8;

export function spawn(run: Transaction, frame: Frame, args: readonly Value[]): Pointer {
  const { memory, model, site, step } = run;
  const handle = run.newObject(`${step.name} ${site}`, { ...HANDLE, origin: site });
  memory.set(handle, newBlock(THREAD_BYTES, 0, true));
  for (const value of args) memory.share(model.boxes.referencesOf(value));
  run.others = [...run.others, openThread({ handle, frame, locals: [], waitsAt: undefined })];
  run.makeVisible();
  if (run.entry) Object.assign(run.entry, { made: handle, isSpawn: true });
  return new Pointer(handle, 0);
}

export function end(run: Transaction, result: Value): void {
  const { thread, memory } = run;
  if (run.atomicDepth > 0) run.cutOff("a thread can end inside an atomic section");
  const objects = [...thread.locals];
  for (let frame: Frame | undefined = thread.frame; frame; frame = frame.caller)
    objects.push(...frame.objects);
  endLives(run, objects);
  write(run, { object: thread.handle, offset: 0 }, wordOf(run), result);
  memory.open(thread.handle).status = ENDED;
  run.hasEnded = true;
}

/** Like locking, it can be put off for as long as one likes, since a thread that has ended stays so. */
export function join(run: Transaction, thread: Value): Value | Ending {
  if (run.isPastVisible) return Ending.paused;
  const isHandle = thread instanceof Pointer && run.model.objects.infoOf(thread.object).region === "handle";
  if (!isHandle || thread.offset !== 0) return run.fail("threads", "what is joined is no thread");
  if (run.memory.get(thread.object).status === LIVE) return Ending.blocked;
  // A thread's end is one transaction with its last visible step, so a wait that begins between the two is never seen.
  if (run.atomicDepth > 0 && run.model.aims.findsDeadlocks)
    run.doubt("a thread can be joined inside an atomic section");
  return read(run, { object: thread.object, offset: 0 }, wordOf(run));
}

/** Whether it got the mutex. */
export function lock(run: Transaction, mutex: Value, waits: boolean): boolean | Ending {
  const size = wordOf(run);
  // Between two locks is where threads deadlock.
  if (run.model.aims.findsDeadlocks && run.locks.length > 0 && run.atomicDepth === 0) return Ending.paused;
  // To wait inside an atomic section stops the owner too, so it matters when the others hold the mutex.
  const tellsOrder = !waits || (run.model.aims.findsDeadlocks && run.atomicDepth > 0);
  const location = locate(run, mutex, size, true, tellsOrder ? "other" : "lock");
  const { arithmetic } = run;
  const isShared = run.isContended(location.object);
  if (isShared && !waits) run.makeVisible();
  if (!arithmetic.holds(arithmetic.apply("eq", read(run, location, size, true), 0, 8 * size)))
    return waits && Ending.blocked;
  write(run, location, size, new Pointer(run.thread.handle, 0));
  if (isShared) run.locks = [...run.locks, `${location.object} ${location.offset}`];
  return true;
}

export function unlock(run: Transaction, mutex: Value): void {
  const location = locate(run, mutex, wordOf(run), true, "lock");
  if (run.memory.get(location.object).isShared) run.makeVisible();
  write(run, location, wordOf(run), 0);
}

export function wait(run: Transaction, condition: Value, mutex: Value): void {
  const { object, offset } = locate(run, condition, 1, false, "lock");
  const { findsDeadlocks } = run.model.aims;
  if (findsDeadlocks) run.makeVisible();
  unlock(run, mutex);
  if (findsDeadlocks) run.thread.waitsAt = new Pointer(object, offset);
}

export function wake(run: Transaction, isTimed: boolean): void {
  if (!run.thread.waitsAt) return;
  if (run.moves > 0 && (!isTimed || run.isPastVisible)) throw Ending.paused;
  run.isSpurious = !isTimed;
  run.makeVisible();
  run.thread.waitsAt = undefined;
}

export function notify(run: Transaction, condition: Value, all: boolean): void {
  const { object, offset } = locate(run, condition, 1, false, "lock");
  if (!run.model.aims.findsDeadlocks) return;
  run.makeVisible();
  const waiters = run.others.filter(({ waitsAt }) => waitsAt?.object === object && waitsAt.offset === offset);
  if (waiters.length === 0) return;
  const woken = all ? waiters : [waiters[run.path.choose(waiters.length)]];
  if (run.entry && !all) run.entry.wakes = woken[0].handle;
  run.others = run.others.map((other) =>
    woken.includes(other) ? openThread({ ...other, waitsAt: undefined }) : other,
  );
}
