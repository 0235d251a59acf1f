// The stages of `compare`: open the models, take turns, and hand the results to each output.
import { quote } from "../../../cpds/diagnostics.js";
import { NO_FILE, problem, refusal } from "../../../cpds/refusal.js";
import {
  type ComparedRun,
  type Contender,
  contenderName,
  decided,
  isContradictory,
  subjectName,
  usualAbstraction,
} from "../../api/results/comparison.js";
import type { Status } from "../../api/results/status.js";
import { watchRace } from "../../output/terminal/compare/watch.js";
import { recordOf } from "../batch/shard.js";
import type { CompareFlags } from "../commands/compare.js";
import type { Session } from "../session.js";
import { Entry } from "./entry.js";
import { preparePresentation } from "./presentation.js";
import { openSubjects, parseOperand } from "./subjects.js";
import { type Contest, takeTurns } from "./turns.js";

function contendersOf({ policy: policies, abstraction: abstractions }: CompareFlags): Contender[] {
  return policies.flatMap((policy) =>
    (abstractions ?? [usualAbstraction(policy)]).map((abstraction) => ({ policy, abstraction })),
  );
}

function faultsOf(contest: readonly ComparedRun[]) {
  const fault = (message: string, hint?: string) =>
    problem(contest[0].file, "fault", `${subjectName(contest[0])}: ${message}`, hint);
  const faults = contest
    .filter((run) => run.fault)
    .map((run) => fault(`${contenderName(run)}: ${run.reason}`));
  if (!isContradictory(contest)) return faults;
  const claims = decided(contest).map((run) => `${contenderName(run)} says ${run.verdict}`);
  const hint = "this is a fault in cpds itself; please report it, with the input and the command";
  return [...faults, fault(`contradictory verdicts: ${claims.join(", ")}`, hint)];
}

export async function runComparison(
  texts: readonly string[],
  flags: CompareFlags,
  session: Session,
): Promise<Status> {
  const { output } = session;
  const { jobs, repeat, shard, sweep, maxBound, symmetry } = flags;
  const runs: ComparedRun[] = [];
  output.document = { runs };
  if (sweep && flags.define?.has(sweep.name))
    throw refusal(NO_FILE, "usage", `-D and --sweep both set ${quote(sweep.name)}`, "leave one of them out");
  const operands = texts.map(parseOperand);
  const files = operands.map(({ file }) => file);
  const presentation = await preparePresentation(flags, files, session);

  const all = await openSubjects(operands, flags, session);
  const contenders = contendersOf(flags);
  const asked = {
    command: "compare",
    sources: all.map(({ source }) => source),
    options: { selection: all.map(({ query }) => query), contenders, repeat, maxBound, symmetry },
  };
  // A query's runs stay in one shard, so that their times come from one machine.
  output.shard = shard && (await recordOf(shard, asked, all.length, output.errors));
  const subjects = output.shard?.positions.map((position) => all[position]) ?? all;
  const contests = subjects.map((subject) =>
    contenders.map((contender) => new Entry(subject, contender, repeat)),
  );
  if (jobs > 1 && !flags.quiet && contests.length > 0)
    output.note(
      "cpds: note: runs compete for the machine under --jobs, so trust rounds and states over times\n",
    );

  const onContest = async (contest: Contest) => {
    const results = contest.map(({ result }) => result);
    runs.push(...results);
    await presentation.show(results);
    await output.report(faultsOf(results));
  };
  const observer = watchRace(session, contests);
  try {
    await takeTurns(contests, { jobs, options: { maxBound, symmetry }, observer, onContest }, session);
  } finally {
    observer?.close();
  }
  return presentation.close(runs);
}
