import { refusal } from "../../../cpds/refusal.js";
import type { Claim, Replay } from "../../api/adapters/adapter.js";
import { readInput } from "../../api/files/read.js";
import { atomicityName } from "../../api/results/lock-result.js";
import { filesOf } from "../../api/sources.js";
import { lookOf, type TraceDetail } from "../../output/terminal/look.js";
import { drawWitness } from "../../output/terminal/trace/draw.js";
import { drawReplay } from "../../output/terminal/verdict.js";
import { traceOf } from "../../output/trace/witness.js";
import { queryTitle } from "../../output/wording.js";
import { exploreOption, prepareExplorer } from "../explore.js";
import { type CommonFlags, traceOption } from "../flags.js";
import { aimOptions, mainOption } from "../language-flags.js";
import { readSole } from "../load.js";
import { entriesFor, opener, refuseTwiceStandardInput } from "../saved.js";
import type { CommandDefinition } from "../session.js";

interface ReplayFlags extends CommonFlags {
  readonly trace: TraceDetail;
}

export const replay: CommandDefinition<ReplayFlags> = {
  usage: "replay <FILE> <RESULT.json>",
  description: "re-run the witnesses of a saved result",
  options: [...aimOptions(), mainOption(), traceOption(), exploreOption()],
  examples: ["replay models/anbn.cpds result.json", "replay models/stack.eml result.json"],

  async run([file, resultFile], flags, session) {
    const { output, supervisor, limits } = session;
    const replays: ({ readonly name: string } & Replay)[] = [];
    output.document = { replays };
    refuseTwiceStandardInput(file, resultFile, "result");
    const explore = prepareExplorer(flags, [file, resultFile], session);
    const given = await readSole(file, undefined, flags, session);
    const { parseClaims } = await import("../../api/results/claims.js");
    const { property, claims } = parseClaims(given, resultFile, await readInput(resultFile, session.stop));
    const source = { ...given, property };
    // A result has one linked program at most, whose queries name many files.
    const linked = source.members ? claims.filter((claim) => "object" in claim) : [];
    const stored = linked.length > 0 ? linked : entriesFor(file, resultFile, claims, "result");
    const chosen = stored.filter((claim) => flags.query?.includes(nameOf(claim)) ?? true);
    const open = opener(source, flags, session, false);
    await open(chosen[0]);
    const missing = flags.query?.find((wanted) => !stored.some((claim) => nameOf(claim) === wanted));
    if (missing !== undefined)
      throw refusal(resultFile, "unknown-query", `--query: the result has no query ${missing}`);

    for (const claim of chosen.filter(({ witness }) => witness)) {
      const name = nameOf(claim);
      const watch = { timeout: limits.timeout, sharesWork: true };
      const result = await supervisor.run("replay", (await open(claim)).source, { claim, limits }, watch);
      const gap = replays.at(-1)?.ok && flags.trace !== "none" ? [""] : [];
      replays.push({ name, ...result });
      await output.show(async () => [
        ...gap,
        ...drawReplay(queryTitle({ ...claim, name }), result, output.palette),
        ...(result.ok
          ? await drawWitness({ file, ...result }, lookOf(flags.trace, output.palette, process.stdout))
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

function nameOf(claim: Claim): string {
  if ("pattern" in claim) return claim.name ?? atomicityName(claim);
  return "location" in claim ? (claim.name ?? claim.location) : claim.name;
}
