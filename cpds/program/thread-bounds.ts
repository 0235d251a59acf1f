// A witness needs a program with enough threads for each call of pthread_create.

import type { ThreadReplay, ThreadWitness } from "../thread-witness.js";
import type { Mismatch } from "./replay.js";

/** Tries the witness's own number first, and the others as long as the threads run out. */
export async function replayWithEnoughThreads(
  claim: ThreadWitness,
  counts: readonly number[],
  replayWith: (threadsPerSite: number) => Promise<ThreadReplay & Pick<Mismatch, "metCutoff">>,
): Promise<ThreadReplay> {
  let best: ThreadReplay = { ok: false, step: -1, message: "it is not a run of a C program" };
  for (const threadsPerSite of new Set([
    ...counts.filter((count) => count === claim.threadsPerSite),
    ...counts,
  ])) {
    const replay = await replayWith(threadsPerSite);
    if (replay.ok) return { ok: true, witness: { ...replay.witness, threadsPerSite } };
    const { step, message, metCutoff } = replay;
    if ((step ?? Infinity) > (best.step ?? Infinity)) best = { ok: false, step, message };
    if (!metCutoff) break;
  }
  return best;
}
