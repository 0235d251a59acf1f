// Runs the entries of a comparison, each sample in a worker process of its own.
import type { ProgressEvent } from "../../../refinement/events.js";
import type { SearchOptions } from "../../../refinement/options.js";
import type { Supervisor } from "../../workers/supervisor.js";
import { Progress } from "../progress.js";
import type { Session } from "../session.js";
import type { Entry, Sample } from "./entry.js";

/** The entries of one subject. */
export type Contest = readonly Entry[];

export interface TurnObserver {
  /** The entry's model is loaded, and its clock runs. */
  started(entry: Entry): void;
  progress(entry: Entry, event: ProgressEvent): void;
  ended(entry: Entry): void;
}

export interface Turns {
  readonly jobs: number;
  readonly options: SearchOptions;
  readonly observer?: TurnObserver;
  /** Called in the order of the contests, also after Ctrl-C. */
  onContest(contest: Contest): Promise<void>;
}

/** The entry with the fewest samples. Each repeat starts one contender further on, so that none always leads. */
function nextTurn(contests: readonly Contest[]): Entry | undefined {
  for (const contest of contests) {
    const { length } = contest;
    const rank = ({ samples: { length: turn } }: Entry, seat: number) =>
      turn * length + ((seat + length - (turn % length)) % length);
    const [next] = contest
      .map((entry, seat) => ({ entry, rank: rank(entry, seat) }))
      .filter(({ entry }) => !entry.isRunning && !entry.isComplete)
      .sort((a, b) => a.rank - b.rank);
    if (next) return next.entry;
  }
  return undefined;
}

async function sample(
  entry: Entry,
  supervisor: Supervisor,
  { options, observer }: Turns,
  { limits }: Session,
): Promise<Sample> {
  const { subject, contender } = entry;
  const progress = new Progress();
  const input = { query: subject.query, options: { ...options, ...contender }, limits };
  const outcome = await supervisor
    .run("measure", subject.source, input, {
      timeout: limits.timeout,
      onStart() {
        progress.start();
        observer?.started(entry);
      },
      onProgress(event) {
        progress.record(event);
        observer?.progress(entry, event);
      },
    })
    .catch((error) => ({ ...progress.endedBy(error), peakMemory: null }));
  supervisor.retire();
  observer?.ended(entry);
  return outcome;
}

export async function takeTurns(contests: readonly Contest[], turns: Turns, session: Session): Promise<void> {
  const { signal } = session;
  const open = [...contests];
  let delivered = Promise.resolve();
  const deliver = () => {
    while (open.length > 0 && (signal.aborted || open[0].every(({ isComplete }) => isComplete))) {
      const contest = open.shift() as Contest;
      delivered = delivered.then(() => turns.onContest(contest));
    }
    return delivered;
  };

  const work = async (supervisor: Supervisor) => {
    for (let entry = nextTurn(open); entry && !signal.aborted; entry = nextTurn(open)) {
      entry.isRunning = true;
      const taken = await sample(entry, supervisor, turns, session);
      entry.isRunning = false;
      if (signal.aborted && taken.verdict === "unknown") return;
      entry.samples.push(taken);
      // Drawing a table would take time from the next sample.
      await deliver();
    }
  };

  // It has parsed the models, so it is not fresh.
  session.supervisor.retire();
  const slots = Math.min(turns.jobs, contests.flat().length);
  await Promise.all(Array.from({ length: slots }, () => work(session.newSupervisor())));
  await deliver();
}
