// One lock program for each atomic set whose object may be shared.
import { getOrAdd } from "../../../../cpds/collections.js";
import type { Declaration } from "../../../../cpds/locks/structured.js";
import { type Context, HeapObject, type ThreadKind } from "../heap/graph.js";
import type { Field } from "../program.js";
import { Emitter } from "./emit.js";
import { type Holder, isTracked } from "./heap-index.js";
import { MethodTranslator } from "./methods.js";
import { type ProgramAnalysis, Slice, type Unmodelled } from "./slice.js";
import { describeObject } from "./synchronisation.js";
import { anyEnding, bracket, choice, type Origin, originOf, sequence, type Term } from "./terms.js";

export interface BuiltModel {
  readonly declarations: readonly Declaration[];
  /** By line of the lock program. */
  readonly origins: ReadonlyMap<number, Origin>;
  readonly name: string;
  readonly holder: Holder;
  readonly unmodelled: readonly Unmodelled[];
}

const hasOneThread = ({ label, site }: HeapObject) =>
  label.startsWith("newSingleThread") ||
  (label === "newFixedThreadPool" &&
    /^\w+\(\s*1\s*[,)]/.test(site?.place.source.text.slice(site.place.at, site.place.at + 40) ?? ""));

function threadBody(thread: ThreadKind, copy: number, slice: Slice, methods: MethodTranslator): Term {
  const { object, analysis } = slice;
  const { facts } = analysis;
  const runOf = (body: Context) => {
    // Each of these threads has its own task, so only one of them can have the isolated one.
    const isAnothers = copy > 0 && object !== null && body.receiver === object && facts.owns(thread, object);
    return anyEnding(methods.call(body, new Map(isAnothers ? [["this", false]] : []), false));
  };
  const run = choice(...[...thread.bodies].map(runOf));
  const [pool, other] = thread.pools;
  if (!pool || other || !hasOneThread(pool) || !facts.isSingle(pool)) return run;
  const [{ from, site }] = thread.starts;
  return bracket(methods.synchronisation.objectGuard(pool), run, originOf(site.place, from));
}

function build(slice: Slice, set: string): BuiltModel {
  const { analysis, holder, fields } = slice;
  const variables = [...fields].map((field) => slice.variableName(field));
  const methods = new MethodTranslator(slice, { name: "main", thread: null, copy: 0 });
  const roots = [...[...analysis.heap.initialisers.values()].reverse(), analysis.main];
  const main = sequence(...roots.map((context) => anyEnding(methods.call(context, new Map(), false))));
  const threads = [...slice.threads].sort(([a], [b]) => a.handle.id - b.handle.id);
  const bodies = new Map([["main", [main]]]);
  for (const [thread, names] of threads) {
    for (const [copy, name] of names.entries())
      getOrAdd(bodies, name, () => []).push(
        threadBody(thread, copy, slice, new MethodTranslator(slice, { name, thread, copy })),
      );
  }
  const emitter = new Emitter(new Map([...bodies].map(([name, options]) => [name, choice(...options)])));
  const owner =
    holder instanceof HeapObject
      ? describeObject(holder)
      : `${holder.name} (${holder.initialiser ? "static" : "local"})`;
  const declarations = emitter.program(set || owner, variables);
  const what = "a lock that is held around a unit of work which waits";
  const unguarded = emitter.unguarded.map((place) => ({ place, what }));
  const unmodelled = [...slice.unmodelled.values(), ...unguarded];
  const name = set ? `${owner} ${set}` : owner;
  return { name, holder, declarations, origins: emitter.origins, unmodelled };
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
