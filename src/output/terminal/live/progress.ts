// What the live views know: a fold over events. It updates in place, because a query can have thousands
// of rounds and of processes.
import { getOrAdd } from "../../../../cpds/collections.js";
import type { ProgressEvent, Round, SpuriousCandidate } from "../../../../refinement/events.js";

const MOST_SAMPLES = 64;

interface ProcessProgress {
  readonly bound: number | null;
  /** Absent for a process that is searched with its real stack. */
  readonly states?: number;
  /** How many rounds were over when its automaton was built. */
  readonly builtAfter: number;
}

/** One of the methods that take turns on a query. */
export interface Attempt {
  readonly name: string;
  phase?: string;
  rounds: number;
  last?: Round;
  /** It changes when the next one has been examined, so that a word never stands without its marks. */
  candidate?: { readonly word: readonly string[]; readonly spurious?: SpuriousCandidate };
  /** How many rounds were over at the last refinement. */
  refinedAfter?: number;
  /** Empty for a method that builds no automata: its bounds are not those of processes. */
  readonly processes: Map<string, ProcessProgress>;
}

export interface Sample {
  readonly states: number;
  readonly nodes: number;
  readonly bytes: number;
}

export const secondsNow = () => performance.now() / 1000;

export class QueryProgress {
  /** In seconds, as are all times here. */
  readonly startedAt = secondsNow();
  readonly attempts = new Map<string, Attempt>();
  latest?: Sample;
  /** Every `stride`th sample since the start. */
  history: Sample[] = [];
  stride = 1;
  samples = 0;

  constructor(
    public label: string,
    /** What to say while no method reports. */
    public activity = "searching",
  ) {}
}

export function fold(query: QueryProgress, event: ProgressEvent): QueryProgress {
  const attemptOf = (name: string) =>
    getOrAdd(query.attempts, name, (): Attempt => ({ name, rounds: 0, processes: new Map() }));
  switch (event.type) {
    case "abstraction": {
      const attempt = attemptOf(event.attempt ?? event.method);
      const { processes, rounds } = attempt;
      if (rounds > 0) attempt.refinedAfter = rounds;
      processes.set(event.process, { bound: event.bound, states: event.states, builtAfter: rounds });
      break;
    }
    case "round":
      endRound(attemptOf(event.attempt ?? event.round.method), event.round);
      break;
    case "spurious": {
      const attempt = attemptOf(event.attempt);
      attempt.candidate = { word: attempt.last?.candidate ?? [], spurious: event };
      break;
    }
    case "status":
      for (const { attempt, phase } of event.phases ?? []) attemptOf(attempt).phase = phase;
      addSample(query, { states: event.states, nodes: event.nodes, bytes: event.bytes ?? 0 });
  }
  return query;
}

function endRound(attempt: Attempt, round: Round): void {
  if (attempt.rounds++ === 0 && attempt.processes.size > 0) {
    for (const [name, bound] of Object.entries(round.bounds))
      getOrAdd(attempt.processes, name, () => ({ bound, builtAfter: 0 }));
  }
  attempt.last = round;
  if (round.candidate && !attempt.candidate?.spurious) attempt.candidate = { word: round.candidate };
}

function addSample(query: QueryProgress, sample: Sample): void {
  query.latest = sample;
  if (query.samples++ % query.stride === 0) query.history.push(sample);
  if (query.history.length < MOST_SAMPLES) return;
  query.history = query.history.filter((_, index) => index % 2 === 0);
  query.stride *= 2;
}

export const hasStopped = ({ phase }: Attempt) => phase === "stopped";

/** The method shown in full. It changes only when that method drops out, and not with every turn. */
export function leadOf({ attempts }: QueryProgress): Attempt | undefined {
  const going = [...attempts.values()].filter((attempt) => !hasStopped(attempt));
  return going.find(({ processes }) => processes.size > 0) ?? going[0];
}

/** The number of the round under way. A method that reports no phase shows the round it reported last. */
export function roundOf(attempt: Attempt): number {
  const closing = ["replaying", "refining", "stopped", undefined].includes(attempt.phase);
  return closing ? Math.max(1, attempt.rounds) : attempt.rounds + 1;
}
