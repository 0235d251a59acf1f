// Java sources to lock programs (Kidd 2009, sections 5.2 to 5.6).
import {
  type Diagnostic,
  didYouMean,
  InputError,
  quote,
  Reporter,
  type Source,
} from "../../../cpds/diagnostics.js";
import { buildLockProgram } from "../../../cpds/locks/build.js";
import { printEml } from "../../../cpds/locks/print.js";
import type { Reason } from "../../../cpds/reason.js";
import type { Loaded, LockModel, Sources } from "../front-end.js";
import { normalSource } from "../line-ends.js";
import { parseTree, type Refuse } from "../syntax-tree.js";
import { start } from "./harness/start.js";
import { HeapFacts, objectsFrom } from "./heap/facts.js";
import type { OpaqueCode } from "./heap/library.js";
import { type BuiltModel, buildModels } from "./model/build.js";
import { distinctNames } from "./model/emit.js";
import { HeapIndex, type Holder } from "./model/heap-index.js";
import { OrderingIndex } from "./model/ordering/program-index.js";
import type { Unmodelled } from "./model/slice.js";
import type { JavaClass, Position, Site } from "./program.js";
import { ClassReader } from "./read/classes.js";
import { DIRECTIVE, DIRECTIVES } from "./read/modifiers.js";

const NOTE = "Branch conditions were ignored, so the schedule may be infeasible.";

function diagnosticAt({ source, at }: Position, code: string, message: string, hint?: string): Diagnostic {
  return { severity: "warning", code, message, ...(hint ? { hint } : {}), ...source.place(at) };
}

const fileAndLine = ({ source, at }: Position) => `${source.file}:${source.lineAt(at)}`;

/** Code that is not seen can use what it is given, and through the methods of that, static fields too. */
function exposure(
  opaqueCode: Iterable<OpaqueCode>,
  facts: HeapFacts,
  classes: readonly JavaClass[],
): Map<Holder, OpaqueCode> {
  const exposed = new Map<Holder, OpaqueCode>();
  for (const opaque of opaqueCode) {
    const given = [...objectsFrom(opaque.given.objects)].filter(({ type }) => type.kind === "class");
    const methods = given.flatMap(({ classes: [own] }) => [...own.methods.values()].flat());
    const hasCode = methods.some(({ constructs, isPrivate }) => !constructs && !isPrivate);
    const viaCode = opaque.isReflection || hasCode ? [...classes, ...facts.fromStatics] : [];
    for (const holder of [...given, ...viaCode]) if (!exposed.has(holder)) exposed.set(holder, opaque);
  }
  return exposed;
}

function misspeltDirectives(source: Source): Diagnostic[] {
  return [...source.text.matchAll(DIRECTIVE)].flatMap(({ index: at, 1: word }) => {
    if (DIRECTIVES.includes(word)) return [];
    const hint = didYouMean(word, DIRECTIVES) ?? `use ${DIRECTIVES.join(", ")}`;
    return diagnosticAt({ source, at }, "unknown-directive", `there is no directive ${quote(word)}`, hint);
  });
}

async function parseAll(sources: readonly Source[], onProgress: Sources["onProgress"]) {
  const trees = [];
  const errors: Diagnostic[] = [];
  for (const source of sources) {
    onProgress?.("reading files", trees.length, sources.length);
    const refuse: Refuse = (at, code, message) => new Reporter(source).fail(at, code, message);
    try {
      trees.push({ source, tree: await parseTree("java", source.text, refuse) });
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      errors.push(...error.diagnostics);
    }
  }
  if (errors.length > 0) throw new InputError(errors);
  return trees;
}

const gapOf = (message?: string): Reason | undefined =>
  message ? { limit: "model", message, advice: [] } : undefined;

/** Keeps only what the model needs, so that the syntax trees and the heap can be freed. */
function modelOf(built: BuiltModel, object: string, opaque: OpaqueCode | undefined): LockModel {
  const { name, holder, declarations, origins } = built;
  const [ordering] = built.unmodelled;
  const { source, at } = "place" in holder ? holder.place : (holder.site as Site).place;
  const { file } = source;

  // The lines of a model are not the user's, so a fault in it must not pass as an error in the input.
  const place = (line: number) => {
    throw new Error(`the model of ${name} has a fault in line ${line}`);
  };
  const hides =
    opaque &&
    `${opaque.what} at ${fileAndLine(opaque.place)} is not modelled and may reach these fields; add its source, or mark the fields with cpds: ignore`;
  const invents =
    ordering &&
    `the model has a violation, but ${ordering.what} at ${fileAndLine(ordering.place)} is not modelled and may prevent it; use synchronized or a ReentrantLock with try and finally`;
  return {
    kind: "locks",
    object,
    file,
    note: NOTE,
    doubts: new Map(
      [...built.doubts].map(([line, what]) => {
        const message = `the model has a violation, but ${what} at ${fileAndLine(origins.get(line) as Position)} is not modelled and may prevent it`;
        return [line, gapOf(message) as Reason];
      }),
    ),
    precision: { under: gapOf(hides), over: gapOf(invents) },
    // Built anew by each call, so that the graphs of a large program's models need not all be in memory.
    program: () => buildLockProgram(declarations, { lineAt: (line) => line, place }).program,
    eml: () => printEml(`The atomic set ${name}`, declarations),
    origin(modelLine) {
      const origin = origins.get(modelLine);
      if (!origin) return { file, line: source.lineAt(at), text: "" };
      const { line, sourceLine } = origin.source.place(origin.at);
      return { file: origin.source.file, line, text: sourceLine, method: origin.method };
    },
  };
}

/** The files, of which there is at least one, form one program. The warnings list what is not modelled. Throws an InputError. */
export async function load({ members = [], settings, property, onProgress }: Sources): Promise<Loaded> {
  const sources = members.map(({ file, text }) => normalSource(text, file));
  const warnings = sources.flatMap(misspeltDirectives);
  const reader = new ClassReader();
  reader.read(await parseAll(sources, onProgress), ({ name, place }) => {
    const message = `an earlier file declares ${quote(name)} too, so this one is left out`;
    warnings.push(diagnosticAt(place, "duplicate-class", message));
  });

  onProgress?.("following objects", 0);
  const { heap, main, coverage, warnings: startWarnings } = start(reader, settings, sources[0]);
  warnings.push(...startWarnings);
  const { opaqueCode } = heap.library;
  const facts = new HeapFacts(heap, main);
  const index = new HeapIndex(heap, facts);
  const { reassigned } = reader;
  const analysis = { heap, main, facts, index, reassigned, ordering: new OrderingIndex(heap, facts) };
  const exposed = exposure(opaqueCode.values(), facts, reader.classes);
  // Volatile fields do not race.
  const built = buildModels(analysis, new Set(exposed.keys()), property !== "data-race");

  const calls = [...index.unmodelled].map(([{ place }, what]) => ({ place, what }));
  const notes = new Map<string, Unmodelled>(
    [...opaqueCode.values(), ...calls, ...built.flatMap(({ unmodelled }) => unmodelled)].map((note) => [
      `${fileAndLine(note.place)} ${note.what}`,
      note,
    ]),
  );
  for (const { place, what } of notes.values())
    warnings.push(diagnosticAt(place, "not-modelled", `${what} is not modelled`));

  const distinct = distinctNames(" #");
  const models = built.map((model) => modelOf(model, distinct(model.name), exposed.get(model.holder)));
  return {
    coverage,
    models,
    warnings,
    onlyFor: property,
    size: members.reduce((sum, { text }) => sum + text.length, 0),
  };
}
