import type { Replay } from "../../../cpds/pushdown/replay.js";
import { NO_FILE, refusal } from "../../../cpds/refusal.js";
import type { ThreadReplay } from "../../../cpds/thread-witness.js";
import { readInput, STANDARD_INPUT } from "../../api/files/read.js";
import type { StoredQuery } from "../../api/results/stored.js";
import { filesOf, kindOf } from "../../frontends/table.js";
import { lookOf, type TraceDetail } from "../../output/terminal/look.js";
import { drawWitness } from "../../output/terminal/trace/draw.js";
import { drawReplay } from "../../output/terminal/verdict.js";
import { traceOf } from "../../output/trace/witness.js";
import { exploreOption, prepareExplorer } from "../explore.js";
import { type CommonFlags, traceOption } from "../flags.js";
import { type OpenModel, readSource } from "../load.js";
import { mainOption } from "../lock-flags.js";
import { entriesFor, opener } from "../saved.js";
import type { CommandDefinition, Session } from "../session.js";
import { aimOptions, refuseIdleFlags } from "../shared-flags.js";

interface ReplayFlags extends CommonFlags {
  readonly trace: TraceDetail;
}

export const replay: CommandDefinition<ReplayFlags> = {
  usage: "replay <FILE> <RESULT.json>",
  description: "re-run the witnesses of a saved result",
  options: [...aimOptions(), mainOption(), traceOption(), exploreOption()],
  examples: ["replay models/anbn.cpds result.json", "replay models/stack.eml result.json"],

  async run([file, resultFile], flags, session) {
    const { output, signal } = session;
    const replays: ({ readonly name: string } & (Replay | ThreadReplay))[] = [];
    output.document = { replays };
    if (file === STANDARD_INPUT && resultFile === STANDARD_INPUT) {
      throw refusal(NO_FILE, "usage", "standard input cannot be both the model and the result");
    }

    const explore = prepareExplorer(flags, [file, resultFile], session);
    const source = await readSource(file, flags, session, ["model", "shared", "locks"]);
    refuseIdleFlags([file], flags);
    if (kindOf(source.format) === "locks")
      return (await import("../replay-locks.js")).replayLocks(source, resultFile, flags, session, explore);

    const open = opener(source, flags, session);
    const { parseResult } = await import("../../api/results/stored.js");
    const all = parseResult(resultFile, await readInput(resultFile, signal));
    const stored = entriesFor(file, resultFile, all, "result");
    const chosen = stored.filter(({ name }) => flags.query?.includes(name) ?? true);
    await open(chosen[0]);
    const missing = flags.query?.find((wanted) => !stored.some(({ name }) => name === wanted));
    if (missing !== undefined) {
      throw refusal(resultFile, "unknown-query", `--query: the result has no query ${missing}`);
    }

    for (const entry of chosen) {
      const { name, witness } = entry;
      if (!witness) continue;
      const model = await open(entry);
      const result = await rerun(model, name, witness, session);
      const named = model.queries.find((query) => query.name === name)?.processes ?? [];
      const gap = replays.at(-1)?.ok && flags.trace !== "none" ? [""] : [];
      replays.push({ name, ...result });
      await output.show(async () => [
        ...gap,
        ...drawReplay(name, result, output.palette),
        ...(result.ok
          ? await drawWitness(
              { file, witness: result.witness, targetProcesses: named },
              lookOf(flags.trace, output.palette, process.stdout),
            )
          : []),
      ]);
    }
    if (replays.length === 0) await output.show(() => ["The result has no witness to replay."]);
    await explore?.(
      replays.flatMap((one) => (one.ok ? traceOf(one.name, file, one.witness) : [])),
      filesOf(source),
    );
    return replays.every(({ ok }) => ok) ? "success" : "failure";
  },
};

async function rerun(
  model: OpenModel,
  name: string,
  witness: NonNullable<StoredQuery["witness"]>,
  session: Session,
): Promise<Replay | ThreadReplay> {
  const { timeout } = session.limits;
  if (witness.stackOf)
    return session.supervisor.run("replayThreads", model.source, { name, witness }, { timeout });
  if (kindOf(model.source.format) === "shared")
    return { ok: false, step: null, message: "it is not a run of a shared-memory program" };
  const query = model.queries.find((candidate) => candidate.name === name);
  if (!query) return { ok: false, step: null, message: `the model has no query ${name}` };
  return session.supervisor.run(
    "replay",
    model.source,
    { query: query.index, steps: witness.steps },
    { timeout },
  );
}
