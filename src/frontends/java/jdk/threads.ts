// The methods of the JDK that start threads.
import { type Call, FALSE } from "../program.js";
import { names } from "./names.js";

/** The thread that runs a task calls these too, of the task or of its executor. */
export const THREAD_HOOKS = ["beforeExecute", "afterExecute", "done", "uncaughtException"];

/** Methods that run a task on another thread: once, or any number of times. */
const STAGES = names(`
  thenRun thenAccept thenApply thenCompose thenCombine thenAcceptBoth runAfterBoth runAfterEither acceptEither
  applyToEither whenComplete handle exceptionally exceptionallyCompose`);
export const RUNS_ONCE = new Set([
  ...names(
    "execute submit schedule fork runAsync supplyAsync completeAsync startVirtualThread addShutdownHook start",
  ),
  ...[...STAGES].flatMap((name) => [name, `${name}Async`]),
]);
export const RUNS_OFTEN = names("invokeAll invokeAny scheduleAtFixedRate scheduleWithFixedDelay");

/** Whether the stream that the call gives may be parallel. */
export function goesParallel({ name, args, receiverText }: Call): boolean {
  if (name === "parallel" || name === "parallelStream") return true;
  const isFactory =
    /^(|(.*\.)?StreamSupport)$/.test(receiverText) && /^(s|intS|longS|doubleS)tream$/.test(name);
  return isFactory && args.length > 1 && (receiverText !== "" || args.length === 2) && args.at(-1) !== FALSE;
}

/** Whether the call runs its functions on several threads. A concurrent map's bulk methods begin with a threshold. */
export function runsInParallel({ name, args }: Call, isConcurrentMap: boolean): boolean {
  if (isConcurrentMap) return /^(forEach|search|reduce)/.test(name) && args.length > 1;
  return /^parallel(SetAll|Prefix|Sort)$/.test(name);
}
