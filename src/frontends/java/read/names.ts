// What a name stands for: a variable, a field or a type.
import type { SyntaxNode } from "../../syntax-tree.js";
import {
  CONCURRENT,
  type Expression,
  fieldOf,
  type JavaClass,
  LONGEST,
  type Type,
  UNKNOWN_TYPE,
} from "../program.js";
import { typeOf } from "./overloads.js";
import { plain, type Reader } from "./reader.js";
import type { Scope } from "./scope.js";
import { pathOf } from "./types.js";

/** In a lambda, `this` is the enclosing object. */
export function thisOf(scope: Scope, node: SyntaxNode): Expression {
  return scope.instanceOf(ownClass(scope), scope.placeOf(node));
}

export function ownClass(scope: Scope): JavaClass {
  return scope.classes.find(({ isLambda }) => !isLambda) as JavaClass;
}

/** A name, or names with dots, may stand for a value or for a type. */
export function meaningOf(
  reader: Reader,
  node: SyntaxNode,
  scope: Scope,
): { value: Expression } | { type: Type } {
  const { types } = reader.readers;
  const place = scope.placeOf(node);
  if (node.type === "identifier") {
    const imported = () =>
      staticImports(reader, node.text, scope)
        .map((each) => fieldOf(each, node.text))
        .find(Boolean);
    const field = scope.lookUp(node.text, place) ?? imported();
    if (!field) return { type: types.named([node.text], scope.types) };
    return { value: "kind" in field ? field : scope.access(field, field.owner, place) };
  }
  if (node.type === "super") return { value: thisOf(scope, node) };
  if (node.type !== "field_access")
    return /type/.test(node.type)
      ? { type: types.of(node, scope.types) }
      : { value: reader.read(node, scope) };

  const [object, name] = [node.child("object"), node.child("field").text];
  const base = meaningOf(reader, object, scope);
  if ("value" in base) {
    const baseType: Type =
      object.type === "this"
        ? { kind: "class", declared: ownClass(scope) }
        : object.type === "super"
          ? (ownClass(scope).supertypes[0] ?? UNKNOWN_TYPE)
          : typeOf(base.value);
    const field = baseType.kind === "class" ? fieldOf(baseType.declared, name) : undefined;
    const owner = field?.isStatic ? null : base.value;
    return { value: { kind: "field", base: owner, name, field, place: scope.placeOf(node.child("field")) } };
  }
  if (base.type.kind === "class") {
    if (name === "this") return { value: scope.instanceOf(base.type.declared, place) };
    const field = fieldOf(base.type.declared, name);
    if (field) return { value: { kind: "field", base: null, name, field, place } };
  }
  if (base.type.kind === "library" && base.type.name === "Long" && name === "MAX_VALUE")
    return { value: LONGEST };
  if (base.type.kind === "library" && name === "CONCURRENT") return { value: CONCURRENT };
  // System.out and its like: a field of a class outside the sources.
  if (base.type.kind === "library" && !/^[A-Z][a-z]/.test(name) && /^[A-Z]/.test(base.type.name))
    return { value: plain([]) };
  return { type: types.named(pathOf(node), scope.types) };
}

export function staticImports(reader: Reader, name: string, scope: Scope): JavaClass[] {
  return staticImportTypes(reader, name, scope).flatMap((type) =>
    type.kind === "class" ? [type.declared] : [],
  );
}

export function staticImportTypes(reader: Reader, name: string, scope: Scope): Type[] {
  return scope.types.file.imports
    .filter(({ isStatic, isWildcard, path }) => isStatic && (isWildcard || path.at(-1) === name))
    .map(({ isWildcard, path }) => reader.readers.types.qualified(isWildcard ? path : path.slice(0, -1)));
}

export function classKey(type: Type, fallback: string): string {
  return type.kind === "class"
    ? `${type.declared.name}.class ${type.declared.place.source.file} ${type.declared.place.at}`
    : fallback;
}
