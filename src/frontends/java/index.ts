import type { Reason } from "../../../cpds/reason.js";
import type { Loaded, LockModel, Sources } from "../front-end.js";
import { lowerJava } from "./lower.js";

const NOTE = "Branch conditions were ignored, so the schedule may be infeasible.";

const reasonFrom = (message?: string): Reason | undefined =>
  message ? { limit: "model", message, advice: [] } : undefined;

export async function load({ members = [], settings: { main }, property }: Sources): Promise<Loaded> {
  const lowered = await lowerJava(members, { main, forRaces: property === "data-race" });
  const counts = new Map<string, number>();
  const models = lowered.models.map(({ name, mayHide, mayInvent, ...model }): LockModel => {
    const count = (counts.get(name) ?? 0) + 1;
    counts.set(name, count);
    const precision = { under: reasonFrom(mayHide), over: reasonFrom(mayInvent) };
    return { ...model, kind: "locks", object: count > 1 ? `${name} #${count}` : name, note: NOTE, precision };
  });
  return {
    models,
    warnings: lowered.warnings,
    onlyFor: property,
    size: members.reduce((sum, { text }) => sum + text.length, 0),
  };
}
