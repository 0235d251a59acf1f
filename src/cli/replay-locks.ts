// `replay` for the results of `atomicity` and `races`.

import { refusal } from "../../cpds/refusal.js";
import { readInput } from "../api/files/read.js";
import { atomicityName, type LockReplay } from "../api/results/lock-result.js";
import type { Status } from "../api/results/status.js";
import { parseLockResult, type StoredLockQuery } from "../api/results/stored-locks.js";
import type { ModelSource } from "../frontends/table.js";
import { lookOf } from "../output/terminal/findings.js";
import type { TraceDetail } from "../output/terminal/look.js";
import { drawSchedule } from "../output/terminal/trace/locks.js";
import { drawReplay } from "../output/terminal/verdict.js";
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
  const program = await opened(source, supervisor.run("lockOutline", source, null), session);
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

  const { palette, trace, width } = lookOf(flags.trace, output.palette, process.stdout);
  for (const claim of stored) {
    const name = nameOf(claim);
    if (!claim.witness || flags.query?.includes(name) === false) continue;
    const watch = { timeout: limits.timeout, sharesWork: true };
    const result = await supervisor.run("lockReplay", source, { claim, limits }, watch);
    const gap = replays.at(-1)?.ok && trace !== "none" ? [""] : [];
    replays.push({ name, ...result });
    await output.show(async () => {
      const heading = [...gap, ...drawReplay(name, result, palette)];
      if (!result.ok || trace === "none") return heading;
      const table = await drawSchedule(result.witness.steps, trace === "full", width - 2, palette);
      return [...heading, "", ...table.map((line) => `  ${line}`)];
    });
  }
  if (replays.length === 0) await output.show(() => ["The result has no witness to replay."]);
  await explore?.([program], (adapt) =>
    replays.flatMap((one) => (one.ok ? adapt.lockTrace(one.name, source.file, one.witness) : [])),
  );
  return replays.every(({ ok }) => ok) ? "success" : "failure";
}

function nameOf(claim: StoredLockQuery): string {
  return claim.name ?? ("pattern" in claim ? atomicityName(claim) : claim.location);
}
