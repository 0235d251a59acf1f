// The costs of a run as text, and which run has the least.
import { type ComparedRun, decided, isContradictory } from "../../api/results/comparison.js";

export interface Figure {
  readonly title: string;
  of(run: ComparedRun): number | null;
  text(value: number): string;
}

export const countText = (count: number) => count.toLocaleString("en-US");
const digits = (seconds: number) => seconds.toFixed(seconds < 1 ? 3 : seconds < 100 ? 2 : 1);

export const ROUNDS: Figure = { title: "rounds", of: ({ rounds }) => rounds.length, text: countText };
export const STATES: Figure = { title: "states", of: ({ states }) => states, text: countText };
export const NODES: Figure = { title: "nodes", of: ({ peakNodes }) => peakNodes, text: countText };
export const TIME: Figure = {
  title: "time",
  of: ({ seconds }) => seconds,
  text: (seconds) => `${digits(seconds)} s`,
};
export const MEMORY: Figure = {
  title: "memory",
  of: ({ peakMemory }) => peakMemory,
  text: (megabytes) => `${Math.round(megabytes)} MB`,
};

export function figureText(figure: Figure, run: ComparedRun): string {
  const value = figure.of(run);
  return value === null ? "–" : figure.text(value);
}

export function spreadText({ samples, spread }: ComparedRun): string {
  return samples.length > 1 ? `${digits(spread.min)}–${digits(spread.max)}` : "";
}

/** Among the runs with a verdict, as far as the text shows. Where all runs tie, none is best. */
export function isBest(figure: Figure, run: ComparedRun, comparison: readonly ComparedRun[]): boolean {
  if (isContradictory(comparison)) return false;
  const measured = decided(comparison).filter((other) => figure.of(other) !== null);
  const least = figure.text(Math.min(...measured.map((other) => figure.of(other) as number)));
  const best = measured.filter((other) => figureText(figure, other) === least);
  return best.length < comparison.length && best.includes(run);
}
