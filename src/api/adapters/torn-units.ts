// An atomicity query covers all units of work of its process, and its witness shows one of them. This finds the others.

import { getOrAdd } from "../../../cpds/collections.js";
import type { Edge, LockMove, LockProgram } from "../../../cpds/locks/program.js";
import { replayViolation } from "../../../cpds/locks/replay.js";
import { type Variant, withoutUnits } from "../../../cpds/locks/variants.js";
import type { Problem } from "../../../cpds/problem.js";
import type { Ask } from "./adapter.js";

const MOST_SEARCHES = 8;
/** Each search analyses the program anew, so a query's searches together may cover only so many points, counted for each process. */
const MOST_POINTS = 3000;
/** The same for all the queries of a program. */
const MOST_POINTS_IN_ALL = 150_000;

/** The edge that began the outermost unit around the first marked access. */
function tornUnitOf(run: readonly LockMove[]): Edge | undefined {
  const first = run.findIndex(({ marked }) => marked);
  const open: Edge[] = [];
  for (const { process, edge } of run.slice(0, first)) {
    if (process === run[first].process && edge.op === "unitbegin") open.push(edge);
    if (process === run[first].process && edge.op === "unitend") open.pop();
  }
  return open[0];
}

export class TornUnits {
  /** Queries tend to find the same units, and then they share the analysis of what is left. */
  private readonly variants = new Map<string, Variant>();

  /** Units are the same if `placeOf` gives the same for their lines. */
  constructor(
    private readonly program: LockProgram,
    private readonly placeOf: (line: number) => string,
    private readonly queryCount: number,
  ) {}

  /** A replayed run for each further unit that violates the query, and whether those are all. */
  async besides(found: readonly LockMove[], query: Problem<"locks", "atomicity">["query"], ask: Ask) {
    const { program, placeOf } = this;
    const runs: (readonly LockMove[])[] = [];
    const places: string[] = [];
    const points = Math.min(MOST_POINTS, MOST_POINTS_IN_ALL / this.queryCount);
    const searches = Math.min(
      MOST_SEARCHES,
      Math.floor(points / program.points.length / program.processes.length),
    );
    for (
      let unit = tornUnitOf(found);
      unit && runs.length < searches;
      unit = tornUnitOf(runs[runs.length - 1])
    ) {
      places.push(placeOf(unit.line));
      const { program: model, lift } = getOrAdd(this.variants, [query.process, ...places.sort()].join(), () =>
        withoutUnits(
          program,
          query.process,
          ({ op, line }) => op === "unitbegin" && places.includes(placeOf(line)),
        ),
      );
      const verdict = await ask({ kind: "locks", model, property: "atomicity", query });
      if (verdict.kind !== "violated") return { runs, areAll: verdict.kind === "holds" };
      runs.push(lift(verdict.run));
      replayViolation(program, query, query.otherUnit, runs[runs.length - 1]);
    }
    return { runs, areAll: false };
  }
}
