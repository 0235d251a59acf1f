// One lock program for each atomic set whose object may be shared.
import { getOrAdd } from "../../../../cpds/collections.js";
import type { Declaration } from "../../../../cpds/locks/structured.js";
import { HeapObject } from "../heap/graph.js";
import type { Field } from "../program.js";
import { Emitter } from "./emit.js";
import { type Holder, isTracked } from "./heap-index.js";
import { MethodTranslator } from "./methods.js";
import { type ProgramAnalysis, Slice, type Unmodelled } from "./slice.js";
import { describeObject } from "./synchronisation.js";
import { anyEnding, type Origin, sequence } from "./terms.js";

export interface BuiltModel {
  readonly declarations: readonly Declaration[];
  /** By line of the lock program. */
  readonly origins: ReadonlyMap<number, Origin>;
  readonly doubts: ReadonlyMap<number, string>;
  readonly name: string;
  readonly holder: Holder;
  readonly unmodelled: readonly Unmodelled[];
}

function build(slice: Slice, set: string): BuiltModel {
  const { analysis, holder, fields } = slice;
  const variables = [...fields].map((field) => slice.variableName(field));
  const methods = new MethodTranslator(slice, slice.threads.processes[0]);
  const roots = [...[...analysis.heap.initialisers.values()].reverse(), analysis.main];
  const main = sequence(...roots.map((context) => anyEnding(methods.call(context, new Map(), false))));
  const bodies = new Map([["main", main]]);
  for (const process of slice.threads.processes.slice(1)) {
    const own = new MethodTranslator(slice, process);
    bodies.set(
      process.name,
      own.ordering.bodyOf((body, known) => anyEnding(own.call(body, known, false))),
    );
  }
  const emitter = new Emitter(bodies);
  const owner =
    holder instanceof HeapObject
      ? describeObject(holder)
      : `${holder.name} (${holder.initialiser ? "static" : "local"})`;
  const declarations = emitter.program(set || owner, variables);
  const what = "a lock that is held around a unit of work which waits";
  const unguarded = emitter.unguarded.map((place) => ({ place, what }));
  const unmodelled = [...slice.unmodelled.values(), ...unguarded];
  const name = set ? `${owner} ${set}` : owner;
  return { name, holder, declarations, origins: emitter.origins, doubts: emitter.doubts, unmodelled };
}

/** `exposed` holders get a model of all their fields, since unseen code may share them and access any. */
export function buildModels(
  analysis: ProgramAnalysis,
  exposed: ReadonlySet<Holder>,
  includesVolatile: boolean,
): BuiltModel[] {
  const { index, facts } = analysis;
  return [...new Set([...index.accessors.keys(), ...exposed])].flatMap((holder) => {
    const isObject = holder instanceof HeapObject;
    if (isObject && !facts.shared.has(holder) && !exposed.has(holder)) return [];
    const classes = isObject ? holder.classes : [holder];
    const sets = new Map<string, Set<Field>>();
    for (const field of classes.flatMap(({ fields }) => [...fields.values()])) {
      const isUsed = exposed.has(holder) || index.accessors.get(holder)?.has(field);
      const isWanted = isTracked(field) && (includesVolatile || !field.isVolatile);
      if (field.isStatic !== isObject && isUsed && isWanted)
        getOrAdd(sets, field.set as string, () => new Set()).add(field);
    }
    return [...sets].map(([set, fields]) => build(new Slice(analysis, holder, fields), set));
  });
}
