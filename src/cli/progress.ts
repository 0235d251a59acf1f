import type { Property } from "../../cpds/problem.js";
import { LimitReached, type Reason } from "../../cpds/reason.js";
import type { ProgressEvent, Round } from "../../refinement/events.js";
import type { Asking, AskingTogether } from "../api/input.js";
import { type Answer, unanswered } from "../api/results/result.js";
import type { ModelSource } from "../api/sources.js";
import { errorOf } from "../workers/failure.js";
import type { JobRunner } from "../workers/supervisor.js";
import { faultMessage } from "./session.js";

/** What is known of a query if its worker never answers. */
export class InterimAnswer {
  private readonly rounds: Round[] = [];
  private started?: number;
  private states = 0;
  private peakNodes = 0;

  constructor(private readonly property: Property) {}

  readonly watch = {
    onStart: () => {
      this.started = performance.now();
    },
    onProgress: (event: ProgressEvent) => {
      if (event.type === "round") this.rounds.push(event.round);
      if (event.type !== "status") return;
      this.states = event.states;
      this.peakNodes = Math.max(this.peakNodes, event.nodes);
    },
  };

  /** Whatever stops the worker makes the query unknown. */
  endedBy(error: unknown): Answer {
    const { property, rounds, started, states, peakNodes } = this;
    const seconds = started === undefined ? 0 : (performance.now() - started) / 1000;
    const statistics = { seconds, rounds, states, peakNodes };
    if (error instanceof LimitReached) return unanswered(property, error, statistics);
    const fault: Reason = { limit: "method", message: faultMessage(error), advice: [] };
    return { ...unanswered(property, fault, statistics), fault: true };
  }
}

export function answerAlone(source: ModelSource, asking: Asking, runner: JobRunner): Promise<Answer> {
  const interim = new InterimAnswer(source.property);
  return runner
    .run("verify", source, asking, { timeout: asking.options.timeout, ...interim.watch })
    .catch((error) => interim.endedBy(error));
}

/** Has a worker answer many quick queries with few messages. If it stops, they are asked one by one, to see which is to blame. */
export async function answerSeveral(
  source: ModelSource,
  { ids, options }: AskingTogether,
  runner: JobRunner,
  onAnswer: (answer: Answer, index: number) => void,
): Promise<void> {
  let next = 0;
  while (next < ids.length) {
    const answers = await runner
      .run("verifySeveral", source, { ids: ids.slice(next), options }, { timeout: options.timeout })
      .catch(() => undefined);
    if (!answers) break;
    for (const answer of answers)
      onAnswer(
        "verdict" in answer ? answer : new InterimAnswer(source.property).endedBy(errorOf(answer)),
        next++,
      );
  }
  for (; next < ids.length; next++)
    onAnswer(await answerAlone(source, { id: ids[next], options }, runner), next);
}

/** Has a worker answer queries that share a search. If it stops early, the answers so far stand and the rest are unknown. */
export async function answerJointly(
  source: ModelSource,
  asking: AskingTogether,
  runner: JobRunner,
  onAnswer: (answer: Answer, index: number) => void,
): Promise<void> {
  const open = new Map(asking.ids.map((_, index) => [index, new InterimAnswer(source.property)]));
  try {
    await runner.run("verifyTogether", source, asking, {
      timeout: asking.options.timeout,
      onStart() {
        for (const { watch } of open.values()) watch.onStart();
      },
      onProgress: (event, index = 0) => open.get(index)?.watch.onProgress(event),
      onAnswer: (answer, index) => open.delete(index) && onAnswer(answer, index),
    });
  } catch (error) {
    for (const [index, interim] of open) onAnswer(interim.endedBy(error), index);
  }
}
