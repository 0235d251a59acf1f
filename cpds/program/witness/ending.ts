// What a witness says of the violation at its end.
import type { ThreadAccess, ThreadStep, ThreadWait, ThreadWitness } from "../../thread-witness.js";
import type { RacingAccess, Violation, Waiting } from "../violation.js";
import { type Effect, lvalueOf, type Observer, preparesWrite } from "./effects.js";
import type { Names } from "./names.js";
import type { Rows } from "./rows.js";
import type { Locate } from "./subject.js";

/** A run that is over. */
export interface Told {
  readonly observer: Observer;
  readonly rows: Rows;
  readonly names: Names;
  readonly locate: Locate;
  /** Of each thread, and of the run. */
  readonly latest: readonly Effect[];
  readonly last: Effect;
}

type Ending = Pick<ThreadWitness, "steps" | "end" | "outcome" | "location" | "accesses" | "waits">;

function waitOf({ observer, rows, names, locate }: Told, { thread, site, blocker }: Waiting): ThreadWait {
  const waitsFor = rows.remarks.onBlocker(thread, blocker)(names);
  return {
    process: names.threads[thread],
    procedure: observer.procedureOf(thread),
    ...locate(site),
    waitsFor,
  };
}

/** As the source writes it, if the access has a name there. */
function nameOf({ observer, latest }: Told, { event, access }: RacingAccess): string | undefined {
  if (event.instruction.op === "free") return undefined;
  const effect = latest[event.thread];
  const uses = observer.usesOf(effect, access);
  const part =
    uses.length === 1
      ? uses[0]
      : (observer.scalarOf(effect, access) ?? observer.wholeAt(effect, access, access.size));
  return part?.name ?? lvalueOf(event.instruction)?.text;
}

function raceEnding(told: Told, steps: ThreadStep[], first: RacingAccess, second: RacingAccess): Ending {
  const { rows, names, latest, locate } = told;
  const written = [first, second].map((each) => nameOf(told, each));
  const location = written[1] ?? written[0] ?? names.object(first.access.object);
  const [a, b] = [first, second].map(({ event: { thread, site }, access }, index): ThreadAccess => {
    const op = access.isWrite || preparesWrite(latest[thread].event) ? "write" : "read";
    const step = rows.all.lastIndexOf(rows.latest[thread]);
    steps[step] = { ...steps[step], op, arg: written[index] ?? location, marked: true };
    const line = latest[thread].frame ? locate(site) : rows.latest[thread].line;
    return { process: names.threads[thread], op, function: latest[thread].procedure, ...line };
  });
  const { object } = first.access;
  const block = object.region === "heap" && written.some(Boolean) ? `, in ${names.object(object)},` : "";
  const other = (written[0] ?? location) === location ? "" : ` of ${written[0]}`;
  const outcome = `the ${b.op} of ${location}${block} by ${b.process} races with the ${a.op}${other} by ${a.process}`;
  return {
    steps,
    end: rows.latest[second.event.thread].position(names),
    outcome,
    location,
    accesses: [a, b],
  };
}

export function endingOf(told: Told, violation: Violation): Ending {
  const { rows, names, last, locate } = told;
  const isFlat = violation.kind === "race" || violation.kind === "deadlock";
  const steps = rows.all.map((row) =>
    isFlat ? { ...row.flat(names), ...row.step(names) } : row.step(names),
  );
  if (violation.kind === "race") return raceEnding(told, steps, violation.first, violation.second);
  if (violation.kind === "deadlock")
    return {
      steps,
      outcome: "no thread can move",
      waits: violation.waiting.map((each) => waitOf(told, each)),
    };
  const position = rows.latest[last.event.thread].position(names);
  if (violation.kind === "leak")
    return {
      steps,
      end: position,
      outcome: `nothing points to ${names.object(violation.object)}, so it is lost`,
    };
  const end = last.isImplicit ? position : { ...position, ...locate(last.event.site) };
  return { steps, end, outcome: rows.remarks.onFault(last)(names) };
}
