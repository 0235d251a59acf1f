// Reads and writes of the atomic set.
import type { Context } from "../heap/graph.js";
import type { Expression, Field, FieldAccess, Place } from "../program.js";
import { locationsOf } from "./heap-index.js";
import type { Answer, Knowledge } from "./isolation.js";
import { locationName, type Subject } from "./subject.js";
import { choice, SKIP, type Term } from "./terms.js";

/** The fields of the set that an access may touch, and whether it surely does. */
export interface Touch {
  readonly fields: readonly Field[];
  readonly answer: Answer;
}

const UNTOUCHED: Touch = { fields: [], answer: "no" };

export function touchOfField(
  access: FieldAccess,
  subject: Subject,
  context: Context,
  known: Knowledge,
): Touch {
  const fields = locationsOf(access, context)
    .filter(({ holder, field }) => holder === subject.holder && subject.fields.has(field))
    .map(({ field }) => field);
  if (fields.length === 0) return UNTOUCHED;
  return {
    fields,
    answer: access.base && subject.object ? subject.isolation.of(access.base, context, known) : "yes",
  };
}

/** An array that is named through a field is that field's. One that is not may be any field's that points to it. */
export function touchOfElements(
  array: Expression,
  subject: Subject,
  context: Context,
  known: Knowledge,
): Touch {
  const source = subject.isolation.source(array);
  if (source.kind === "element" && source.array.kind !== "local")
    return touchOfElements(source.array, subject, context, known);
  const direct = source.kind === "field" ? touchOfField(source, subject, context, known) : UNTOUCHED;
  const isShared = (field: Field) => subject.sharedArrays.has(field);
  if (direct.fields.length > 0)
    return direct.answer === "no" && direct.fields.some(isShared) ? { ...direct, answer: "maybe" } : direct;
  const owners = [...context.objectsOf(array)].flatMap(
    (each) => subject.world.index.arrayOwners.get(each) ?? [],
  );
  const fields = new Set(
    owners
      .filter(({ holder, field }) => holder === subject.holder && subject.fields.has(field))
      .map(({ field }) => field),
  );
  // Inside a method of another object of the site, the array is taken to be that object's.
  const isAnothers =
    context.receiver !== null && context.receiver === subject.object && known.get("this") === false;
  return { fields: [...fields], answer: isAnothers && ![...fields].some(isShared) ? "no" : "maybe" };
}

/** `around` turns the accesses to one field into all that happens if the access is to that field. */
export function accessTerm(
  { fields, answer }: Touch,
  place: Place,
  context: Context,
  around: (read: Term, write: Term) => Term,
  otherwise: Term = SKIP,
): Term {
  if (fields.length === 0 || answer === "no") return otherwise;
  const origin = { place, method: context.method };
  const options = fields
    .map(locationName)
    .map((name) => around({ kind: "read", name, origin }, { kind: "write", name, origin }));
  return choice(...options, ...(answer === "maybe" ? [otherwise] : []));
}
