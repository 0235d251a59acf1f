// A race as reachability. One thread may stop for good in front of an access, and leave word of it; the target is a
// thread in front of a conflicting access. A thread that stops inside an atomic section lets no other get there.
import {
  and,
  assign,
  assume,
  constant,
  not,
  or,
  together,
  variable,
} from "../../cpds/boolean/expressions.js";
import { accessAt } from "../../cpds/boolean/races.js";
import { getOrAdd } from "../../cpds/collections.js";
import type { Problem } from "../../cpds/problem.js";
import { type Monitor, Monitored } from "./monitored.js";

export function monitorRace({ model, query }: Problem<"boolean", "data-race">): Monitor {
  const copy = new Monitored(model, ["(reading)", "(writing)"]);
  const flags = { read: model.globals.length, write: model.globals.length + 1 };
  const [isRead, isWritten] = [variable(flags.read), variable(flags.write)];
  const isQuiet = and(not(isRead), not(isWritten));
  for (const { procedure } of model.points) copy.point(procedure);
  const stops = new Map<number, number>();
  const places = model.points.flatMap(({ procedure, rules }, point) => {
    for (const rule of rules) copy.add(copy.renumbered(rule), rule);
    const op = accessAt(model, point, query);
    if (!op) return [];
    const to = getOrAdd(stops, procedure, () => copy.point(procedure));
    const update = together(assume(isQuiet), assign(flags[op], constant(true)));
    copy.add({ kind: "step", from: point, to, update, line: rules[0].line });
    return [{ point, condition: op === "write" ? or(isRead, isWritten) : isWritten }];
  });
  return { problem: copy.problem(isQuiet, model.threads, places), lift: copy.lift };
}
