// Java sources to lock programs (Kidd 2009, sections 5.2 to 5.6).
import {
  type Diagnostic,
  didYouMean,
  InputError,
  quote,
  Reporter,
  type Source,
} from "../../../cpds/diagnostics.js";
import type { Loaded, Sources } from "../front-end.js";
import { normalSource } from "../line-ends.js";
import { parseTree, type Refuse } from "../syntax-tree.js";
import { start } from "./harness/start.js";
import { HeapFacts, objectsFrom } from "./heap/facts.js";
import type { OpaqueCode } from "./heap/library.js";
import type { Holder } from "./model/locations.js";
import { diagnosticAt, modelsOf } from "./models.js";
import type { JavaClass } from "./program.js";
import { ClassReader } from "./read/classes.js";
import { DIRECTIVE, DIRECTIVES } from "./read/modifiers.js";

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
  const exposed = [...exposure(opaqueCode.values(), facts, reader.classes)].map(([holder, opaque]) => {
    const classes = "id" in holder ? holder.classes : [holder];
    const fields = classes.flatMap(({ fields }) => [...fields.values()]);
    const own = fields.filter(({ isStatic, isFinal }) => !isFinal && isStatic !== "id" in holder);
    return [holder, new Map(own.map((field) => [field, opaque]))] as const;
  });
  const { models, warnings: noted } = modelsOf({ heap, facts, main }, new Map(exposed), {
    property,
    onProgress,
  });
  for (const { place, what } of opaqueCode.values())
    warnings.push(diagnosticAt(place, "not-modelled", `${what} is not modelled`));
  const once = new Map(
    [...warnings, ...noted].map((each) => [`${each.file} ${each.line} ${each.message}`, each]),
  );
  return {
    coverage,
    models,
    warnings: [...once.values()],
    onlyFor: property,
    size: members.reduce((sum, { text }) => sum + text.length, 0),
  };
}
