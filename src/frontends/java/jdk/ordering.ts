// The classes of the JDK that order threads.
import { names } from "./names.js";

/** Their ordering of threads is not modelled. */
export const SYNCHRONISERS = names(
  "Semaphore CountDownLatch CyclicBarrier Phaser Exchanger ReentrantReadWriteLock StampedLock SynchronousQueue",
);
