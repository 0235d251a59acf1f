// One lock program for each atomic set whose object may be shared, or for each cycle of locks.
import type { Declaration } from "../../../../cpds/locks/structured.js";
import type { Position } from "../program.js";
import { Accesses } from "./accesses.js";
import { atomicSetsOf } from "./atomic-sets.js";
import { Emitter } from "./emit.js";
import { lockCyclesOf } from "./lock-cycles.js";
import { lockoutsOf } from "./lockouts.js";
import { CommonCode, MethodTranslator } from "./methods.js";
import { resolveCounters } from "./ordering/counters.js";
import type { Process } from "./ordering/threads.js";
import { Selection } from "./selection.js";
import { simplify } from "./simplify.js";
import { type ProgramAnalysis, Slice, type Subject } from "./slice.js";
import { closureOf, type Doubt, type Guard, type Origin } from "./terms.js";
import { Units } from "./units.js";

export interface BuiltModel {
  readonly name: string;
  readonly subject: Subject;
  readonly declarations: readonly Declaration[];
  /** By line of the lock program. */
  readonly origins: ReadonlyMap<number, Origin>;
  readonly doubts: ReadonlyMap<number, Doubt>;
  readonly originals: ReadonlyMap<string, string>;
  readonly unseen: ReadonlySet<string>;
  /** Something that may cause a violation and is left out. */
  readonly gap?: { readonly what: string; readonly place: Position };
}

export function subjectsOf(analysis: ProgramAnalysis, property: Subject["property"]): Subject[] {
  if (property === "deadlock")
    return [...lockCyclesOf(analysis), ...lockoutsOf(analysis)].map((cycle) => ({ property, cycle }));
  return atomicSetsOf(analysis.memory.locations, property === "data-race").map((set) => ({ property, set }));
}

/** The first of alike processes may have the isolated object or element for its own, and the others may not. */
function originalsAmong(processes: readonly Process[]): Map<string, string> {
  const isPlain = ({ starter, isMaker }: Process) => starter === undefined && isMaker === undefined;
  return new Map(
    processes.flatMap((process) => {
      const first = processes.find(({ bodies, copy }) => bodies === process.bodies && copy === 0);
      return first && first !== process && process.copy > 0 && isPlain(process)
        ? [[process.name, first.name] as const]
        : [];
    }),
  );
}

export function buildModel(analysis: ProgramAnalysis, subject: Subject): BuiltModel {
  const slice = new Slice(analysis, subject);
  const units = subject.property === "atomicity" ? new Units(slice, subject.set) : undefined;
  const selection = new Selection(slice, units);
  const accesses = new Accesses(slice, selection.threads);
  const common = new CommonCode(slice, selection, accesses);
  const cycle = "cycle" in subject ? subject.cycle : undefined;
  const bodies = selection.threads.processes.map(
    (process) =>
      [
        process.name,
        new MethodTranslator(slice, selection, process, accesses, common, units).body(),
      ] as const,
  );
  const isWanted = ({ objects }: Guard) => [...objects].some((object) => cycle?.locks.has(object));
  const processes = simplify(resolveCounters(new Map(bodies)), slice.guards, isWanted);
  const { name } = "set" in subject ? subject.set : subject.cycle;
  const emitter = new Emitter(processes, slice.guards);
  const declarations = emitter.program(name, accesses.variables);

  const waiting = [...(cycle?.waits.length ? closureOf([...processes.values()]) : [])].flatMap((term) =>
    term.kind === "join" || term.kind === "await" ? term.origin : [],
  );
  const lost = cycle?.waits.find(
    ({ place }) => !waiting.some(({ source, at }) => source === place.source && at === place.at),
  );
  const gap = cycle?.sample
    ? { what: cycle.sample.leavesOut, place: cycle.place }
    : lost && { what: "this wait for another thread", place: lost.place };
  return {
    name,
    subject,
    declarations,
    origins: emitter.origins,
    doubts: emitter.doubts,
    gap,
    originals: originalsAmong(selection.threads.processes),
    unseen: new Set(
      selection.threads.processes.flatMap(({ name, bodies }) =>
        bodies.length > 0 && bodies.every(({ thread }) => thread.doubt) ? name : [],
      ),
    ),
  };
}
