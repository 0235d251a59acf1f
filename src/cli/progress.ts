import { LimitReached } from "../../cpds/budget.js";
import type { Outcome, ProgressEvent, Round } from "../../refinement/events.js";
import { faultMessage } from "./session.js";

/** What is known of a query if its worker never answers. */
export class Progress {
  private readonly rounds: Round[] = [];
  private started?: number;
  private states = 0;
  private peakNodes = 0;

  start(): void {
    this.started = performance.now();
  }

  record(event: ProgressEvent): void {
    if (event.type === "round") this.rounds.push(event.round);
    if (event.type !== "status") return;
    this.states = event.states;
    this.peakNodes = Math.max(this.peakNodes, event.nodes);
  }

  endedBy(error: unknown): Outcome & { readonly fault?: true } {
    if (error instanceof LimitReached) return this.cutShort(error.message);
    return { ...this.cutShort(faultMessage(error)), fault: true };
  }

  private cutShort(reason: string): Outcome {
    const { rounds, started, states, peakNodes } = this;
    const seconds = started === undefined ? 0 : (performance.now() - started) / 1000;
    return { verdict: "unknown", reason, seconds, rounds, states, peakNodes };
  }
}
