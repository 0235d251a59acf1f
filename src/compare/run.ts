// The stages of `compare`: open the models, take turns, and hand the results to each output.
import { quote } from "../../cpds/diagnostics.js";
import { positionsOf } from "../batch/shard.js";
import type { CompareFlags } from "../commands/compare.js";
import type { Session } from "../commands/session.js";
import { NO_FILE, problem, refusal } from "../input/refusal.js";
import {
  type ComparedRun,
  type Contender,
  contenderName,
  contestsOf,
  decided,
  finished,
  isContradictory,
  statusOfContest,
  subjectName,
  usualAbstraction,
} from "../results/comparison.js";
import { gravest, type Status } from "../results/status.js";
import { drawContest } from "../views/compare/contest.js";
import { drawSummary } from "../views/compare/summary.js";
import { Entry } from "./entry.js";
import { prepareExports } from "./exports.js";
import { openSubjects, parseOperand } from "./subjects.js";
import { type Contest, takeTurns } from "./turns.js";

const COLUMNS_WITHOUT_TERMINAL = 110;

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
  const exports = await prepareExports(flags, files, session);

  const all = await openSubjects(operands, flags, session);
  // A query's runs stay in one shard, so that their times come from one machine.
  const subjects = shard ? positionsOf(shard, all.length).map((position) => all[position]) : all;
  const contests = subjects.map((subject) =>
    contendersOf(flags).map((contender) => new Entry(subject, contender, repeat)),
  );
  if (jobs > 1 && !flags.quiet && contests.length > 0)
    output.note(
      "cpds: note: runs compete for the machine under --jobs, so trust rounds and states over times\n",
    );

  let shown = 0;
  const show = async (draw: (width: number) => Promise<string[]>) => {
    if (exports.takeStandardOutput || flags.json) return;
    const lines = await draw(process.stdout.columns || COLUMNS_WITHOUT_TERMINAL);
    if (lines.length > 0) await output.show(() => (shown++ > 0 ? ["", ...lines] : lines));
  };
  const onContest = async (contest: Contest) => {
    const results = contest.map(({ result }) => result);
    runs.push(...results);
    await show((width) => drawContest(finished(results), output.palette, width));
    await output.report(faultsOf(results));
  };
  await takeTurns(contests, { jobs, options: { maxBound, symmetry }, onContest }, session);

  const done = finished(runs);
  await show((width) => drawSummary(done, output.palette, width));
  // When nothing has run, an earlier file is worth more than an empty one.
  if (done.length > 0 || (all.length > 0 && subjects.length === 0)) await exports.write(done);
  return gravest(contestsOf(runs).map(statusOfContest));
}
