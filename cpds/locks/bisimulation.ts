// Partition refinement over the points of a lock program. A round looks only at the points with a successor that changed its class.
import { getOrAdd, NameTable } from "../collections.js";
import type { Edge, LockProgram } from "./program.js";

/** For each live point, the number of its class of bisimilar points. `labelOf` tells edges apart, but for their ends and callees. */
export function classesOf(
  { points, procedures }: LockProgram,
  live: readonly number[],
  labelOf: (edge: Edge) => number,
): Int32Array {
  const classes = new Int32Array(points.length);
  const sizes: number[] = [];
  const labels = new Array<number[]>(points.length);
  const predecessors = points.map((): number[] => []);
  const kinds = new NameTable();
  for (const at of live) {
    const { edges, locks, units, procedure } = points[at];
    classes[at] = kinds.add(`${locks} ${units} ${procedures[procedure].exit === at}`);
    sizes[classes[at]] = (sizes[classes[at]] ?? 0) + 1;
    labels[at] = edges.map(labelOf);
    for (const { op, arg, to } of edges) {
      predecessors[to].push(at);
      if (op === "call") predecessors[procedures[arg].entry].push(at);
    }
  }

  /** A move is a label with the class of a callee, and the class that it leads to. */
  const steps = new Map<number, number>();
  const moveOf = ({ op, arg, to }: Edge, label: number) => {
    const step = label * points.length + (op === "call" ? classes[procedures[arg].entry] : 0);
    return getOrAdd(steps, step, () => steps.size) * points.length + classes[to];
  };
  const signatureOf = (at: number): number | string => {
    const { edges } = points[at];
    if (edges.length === 1) return moveOf(edges[0], labels[at][0]);
    const moves = edges.map((edge, index) => moveOf(edge, labels[at][index])).sort((a, b) => a - b);
    return moves[0] === moves.at(-1)
      ? (moves[0] ?? "")
      : moves.filter((move, index) => move !== moves[index - 1]).join();
  };

  for (let stale = new Set(live); stale.size > 0; ) {
    const splits = new Map<number, Map<number | string, number[]>>();
    for (const at of stale) {
      if (sizes[classes[at]] === 1) continue;
      const parts = getOrAdd(splits, classes[at], () => new Map());
      getOrAdd(parts, signatureOf(at), (): number[] => []).push(at);
    }
    stale = new Set();
    for (const [old, bySignature] of splits) {
      const parts = [...bySignature.values()].sort((a, b) => a.length - b.length);
      // The points that were not looked at differ from all these, and keep the number. If there are none, the largest part does.
      if (parts.reduce((count, part) => count + part.length, 0) === sizes[old]) parts.pop();
      for (const part of parts) {
        sizes[old] -= part.length;
        const fresh = sizes.push(part.length) - 1;
        for (const at of part) {
          classes[at] = fresh;
          for (const before of predecessors[at]) stale.add(before);
        }
      }
    }
  }
  return classes;
}
