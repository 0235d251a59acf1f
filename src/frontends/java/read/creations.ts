// New objects: those of classes, arrays, lambdas and method references.
import type { SyntaxNode } from "../../syntax-tree.js";
import {
  ancestryOf,
  CONSTRUCTOR,
  type Expression,
  LAMBDA,
  local,
  type Method,
  NOTHING,
  PRIMITIVE,
  returning,
  type Statement,
  THIS,
  type Type,
  UNKNOWN_TYPE,
} from "../program.js";
import { callOf, callOn, hasStatic, superCall } from "./calls.js";
import { meaningOf, ownClass } from "./names.js";
import { constructorsFor, methodsFor, typeOf } from "./overloads.js";
import { plain, type Reader } from "./reader.js";
import { classOf, methodOf, newVariable, Scope } from "./scope.js";
import { pathOf } from "./types.js";

export function create(
  type: Type,
  args: readonly Expression[],
  scope: Scope,
  node: SyntaxNode,
  outer?: Expression,
): Expression {
  // Missing code may start threads, as only a call can.
  if (type.kind === "missing")
    return callOf(null, CONSTRUCTOR, args, scope, node, { exact: [], type, returns: type });
  const site = scope.siteOf(node);
  const constructors = constructorsFor(type, args);
  const hidden = type.kind === "class" ? scope.hiddenOf(type.declared, site.place, outer) : [];
  return { kind: "new", type, args, hidden, constructors, ...site };
}

export function objectCreation(reader: Reader, node: SyntaxNode, scope: Scope): Expression {
  const { types } = reader.readers;
  const qualifier =
    node.children[0].role === null && !/type_arguments|annotation/.test(node.children[0].type)
      ? reader.read(node.children[0], scope)
      : undefined;
  const holder = qualifier && typeOf(qualifier);
  const member =
    holder?.kind === "class" ? types.memberOf(holder.declared, pathOf(node.child("type"))[0]) : undefined;
  const type: Type = member ? { kind: "class", declared: member } : types.of(node.child("type"), scope.types);
  const args = reader.all(node.child("arguments").children, scope);
  const body = node.ofType("class_body");
  if (!body) return create(type, args, scope, node, qualifier);
  const declared = reader.readers.anonymousClass(body, type, args.length, scope);
  const created = create({ kind: "class", declared }, args, scope, node);
  if (!qualifier || type.kind !== "class" || created.kind !== "new") return created;
  const inherited = scope.hiddenOf(type.declared, created.place, qualifier);
  return { ...created, hidden: [...created.hidden, ...inherited] };
}

export function arrayCreation(reader: Reader, node: SyntaxNode, scope: Scope): Expression {
  const value = node.optional("value");
  if (value) return reader.read(value, scope);
  const sizes = node.all("dimensions").flatMap(({ children }) => reader.all(children, scope));
  // Each inner array is one of many.
  const inner = sizes
    .slice(1)
    .reduce<Expression[]>(
      (items) => [{ ...create({ kind: "array" }, items, scope, node), loop: -1 } as Expression],
      [],
    );
  return create({ kind: "array" }, [plain(sizes, PRIMITIVE), ...inner], scope, node);
}

const UTILITIES = /^(Objects|Math|Files|Executors|System|StringUtils)$/;

/** A method reference stands for lambdas of up to this many parameters. */
const MAX_REFERENCE_ARITY = 4;

/** A lambda is an inner class with one method for each of the given lists of parameters. */
export function closure(
  parameterLists: readonly (readonly (readonly [string, Type])[])[],
  bodyOf: (scope: Scope) => Statement,
  scope: Scope,
  node: SyntaxNode,
): Expression {
  const place = scope.placeOf(node);
  const { owner, isStatic } = scope.method;
  const traits = { outer: owner, isInner: !isStatic, isLambda: true };
  const declared = classOf(`${owner.name}.lambda`, place, traits);
  const methods: Method[] = [];
  declared.methods.set(LAMBDA, methods);
  const isUnit = scope.method.isUnit === false ? false : undefined;
  for (const parameters of parameterLists) {
    const method = methodOf(declared, LAMBDA, place, { isPrivate: false, isUnit });
    for (const [name, type] of parameters) method.parameters.push(newVariable(name, type, method));
    method.body = bodyOf(Scope.of(method, scope.types, scope));
    methods.push(method);
  }
  return create({ kind: "class", declared }, [], scope, node, THIS);
}

export function lambda(reader: Reader, node: SyntaxNode, scope: Scope): Expression {
  const list = node.child("parameters");
  const parameters = (list.type === "identifier" ? [list] : list.children).map((parameter) => {
    const type = parameter.optional("type");
    return [
      parameter.optional("name")?.text ?? parameter.text,
      type ? reader.readers.types.of(type, scope.types) : UNKNOWN_TYPE,
    ] as const;
  });
  const body = node.child("body");
  const bodyOf = (inner: Scope) =>
    body.type === "block" ? reader.readers.statement(body, inner) : returning(reader.read(body, inner));
  return closure([parameters], bodyOf, scope, node);
}

export function reference(reader: Reader, node: SyntaxNode, scope: Scope): Expression {
  const [first] = node.children;
  const name = node.tokens.includes("new") ? undefined : node.children[node.children.length - 1].text;
  const target = meaningOf(reader, first, scope);
  const bound = newVariable("receiver", UNKNOWN_TYPE, scope.method);
  const callIn = (inner: Scope): Expression => {
    const args = inner.method.parameters.map(local);
    if (name === undefined) return "type" in target ? create(target.type, args, inner, node) : NOTHING;
    if (first.type === "super") return superCall(ownClass(scope).supertypes[0], name, args, inner, node);
    if ("value" in target)
      return callOn({ value: inner.valueOf(bound, inner.placeOf(node)) }, name, args, inner, node);
    const { type } = target;
    const isStatic =
      type.kind === "class"
        ? methodsFor(type.declared, name, args).some((each) => each.isStatic) ||
          (type.declared.isEnum && name === "valueOf")
        : hasStatic(type, name, args.length) || (type.kind === "library" && UTILITIES.test(type.name));
    if (isStatic || args.length === 0) return callOn(target, name, args, inner, node);
    const value: Expression = type.kind === "unknown" ? args[0] : { kind: "cast", operand: args[0], type };
    return callOn({ value }, name, args.slice(1), inner, node);
  };
  const lists = Array.from({ length: MAX_REFERENCE_ARITY + 1 }, (_, arity) =>
    Array.from({ length: arity }, (_, index) => [`argument${index}`, UNKNOWN_TYPE] as const),
  );
  const type = "type" in target ? target.type : typeOf(target.value);
  const named =
    type.kind === "class"
      ? ancestryOf(type.declared).flatMap(({ methods }) => methods.get(name ?? CONSTRUCTOR) ?? [])
      : [];
  const fitting = lists.filter(({ length }) =>
    named.some(
      ({ parameters, isVariadic, isStatic, constructs }) =>
        isVariadic || length === parameters.length + Number("type" in target && !isStatic && !constructs),
    ),
  );
  const bodyOf = (inner: Scope) => returning(callIn(inner));
  const created = closure(fitting.length > 0 ? fitting : lists, bodyOf, scope, node);
  if (!("value" in target)) return created;
  return { kind: "choice", test: reader.assign(local(bound), target.value, scope, node), options: [created] };
}
