// The stages of `compare`: open the models, take turns, and hand the results to each output.

import { quote } from "../../../cpds/diagnostics.js";
import { NO_FILE, refusal } from "../../../cpds/refusal.js";
import { type ComparedRun, type Configuration, usualAbstraction } from "../../api/results/comparison.js";
import { leftOut, namesIn, operandsOf } from "../../api/sources.js";
import { recordOf } from "../batch/shard.js";
import type { Session } from "../session.js";
import type { CompareFlags } from "./flags.js";
import { faultsOf, preparePresentation } from "./presentation.js";
import { openSubjects, parseOperand } from "./subjects.js";
import { Measurement, takeTurns } from "./turns.js";

function configurationsOf({ policy: policies, abstraction: abstractions }: CompareFlags): Configuration[] {
  return policies.flatMap((policy) =>
    (abstractions ?? [usualAbstraction(policy)]).map((abstraction) => ({ policy, abstraction })),
  );
}

export async function runComparison(texts: readonly string[], flags: CompareFlags, session: Session) {
  const { output } = session;
  const { jobs, repeat, shard, sweep, maxBound, symmetry } = flags;
  const runs: ComparedRun[] = [];
  output.document = { runs };
  if (sweep && flags.define?.has(sweep.name))
    throw refusal(NO_FILE, "usage", `-D and --sweep both set ${quote(sweep.name)}`, "leave one of them out");
  const given = [...new Set(texts)].map(parseOperand);
  if (flags.link && given.some((one) => one.sweep))
    throw refusal(NO_FILE, "usage", "under --link, no file has a sweep of its own", "use --sweep");
  const operands = (flags.link ? [given] : given.map((one) => [one])).flatMap((together) => {
    const names = together.map(({ file }) => file);
    return operandsOf(names, flags, "reachability").map((operand) => ({
      ...operand,
      sweep: together[0].sweep,
    }));
  });
  const presentation = await preparePresentation(flags, namesIn(operands), session);

  if (!flags.format) await output.report(leftOut(texts, "reachability"));
  const all = await openSubjects(operands, flags, session);
  const configurations = configurationsOf(flags);
  const selection = all.map(({ query }) => query);
  const options = { selection, contenders: configurations, repeat, maxBound, symmetry };
  const asked = { command: "compare", sources: all.map(({ source }) => source), options };
  // A query's runs stay in one shard, so that their times come from one machine.
  output.shard = shard && (await recordOf(shard, asked, all.length, output.errors));
  const subjects = output.shard?.positions.map((position) => all[position]) ?? all;
  const comparisons = subjects.map((subject) =>
    configurations.map((configuration) => new Measurement(subject, configuration, repeat)),
  );
  if (jobs > 1 && !flags.quiet && comparisons.length > 0)
    output.note(
      "cpds: note: runs compete for the machine under --jobs, so trust rounds and states over times\n",
    );

  await takeTurns(comparisons, flags, session, async (results) => {
    runs.push(...results);
    await presentation.show(results);
    await output.report(faultsOf(results));
  });
  return presentation.close(runs);
}
