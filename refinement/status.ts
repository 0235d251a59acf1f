import type { Budget } from "../cpds/budget.js";

const SECONDS_BETWEEN_STATUS = 0.1;

/** A function to call at every pause; it calls `report` about ten times a second. */
export function statusReporter(budget: Budget, report: (seconds: number) => void): () => void {
  let reported = 0;
  return () => {
    if (budget.seconds - reported < SECONDS_BETWEEN_STATUS) return;
    reported = budget.seconds;
    report(reported);
  };
}
