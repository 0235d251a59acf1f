// Steps that the JDK takes among a call's functions, and so perhaps on other threads, written out as lambdas.
import type { SyntaxNode } from "../../syntax-tree.js";
import { type Expression, local, NOTHING, returning, UNKNOWN_TYPE } from "../program.js";
import { callOn } from "./calls.js";
import { closure } from "./creations.js";
import { methodsFor, typeOf } from "./overloads.js";
import type { Reader } from "./reader.js";
import { newVariable, type Scope } from "./scope.js";

const CONSUMES = /^(forEach(Ordered|Remaining)?|peek|ifPresent|tryAdvance)$/;
const STATEFUL_CONSUMERS = /^((Int|Long|Double)SummaryStatistics|Builder)$/;
/** The method of each type of function that computes an element from its index. */
const GENERATORS = new Map([
  ["IntFunction", "apply"],
  ["IntUnaryOperator", "applyAsInt"],
  ["IntToLongFunction", "applyAsLong"],
  ["IntToDoubleFunction", "applyAsDouble"],
]);

export function adapted(reader: Reader, call: Expression, scope: Scope, node: SyntaxNode): Expression {
  if (call.kind !== "call" || call.type?.kind === "class" || call.exact?.length) return call;
  const bind = (value: Expression) => {
    const variable = newVariable("(operand)", UNKNOWN_TYPE, scope.method);
    const assignment = reader.assign(local(variable), value, scope, node);
    return { assignment, inside: (inner: Scope) => inner.valueOf(variable, call.place) };
  };
  const lambda = (test: Expression, bodyOf: (given: Expression, inner: Scope) => Expression): Expression => {
    const body = (inner: Scope) => returning(bodyOf(local(inner.method.parameters[0]), inner));
    return { kind: "choice", test, options: [closure([[["argument", UNKNOWN_TYPE]]], body, scope, node)] };
  };
  const { name, args } = call;

  if (CONSUMES.test(name) && args.length === 1) {
    const type = typeOf(args[0]);
    if (type.kind !== "library" || !STATEFUL_CONSUMERS.test(type.name)) return call;
    const { assignment, inside } = bind(args[0]);
    const accepts = lambda(assignment, (given, inner) =>
      callOn({ value: inside(inner) }, "accept", [given], inner, node),
    );
    return { ...call, args: [accepts] };
  }

  const method = name === "parallelSetAll" && args.length === 2 && generatorOf(args[1]);
  if (!method) return call;
  // The workers of calls that fill different rows cannot be told apart, so a row's writes stay with the caller if they can.
  const [[matrix], words] = node
    .child("arguments")
    .children.map(({ text }): string[] => text.replace(/^this\./, "").split(/\W+/));
  if (args[0].kind === "element" && !words?.includes(matrix)) return call;
  const [array, generator] = args.map(bind);
  const sets = lambda(generator.assignment, (index, inner) =>
    reader.assign(
      { kind: "element", array: array.inside(inner), index, place: call.place },
      callOn({ value: generator.inside(inner) }, method, [index], inner, node),
      inner,
      node,
    ),
  );
  return { ...call, args: [array.assignment, sets] };
}

/** A lambda answers to any name. */
function generatorOf(generator: Expression): string | undefined {
  const made =
    generator.kind === "choice" && generator.options.length === 1 ? generator.options[0] : generator;
  if (made.kind === "new" && made.type.kind === "class" && made.type.declared.isLambda) return "apply";
  const type = typeOf(generator);
  const isIts = ([owner, name]: [string, string]) =>
    type.kind === "class"
      ? methodsFor(type.declared, name, [NOTHING]).length > 0
      : "name" in type && type.name === owner;
  return [...GENERATORS].find(isIts)?.[1];
}
