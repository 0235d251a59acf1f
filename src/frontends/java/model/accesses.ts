// Reads and writes of the atomic set.
import type { Expression, Field, FieldAccess } from "../program.js";
import { locationsOf } from "./heap-index.js";
import type { Aliasing, Viewpoint } from "./isolation.js";
import type { Slice } from "./slice.js";
import { choice, type Origin, SKIP, type Term } from "./terms.js";

/** The fields of the set that an access may touch, and whether it surely does. */
export interface AccessedFields {
  readonly fields: readonly Field[];
  readonly aliasing: Aliasing;
}

export const NO_FIELDS: AccessedFields = { fields: [], aliasing: "no" };

export function accessedByField(access: FieldAccess, slice: Slice, view: Viewpoint): AccessedFields {
  const fields = slice.fieldsAmong(locationsOf(access, view.context));
  if (fields.length === 0) return NO_FIELDS;
  const { base } = access;
  return { fields, aliasing: base && slice.object ? slice.isolation.of(base, view) : "yes" };
}

/** An array that is named through a field is that field's. One that is not may be any field's that points to it. */
export function accessedByElements(array: Expression, slice: Slice, view: Viewpoint): AccessedFields {
  const { context, known } = view;
  const source = slice.isolation.source(array);
  if (source.kind === "element" && source.array.kind !== "local")
    return accessedByElements(source.array, slice, view);
  const direct = source.kind === "field" ? accessedByField(source, slice, view) : NO_FIELDS;
  const isShared = (field: Field) => slice.sharedArrays.has(field);
  if (direct.fields.length > 0)
    return direct.aliasing === "no" && direct.fields.some(isShared)
      ? { ...direct, aliasing: "maybe" }
      : direct;
  const fields = [...new Set(slice.fieldsAmong(slice.analysis.index.ownersOf(array, context)))];
  // Inside a method of another object of the site, the array is taken to be that object's.
  const isAnothers =
    context.receiver !== null && context.receiver === slice.object && known.get("this") === false;
  return { fields, aliasing: isAnothers && !fields.some(isShared) ? "no" : "maybe" };
}

/** `around` turns the accesses to one field into all that happens if the access is to that field. */
export function accessTerm(
  { fields, aliasing }: AccessedFields,
  slice: Slice,
  origin: Origin,
  around: (read: Term, write: Term) => Term,
  otherwise: Term = SKIP,
): Term {
  if (fields.length === 0 || aliasing === "no") return otherwise;

  const options = fields
    .map((field) => slice.variableName(field))
    .map((name) => around({ kind: "read", name, origin }, { kind: "write", name, origin }));
  return choice(...options, ...(aliasing === "maybe" ? [otherwise] : []));
}
