// Bounds on how often a process has taken one reentrant lock, by an interval analysis with procedure summaries.
import { getOrAdd } from "../collections.js";
import { Dataflow } from "../dataflow.js";
import type { Edge, LockProgram } from "./program.js";

/** A bound beyond this is taken to be infinite, so that loops and recursion converge. */
const LARGEST = 16;

type Graph = Pick<LockProgram, "points" | "procedures" | "processes">;

/** The largest value that the rules give each node. A rule is applied again when a node that it `reads` grows. */
function maxima(
  initial: readonly number[],
  rules: readonly Edge[],
  reads: (edge: Edge) => readonly number[],
  apply: (edge: Edge, values: readonly number[]) => readonly [node: number, value: number],
): ReadonlyMap<number, number> {
  const flow = new Dataflow<Edge, number>((known = -Infinity, more) => {
    const widened = more > LARGEST ? Infinity : Math.max(more, -LARGEST);
    return widened > known ? widened : undefined;
  });
  for (const node of initial) flow.add(node, 0);
  for (const edge of rules) for (const node of reads(edge)) flow.watch(node, edge);
  flow.solve(rules, (edge) => {
    const values = reads(edge).map((node) => flow.values.get(node));
    if (values.every((value) => value !== undefined)) flow.add(...apply(edge, values));
  });
  return flow.values;
}

/** They cover every path, as if no step could block. A point or procedure that no path reaches has no entry. */
export class CountBounds {
  /** By point: the most that the count can have risen, and fallen, since the procedure was entered. */
  readonly rise: ReadonlyMap<number, number>;
  readonly fall: ReadonlyMap<number, number>;
  /** By procedure: the largest count with which it can be entered. */
  readonly onEntry: ReadonlyMap<number, number>;
  /** By procedure: how many of its callers' acquisitions it or its callees can release. */
  readonly depth: ReadonlyMap<number, number>;

  constructor(
    private readonly graph: Graph,
    lock: number,
  ) {
    const { points, procedures, processes } = graph;
    const edges = points.flatMap((point) => point.edges);
    const change = ({ op, arg }: Edge) =>
      arg !== lock ? 0 : Number(op === "lock") - Number(op === "unlock");
    const since = (sign: number) =>
      maxima(
        procedures.map(({ entry }) => entry),
        edges,
        ({ from, op, arg }) => (op === "call" ? [from, procedures[arg].exit] : [from]),
        (edge, [before, inCallee = 0]) => [edge.to, before + inCallee + sign * change(edge)],
      );
    const [rise, fall] = [since(1), since(-1)];
    const reached = edges.filter(({ from }) => rise.has(from));
    const owner = ({ from }: Edge) => points[from].procedure;
    [this.rise, this.fall] = [rise, fall];
    this.onEntry = maxima(
      processes.map(({ main }) => main),
      reached.filter(({ op }) => op === "call"),
      (edge) => [owner(edge)],
      (edge, [outer]) => [edge.arg, outer + (rise.get(edge.from) as number)],
    );
    this.depth = maxima(
      [...procedures.keys()],
      reached.filter((edge) => edge.op === "call" || change(edge) < 0),
      ({ op, arg }) => (op === "call" ? [arg] : []),
      (edge, [released = 1]) => [owner(edge), released + (fall.get(edge.from) as number)],
    );
  }

  /** The least and the most by which a call of the procedure that returns changes the count. */
  changes(procedure: number): readonly [number, number] {
    const { exit } = this.graph.procedures[procedure];
    return [0 - (this.fall.get(exit) ?? 0), this.rise.get(exit) ?? 0];
  }
}

const known = new WeakMap<LockProgram, ReadonlyMap<number, CountBounds>>();

/** By loose lock. */
export const countBoundsOf = (program: LockProgram) =>
  getOrAdd(
    known,
    program,
    () => new Map([...program.looseLocks].map((lock) => [lock, new CountBounds(program, lock)])),
  );
