// Programs avoid deadlocks between objects of one class by locking them in the order of some key.
import type { Context, HeapObject } from "../heap/graph.js";
import {
  childrenOf,
  contains,
  type Expression,
  type JavaNode,
  literalOf,
  type Variable,
} from "../program.js";
import { definitionOf, dependencesOf } from "./dependences.js";
import { either, ending, FAILS, type Flow, HOLDS } from "./flows.js";
import type { Viewpoint } from "./isolation.js";
import { comparedIn, outcomesOf } from "./lock-choices.js";
import type { Slice } from "./slice.js";
import type { Guard } from "./terms.js";

/** One way of taking a lock: as this lock of the model or as none, with what that tells. */
export interface Taking {
  readonly guard: Guard | null;
  readonly known: Viewpoint["known"];
  readonly rank?: number;
  /** Why a violation that comes of it may be none. */
  readonly doubt?: string;
}

const RELATIONS: Record<string, (order: number) => boolean> = {
  "<": (order) => order < 0,
  "<=": (order) => order <= 0,
  ">": (order) => order > 0,
  ">=": (order) => order >= 0,
  "==": (order) => order === 0,
  "!=": (order) => order !== 0,
};
/** How far a lock is traced back to where it was chosen. */
const MAX_STEPS = 200;

interface Key {
  /** The object that it is the key of, and how it is got from that. */
  readonly of: Expression;
  readonly by: string;
}

function keyIn(expression: Expression, context: Context, slice: Slice): Key | undefined {
  const { paths } = slice.analysis;
  if ([...context.objectsOf(expression)].some((each) => slice.hasLockOfCycle(each)))
    return { of: expression, by: "" };
  const value = paths.source(definitionOf(expression));
  const isFixed =
    value.kind === "call" && (context.calleesOf(value).length === 0 || value.name === "hashCode");
  const inner =
    value.kind === "field" && paths.isStable(value.field ?? value.name)
      ? value.base
      : isFixed && value.args.length === Number(!value.receiver) && (value.receiver ?? value.args[0]);
  const key = inner ? keyIn(inner, context, slice) : undefined;
  return key && "name" in value ? { of: key.of, by: `${key.by}.${value.name}` } : undefined;
}

function keysIn(test: JavaNode, context: Context, slice: Slice): [Key, Key] | undefined {
  if (test.kind !== "plain" || !test.operator || !(test.operator in RELATIONS)) return undefined;
  const [left, right] = comparedIn(test).map((operand) => keyIn(operand, context, slice));
  return left && right && left.by === right.by ? [left, right] : undefined;
}

export function comparesKeys(context: Context, slice: Slice): boolean {
  const { body } = context.method;
  return body !== null && contains(body, (node) => keysIn(node, context, slice) !== undefined);
}

/** The outcomes of a comparison of two objects' keys. The objects of the model are taken to be in the order of their ranks. */
export function comparisonOf(
  test: Expression,
  slice: Slice,
  { context, known }: Viewpoint,
): Flow | undefined {
  const keys = slice.subject.property === "deadlock" ? keysIn(test, context, slice) : undefined;
  if (!keys || test.kind !== "plain") return undefined;
  const [left, right] = keys;
  const isIdentity = left.by === "" && /^[=!]=$/.test(test.operator as string);
  // Two different keys need not agree on the order.
  if (!isIdentity && slice.orderBy(left.by, context.method.place) !== left.by) return undefined;
  const casesOf = ({ of }: Key, given: Viewpoint["known"]) =>
    slice.isolation.casesOf(of, [...context.objectsOf(of)], { context, known: given }, true);
  return either(
    ...casesOf(left, known).flatMap((a) =>
      casesOf(right, a.known).map((b) => {
        if (!a.object || !b.object) return outcomesOf(test, slice.isolation, { context, known: b.known });
        const holds = RELATIONS[test.operator as string](a.object.id - b.object.id || a.rank - b.rank);
        return ending(holds ? HOLDS : FAILS, b.known);
      }),
    ),
  );
}

type Place = readonly [Expression, Context];

/** Where the value of an expression was before. */
function earlierPlaces([expression, context]: Place, slice: Slice): Place[] {
  const here = (values: readonly Expression[]) => values.map((value): Place => [value, context]);
  const argumentsFor = (variable: Variable, { callers, method }: Context) =>
    callers.flatMap(({ site, from, isCallback }): Place[] => {
      const given = !isCallback && site.args[method.parameters.indexOf(variable)];
      return given ? [[given, from]] : [];
    });
  if (expression.kind === "local") {
    const assigned: Expression[] = [];
    contains(context.method.body as JavaNode, (node) => {
      if (
        node.kind === "assign" &&
        node.target.kind === "local" &&
        node.target.variable === expression.variable
      )
        assigned.push(node.value);
      return false;
    });
    return [...here(assigned), ...argumentsFor(expression.variable, context)];
  }
  if (expression.kind !== "field")
    return expression.kind === "new" ? [] : here(childrenOf(expression) as Expression[]);
  const { base, field, name } = expression;
  const built = (object: HeapObject) =>
    [...object.allocators].flatMap((allocator): Place[] => {
      const creation = object.site as Expression;
      const captured = creation.kind === "new" ? creation.hidden.filter(([each]) => each === name) : [];
      const assigned = [...((field && slice.analysis.paths.assignments.get(field)) ?? [])];
      return [
        ...captured.map(([, value]): Place => [value, allocator]),
        ...allocator
          .calleesOf(creation)
          .flatMap((callee) =>
            assigned.flatMap(([value, method]): Place[] =>
              method === callee.method ? [[value, callee]] : [],
            ),
          ),
      ];
    });
  return base ? [[base, context], ...[...context.objectsOf(base)].flatMap(built)] : [];
}

/** Whether it stands in one arm of a branch whose other arm does the like, as where two locks are taken either way round. */
function isAlternative([expression, context]: Place, slice: Slice): boolean {
  const chain = expression.kind === "this" ? [] : dependencesOf(context.method).ancestorsOf(expression);
  const objects = context.objectsOf(expression);
  const isAlike = (node: JavaNode) =>
    [...context.objectsOf(node as Expression)].some(
      (each) => objects.has(each) && slice.hasLockOfCycle(each),
    );
  return chain.some(
    (node, index) =>
      (node.kind === "branch" || node.kind === "choice") &&
      index > 0 &&
      chain[index - 1] !== node.test &&
      !contains(
        node.test,
        (each) =>
          keysIn(each, context, slice) !== undefined ||
          (each.kind === "local" && keysIn(definitionOf(each), context, slice) !== undefined),
      ) &&
      contains(
        node.test,
        (each) =>
          each.kind === "plain" &&
          each.operator !== undefined &&
          each.operator in RELATIONS &&
          literalOf(each.operands[1]) !== "null",
      ) &&
      node.options.length === 2 &&
      node.options.every((option) => contains(option, isAlike)),
  );
}

/** Whether it is assigned in place of another value, depending on which of two numbers is greater. */
function isSwapped([expression, context]: Place, slice: Slice): boolean {
  const [, user, ...around] = dependencesOf(context.method).ancestorsOf(expression);
  if (user?.kind !== "assign" || user.target.kind !== "local" || user.value !== expression) return false;
  const { variable } = user.target;
  const orders = (test: Expression) =>
    test.kind === "plain" &&
    /^[<>]=?$/.test(test.operator ?? "") &&
    comparedIn(test).every((each) => literalOf(each) === undefined) &&
    !keysIn(test, context, slice);
  return (
    expression.kind !== "this" &&
    variable.assignments + Number(context.method.parameters.includes(variable)) > 1 &&
    around.some((node) => node.kind === "branch" && orders(definitionOf(node.test)))
  );
}

/** Of `min` and `max` of two indices, the first gives the lower rank. Any other way of choosing a lock may be an order. */
export function orderedTakings(
  takings: readonly Taking[],
  lock: Expression,
  slice: Slice,
  context: Context,
): readonly Taking[] {
  if (!takings.some(({ rank }) => rank === 2)) return takings;
  const places: Place[] = [[lock, context]];
  const marks = new Set<string>();
  for (const place of places) {
    const [expression, where] = place;
    const isChoice = expression.kind === "call" && /^(min|max)$/.test(expression.name);
    if (isChoice) marks.add(expression.name);
    const sorts =
      expression.kind === "local" &&
      contains(where.method.body as JavaNode, (node) => node.kind === "call" && /^sort/.test(node.name));
    const walks =
      expression.kind === "local" &&
      expression.variable.assignments > 1 &&
      slice.analysis.locks.changesIn(where);
    if (sorts || walks || isAlternative(place, slice) || isSwapped(place, slice)) marks.add("other");
    for (const next of isChoice || places.length > MAX_STEPS ? [] : earlierPlaces(place, slice))
      if (!places.some(([value, owner]) => value === next[0] && owner === next[1])) places.push(next);
  }
  if (marks.size === 0) return takings;
  if (marks.size > 1 || marks.has("other")) {
    const doubt = "the order in which two objects of one class are locked";
    return takings.map((taking) => (taking.guard ? { ...taking, doubt } : taking));
  }
  return takings.filter(({ rank }) => rank !== (marks.has("min") ? 2 : 1));
}
