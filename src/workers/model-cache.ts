import { Input } from "../api/input.js";
import type { ModelSource } from "../api/sources.js";

/** Beside the latest model, others are kept while they have no more rules than this in all. */
const MOST_RULES_KEPT = 200_000;

/** A batch outlines every file before it checks one; this spares small files the second parse. */
export class ModelCache {
  private readonly kept = new Map<number, Input>();
  private keptRules = 0;
  private latest?: { readonly id: number; readonly input: Input };

  async get(id: number, source: ModelSource | undefined): Promise<Input> {
    if (this.latest?.id === id) return this.latest.input;
    this.setAsideLatest();
    const input = this.kept.get(id) ?? (source && (await Input.open(source)));
    if (!input) throw new Error("the worker was not sent its model");
    this.latest = { id, input };
    return input;
  }

  private setAsideLatest(): void {
    if (!this.latest) return;
    const { id, input } = this.latest;
    this.latest = undefined;
    const rules = input.loaded.size;
    if (this.kept.has(id) || this.keptRules + rules > MOST_RULES_KEPT) return;
    this.kept.set(id, input);
    this.keptRules += rules;
  }
}
