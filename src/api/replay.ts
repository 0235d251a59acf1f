// Replays what a saved result says of one query on the model that it is about.

import { getOrAdd } from "../../cpds/collections.js";
import { type Adapter, notReplayed, type WitnessReplay } from "./adapters/adapter.js";
import { asker, Input } from "./input.js";
import { budgetFor, type LimitOptions } from "./limits.js";
import { MODEL_REVISION } from "./results/result.js";
import type { SavedQuery } from "./results/stored-result.js";

/** A migration may look at every model for each witness. */
const keptAdapters = new WeakMap<Input, Map<number, Promise<Adapter>>>();

/** Throws LimitReached, since a limit says nothing about the run. */
export async function replayClaim(
  input: Input,
  { claim, limits }: { claim: SavedQuery; limits: LimitOptions },
): Promise<WitnessReplay> {
  const budget = budgetFor(limits);
  const wanted = "object" in claim ? claim.object : undefined;
  const variables = "locations" in claim ? claim.locations : "location" in claim ? [claim.location] : [];
  const objects = input.loaded.models.map((model) => (model.kind === "locks" ? model.object : undefined));
  // An object may have several models. An EML file has no objects, and may be the export of the claim's.
  const own = [...objects.keys()].filter((model) => (objects[model] ?? wanted) === wanted);
  let failure = notReplayed(
    own.length > 0 ? "the program has no such query" : "the program shares no such object",
  );
  for (const model of own) {
    const adapter = await input.adapter(model);
    if (own.length > 1 && !variables.every((name) => adapter.variables?.includes(name))) continue;
    failure = await adapter.replay(claim, budget);
    if (failure.ok) return failure;
  }

  const [first] = input.loaded.models;
  if (wanted !== undefined && first?.kind === "locks" && first.object === undefined) {
    // A witness lacks the idle units of its object's export.
    const asObject = new Input(input.source, { ...input.loaded, models: [{ ...first, object: wanted }] });
    return (await asObject.adapter(0)).replay(claim, budget);
  }

  if (wanted === undefined || !("locations" in claim || "location" in claim)) return failure;
  if ((claim.witness?.revision ?? 1) >= MODEL_REVISION) return failure;
  if (!(await import("./adapters/migration.js")).isConsistent(claim)) return failure;
  // The data may belong to another object today, as the elements of an array do.
  const adapters = getOrAdd(keptAdapters, input, () => new Map());
  for (const model of new Set([...own, ...objects.keys()])) {
    const adapter: Adapter = await getOrAdd(adapters, model, () => input.adapter(model));
    const witness = await adapter.migrate?.(claim, asker(budget));
    if (witness) return { ok: true, witness, migrated: true };
  }
  return notReplayed(
    "an earlier release wrote it, and today's models have no certain run with its marked accesses",
  );
}
