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
import { assumptionsOf } from "./heap/assumptions.js";
import { HeapFacts } from "./heap/facts.js";
import { diagnosticAt, modelsOf } from "./models.js";
import { ClassReader } from "./read/classes.js";
import { DIRECTIVE, DIRECTIVES } from "./read/modifiers.js";
import { respellPatterns } from "./read/patterns.js";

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
      trees.push({ source, tree: await parseTree("java", source.text, refuse, respellPatterns) });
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

  onProgress?.("following calls", 0);
  const { heap, main, coverage, warnings: startWarnings } = start(reader, settings, sources[0], onProgress);
  warnings.push(...startWarnings);
  const { opaqueCode } = heap.library;
  const facts = new HeapFacts(heap, main);
  const { models, warnings: noted } = modelsOf({ heap, facts, main }, heap.library.unseen.exposed, {
    property,
    onProgress,
  });
  for (const { place, what } of [...reader.members.gaps, ...opaqueCode.values()])
    warnings.push(diagnosticAt(place, "not-modelled", `${what} is not modelled`));
  for (const { place, text } of assumptionsOf(heap.contexts, facts.shared))
    warnings.push(diagnosticAt(place, "assumed", `it is assumed that ${text}`));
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
