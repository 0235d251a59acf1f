// Most of a generated program is calls and branches that lead to nothing of interest. An engine pays for every point.
import { getOrAdd, NameTable, Numbering, reachableFrom } from "../collections.js";
import { classesOf } from "./bisimulation.js";
import {
  type Edge,
  isAccess,
  isUnitBound,
  type LockProgram,
  leadingTo,
  type Point,
  type Procedure,
} from "./program.js";

export interface Reduction {
  /** Edges on these lines stay. */
  readonly keptLines?: { has(line: number): boolean };
  /** Steps that are alike and have the same place need not be told apart. */
  placeOf(line: number): string;
  /** All, none, or those of the procedures in which these processes begin their outermost. */
  readonly keepsUnits: boolean | { readonly outermostOf: readonly number[] };
}

/** Each round may make procedures equal, or empty, that the next one can remove. */
const ROUNDS = 4;

/** A smaller program with the same sequences of steps, except for units that contain no access or are not to be kept. */
export function reduce(program: LockProgram, reduction: Reduction): LockProgram {
  let reduced = merged(program, reduction);
  for (let round = 0, size = Infinity; round < ROUNDS && reduced.points.length < 0.9 * size; round++) {
    size = reduced.points.length;
    reduced = merged(contracted(silenced(reduced, reduction), reduction), reduction);
  }
  return reduced;
}

/** The procedures with a path to their exit. */
function returning({ points, procedures }: LockProgram): Set<number> {
  const returns = new Set<number>();
  const waiting = new Map<number, number[]>();
  reachableFrom(
    procedures.map(({ entry }) => entry),
    (point) => {
      const { procedure, edges } = points[point];
      if (procedures[procedure].exit === point) {
        returns.add(procedure);
        return waiting.get(procedure) ?? [];
      }
      return edges.flatMap(({ op, arg, to }) => {
        if (op !== "call" || returns.has(arg)) return to;
        getOrAdd(waiting, arg, () => []).push(to);
        return [];
      });
    },
  );
  return returns;
}

function withKeptUnits(program: LockProgram, kept: Reduction["keepsUnits"]): ReadonlySet<number> {
  if (!kept) return new Set();
  const accessing = leadingTo(program, ({ edges }) => edges.some(isAccess));
  if (kept === true) return accessing;
  const { points, procedures, processes } = program;
  const outside = reachableFrom(
    kept.outermostOf.map((process) => procedures[processes[process].main].entry),
    (point) =>
      points[point].edges.flatMap(({ op, arg, to }) =>
        op === "call" && points[point].units === 0 ? [to, procedures[arg].entry] : to,
      ),
  );
  return new Set([...outside].map((point) => points[point].procedure).filter((each) => accessing.has(each)));
}

/** Idle units and calls become skips, and a call of a procedure that only calls another becomes a call of that. */
function silenced(program: LockProgram, { keptLines, keepsUnits }: Reduction): LockProgram {
  const { points, procedures } = program;
  const withUnits = withKeptUnits(program, keepsUnits);
  const isKept = ({ line }: Edge) => keptLines?.has(line) ?? false;
  const isIdleUnit = (edge: Edge) => isUnitBound(edge) && !withUnits.has(points[edge.from].procedure);
  const isBusy = (edge: Edge) =>
    isKept(edge) || !(edge.op === "skip" || edge.op === "call" || isIdleUnit(edge));
  const busy = leadingTo(program, ({ edges }) => edges.some(isBusy));
  const returns = returning(program);
  const calleeOf = (procedure: number): number => {
    const { entry, exit } = procedures[procedure];
    const [only, other] = points[entry].edges;
    const forwards = only && !other && only.op === "call" && only.to === exit && !isKept(only);
    // Procedures that return cannot forward in a circle.
    return forwards && returns.has(procedure) ? calleeOf(only.arg) : procedure;
  };
  const simpler = (edge: Edge): Edge | [] => {
    if (isIdleUnit(edge)) return { ...edge, op: "skip" };
    if (edge.op !== "call" || isKept(edge)) return edge;
    if (busy.has(edge.arg)) return { ...edge, arg: calleeOf(edge.arg) };
    return returns.has(edge.arg) ? { ...edge, op: "skip", arg: -1 } : [];
  };
  return {
    ...program,
    points: points.map((point) => ({
      ...point,
      edges: point.edges.flatMap(simpler),
      units: withUnits.has(point.procedure) ? point.units : 0,
    })),
  };
}

/** Edges lead past the points that only skip, and a point that only a skip leads to hands its edges to the point before. */
function contracted(program: LockProgram, { keptLines }: Reduction): LockProgram {
  const { points, procedures } = program;
  const isSilent = ({ op, line }: Edge) => op === "skip" && !keptLines?.has(line);
  const entries = new Array<number>(points.length).fill(0);
  for (const { edges } of points) for (const { to } of edges) entries[to]++;
  for (const { entry, exit } of procedures) [entries[entry], entries[exit]] = [Infinity, Infinity];
  const isAbsorbed = (edge: Edge) => isSilent(edge) && entries[edge.to] === 1;
  const absorbed = new Set(points.flatMap(({ edges }) => edges.filter(isAbsorbed).map(({ to }) => to)));
  const own = points.map((_, from) => {
    if (absorbed.has(from)) return [];
    const region = reachableFrom([from], (point) =>
      points[point].edges.filter(isAbsorbed).map(({ to }) => to),
    );
    const edges = [...region].flatMap((point) => points[point].edges);
    return edges.filter((edge) => !(isSilent(edge) && region.has(edge.to)));
  });
  const past = (start: number) => {
    const onlySkip = (edges: readonly Edge[]) =>
      edges.length > 0 && edges.every((edge) => isSilent(edge) && edge.to === edges[0].to);
    return [...reachableFrom([start], (point) => (onlySkip(own[point]) ? [own[point][0].to] : []))].at(
      -1,
    ) as number;
  };
  return {
    ...program,
    points: points.map((point, from) => ({
      ...point,
      edges: own[from].map((edge) => ({ ...edge, from, to: past(edge.to) })),
    })),
  };
}

/** What the processes can reach, with one of each set of bisimilar procedures, and of bisimilar points in a procedure. */
function merged(program: LockProgram, { keptLines, placeOf }: Reduction): LockProgram {
  const { points, procedures } = program;
  const labels = new NameTable();
  const [skip, call] = ["skip", "call"].map((op) => labels.add(op));
  const labelOf = ({ op, arg, line, tries }: Edge) => {
    const isKept = keptLines?.has(line) ?? false;
    if (op !== "call" && op !== "skip")
      return labels.add(`${op} ${arg} ${tries} ${placeOf(line)} ${isKept && line}`);
    if (isKept) return labels.add(`${op} ${line}`);
    return op === "call" ? call : skip;
  };
  const mains = program.processes.map(({ main }) => main);
  const ends = (procedure: number) => [procedures[procedure].entry, procedures[procedure].exit];
  const live = new Set(mains.flatMap(ends));
  for (const point of live) {
    for (const { op, arg, to } of points[point].edges) {
      live.add(to);
      if (op === "call") live.add(procedures[arg].entry).add(procedures[arg].exit);
    }
  }
  const classes = classesOf(program, [...live], labelOf);

  const [keptPoints, keptProcedures] = [new Numbering<number>(), new Numbering<number>()];
  const procedureFor = (procedure: number) =>
    keptProcedures.numberOf(classes[procedures[procedure].entry], procedure);
  let current = 0;
  const pointFor = (point: number) => keptPoints.numberOf(current * points.length + classes[point], point);
  // Each process keeps a main of its own.
  const processes = program.processes.map((process, at) => ({
    ...process,
    main: keptProcedures.numberOf(`main ${at}`, process.main),
  }));
  const result = { points: [] as Point[], procedures: [] as Procedure[] };
  for (const [procedure, original] of keptProcedures.values.entries()) {
    current = procedure;
    const [entry, exit] = ends(original).map(pointFor);
    result.procedures.push({ ...procedures[original], entry, exit });
    for (let from = result.points.length; from < keptPoints.values.length; from++) {
      const point = points[keptPoints.values[from]];
      const edges = new Numbering<Edge>();
      for (const edge of point.edges) {
        const [to, arg] = [pointFor(edge.to), edge.op === "call" ? procedureFor(edge.arg) : edge.arg];
        edges.numberOf(`${labelOf(edge)} ${to} ${arg}`, { ...edge, from, to, arg });
      }
      result.points.push({ ...point, procedure, edges: edges.values });
    }
  }
  return { ...program, ...result, processes };
}
