// Lambdas and method references.
import type { SyntaxNode } from "../../syntax-tree.js";
import {
  ancestryOf,
  CONSTRUCTOR,
  type Creation,
  type Expression,
  type JavaClass,
  LAMBDA,
  type Method,
  NOTHING,
  type Statement,
  THIS,
  type Type,
  UNKNOWN_TYPE,
} from "../program.js";
import { callOn, superCall } from "./calls.js";
import { create } from "./creations.js";
import { meaningOf, ownClass } from "./names.js";
import { methodsFor, typeOf } from "./overloads.js";
import type { Reader } from "./reader.js";
import { methodOf, newVariable, Scope } from "./scope.js";

/** A method reference stands for lambdas of up to this many parameters. */
const MAX_REFERENCE_ARITY = 4;

const returning = (value: Expression): Statement => ({ kind: "jump", to: "return", value });

/** A lambda is an inner class with one method for each of the given lists of parameters. */
function closure(
  parameterLists: readonly (readonly (readonly [string, Type])[])[],
  bodyOf: (scope: Scope) => Statement,
  scope: Scope,
  node: SyntaxNode,
): Creation {
  const place = scope.placeOf(node);
  const methods: Method[] = [];
  const declared: JavaClass = {
    name: `${scope.method.owner.name}.lambda`,
    place,
    outer: scope.method.owner,
    isInner: !scope.method.isStatic,
    isLambda: true,
    supertypes: [],
    fields: new Map(),
    methods: new Map([[LAMBDA, methods]]),
    captures: new Set(),
  };
  for (const parameters of parameterLists) {
    const method = methodOf(declared, LAMBDA, place, {
      isPrivate: false,
      isUnit: scope.method.isUnit === false ? false : undefined,
    });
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
  return closure(
    [parameters],
    (inner) =>
      body.type === "block" ? reader.readers.statement(body, inner) : returning(reader.read(body, inner)),
    scope,
    node,
  );
}

export function reference(reader: Reader, node: SyntaxNode, scope: Scope): Expression {
  const [first] = node.children;
  const name = node.tokens.includes("new") ? undefined : node.children[node.children.length - 1].text;
  const target = meaningOf(reader, first, scope);
  const bound = newVariable("receiver", UNKNOWN_TYPE, scope.method);
  const bodyOf = (inner: Scope) => {
    const args = inner.method.parameters.map((variable): Expression => ({ kind: "local", variable }));
    if (name === undefined)
      return returning("type" in target ? create(target.type, args, inner, node) : NOTHING);
    if (first.type === "super")
      return returning(superCall(ownClass(scope).supertypes[0], name, args, inner, node));
    if ("value" in target)
      return returning(callOn({ value: inner.valueOf(bound, inner.placeOf(node)) }, name, args, inner, node));
    const isStatic =
      target.type.kind === "class" &&
      methodsFor(target.type.declared, name, args).some((method) => method.isStatic);
    return returning(
      isStatic || args.length === 0
        ? callOn(target, name, args, inner, node)
        : callOn(
            {
              value:
                target.type.kind === "class"
                  ? { kind: "cast", operand: args[0], type: target.type }
                  : args[0],
            },
            name,
            args.slice(1),
            inner,
            node,
          ),
    );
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
  const created = closure(fitting.length > 0 ? fitting : lists, bodyOf, scope, node);
  if (!("value" in target)) return created;
  return {
    kind: "choice",
    test: reader.assign({ kind: "local", variable: bound }, target.value, false, scope, node),
    options: [created],
  };
}
