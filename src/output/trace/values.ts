// The values of variables in words, short enough for a row however large the arrays are.
import { groupsBy, listOf } from "../alike.js";
import { type NamedValue, type Trace, valuesAt } from "./trace.js";

/** In a row of a short text. */
export const MOST_VALUES = 12;
const MOST_OWNERS = 6;
const SHORTEST_RANGE = 3;
const ELEMENT = /^(.*\[)(-?\d+)\]$/s;

export const ownedBy = (owner: number | null, values: readonly NamedValue[]) =>
  values.filter(({ process }) => process === owner);

/** As in "x=1 y=2", with at most so many. */
export function valuesText(values: readonly Omit<NamedValue, "process">[], most: number): string {
  const shown = values.slice(0, most).map(({ name, value }) => `${name}=${value}`);
  return [...shown, ...(values.length > most ? [`… ${values.length - most} more`] : [])].join(" ");
}

/** Neighbours in an array that have one value become one entry, as in "held[0..4]". They must have one owner. */
export function inRanges(values: readonly NamedValue[]): NamedValue[] {
  const ranges: NamedValue[] = [];
  for (let from = 0, length = 1; from < values.length; from += length, length = 1) {
    const first = values[from];
    const [, array, index] = ELEMENT.exec(first.name) ?? [];
    const continues = (next?: NamedValue) =>
      next?.value === first.value && next.name === `${array}${Number(index) + length}]`;
    while (array && continues(values[from + length])) length++;
    if (length < SHORTEST_RANGE) length = 1;
    ranges.push(length > 1 ? { ...first, name: `${array}${index}..${Number(index) + length - 1}]` } : first);
  }
  return ranges;
}

/** A sentence on the variables before a run of pushdown processes, and one on those after it. Either may be empty. */
export function valuesAround(trace: Trace, full: boolean): Record<"opening" | "closing", string> {
  const sentence = (lead: string, values: readonly NamedValue[]) => {
    const owners = groupsBy(values, ({ process }) => `${process}`).map((own) => ({
      name: own[0].process === null ? undefined : trace.processes[own[0].process].name,
      text: valuesText(inRanges(own), full ? Infinity : MOST_VALUES),
    }));
    const [shared, owned] = [
      owners.filter(({ name }) => name === undefined),
      owners.filter(({ name }) => name !== undefined),
    ];
    const alike = groupsBy(owned, ({ text }) => text);
    const shown = full ? alike : alike.slice(0, MOST_OWNERS);
    const facts = [
      ...shared.map(({ text }) => text),
      ...shown.map((all) => {
        const names = listOf(
          all.flatMap(({ name }) => name ?? []),
          full ? Infinity : SHORTEST_RANGE,
        );
        return `${names} ${all.length > 1 ? "have" : "has"} ${all[0].text}`;
      }),
      ...(shown.length < alike.length ? ["…"] : []),
    ];
    return facts.length > 0 ? `${lead}: ${facts.join("; ")}` : "";
  };
  const initial = new Set(trace.values);
  const last = valuesAt(trace, trace.steps.length);
  const changed = last.filter((value) => !initial.has(value));
  const closing =
    full || last.length <= MOST_VALUES || changed.length === last.length
      ? sentence("At the end", last)
      : sentence("At the end, of those that changed", changed);
  return { opening: sentence("At the start", [...initial]), closing: changed.length > 0 ? closing : "" };
}
