import { type Loaded, loadModel, type ModelSource } from "../frontends/table.js";

/** Beside the latest model, others are kept while they have no more rules than this in all. */
const MOST_RULES_KEPT = 200_000;
const CHARACTERS_PER_RULE = 10;

/** A batch outlines every file before it checks one; this spares small files the second parse. */
export class ModelCache {
  private readonly kept = new Map<number, Loaded>();
  private keptRules = 0;
  private latest?: { readonly id: number; readonly loaded: Loaded };

  async get(id: number, source: ModelSource | undefined): Promise<Loaded> {
    if (this.latest?.id === id) return this.latest.loaded;
    this.setAsideLatest();
    const loaded = this.kept.get(id) ?? (source && (await loadModel(source)));
    if (!loaded) throw new Error("the worker was not sent its model");
    this.latest = { id, loaded };
    return loaded;
  }

  private setAsideLatest(): void {
    if (!this.latest) return;
    const { id, loaded } = this.latest;
    this.latest = undefined;
    const rules = sizeOf(loaded);
    if (this.kept.has(id) || this.keptRules + rules > MOST_RULES_KEPT) return;
    this.kept.set(id, loaded);
    this.keptRules += rules;
  }
}

function sizeOf(loaded: Loaded): number {
  if ("size" in loaded) return loaded.size;
  if ("parts" in loaded)
    return loaded.parts.reduce((sum, { eml }) => sum + eml.length / CHARACTERS_PER_RULE, 0);
  return loaded.model.processes.reduce((sum, { rules }) => sum + rules.length + 1, 0);
}
