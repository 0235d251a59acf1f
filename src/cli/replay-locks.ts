// `replay` for the results of `atomicity` and `races`.

import { refusal } from "../../cpds/refusal.js";
import { readInput } from "../api/files/read.js";
import { atomicityName, type LockReplay } from "../api/results/lock-result.js";
import type { Status } from "../api/results/status.js";
import { parseLockResult, type StoredLockQuery } from "../api/results/stored-locks.js";
import { filesOf, type ModelSource } from "../frontends/table.js";
import { lookOf, type TraceDetail } from "../output/terminal/look.js";
import { drawWitness } from "../output/terminal/trace/draw.js";
import { drawReplay } from "../output/terminal/verdict.js";
import { traceOf } from "../output/trace/witness.js";
import type { Explore } from "./explore.js";
import type { CommonFlags } from "./flags.js";
import { opened, refuseUnknownNames } from "./load.js";
import { entriesFor } from "./saved.js";
import type { Session } from "./session.js";

export async function replayLocks(
  given: ModelSource,
  resultFile: string,
  flags: CommonFlags & { readonly trace: TraceDetail },
  session: Session,
  explore: Explore | undefined,
): Promise<Status> {
  const { output, supervisor, limits, signal } = session;
  const replays: ({ readonly name: string } & LockReplay)[] = [];
  output.document = { replays };
  const all = parseLockResult(resultFile, await readInput(resultFile, signal));
  const source = { ...given, forRaces: all.some((claim) => "accesses" in claim) };
  await opened(source, supervisor.run("lockOutline", source, null), session);
  refuseUnknownNames([{ source, processes: [], queries: [] }], { ...flags, query: undefined });
  // A result has one Java program at most, whose queries name many files.
  const ofJava = all.filter(({ object }) => object !== undefined);
  const stored =
    source.format === "java" && ofJava.length > 0
      ? ofJava
      : entriesFor(source.file, resultFile, all, "result");
  const missing = flags.query?.find((wanted) => !stored.some((claim) => nameOf(claim) === wanted));
  if (missing !== undefined)
    throw refusal(resultFile, "unknown-query", `--query: the result has no query ${missing}`);

  const look = lookOf(flags.trace, output.palette, process.stdout);
  for (const claim of stored) {
    const name = nameOf(claim);
    if (!claim.witness || flags.query?.includes(name) === false) continue;
    const watch = { timeout: limits.timeout, sharesWork: true };
    const result = await supervisor.run("lockReplay", source, { claim, limits }, watch);
    const gap = replays.at(-1)?.ok && look.trace !== "none" ? [""] : [];
    replays.push({ name, ...result });
    await output.show(async () => {
      const heading = [...gap, ...drawReplay(name, result, look.palette)];
      return result.ok
        ? [...heading, ...(await drawWitness({ file: source.file, witness: result.witness }, look))]
        : heading;
    });
  }
  if (replays.length === 0) await output.show(() => ["The result has no witness to replay."]);
  await explore?.(
    replays.flatMap((one) => (one.ok ? traceOf(one.name, source.file, one.witness) : [])),
    filesOf(source),
  );
  return replays.every(({ ok }) => ok) ? "success" : "failure";
}

function nameOf(claim: StoredLockQuery): string {
  return claim.name ?? ("pattern" in claim ? atomicityName(claim) : claim.location);
}
