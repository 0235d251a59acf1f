// The types that specifiers and declarators describe.

import { quote } from "../../../../../cpds/diagnostics.js";
import type { Fault } from "../../../../../cpds/program/program.js";
import type * as Syntax from "../../syntax/tree.js";
import { assign, intrinsic, notModelled, numberIn, variable } from "../build.js";
import { type DeclaredMember, layOut } from "../layout.js";
import type { Expr, Local } from "../typed.js";
import {
  BOOL,
  type FunctionType,
  hasVariableSize,
  INT,
  isSigned,
  nameOf,
  qualified,
  type RecordType,
  sizeOf,
  type Type,
  unmodelled,
  unqualified,
  VOID,
} from "../types.js";
import { effectsOf, retyped } from "./attributes.js";
import type { Checker } from "./checker.js";
import { enumType } from "./enums.js";

const MAX_OBJECT_BYTES = 2 ** 31 - 1;
const MAX_TYPE_DEPTH = 256;
/** Without a sign and "int". */
const RANKS = new Map(Object.entries({ char: 1, short: 2, "": 3, long: 4, "long long": 5, __int128: 6 }));

function basicType(c: Checker, { words, at, isComplex }: Syntax.Specifiers): Type {
  const { platform } = c;
  const all = words.length === 1 ? words[0] : words.toSorted().join(" ");
  if (all === "void" || all === "_Bool") return all === "void" ? VOID : BOOL;
  if (all === "char" || all === "float") return platform[all];
  if (all === "double" || (isComplex && !all)) return platform.double;
  if (all === "double long") return platform.longDouble;
  const rest = words.filter((word) => word !== "int" && !word.endsWith("signed"));
  const rank = RANKS.get(rest.join(" "));
  if (!rank) c.fail(at, "type", `${quote(words.join(" "))} is not a type`);
  return platform.ranked(rank, !words.includes("unsigned"));
}

export function checkAssertion(c: Checker, { at, condition, message }: Syntax.StaticAssertion): void {
  if (c.integer(condition) === 0n)
    c.fail(
      at,
      "static-assertion",
      `this static assertion does not hold${message ? `: ${quote(message)}` : ""}`,
      "if it is about sizes, choose the program's data model with --data-model",
    );
}

const depthOf = (type: Type): number =>
  type.kind === "array" || type.kind === "pointer"
    ? 1 + depthOf(type.kind === "array" ? type.of : type.to)
    : (type.kind === "record" ? type.record.depth : type.kind === "function" && type.depth) || 0;

/** The depth of a type with these parts. Typedefs and tags can nest types without nesting their text. */
function depthAbove(c: Checker, parts: readonly Type[], at: number): number {
  let depth = 0;
  for (const part of parts) depth = Math.max(depth, depthOf(part));
  if (depth > MAX_TYPE_DEPTH)
    c.fail(at, "too-deep", `this type is nested more than ${MAX_TYPE_DEPTH} levels deep`);
  return depth + 1;
}

export const isComplete = (type: Type): boolean =>
  type.kind === "array"
    ? type.length !== undefined || type.variable !== undefined
    : type.kind !== "void" && type.kind !== "function" && (type.kind !== "record" || !!type.record.layout);

export function requireComplete(c: Checker, type: Type, at: number): void {
  const hint = type.kind === "record" ? "include the header that defines it" : undefined;
  if (!isComplete(type)) c.fail(at, "type", `the size of ${quote(nameOf(type))} is not known here`, hint);
  if (sizeOf(type) > (c.platform.word === 4 ? MAX_OBJECT_BYTES : 2 ** 48))
    c.fail(at, "too-large", "this type is too large for the data model");
}

function membersIn(c: Checker, { specifiers, declarators, at }: Syntax.Declaration): DeclaredMember[] {
  const base = specifiedType(c, specifiers);
  const { type: specifier, attributes } = specifiers;
  if (declarators.length === 0) {
    const isAnonymous = (specifier?.kind === "struct" || specifier?.kind === "union") && !specifier.tag;
    return isAnonymous ? [{ name: "", type: base, aligned: effectsOf(c, attributes).aligned }] : [];
  }
  return declarators.map((declarator) => {
    const { aligned, isPacked, obstacle } = effectsOf(c, attributes, declarator.attributes);
    const declared = declaredType(c, base, specifiers, declarator);
    if (declared.kind !== "array") requireComplete(c, declared, declarator.at);
    const type = obstacle ? unmodelled(obstacle.what) : declared;
    const width = declarator.bits && Number(c.integer(declarator.bits));
    if (width !== undefined && !obstacle && (type.kind !== "integer" || width < 0 || width > 8 * type.size))
      c.fail(declarator.bits?.at ?? at, "type", "a bit-field needs an integer type that has so many bits");
    return { name: declarator.name ?? "", type, width, aligned, isPacked };
  });
}

function recordType(c: Checker, specifier: Syntax.RecordSpecifier, isAlone: boolean): Type {
  const { kind, tag, at, members } = specifier;
  const isUnion = kind === "union";
  const known =
    tag && (members || isAlone ? c.scope.tags.get(tag) : c.scope.find(({ tags }) => tags.get(tag)));
  const type: Type = known || { kind: "record", record: { name: `${kind} ${tag ?? "{…}"}`, isUnion } };
  if (type.kind === "unmodelled") return type;
  if (type.kind !== "record" || type.record.isUnion !== isUnion)
    c.fail(at, "type", `${quote(tag ?? "")} is not a ${kind}`);
  if (tag && !known) c.scope.tags.set(tag, type);
  return members ? define(c, type, specifier) : type;
}

function define(
  c: Checker,
  type: RecordType,
  { tag, at, members = [], attributes, pack }: Syntax.RecordSpecifier,
): Type {
  const { record } = type;
  const declared = members.flatMap((member) =>
    member.kind === "declaration" ? membersIn(c, member) : (checkAssertion(c, member) ?? []),
  );
  if (record.layout) c.fail(at, "redefinition", `${quote(record.name)} is defined twice`);
  const { obstacle, isTransparent, ...packing } = effectsOf(c, attributes);
  const isOpen = (each: Type): boolean =>
    each.kind === "array" ? each.variable !== undefined || isOpen(each.of) : Number.isNaN(sizeOf(each));
  if (obstacle)
    c.fail(
      obstacle.at,
      "unsupported",
      notModelled(obstacle.what),
      "it may change the layout; remove it if it does not",
    );
  if (declared.some((member) => isOpen(member.type))) {
    const stand = unmodelled(`the layout of ${record.name}`);
    if (tag) c.scope.tags.set(tag, stand);
    return stand;
  }
  record.depth = depthAbove(
    c,
    declared.map((member) => (member.type.kind === "pointer" ? INT : member.type)),
    at,
  );
  record.layout = layOut(declared, record.isUnion, packing, pack);
  record.isTransparent = isTransparent;
  return type;
}

function typeIn(c: Checker, specifiers: Syntax.Specifiers, isAlone: boolean): Type {
  const { type: specifier, at } = specifiers;
  if (!specifier) return basicType(c, specifiers);
  if (specifier.kind === "inferred")
    return c.fail(at, "type", "__auto_type needs a variable with an initialiser");
  if (specifier.kind === "name") {
    const meaning = c.meaningOf(specifier.name);
    return meaning?.kind === "type"
      ? meaning.type
      : c.fail(at, "type", `${quote(specifier.name)} is not a type`);
  }
  if (specifier.kind === "typeof") {
    const { operand, isUnqualified } = specifier;
    const type = operand.kind === "type" ? namedType(c, operand) : c.expression(operand).type;
    return isUnqualified ? unqualified(type) : type;
  }
  const known = c.defined.get(specifier);
  if (known) return known;
  const type =
    specifier.kind === "enum"
      ? enumType(c, specifier, specifier.base && specifiedType(c, specifier.base))
      : recordType(c, specifier, isAlone);
  if (c.mode === "prototype" && ("members" in specifier || "enumerators" in specifier))
    c.defined.set(specifier, type);
  return type;
}

/** Specifiers are alone in a declaration such as `struct node;`. */
export function specifiedType(c: Checker, specifiers: Syntax.Specifiers, isAlone = false): Type {
  const type = typeIn(c, specifiers, isAlone);
  if (specifiers.isComplex && "size" in type)
    return unmodelled("complex numbers", 2 * type.size, type.alignment);
  return qualified(type, specifiers.qualifiers);
}

const NEGATIVE: Fault = { kind: "memory", message: "the length of the array is negative", effect: "ends" };

const notNegative = (length: Expr) =>
  intrinsic(length.type, length.at, [length], (code, [value]) => {
    const zero = code.terms.constant(0, value.width);
    if (isSigned(length.type)) code.check(code.terms.apply("slt", value, zero), NEGATIVE, length.at);
    return value;
  });

function arrayOf(c: Checker, of: Type, length: Syntax.Expression | "*" | undefined, at: number): Type {
  requireComplete(c, of, at);
  if (of.kind === "unmodelled" && Number.isNaN(of.size)) return of;
  if (!length) return { kind: "array", of };
  const value = length === "*" ? undefined : c.value(length);
  if (value && value.type.kind !== "integer") c.mistyped(value, "an integer");
  if (value?.kind === "constant") {
    if (numberIn(value) < 0n) c.fail(value.at, "type", "the length of this array is negative");
    return { kind: "array", of, length: Number(value.value) };
  }
  const hidden: Local = { kind: "local", at, type: c.platform.size, addressUses: 0 };
  if (!value || c.mode === "prototype") return { kind: "array", of, variable: hidden };
  if (!c.routine)
    c.fail(value.at, "not-constant", "outside a function, the length of an array must be a constant");
  c.lengths.push(assign(variable(hidden, at), notNegative(value)));
  return { kind: "array", of, variable: hidden };
}

/** Declares the parameters in the current scope. */
export function parametersOf(c: Checker, { parameters }: Syntax.FunctionDerivation): Local[] {
  return parameters.flatMap(({ specifiers, declarator }) => {
    const { name, at, derivations } = declarator;
    const isArray = derivations.at(-1)?.kind === "array";
    const outermost = isArray
      ? { ...declarator, derivations: derivations.with(-1, { kind: "array" }) }
      : declarator;
    const declared = declaredType(c, specifiedType(c, specifiers), specifiers, outermost);
    if (declared.kind === "void")
      return parameters.length === 1 && !name
        ? []
        : c.fail(at, "type", "a parameter cannot have the type void");
    const pointee =
      declared.kind === "array" ? declared.of : declared.kind === "function" ? declared : undefined;
    const local: Local = {
      kind: "local",
      name,
      at,
      type: pointee ? c.platform.pointerTo(pointee) : declared,
      addressUses: 0,
    };
    if (name) c.scope.names.set(name, local);
    return local;
  });
}

function functionOf(
  c: Checker,
  returns: Type,
  derivation: Syntax.FunctionDerivation,
  at: number,
): FunctionType {
  if (returns.kind === "array" || returns.kind === "function")
    c.fail(at, "type", "a function cannot return an array or a function", "return a pointer");
  const { isVariadic, hasPrototype } = derivation;
  const parameters = c
    .inMode("prototype", () => c.scoped(() => parametersOf(c, derivation)))
    .map(({ type }) => type);
  const depth = depthAbove(c, [returns, ...parameters], at);
  return { kind: "function", returns: unqualified(returns), parameters, isVariadic, hasPrototype, depth };
}

export function declaredType(
  c: Checker,
  base: Type,
  specifiers: Syntax.Specifiers,
  declarator: Syntax.Declarator,
): Type {
  const { at, derivations, attributes } = declarator;
  let type = retyped(c, base, specifiers.attributes, attributes);
  for (const derivation of derivations) {
    if (derivation.kind === "pointer") type = qualified(c.platform.pointerTo(type), derivation.qualifiers);
    else if (derivation.kind === "array") type = arrayOf(c, type, derivation.length, at);
    else type = functionOf(c, type, derivation, at);
  }
  if (derivations.length > 0) depthAbove(c, [type], at);
  if (hasVariableSize(type) && c.routine && specifiers.storage === "static")
    c.fail(at, "not-constant", "the length of a static array must be a constant");
  return type;
}

export function namedType(c: Checker, { specifiers, declarator }: Syntax.TypeName): Type {
  const type = declaredType(c, specifiedType(c, specifiers), specifiers, declarator);
  const { aligned, obstacle } = effectsOf(c, specifiers.attributes, declarator.attributes);
  return obstacle ? unmodelled(obstacle.what) : aligned ? { ...type, aligned } : type;
}
