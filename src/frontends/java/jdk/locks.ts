// The methods of the JDK that take and release locks.
import { names } from "./names.js";

export const ACQUIRES = names("lock lockInterruptibly tryLock");
export const WAITS = names("wait await awaitUninterruptibly awaitNanos awaitUntil");
