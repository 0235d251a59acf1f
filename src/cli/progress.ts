import type { Property } from "../../cpds/problem.js";
import { LimitReached, type Reason } from "../../cpds/reason.js";
import type { ProgressEvent, Round } from "../../refinement/events.js";
import { type Answer, unanswered } from "../api/results/result.js";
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
