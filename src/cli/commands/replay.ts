import { refusal } from "../../../cpds/refusal.js";
import type { WitnessReplay } from "../../api/adapters/adapter.js";
import { isFolder } from "../../api/files/folders.js";
import { readInput } from "../../api/files/read.js";
import { settingsOf } from "../../api/options.js";
import { atomicityName } from "../../api/results/result.js";
import type { SavedQuery } from "../../api/results/stored-result.js";
import { filesOf, formatOf } from "../../api/sources.js";
import type { Alert } from "../../output/sarif/alerts.js";
import { lookOf, type TraceDetail } from "../../output/terminal/look.js";
import { drawWitness } from "../../output/terminal/trace/draw.js";
import { drawReplay, replayFailureText } from "../../output/terminal/verdict.js";
import type { Trace } from "../../output/trace/trace.js";
import { traceOf } from "../../output/trace/witness.js";
import { queryTitle } from "../../output/wording.js";
import { prepareExplorer } from "../explore.js";
import { type CommonFlags, exploreOption, sarifOption, traceOption } from "../flags.js";
import { aimOptions, entryOptions } from "../language-flags.js";
import { readSole } from "../load.js";
import { openSarif } from "../output-files.js";
import { entriesFor, filesAgain, opener, queryLocation, refuseTwiceStandardInput } from "../saved.js";
import type { CommandDefinition } from "../session.js";

interface ReplayFlags extends CommonFlags {
  readonly trace: TraceDetail;
  readonly sarif?: string;
}

export const replay: CommandDefinition<ReplayFlags> = {
  usage: "replay <FILE> <RESULT.json>",
  description: "re-run the witnesses of a saved result",
  options: [...aimOptions, ...entryOptions, traceOption, exploreOption, sarifOption],
  examples: ["replay models/anbn.cpds result.json", "replay models/stack.eml result.json"],

  async run([file, resultFile], flags, session) {
    const { output, supervisor, limits } = session;
    const replays: ({ readonly name: string } & WitnessReplay)[] = [];
    output.document = { replays };
    refuseTwiceStandardInput(file, resultFile, "result");
    const explore = prepareExplorer(flags, [file, resultFile], session);
    const writeSarif = await openSarif(flags.sarif, [file, resultFile], session);
    const { linkedProgramOf, parseClaims } = await import("../../api/results/stored-result.js");
    let saved: Uint8Array | undefined;
    const readResult = async () => (saved ??= await readInput(resultFile, session.stop));
    const mayBeC = isFolder(file)
      ? (flags.format ?? "c") === "c"
      : formatOf(file, flags.format, "reachability") === "c";
    const program = mayBeC && linkedProgramOf(resultFile, await readResult());
    const given = program
      ? await readSole(filesAgain(file, program), undefined, { ...flags, link: true }, session)
      : await readSole(file, undefined, flags, session);
    const { property, claims, entry } = parseClaims(given, resultFile, await readResult());
    const hasEntry = (flags.main ?? flags.library ?? flags.class) !== undefined;
    const settings = hasEntry ? given.settings : { ...given.settings, ...settingsOf(entry, given.format) };
    const source = { ...given, property, settings };
    // A result has at most one linked program in each language.
    const linked = source.members ? claims.filter((claim) => (program ? "files" : "object") in claim) : [];
    const stored = linked.length > 0 ? linked : entriesFor(file, resultFile, claims, "result");
    const chosen = stored.filter((claim) => flags.query?.includes(nameOf(claim)) ?? true);
    // Only an alert needs the model's own queries, for their lines. --query chooses among the saved ones.
    const listsQueries = writeSarif !== undefined && property === "reachability";
    const open = opener(source, { ...flags, query: undefined }, session, listsQueries);
    await open(chosen[0]);
    const missing = flags.query?.find((wanted) => !stored.some((claim) => nameOf(claim) === wanted));
    if (missing !== undefined)
      throw refusal(resultFile, "unknown-query", `--query: the result has no query ${missing}`);

    const alerts: Alert[] = [];
    const traces: Trace[] = [];
    for (const claim of chosen.filter(({ witness }) => witness)) {
      const name = nameOf(claim);
      const title = queryTitle({ ...claim, name });
      const watch = { timeout: limits.timeout, sharesWork: true };
      const model = await open(claim);
      const result = await supervisor.run("replay", model.source, { claim, limits }, watch);
      const gap = replays.at(-1)?.ok && flags.trace !== "none" ? [""] : [];
      replays.push({ name, ...result });
      if (!result.ok) {
        const text = `${title}: the witness does not replay; ${replayFailureText(result)}`;
        alerts.push({ rule: "replay", text, queries: [name], ...queryLocation(model, name, claim.file) });
      } else if (explore) traces.push(traceOf(title, model.file ?? file, result.witness));
      await output.show(async () => [
        ...gap,
        ...drawReplay(title, result, output.palette),
        ...(result.ok
          ? await drawWitness(
              { file: model.file ?? file, ...result },
              lookOf(flags.trace, output.palette, process.stdout),
            )
          : []),
      ]);
    }
    if (replays.length === 0) await output.show(() => ["The result has no witness to replay."]);
    await writeSarif?.(alerts, filesOf(source));
    await explore?.(traces, filesOf(source));
    return replays.every(({ ok }) => ok) ? "success" : "failure";
  },
};

function nameOf(claim: SavedQuery): string {
  if ("pattern" in claim) return claim.name ?? atomicityName(claim);
  return "location" in claim ? (claim.name ?? claim.location) : claim.name;
}
