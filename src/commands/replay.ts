import { basename, resolve } from "node:path";
import type { Replay } from "../../cpds/replay.js";
import type { ClaimedStep } from "../../cpds/witness.js";
import { readInput, STANDARD_INPUT } from "../input/read.js";
import { NO_FILE, refusal, suggest } from "../input/refusal.js";
import type { StoredQuery } from "../results/stored.js";
import type { TraceDetail } from "../views/run.js";
import { drawReplay } from "../views/verdict.js";
import { drawWitness } from "../views/witness.js";
import { type CommonFlags, traceOption } from "./flags.js";
import { type OpenModel, openSource, readSource, refuseUnknownNames } from "./load.js";
import type { CommandDefinition, Session } from "./session.js";

interface ReplayFlags extends CommonFlags {
  readonly trace: TraceDetail;
}

export const replay: CommandDefinition<ReplayFlags> = {
  usage: "replay <FILE> <RESULT.json>",
  description: "re-run the witnesses of a saved result",
  options: [traceOption()],
  examples: ["replay models/anbn.cpds result.json"],

  async run([file, resultFile], flags, session) {
    const { output, signal } = session;
    const replays: ({ readonly name: string } & Replay)[] = [];
    output.document = { replays };
    if (file === STANDARD_INPUT && resultFile === STANDARD_INPUT) {
      throw refusal(NO_FILE, "usage", "standard input cannot be both the model and the result");
    }

    const open = await opener(file, flags, session);
    const { parseResult } = await import("../results/stored.js");
    const stored = entriesFor(file, resultFile, parseResult(resultFile, await readInput(resultFile, signal)));
    const chosen = stored.filter(({ name }) => flags.query?.includes(name) ?? true);
    await open(chosen[0]?.defines);
    const missing = flags.query?.find((wanted) => !stored.some(({ name }) => name === wanted));
    if (missing !== undefined) {
      throw refusal(resultFile, "unknown-query", `--query: the result has no query ${missing}`);
    }

    for (const { name, defines, witness } of chosen) {
      if (!witness) continue;
      const model = await open(defines);
      const result = await rerun(model, name, witness.steps, session);
      const named = model.queries.find((query) => query.name === name)?.processes ?? [];
      const gap = replays.at(-1)?.ok && flags.trace !== "none" ? [""] : [];
      replays.push({ name, ...result });
      await output.show(async () => [
        ...gap,
        ...drawReplay(name, result, output.palette),
        ...(await drawWitness(result.ok ? result.witness : undefined, named, flags.trace, output.palette)),
      ]);
    }
    if (replays.length === 0) await output.show(() => ["The result has no witness to replay."]);
    return replays.every(({ ok }) => ok) ? "success" : "failure";
  },
};

/** Opens the model under the constants that a result recorded; the command line's -D wins. */
async function opener(file: string, flags: CommonFlags, session: Session) {
  const source = await readSource(file, flags, session);
  const opened = new Map<string, OpenModel>();
  return async (recorded: StoredQuery["defines"]): Promise<OpenModel> => {
    const defines = new Map([...(recorded ?? []), ...source.defines]);
    const key = JSON.stringify([...defines]);
    const model = opened.get(key) ?? (await openSource({ ...source, defines }, session));
    opened.set(key, model);
    refuseUnknownNames([model], flags);
    return model;
  };
}

/** The result may cover a batch, and the model may have been moved or renamed since. */
function entriesFor(file: string, resultFile: string, stored: StoredQuery[]): StoredQuery[] {
  const files = [...new Set(stored.map((entry) => entry.file ?? file))];
  if (files.length <= 1) return stored;
  for (const identify of [resolve, basename]) {
    const same = files.filter((other) => identify(other) === identify(file));
    if (same.length === 1) return stored.filter((entry) => (entry.file ?? file) === same[0]);
  }
  const message = `the result covers several files, and ${file} is not one of them`;
  throw refusal(resultFile, "other-files", message, suggest(file, files));
}

async function rerun(
  model: OpenModel,
  name: string,
  steps: readonly ClaimedStep[],
  session: Session,
): Promise<Replay> {
  const query = model.queries.find((candidate) => candidate.name === name);
  if (!query) return { ok: false, step: null, message: `the model has no query ${name}` };
  const { timeout } = session.limits;
  return session.supervisor.run("replay", model.source, { query: query.index, steps }, { timeout });
}
