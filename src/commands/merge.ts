import { prepareJunit, type WriteJunit } from "../batch/junit-file.js";
import { readInput } from "../input/read.js";
import { NO_FILE, refusal } from "../input/refusal.js";
import type { QueryResult } from "../results/query-result.js";
import type { Status } from "../results/status.js";
import type { TraceDetail } from "../views/run.js";
import { CheckReport } from "./check-report.js";
import { type CommonFlags, junitOption, traceOption } from "./flags.js";
import type { CommandDefinition, Session } from "./session.js";

interface MergeFlags extends CommonFlags {
  readonly trace: TraceDetail;
  readonly junit?: string;
}

interface Merging {
  readonly flags: MergeFlags;
  readonly session: Session;
  readonly writeJunit?: WriteJunit;
}

/** Given the joined JSON fields, does all that the command does once its queries are answered. */
type Conclude = (fields: never, merging: Merging) => Promise<Status>;

const CONCLUSIONS = new Map<string, Conclude>([
  [
    "check",
    async ({ queries }: { queries: QueryResult[] }, { flags, session, writeJunit }) => {
      const report = new CheckReport(flags.trace, session);
      for (const result of queries) await report.show(result);
      return report.close(queries, writeJunit);
    },
  ],
]);

export const merge: CommandDefinition<MergeFlags> = {
  usage: "merge <RESULT.json...>",
  description: "join the results of --shard runs into one",
  options: [traceOption(), junitOption()],
  examples: ["merge shard-*.json", "merge shard-*.json --junit results.xml --json > result.json"],

  async run(files, flags, session) {
    const { output, signal } = session;
    if (flags.define || flags.query || flags.format) {
      throw refusal(NO_FILE, "usage", "merge takes no -D, --query or --format", "give them to the shards");
    }
    const writeJunit = await prepareJunit(flags, files, session);
    const { joinShards, parseShard } = await import("../batch/join.js");
    const shards = [];
    for (const file of files) shards.push(await parseShard(file, await readInput(file, signal)));
    const { command, fields, diagnostics } = joinShards(shards);
    const conclude = CONCLUSIONS.get(command);
    if (!conclude) {
      throw refusal(
        files[0],
        "bad-shard",
        `cannot merge results of ${command}`,
        "use the cpds that wrote them",
      );
    }
    output.document = fields;
    await output.report(diagnostics);
    return conclude(fields as never, { flags, session, writeJunit });
  },
};
