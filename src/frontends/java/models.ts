// From the analysed heap to the models of one property, with the warnings that go with them.
import { getOrAdd } from "../../../cpds/collections.js";
import type { Diagnostic } from "../../../cpds/diagnostics.js";
import { buildLockProgram } from "../../../cpds/locks/build.js";
import { printEml } from "../../../cpds/locks/print.js";
import type { Reason } from "../../../cpds/reason.js";
import type { LockModel, Sources } from "../front-end.js";
import type { HeapFacts } from "./heap/facts.js";
import type { Context } from "./heap/graph.js";
import type { PointsTo } from "./heap/points-to.js";
import { AccessPaths } from "./model/access-paths.js";
import { failureAssumptions, initialiserAssumptions, waitAssumptions } from "./model/assumptions.js";
import { type BuiltModel, buildModel, subjectsOf } from "./model/build.js";
import { CallGraph } from "./model/call-graph.js";
import { distinctNames } from "./model/emit.js";
import { throwersAmong } from "./model/exceptions.js";
import { type Holder, Memory } from "./model/locations.js";
import { LockIndex } from "./model/lock-index.js";
import { OrderingIndex } from "./model/ordering/program-index.js";
import type { ProgramAnalysis, Subject } from "./model/slice.js";
import type { Doubt } from "./model/terms.js";
import type { Field, Position } from "./program.js";

const NOTE = "Branch conditions were ignored, so the schedule may be infeasible.";

/** Code that is not modelled. */
export interface Gap {
  readonly what: string;
  readonly place: Position;
}

/** For each object or class, the fields that unseen code may access by itself. */
export type Exposure = ReadonlyMap<Holder, ReadonlyMap<Field, Gap>>;

export function diagnosticAt(
  { source, at }: Position,
  code: string,
  message: string,
  hint?: string,
): Diagnostic {
  return { severity: "warning", code, message, ...(hint ? { hint } : {}), ...source.place(at) };
}

const fileAndLine = ({ source, at }: Position) => `${source.file}:${source.lineAt(at)}`;
const reasonOf = (message: string): Reason => ({ limit: "model", message, advice: [] });

function placeOf(subject: Subject): Position {
  if ("cycle" in subject) return subject.cycle.place;
  const { holder, variables } = subject.set;
  return "place" in holder ? holder.place : (holder.site ?? variables[0][0].accesses[0].context.method).place;
}

function hidingOf({ subject, gap }: BuiltModel, exposed: Exposure): string | undefined {
  if (gap) return `${gap.what} at ${fileAndLine(gap.place)} is not modelled and may be part of a deadlock`;
  const locations = "set" in subject ? subject.set.variables.flat() : [];
  const [opaque] = locations.flatMap(({ holder, field }) => (field && exposed.get(holder)?.get(field)) || []);
  return (
    opaque &&
    `${opaque.what} at ${fileAndLine(opaque.place)} is not modelled and may reach these fields; add its source, or mark the fields with cpds: ignore`
  );
}

/** Keeps only what the model needs, so that the syntax trees and the heap can be freed. */
function modelOf(
  { name, declarations, origins, doubts, originals, unseen }: Omit<BuiltModel, "subject">,
  object: string,
  { source, at }: Position,
  hiding?: string,
): LockModel {
  const { file } = source;
  // The lines of a model are not the user's, so a fault in it must not pass as an error in the input.
  const place = (line: number) => {
    throw new Error(`the model of ${name} has a fault in line ${line}`);
  };
  const doubting = ([line, { what, origin }]: [number, Doubt]) =>
    [
      line,
      reasonOf(
        `the model has a violation, but ${what} at ${fileAndLine(origin)} is not modelled and may prevent it`,
      ),
    ] as const;
  return {
    kind: "locks",
    object,
    file,
    note: NOTE,
    originals,
    unseen,
    doubts: new Map([...doubts].map(doubting)),
    precision: { under: hiding === undefined ? undefined : reasonOf(hiding) },
    // Built anew by each call, so that the graphs of a large program's models need not all be in memory.
    program: () =>
      buildLockProgram(declarations, { lineAt: (line) => line, place }, { generated: true }).program,
    eml: () => printEml(`The model of ${name}`, declarations),
    origin(modelLine) {
      const origin = origins.get(modelLine);
      if (!origin) return { file, line: source.lineAt(at), text: "" };
      const { line, sourceLine } = origin.source.place(origin.at);
      return { file: origin.source.file, line, text: sourceLine, method: origin.method };
    },
  };
}

export function modelsOf(
  { heap, facts, main }: { heap: PointsTo; facts: HeapFacts; main: Context },
  exposed: Exposure,
  { property, onProgress }: Pick<Sources, "property" | "onProgress">,
): { models: LockModel[]; warnings: Diagnostic[] } {
  const ordering = new OrderingIndex(heap, facts);
  const fields = [...exposed].flatMap(([holder, own]) =>
    [...own.keys()].map((field) => [holder, field] as const),
  );
  const throwers = throwersAmong(heap.contexts);
  const locks = new LockIndex(heap.contexts, facts, throwers, (semaphore) => ordering.ordersBy(semaphore));
  const paths = new AccessPaths(heap.contexts);
  const analysis: ProgramAnalysis = {
    heap,
    facts,
    main,
    ordering,
    calls: new CallGraph(heap.contexts, facts, locks),
    paths,
    memory: new Memory(heap, facts, paths, fields),
    locks,
    throwers,
    assumptions: [],
  };
  const subjects = subjectsOf(
    analysis,
    property === "data-race" || property === "deadlock" ? property : "atomicity",
  );
  const gaps: Gap[] = [];
  const distinct = distinctNames(" #");
  const names = new Map<unknown, Map<string, string>>();
  const models = subjects.map((subject, index) => {
    onProgress?.("building models", index, subjects.length);
    const built = buildModel(analysis, subject);
    gaps.push(
      ...[...built.doubts.values()].map(({ what, origin }) => ({ what, place: origin })),
      ...(built.gap ? [built.gap] : []),
    );
    // The models of one atomic set have different variables, so they can share its name.
    const own = getOrAdd(
      names,
      "set" in subject ? subject.set.holder : subject,
      () => new Map<string, string>(),
    );
    return modelOf(
      built,
      getOrAdd(own, built.name, () => distinct(built.name)),
      placeOf(subject),
      hidingOf(built, exposed),
    );
  });
  const warnings = [
    ...gaps.map(({ place, what }) => diagnosticAt(place, "not-modelled", `${what} is not modelled`)),
    ...[
      ...ordering.assumptions,
      ...analysis.assumptions,
      ...(property === "deadlock" ? [] : failureAssumptions(analysis)),
      ...(property === "deadlock" ? waitAssumptions : initialiserAssumptions)(analysis),
    ].map(({ place, text }) => diagnosticAt(place, "assumed", `it is assumed that ${text}`)),
  ];
  return { models, warnings };
}
