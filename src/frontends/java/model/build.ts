// One EML program for each atomic set whose object may be shared.
import { getOrAdd } from "../../../../cpds/collections.js";
import { type Context, HeapObject, type ThreadKind } from "../heap/graph.js";
import { ancestryOf, type Field } from "../program.js";
import { type Holder, isTracked } from "./heap-index.js";
import { MethodTranslator } from "./methods.js";
import { type Printed, printEml } from "./print.js";
import { type Doubt, locationName, Subject, type World } from "./subject.js";
import { describeObject } from "./synchronisation.js";
import { bracket, choice, type Flow, sequence, type Term } from "./terms.js";

export interface BuiltModel extends Printed {
  readonly name: string;
  readonly holder: Holder;
  readonly doubts: readonly Doubt[];
}

const anyEnding = (flow: Flow) => choice(...flow.values());

const hasOneThread = ({ label, site }: HeapObject) =>
  label.startsWith("newSingleThread") ||
  (label === "newFixedThreadPool" &&
    /^\w+\(\s*1\s*[,)]/.test(site?.place.source.text.slice(site.place.at, site.place.at + 40) ?? ""));

function threadBody(thread: ThreadKind, copy: number, subject: Subject, methods: MethodTranslator): Term {
  const { facts } = subject.world;
  const runOf = (body: Context) => {
    // Each of these threads has its own task, so only one of them can have the isolated one.
    const isAnothers =
      copy > 0 &&
      body.receiver !== null &&
      body.receiver === subject.object &&
      facts.owns(thread, body.receiver);
    return anyEnding(methods.call(body, new Map(isAnothers ? [["this", false]] : []), false));
  };
  const run = choice(...[...thread.bodies].map(runOf));
  const [pool, other] = thread.pools;
  if (!pool || other || !hasOneThread(pool) || !facts.isSingle(pool)) return run;
  const [{ from, site }] = thread.starts;
  return bracket(methods.synchronisation.objectGuard(pool), run, { place: site.place, method: from.method });
}

function build(world: World, holder: Holder, set: string, fields: ReadonlySet<Field>): BuiltModel {
  const subject = new Subject(world, holder, fields);
  const [methods, silent] = [false, true].map((isSilent) => new MethodTranslator(subject, isSilent));
  const main = sequence(
    ...[...[...world.heap.initialisers.values()].reverse(), world.main].map((context) =>
      anyEnding(methods.call(context, new Map(), false)),
    ),
  );
  const threads = [...subject.threads].sort(([a], [b]) => a.handle.id - b.handle.id);
  const bodies = new Map([["main", [main]]]);
  for (const [thread, names] of threads) {
    const translator = subject.broods.has(thread) ? silent : methods;
    for (const [copy, name] of names.entries())
      getOrAdd(bodies, name, () => []).push(threadBody(thread, copy, subject, translator));
  }
  const processes = [...bodies].map(([name, options]) => ({ name, body: choice(...options) }));
  const owner =
    holder instanceof HeapObject
      ? describeObject(holder)
      : `${holder.name} (${holder.initialiser ? "static" : "local"})`;
  const name = set ? `${owner} ${set}` : owner;
  const printed = printEml(`The atomic set ${name}`, set || owner, [...fields].map(locationName), processes);
  const unguarded = printed.unguarded.map(({ place }) => ({
    place,
    what: "a lock that is held around a unit of work which waits",
  }));
  return { ...printed, name, holder, doubts: [...subject.doubts.values(), ...unguarded] };
}

/** `exposed` holders get a model of all their fields, since unseen code may share them and access any. */
export function buildModels(
  world: World,
  exposed: ReadonlySet<Holder>,
  includesVolatile: boolean,
): BuiltModel[] {
  const { index, facts } = world;
  return [...new Set([...index.accessors.keys(), ...exposed])].flatMap((holder) => {
    const isObject = holder instanceof HeapObject;
    if (isObject && !facts.shared.has(holder) && !exposed.has(holder)) return [];
    const classes = isObject
      ? holder.type.kind === "class"
        ? ancestryOf(holder.type.declared)
        : []
      : [holder];
    const sets = new Map<string, Set<Field>>();
    for (const field of classes.flatMap(({ fields }) => [...fields.values()])) {
      const isUsed = exposed.has(holder) || index.accessors.get(holder)?.has(field);
      if (
        field.isStatic === isObject ||
        !isUsed ||
        !isTracked(field) ||
        (field.isVolatile && !includesVolatile)
      )
        continue;
      getOrAdd(sets, field.set as string, () => new Set()).add(field);
    }
    return [...sets].map(([set, fields]) => build(world, holder, set, fields));
  });
}
