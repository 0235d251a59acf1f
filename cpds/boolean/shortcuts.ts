import { getOrAdd } from "../collections.js";
import type { BooleanProgram, BooleanRule } from "./program.js";

export function doesNothing(rule: BooleanRule): rule is BooleanRule & { kind: "step" } {
  const { targets, constraint } = rule.update;
  return rule.kind === "step" && targets.length === 0 && constraint.kind === "constant" && constraint.value;
}

/** Leads every rule past the skips and jumps that follow it. Generated programs consist mostly of those. */
export function withShortcuts(program: BooleanProgram): BooleanProgram {
  const watched = new Set(
    program.queries.flatMap(({ target }) =>
      target.kind === "all" ? target.tops : target.places.map(({ point }) => point),
    ),
  );
  const destinations = new Map<number, number>();
  const destinationOf = (start: number) => {
    const passed = new Set<number>();
    let at = start;
    while (!destinations.has(at) && !passed.has(at) && !watched.has(at)) {
      const [rule, other] = program.points[at].rules;
      if (!rule || other || !doesNothing(rule)) break;
      passed.add(at);
      at = rule.to;
    }
    const destination = getOrAdd(destinations, at, () => at);
    for (const point of passed) destinations.set(point, destination);
    return destination;
  };
  const shortened = (rule: BooleanRule): BooleanRule => {
    if ("start" in rule) return { ...rule, to: destinationOf(rule.to), start: destinationOf(rule.start) };
    return "to" in rule ? { ...rule, to: destinationOf(rule.to) } : rule;
  };
  return {
    ...program,
    points: program.points.map((point) => ({ ...point, rules: point.rules.map(shortened) })),
    threads: program.threads.map((thread) => ({ ...thread, start: destinationOf(thread.start) })),
  };
}
