import { expect } from "vitest";
import { visibleActions } from "./checking.js";

/** Fails if an outcome contradicts what `explore` found, or has a longer run than it. */
export function expectAgreement(outcome, { shortest, complete }, context) {
  if (shortest !== null) expect(outcome.verdict, context).not.toBe("unreachable");
  if (shortest === null && complete) expect(outcome.verdict, context).not.toBe("reachable");
  if (outcome.verdict === "reachable" && shortest !== null) {
    expect(visibleActions(outcome).length, context).toBeLessThanOrEqual(shortest);
  }
}
