// What a symmetry must respect where there are variables, besides the labels of the processes.
import type { Budget } from "../../../cpds/budget.js";
import { referencesIn, slotsOf } from "../../../cpds/pushdown/data/expression.js";
import { expressionKey, type SlotNames } from "../../../cpds/pushdown/data/keys.js";
import { placesWrittenBy } from "../../../cpds/pushdown/model.js";
import type { Reader, System } from "./components.js";

type Exchange = ReadonlyMap<number, number>;

/** The slots that a reader's effects may write, and those that they may read or write. */
function footprintOf({ components }: System, { component, letters }: Reader) {
  const all = letters.flatMap((letter) => components[component].labels[letter].data ?? []);
  const places = all.flatMap(placesWrittenBy);
  const values = all.flatMap(({ assignments }) => assignments.map(({ value }) => value));
  const touched = [...places, ...values].flatMap((one) => referencesIn(one)).flatMap(slotsOf);
  return { written: places.flatMap(slotsOf), touched: new Set(touched) };
}

/** What the exchange would change, if anything. */
export function objectionTo(
  system: System,
  processes: Exchange,
  slots: Exchange,
  renamed: SlotNames,
  budget: Budget,
): string | undefined {
  const { variables, query, meetings } = system;
  if (variables.length === 0) return undefined;
  const typeOf = (slot: number) => String([variables[slot].low, variables[slot].high, variables[slot].wraps]);
  if ([...slots].some(([slot, image]) => typeOf(slot) !== typeOf(image)))
    return "exchanges variables of different types";
  const { when = 1 } = query;
  if (expressionKey(when, renamed) !== expressionKey(when))
    return "does not preserve the condition of the query";

  const imageOf = ({ component }: Reader) => processes.get(component) ?? component;
  const isReordered = (one: Reader, other: Reader) => {
    if (one.component < other.component === imageOf(one) < imageOf(other)) return false;
    const [a, b] = [footprintOf(system, one), footprintOf(system, other)];
    return a.written.some((slot) => b.touched.has(slot)) || b.written.some((slot) => a.touched.has(slot));
  };
  for (const { plain, send, receive, broadcast, listen } of meetings) {
    const together = [
      [plain, plain],
      [send, receive],
      [receive, send],
      [broadcast, listen],
      [listen, [...broadcast, ...listen]],
    ];
    for (const [ones, others] of together) {
      const moved = ones.filter(({ component }) => processes.has(component));
      budget.charge(ones.length + moved.length * others.length);
      if (moved.some((one) => others.some((other) => isReordered(one, other))))
        return "changes the order of effects that depend on each other";
    }
  }
  return undefined;
}
