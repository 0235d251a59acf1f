// Things in groups. Processes that are alike are shown once, with a count.
import { getOrAdd } from "../../cpds/collections.js";

export const MOST_LISTED = 8;

/** What `Add[1]` has in common with `Add[2]`, and `thread 1` with `thread 2`. */
export const familyOf = (name: string) => name.replace(/(?<=.)((\[-?\d+\])+|[ #_]?\d+)$/, "");

/** The items with each key, in the order of their first appearance. */
export function groupsBy<T>(items: Iterable<T>, keyOf: (item: T) => unknown): T[][] {
  const groups = new Map<unknown, T[]>();
  for (const item of items) {
    const key = keyOf(item);
    getOrAdd(groups, typeof key === "object" ? JSON.stringify(key) : key, () => []).push(item);
  }
  return [...groups.values()];
}

/** Consecutive groups of at most this size. */
export function inParts<T>(items: readonly T[], size: number): T[][] {
  const length = Math.ceil(items.length / size);
  return Array.from({ length }, (_, part) => items.slice(part * size, (part + 1) * size));
}

/** As in "a, b and c". */
export function listOf(names: readonly string[], most = MOST_LISTED): string {
  const all = [...new Set(names)];
  const rest = all.length - most;
  const shown = rest > 1 ? [...all.slice(0, most), `${rest} more`] : all;
  return [shown.slice(0, -1).join(", "), ...shown.slice(-1)].filter(Boolean).join(" and ");
}

/** As in `Stop` and `Add ×60`. */
export function familyLabels(names: readonly string[]): string[] {
  return groupsBy(names, familyOf).map((all) =>
    all.length > 1 ? `${familyOf(all[0])} ×${all.length}` : all[0],
  );
}
