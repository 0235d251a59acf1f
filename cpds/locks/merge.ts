// A generated program may have many edges for one access of its source, one for each calling context.
import { getOrAdd } from "../collections.js";
import { type Edge, isAccess, type LockProgram } from "./program.js";

/**
 * The same program with one edge for all accesses that have the same operation, variable and place. That edge gets a
 * procedure of its own, which the others call, so one query about it covers them all.
 */
export function mergeAccesses(program: LockProgram, placeOf: (line: number) => string): LockProgram {
  const groups = new Map<string, Edge[]>();
  for (const { edges } of program.points)
    for (const edge of edges.filter(isAccess))
      getOrAdd(groups, `${edge.op} ${edge.arg} ${placeOf(edge.line)}`, () => []).push(edge);

  const [points, procedures] = [[...program.points], [...program.procedures]];
  for (const alike of groups.values()) {
    if (alike.length === 1) continue;
    const [procedure, entry, exit] = [procedures.length, points.length, points.length + 1];
    const first = alike.reduce((least, edge) => (edge.line < least.line ? edge : least));
    procedures.push({ name: procedures[points[first.from].procedure].name, entry, exit });
    const bare = { procedure, locks: [], units: 0 };
    points.push({ ...bare, edges: [{ ...first, from: entry, to: exit }] }, { ...bare, edges: [] });
    for (const edge of alike) {
      const { edges } = points[edge.from];
      const call = { ...edge, op: "call", arg: procedure } as const;
      points[edge.from] = { ...points[edge.from], edges: edges.with(edges.indexOf(edge), call) };
    }
  }
  return { ...program, points, procedures };
}
