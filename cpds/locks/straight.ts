// The program that a saved run implies: each process takes just its steps. Replaying the run on it checks the steps against each other.
import { NameTable } from "../collections.js";
import type { Edge, LockMove, LockProgram, Operation, Point } from "./program.js";
import { demand } from "./replay.js";
import type { StoredStep } from "./stored.js";

/** Every process but `first` waits for its start. Throws NotARun. */
export function straightProgram(steps: readonly StoredStep[], first: string) {
  const [locks, variables, processes, events] = [
    new NameTable(),
    new NameTable(),
    new NameTable(),
    new NameTable(),
  ];
  const tables = new Map<string, NameTable | null>(
    Object.entries({
      read: variables,
      write: variables,
      lock: locks,
      unlock: locks,
      alloc: locks,
      start: processes,
      join: processes,
      signal: events,
      await: events,
      unitbegin: null,
      unitend: null,
    }),
  );
  const numbered = steps.map(({ process, op, arg, line = 0, marked }) => {
    const table = tables.get(op);
    demand(
      table !== undefined && (table === null) === (arg === null),
      `the step in line ${line} is malformed`,
    );
    return {
      process: processes.add(process),
      op: op as Operation,
      arg: table?.add(arg as string) ?? -1,
      line,
      marked,
    };
  });

  const points: (Point & { edges: Edge[] })[] = [];
  const addPoint = (procedure: number, units: number) =>
    points.push({ procedure, edges: [], locks: [], units }) - 1;
  const procedures = processes.values.map((name, process) => ({
    name,
    entry: addPoint(process, 0),
    exit: process,
  }));
  const moves = numbered.map(({ process, op, arg, line, marked }): LockMove => {
    const from = procedures[process].exit;
    const units = points[from].units + Number(op === "unitbegin") - Number(op === "unitend");
    demand(units >= 0, `line ${line} ends a unit that has not begun`);
    const edge = { from, to: addPoint(process, units), op, arg, line };
    points[from].edges.push(edge);
    procedures[process].exit = edge.to;
    return { process, edge, marked };
  });
  const program: LockProgram = {
    locks: locks.values,
    writeLocks: new Map(),
    events: events.values,
    variables: variables.values,
    sets: [],
    processes: processes.values.map((name, main) => ({ name, main })),
    procedures,
    points,
    looseLocks: new Set(locks.values.keys()),
    generated: true,
    started: new Set([...processes.values.keys()].filter((process) => processes.values[process] !== first)),
    allocated: new Set(numbered.flatMap(({ op, arg }) => (op === "alloc" ? arg : []))),
  };
  return { program, moves };
}
