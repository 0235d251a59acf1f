// Which methods a call may run, and on what.
import type { SyntaxNode } from "../../syntax-tree.js";
import { jdkClassOf, staticsOf } from "../jdk/classes.js";
import { FILLS } from "../jdk/collections.js";
import { OBJECT_METHODS } from "../jdk/methods.js";
import { supertypesOf } from "../jdk/types.js";
import {
  ancestryOf,
  type Call,
  CONSTRUCTOR,
  type Expression,
  type JavaClass,
  LAMBDA,
  returning,
  THIS,
  type Type,
} from "../program.js";
import { meaningOf, ownClass, staticImports, staticImportTypes, thisOf } from "./names.js";
import { constructorsFor, methodsFor, resultOf, typeOf } from "./overloads.js";
import { plain, type Reader } from "./reader.js";
import type { Scope } from "./scope.js";

/** Whether it gets methods from outside the sources, besides Object's. */
const inheritsMethods = (declared: JavaClass) =>
  ancestryOf(declared).some(({ supertypes }) =>
    supertypes.some((type) => "name" in type && !/^(Object|Runnable|Callable|Serializable)$/.test(type.name)),
  );

/** Whether the table has a row for this static method by its name. */
export function hasStatic(type: Type, name: string, arity: number): boolean {
  return type.kind === "library" && staticsOf(type.name)?.find(name, arity)?.isDefault === false;
}

function mayInherit(declared: JavaClass, name: string, arity: number): boolean {
  const outside = ancestryOf(declared).flatMap(({ supertypes }) =>
    supertypes.flatMap((type) => ("name" in type ? type.name : [])),
  );
  return jdkClassOf(outside)?.methods.find(name, arity)?.isDefault === false;
}

/** The type of `list.get(i)` and its like. */
function elementTypeOf({ name, args }: Extract<Type, { name: string }>, method: string): Type | undefined {
  const holds = [
    "Collection",
    "Map",
    "Iterator",
    "AtomicReference",
    "ThreadLocal",
    "Reference",
    "Optional",
    "Supplier",
  ];
  const givesElement = /^(get|getOrDefault|computeIfAbsent|next|peek|poll|take|pop)$/.test(method);
  return givesElement && holds.some((each) => supertypesOf(name).has(each)) ? args?.at(-1) : undefined;
}

/** A collector fills what its supplier gives. With `() -> existing`, other threads may use that too. */
function fillSupplied(arg: Expression): void {
  const [method] =
    (arg.kind === "new" && arg.type.kind === "class" && arg.type.declared.methods.get(LAMBDA)) || [];
  if (method?.parameters.length !== 0 || method.body?.kind !== "jump" || method.body.value.kind !== "field")
    return;
  const { value: receiver } = method.body;
  const site = { place: receiver.place, loop: 0 };
  method.body = returning({ kind: "call", receiver, receiverText: "", name: FILLS, args: [], ...site });
}

export function callOf(
  receiver: Expression | null,
  name: string,
  args: readonly Expression[],
  scope: Scope,
  node: SyntaxNode,
  more: Partial<Call> = {},
): Call {
  const { exact, type } = more;
  if (type?.kind === "library" && type.name === "Collectors") for (const arg of args) fillSupplied(arg);
  const givesText =
    (name === "toString" && args.length === 0) ||
    (type?.kind === "library" &&
      type.name === "String" &&
      /^(format|valueOf|join|trim|substring)$/.test(name));
  const returns: Type | undefined = givesText
    ? { kind: "library", name: "String" }
    : type?.kind === "library"
      ? elementTypeOf(type, name)
      : resultOf(exact ?? (type?.kind === "class" ? methodsFor(type.declared, name, args) : []));
  return { kind: "call", receiver, receiverText: "", name, args, returns, ...scope.siteOf(node), ...more };
}

/** `this(…)` or `super(…)`. */
export function constructorCall(
  type: Type | undefined,
  args: readonly Expression[],
  scope: Scope,
  node: SyntaxNode,
): Expression {
  const exact = constructorsFor(type, args);
  if (!type || (type.kind === "class" && exact.length === 0)) return plain([...args]);
  return callOf(THIS, CONSTRUCTOR, args, scope, node, { exact, type });
}

export function invocation(reader: Reader, node: SyntaxNode, scope: Scope): Expression {
  const object = node.optional("object");
  const name = node.child("name");
  const target = object && meaningOf(reader, object, scope);
  const args = reader.all(node.child("arguments").children, scope);
  if (!target) return unqualifiedCall(reader, name, args, scope);
  const isSuper = node.children.some(({ type }) => type === "super");
  if (!isSuper) return callOn(target, name.text, args, scope, name, object.text);
  const type = "type" in target ? target.type : ownClass(scope).supertypes[0];
  return superCall(type, name.text, args, scope, name);
}

export function superCall(
  type: Type | undefined,
  name: string,
  args: Expression[],
  scope: Scope,
  node: SyntaxNode,
): Expression {
  const exact = type?.kind === "class" ? methodsFor(type.declared, name, args) : [];
  return callOf(thisOf(scope, node), name, args, scope, node, { exact, type });
}

export function callOn(
  target: { value: Expression } | { type: Type },
  name: string,
  args: Expression[],
  scope: Scope,
  node: SyntaxNode,
  text = "",
): Expression {
  const type = "type" in target ? target.type : typeOf(target.value);
  const methods = type.kind === "class" ? methodsFor(type.declared, name, args) : [];
  if ("type" in target) return callOf(null, name, args, scope, node, { exact: methods, type });
  const isBound = methods.length > 0 && methods.every(({ isStatic, isPrivate }) => isStatic || isPrivate);
  const receiverText = text.replace(/\s|^this\./g, "");
  const exact = isBound ? methods : undefined;
  return callOf(target.value, name, args, scope, node, { exact, type, receiverText });
}

function unqualifiedCall(reader: Reader, node: SyntaxNode, args: Expression[], scope: Scope): Expression {
  const name = node.text;
  for (const holder of [...scope.classes, ...staticImports(reader, name, scope)]) {
    const methods = methodsFor(holder, name, args);
    if (methods.length === 0) continue;
    if (methods.every(({ isStatic }) => isStatic))
      return callOf(null, name, args, scope, node, { exact: methods });
    const exact = methods.every(({ isPrivate }) => isPrivate) ? methods : undefined;
    const type: Type = { kind: "class", declared: holder };
    return callOf(scope.instanceOf(holder, scope.placeOf(node)), name, args, scope, node, { exact, type });
  }
  const enumeration = scope.classes.find(({ isEnum }) => isEnum);
  if (enumeration && (name === "values" ? args.length === 0 : name === "valueOf" && args.length === 1))
    return callOf(null, name, args, scope, node, {
      exact: [],
      type: { kind: "class", declared: enumeration },
    });
  // Inherited from outside the sources, or imported from there.
  const outside = staticImportTypes(reader, name, scope).filter(({ kind }) => kind !== "class");
  const isNamed = scope.types.file.imports.some(({ isStatic, path }) => isStatic && path.at(-1) === name);
  const known = outside.find((type) => hasStatic(type, name, args.length));
  const imported = known ?? outside.find(({ kind }) => kind === "missing") ?? outside[0];
  const { supertypes } = ownClass(scope);
  const isImported =
    isNamed || (imported && !scope.classes.some(inheritsMethods) && !OBJECT_METHODS.has(name));
  const lambdas = scope.classes.slice(0, scope.classes.indexOf(ownClass(scope)));
  const isStatic = scope.method.isStatic || lambdas.some(({ isInner }) => !isInner);
  if (isStatic || isImported || (known && !scope.classes.some((each) => mayInherit(each, name, args.length))))
    return callOf(null, name, args, scope, node, { exact: [], type: imported ?? supertypes[0] });
  const inheritor = OBJECT_METHODS.has(name) ? undefined : scope.classes.find(inheritsMethods);
  return callOf(scope.instanceOf(inheritor ?? ownClass(scope), scope.placeOf(node)), name, args, scope, node);
}
