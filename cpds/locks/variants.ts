// Variants of a lock program that have the same runs, but in which only some accesses count for a query.
import { getOrAdd } from "../collections.js";
import { type Edge, isAccess, type LockMove, type LockProgram, type Point } from "./program.js";

export interface Variant {
  readonly program: LockProgram;
  /** The same run of the original. */
  lift(run: readonly LockMove[]): LockMove[];
}

const NO_ACCESS = { op: "skip", arg: -1 } as const;

function variantOf(program: LockProgram, originals: ReadonlyMap<Edge, Edge>): Variant {
  return {
    program,
    lift: (run) => run.map((move) => ({ ...move, edge: originals.get(move.edge) ?? move.edge })),
  };
}

/** The other accesses do nothing. */
export const withAccesses = (program: LockProgram, kept: ReadonlySet<Edge>) =>
  withSkips(program, (edge) => isAccess(edge) && !kept.has(edge));

/** The chosen edges do nothing. They must not be calls, or take or release a lock. */
export function withSkips(program: LockProgram, isSkipped: (edge: Edge) => boolean): Variant {
  const originals = new Map<Edge, Edge>();
  const copyOf = (edge: Edge) => {
    const copy = isSkipped(edge) ? { ...edge, ...NO_ACCESS } : edge;
    originals.set(copy, edge);
    return copy;
  };
  const points = program.points.map((point) => ({ ...point, edges: point.edges.map(copyOf) }));
  return variantOf({ ...program, points }, originals);
}

/** Where a process is: in no unit of work, or in an outermost unit whose accesses count or do not. */
type Mode = "outside" | "counted" | "ignored";

/**
 * The accesses of the process do nothing while its outermost unit is one that begins with an ignored edge. Other processes
 * may run the same code, so it gets copies of its own.
 */
export function withoutUnits(
  program: LockProgram,
  process: number,
  isIgnored: (begin: Edge) => boolean,
): Variant {
  const [points, procedures] = [[...program.points], [...program.procedures]];
  const originals = new Map<Edge, Edge>();
  const [pointCopies, procedureCopies] = [new Map<string, number>(), new Map<string, number>()];
  const open: { point: Point & { edges: Edge[] }; copy: number; original: number; mode: Mode; base: Mode }[] =
    [];

  /** `base` is the mode in which the procedure was called. */
  const pointFor = (original: number, procedure: number, base: Mode, mode: Mode) =>
    getOrAdd(pointCopies, `${original} ${base} ${mode}`, () => {
      const point = { ...points[original], procedure, edges: [] };
      open.push({ point, copy: points.length, original, mode, base });
      return points.push(point) - 1;
    });
  const procedureFor = (original: number, mode: Mode) =>
    getOrAdd(procedureCopies, `${original} ${mode}`, () => {
      if (mode === "counted") return original;
      const { name, entry, exit } = procedures[original];
      const [first, last] = [entry, exit].map((point) => pointFor(point, procedures.length, mode, mode));
      return procedures.push({ name, entry: first, exit: last }) - 1;
    });

  const main = procedureFor(program.processes[process].main, "outside");
  for (const { point, copy: from, original, mode, base } of open) {
    for (const edge of points[original].edges) {
      const inside = mode !== "outside" ? mode : isIgnored(edge) ? "ignored" : "counted";
      const to = pointFor(edge.to, point.procedure, base, points[edge.to].units === 0 ? base : inside);
      const arg = edge.op === "call" ? procedureFor(edge.arg, mode) : edge.arg;
      const copy = { ...edge, from, to, arg, ...(mode === "ignored" && isAccess(edge) && NO_ACCESS) };
      originals.set(copy, edge);
      point.edges.push(copy);
    }
  }
  const processes = program.processes.with(process, { ...program.processes[process], main });
  return variantOf({ ...program, points, procedures, processes }, originals);
}
